import type { BufferAttribute, Geometry, Object3D, Texture } from '../types.js';

type Extensions = { extensions?: Record<string, unknown>; extras?: unknown };

export interface AccessorDef {
  bufferView?: number;
  byteOffset?: number;
  componentType: number;
  normalized?: boolean;
  count: number;
  type: string;
  sparse?: {
    count: number;
    indices: { bufferView: number; byteOffset?: number; componentType: number };
    values: { bufferView: number; byteOffset?: number };
  };
}

export interface ViewDef extends Extensions {
  buffer: number;
  byteOffset?: number;
  byteLength: number;
  byteStride?: number;
}

export interface PrimitiveDef extends Extensions {
  attributes: Record<string, number>;
  indices?: number;
  mode?: number;
  targets?: Record<string, number>[];
}

export interface GltfJson {
  extensionsUsed?: string[];
  extensionsRequired?: string[];
  accessors?: AccessorDef[];
  bufferViews?: ViewDef[];
  buffers?: { uri?: string; byteLength: number }[];
  meshes?: (Extensions & { name?: string; primitives: PrimitiveDef[] })[];
  nodes?: (Extensions & { name?: string; mesh?: number; skin?: number })[];
  textures?: (Extensions & { source?: number })[];
}

/** The engine's GLTFParser. Its `load…` methods may be replaced on an instance. */
export interface Parser {
  json: GltfJson;
  options: { path: string; manager: object; loadBinXZ?: boolean };
  fileLoader: FileLoader;
  associations: Map<object, unknown>;
  onProgress?(percent: number): void;
  getDependency(type: 'buffer' | 'bufferView', index: number): Promise<ArrayBuffer>;
  getDependency(type: 'accessor', index: number): Promise<BufferAttribute>;
  loadBuffer(index: number): Promise<ArrayBuffer | null>;
  loadBufferView(index: number): Promise<ArrayBuffer>;
  loadAccessor(index: number): Promise<BufferAttribute>;
  loadGeometries(primitives: PrimitiveDef[]): Promise<Geometry[]>;
  loadMesh(index: number): Promise<Object3D>;
  createNodeMesh(index: number): Promise<Object3D> | null;
  loadImageSource(index: number, loader: unknown): Promise<Texture>;
  assignTexture(
    params: Record<string, unknown>,
    slot: string,
    info: Extensions,
    encoding?: number,
  ): Promise<Texture | null>;
}

export interface FileLoader {
  setResponseType(type: string): this;
  load(
    url: string,
    onLoad: (data: ArrayBuffer) => void,
    onProgress: ((progress: ProgressEvent | number) => void) | undefined,
    onError: (error: unknown) => void,
  ): void;
}

/** Puts `copy` in the place of a mesh that the parser has just made. */
export function replaceLoaded(parser: Parser, original: Object3D, rebuild: (object: Object3D) => Object3D): Object3D {
  const originals = [original, ...original.children];
  const copy = rebuild(original);
  [copy, ...copy.children].forEach((object, i) =>
    parser.associations.set(object, parser.associations.get(originals[i]!)),
  );
  return copy;
}

/** Verge3D 4.3 has the extension, which quantized texture coordinates rely on; later versions dropped it. */
export function readsTextureTransform(parser: Parser): boolean {
  return Boolean((parser as Parser & Extensions).extensions?.KHR_texture_transform);
}
