/** The build bundles this as `decoders/simplifier.js`. */
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { serve, type SimplifiedLevel, type SimplifyJob } from '../../../common/worker-protocol.js';
import { simplify } from './levels.js';

serve<SimplifyJob, SimplifiedLevel[]>(async () => {
  await MeshoptSimplifier.ready;
  return (job) => {
    const levels = simplify(job);
    return [
      levels,
      levels.flatMap(({ indices, vertices, positions }) => [indices.buffer, vertices.buffer, positions.buffer]),
    ];
  };
});
