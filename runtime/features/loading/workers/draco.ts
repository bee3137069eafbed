/** The build appends this to Google's Draco wrapper, to make `decoders/draco.js`. */
import { serve } from '../../../common/worker-protocol.js';
import type { DracoJob, DracoResult } from './jobs.js';

interface Cloud {
  ptr: number;
  num_points(): number;
  num_faces(): number;
}
interface Attribute {
  ptr: number;
  num_components(): number;
}
interface Status {
  ok(): boolean;
  error_msg(): string;
}
interface Decoder {
  GetEncodedGeometryType(data: Int8Array): number;
  DecodeArrayToMesh(data: Int8Array, length: number, mesh: Cloud): Status;
  DecodeArrayToPointCloud(data: Int8Array, length: number, cloud: Cloud): Status;
  GetAttributeByUniqueId(cloud: Cloud, id: number): Attribute;
  GetAttributeDataArrayForAllPoints(
    cloud: Cloud,
    attribute: Attribute,
    type: number,
    bytes: number,
    pointer: number,
  ): boolean;
  GetTrianglesUInt16Array(mesh: Cloud, bytes: number, pointer: number): boolean;
  GetTrianglesUInt32Array(mesh: Cloud, bytes: number, pointer: number): boolean;
}
type Draco = Record<(typeof TYPES)[keyof typeof TYPES][1] | 'TRIANGULAR_MESH', number> & {
  Decoder: new () => Decoder;
  Mesh: new () => Cloud;
  PointCloud: new () => Cloud;
  HEAPF32: Float32Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  destroy(object: object): void;
};
declare const DracoDecoderModule: (options: { wasmBinary: ArrayBuffer }) => Promise<Draco>;

const TYPES = {
  5120: [Int8Array, 'DT_INT8'],
  5121: [Uint8Array, 'DT_UINT8'],
  5122: [Int16Array, 'DT_INT16'],
  5123: [Uint16Array, 'DT_UINT16'],
  5125: [Uint32Array, 'DT_UINT32'],
  5126: [Float32Array, 'DT_FLOAT32'],
} as const;

function decode(draco: Draco, job: DracoJob): DracoResult {
  const data = new Int8Array(job.data);
  const decoder = new draco.Decoder();
  const isMesh = decoder.GetEncodedGeometryType(data) === draco.TRIANGULAR_MESH;
  const cloud = isMesh ? new draco.Mesh() : new draco.PointCloud();
  const status = isMesh
    ? decoder.DecodeArrayToMesh(data, data.length, cloud)
    : decoder.DecodeArrayToPointCloud(data, data.length, cloud);
  if (!status.ok() || !cloud.ptr) throw new Error(status.error_msg() || 'it has no geometry');

  const copyOut = (
    Type: (typeof TYPES)[keyof typeof TYPES][0],
    length: number,
    fill: (bytes: number, pointer: number) => boolean,
  ) => {
    const bytes = length * Type.BYTES_PER_ELEMENT;
    const pointer = draco._malloc(bytes);
    if (!fill(bytes, pointer)) throw new Error('its data does not fit the type of an accessor');
    const array = new Type((draco.HEAPF32.buffer as ArrayBuffer).slice(pointer, pointer + bytes));
    draco._free(pointer);
    return array;
  };

  const attributes = job.attributes.map(({ id, componentType }) => {
    const attribute = decoder.GetAttributeByUniqueId(cloud, id);
    if (!attribute.ptr) throw new Error(`it has no attribute ${id}`);
    const [Type, dataType] = TYPES[componentType as keyof typeof TYPES];
    const length = cloud.num_points() * attribute.num_components();
    return copyOut(Type, length, (bytes, pointer) =>
      decoder.GetAttributeDataArrayForAllPoints(cloud, attribute, draco[dataType], bytes, pointer),
    );
  });
  const wide = cloud.num_points() > 65535;
  const getTriangles = wide ? 'GetTrianglesUInt32Array' : 'GetTrianglesUInt16Array';
  const indices = isMesh
    ? copyOut(wide ? Uint32Array : Uint16Array, cloud.num_faces() * 3, (bytes, pointer) =>
        decoder[getTriangles](cloud, bytes, pointer),
      )
    : undefined;
  draco.destroy(cloud);
  draco.destroy(decoder);
  return { attributes, indices };
}

serve<DracoJob, DracoResult>(async (wasmBinary) => {
  const draco = await DracoDecoderModule({ wasmBinary });
  return (job) => {
    const result = decode(draco, job);
    return [result, [...result.attributes, ...(result.indices ? [result.indices] : [])].map((array) => array.buffer)];
  };
});
