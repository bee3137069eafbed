import type { BufferAttribute, Geometry, Object3D, Texture } from '../types.js';

type Extensions = { extensions?: Record<string, unknown>; extras?: unknown };

export interface AccessorDef {
  bufferView?: number;
  byteOffset?: number;
  componentType: number;
  normalized?: boolean;
  count: number;
  type: string;
  min?: number[];
  max?: number[];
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
  material?: number;
  mode?: number;
  targets?: Record<string, number>[];
}

export interface NodeDef extends Extensions {
  name?: string;
  mesh?: number;
  skin?: number;
  camera?: number;
  children?: number[];
  translation?: number[];
  rotation?: number[];
  scale?: number[];
  matrix?: number[];
}

export interface GltfJson extends Extensions {
  asset?: { generator?: string };
  extensionsUsed?: string[];
  extensionsRequired?: string[];
  accessors?: AccessorDef[];
  bufferViews?: ViewDef[];
  buffers?: { uri?: string; byteLength: number }[];
  meshes?: (Extensions & { name?: string; primitives: PrimitiveDef[] })[];
  nodes?: NodeDef[];
  scenes?: (Extensions & { nodes?: number[] })[];
  materials?: (Extensions & { pbrMetallicRoughness?: Record<string, unknown> })[];
  images?: { name?: string; uri?: string; bufferView?: number; mimeType?: string }[];
  textures?: (Extensions & { name?: string; source?: number; sampler?: number })[];
  samplers?: { magFilter?: number }[];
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
  getDependency(type: 'material', index: number): Promise<unknown>;
  loadScene(index: number): Promise<Object3D>;
  loadBuffer(index: number): Promise<ArrayBuffer | null>;
  loadBufferView(index: number): Promise<ArrayBuffer>;
  loadAccessor(index: number): Promise<BufferAttribute>;
  loadGeometries(primitives: PrimitiveDef[]): Promise<Geometry[]>;
  loadMesh(index: number): Promise<Object3D>;
  /** Fits a mesh's material to its geometry. The other arguments name its UV maps and colour layers. */
  assignFinalMaterial(mesh: Object3D, uvAliases: object, colorAliases: object): void;
  createNodeMesh(index: number): Promise<Object3D> | null;
  loadImageSource(index: number, loader: ImageLoader): Promise<Texture>;
  assignTexture(
    params: Record<string, unknown>,
    slot: string,
    info: Extensions & { index: number; texCoord?: number },
    encoding?: number,
  ): Promise<Texture | null>;
}

export interface ImageLoader {
  load(url: string, onLoad: (texture: Texture) => void, onProgress: undefined, onError: (error: unknown) => void): void;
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
