/** The build bundles this as `decoders/simplifier.js`. */
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { serve, type SimplifiedLevel, type SimplifyJob } from './protocol.js';
import { simplify } from './simplify/levels.js';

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
