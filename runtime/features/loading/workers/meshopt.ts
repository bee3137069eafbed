/** The build bundles this as `decoders/meshopt.js`. */
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { type MeshoptJob, serve } from '../../../common/worker-protocol.js';

serve<MeshoptJob, ArrayBuffer>(async () => {
  await MeshoptDecoder.ready;
  return ({ data, count, byteStride, mode, filter }) => {
    const target = new Uint8Array(count * byteStride);
    MeshoptDecoder.decodeGltfBuffer(target, count, byteStride, new Uint8Array(data), mode, filter);
    return [target.buffer, [target.buffer]];
  };
});
