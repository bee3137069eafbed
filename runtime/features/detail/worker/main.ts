/** The build bundles this as `decoders/simplifier.js`. */
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { serve } from '../../../common/worker-protocol.js';
import type { SimplifiedLevel, SimplifyJob } from './jobs.js';
import { simplify } from './levels.js';

// The library starts as it loads. A failure is answered to the first message, and must not reach the page before that.
MeshoptSimplifier.ready.catch(() => {});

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
