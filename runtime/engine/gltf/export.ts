/** The engine's exporters know no instances. For the length of their walk, a field stands in the graph as they can take it. */
import type { BufferAttribute, Engine, Matrix4, Mesh, Object3D } from '../types.js';

const NAME = 'EXT_mesh_gpu_instancing';

/** Instances of one model, in the space of the object that holds them. */
export interface ExportedInstances {
  /** Plain objects that draw one instance. */
  primitives: Mesh[];
  count: number;
  matrixOf(index: number, target: Matrix4): Matrix4;
  custom: Map<string, { size: number; read(index: number, component: number): number }>;
}

/** What an object holds, if it is a field: its instances, and the children that are not its cells. */
export type ContentsOf = (object: Object3D) => { models: ExportedInstances[]; children: Object3D[] } | undefined;

interface Writer {
  json: { meshes: { primitives: object[] }[] };
  extensionsUsed: Record<string, boolean>;
  processMesh(mesh: Object3D): number | null;
  processAccessor(attribute: BufferAttribute): number | null;
}

interface Exporter {
  register(plugin: (writer: Writer) => object): void;
  unregister(plugin: unknown): void;
  parse(input: Object3D | Object3D[], ...rest: unknown[]): unknown;
}

/** Runs `walk` while each field below `roots` has the children that `replace` gives in place of its cells. */
function replacingCells<T>(
  roots: Object3D[],
  contentsOf: ContentsOf,
  replace: (field: Object3D, models: ExportedInstances[]) => Object3D[],
  walk: () => T,
): T {
  const real = new Map<Object3D, Object3D[]>();
  const visit = (object: Object3D) => {
    const contents = real.has(object) ? undefined : contentsOf(object);
    if (!contents) return;
    real.set(object, object.children);
    object.children = [...replace(object, contents.models), ...contents.children];
  };
  try {
    for (const root of roots) root?.traverse?.(visit);
    return walk();
  } finally {
    for (const [object, children] of real) object.children = children;
  }
}

function writeInstances(v3d: Engine, writer: Writer, { primitives, count, matrixOf, custom }: ExportedInstances) {
  const meshes = primitives.flatMap((each) => writer.processMesh(each) ?? []);
  if (!meshes.length || !count) return {};
  const all = writer.json.meshes;
  const mesh = meshes.length > 1 ? all.push({ primitives: meshes.flatMap((i) => all[i]!.primitives) }) - 1 : meshes[0];
  const arrays = {
    TRANSLATION: new Float32Array(count * 3),
    ROTATION: new Float32Array(count * 4),
    SCALE: new Float32Array(count * 3),
  };
  const { matrix, position, quaternion, scale } = new v3d.Object3D();
  for (let i = 0; i < count; i++) {
    matrixOf(i, matrix).decompose(position, quaternion, scale);
    arrays.TRANSLATION.set(position.toArray(), i * 3);
    // An instance of no size has no rotation.
    arrays.ROTATION.set(Number.isNaN(quaternion.w) ? [0, 0, 0, 1] : quaternion.toArray(), i * 4);
    arrays.SCALE.set(scale.toArray(), i * 3);
  }
  const attributes: Record<string, number | null> = {};
  const write = (name: string, array: Float32Array) =>
    (attributes[name] = writer.processAccessor(new v3d.BufferAttribute(array, array.length / count)));
  for (const [name, array] of Object.entries(arrays)) write(name, array);
  for (const [name, { size, read }] of custom)
    write(
      name,
      new Float32Array(count * size).map((_, i) => read(Math.floor(i / size), i % size)),
    );
  writer.extensionsUsed[NAME] = true;
  return { mesh, extensions: { [NAME]: { attributes } } };
}

export function hookExporters(v3d: Engine, contentsOf: ContentsOf): void {
  const { GLTFExporter, USDZExporter } = v3d as Engine & Record<string, { prototype: Exporter } | undefined>;
  if (GLTFExporter) {
    const { parse } = GLTFExporter.prototype;
    GLTFExporter.prototype.parse = function (input, ...rest) {
      const holders = new Map<Object3D, ExportedInstances>();
      const onlyVisible = (rest[2] as { onlyVisible?: boolean } | undefined)?.onlyVisible !== false;
      const replace = (field: Object3D, models: ExportedInstances[]) =>
        (onlyVisible && !field.visible ? [] : models).flatMap((model) => {
          const holder = models.length === 1 ? field : new v3d.Object3D();
          holders.set(holder, model);
          return holder === field ? [] : holder;
        });
      const plugin = (writer: Writer) => ({
        writeNode: (object: Object3D, def: object) =>
          holders.has(object) && Object.assign(def, writeInstances(v3d, writer, holders.get(object)!)),
      });
      this.register(plugin);
      try {
        return replacingCells([input].flat(), contentsOf, replace, () => parse.call(this, input, ...rest));
      } finally {
        this.unregister(plugin);
      }
    };
  }
  if (!USDZExporter) return;
  const { parse } = USDZExporter.prototype;
  const expand = (field: Object3D, models: ExportedInstances[]) =>
    models.flatMap(({ primitives, count, matrixOf }) =>
      primitives.flatMap(({ geometry, material, isMesh }) =>
        Array.from({ length: isMesh ? count : 0 }, (_, i) => {
          const mesh = new v3d.Mesh(geometry, material);
          matrixOf(i, mesh.matrixWorld).premultiply(field.matrixWorld);
          return mesh;
        }),
      ),
    );
  USDZExporter.prototype.parse = function (input, ...rest) {
    return replacingCells([input].flat(), contentsOf, expand, () => parse.call(this, input, ...rest));
  };
}
