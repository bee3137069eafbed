/** The build bundles this as `decoders/meshopt.js`. */
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { serve } from '../../../common/worker-protocol.js';
import type { MeshoptJob } from './jobs.js';

// The library starts as it loads. A failure is answered to the first message, and must not reach the page before that.
MeshoptDecoder.ready.catch(() => {});

serve<MeshoptJob, ArrayBuffer>(async () => {
  await MeshoptDecoder.ready;
  return ({ data, count, byteStride, mode, filter }) => {
    const target = new Uint8Array(count * byteStride);
    MeshoptDecoder.decodeGltfBuffer(target, count, byteStride, new Uint8Array(data), mode, filter);
    return [target.buffer, [target.buffer]];
  };
});
