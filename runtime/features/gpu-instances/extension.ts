import { show } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { floatReader } from '../../engine/gltf/components.js';
import type { Parser } from '../../engine/gltf/parser.js';
import type { BufferAttribute, Engine, Mesh, Object3D } from '../../engine/types.js';
import { createField, type Instances } from '../fields/index.js';
import { claim, need, takeExtension } from '../loading/index.js';

const NAME = 'EXT_mesh_gpu_instancing';
const SIZES: Record<string, number | undefined> = { TRANSLATION: 3, ROTATION: 4, SCALE: 3 };

function attributeOf({ array, itemSize: size, normalized }: BufferAttribute) {
  // A copy, so that an attribute that is kept does not keep its whole buffer view.
  const read = floatReader({ array: array.slice(), normalized });
  return { size, read: (instance: number, component: number) => read(instance * size + component) };
}

/** EXT_mesh_gpu_instancing. The node becomes a group of cells, and keeps its transform and children. */
function readGpuInstancing(v3d: Engine, parser: Parser): void {
  const { json } = parser;
  claim(json, NAME);
  const extensions =
    json.nodes?.map((node) => takeExtension<{ attributes?: Record<string, number> }>(node, NAME)) ?? [];
  const createNodeMesh = parser.createNodeMesh.bind(parser);
  let total = 0;

  const instantiate = async (index: number, entries: [string, number][], loading: Promise<Object3D>) => {
    const what = `The instanced node ${show(json.nodes![index]!.name ?? index)}`;
    const counts = entries.map(([, accessor]) => need(json.accessors, accessor, 'accessor').count);
    const count = counts[0]!;
    if (counts.some((each) => each !== count)) {
      throw new Error(
        `${what} has accessors of unequal length: ${entries.map(([name], i) => `${name} ${counts[i]}`).join(', ')}. Export the file again.`,
      );
    }
    total += count;
    if (total > LIMITS.instances)
      throw new Error(`${what} brings it to ${total} instances; the limit is ${LIMITS.instances}. Split the file.`);

    const [mesh, ...attributes] = await Promise.all([
      loading,
      ...entries.map(([, accessor]) => parser.getDependency('accessor', accessor)),
    ]);
    const instances: Instances = { count, transform: {}, custom: new Map() };
    entries.forEach(([name], i) => {
      const attribute = attributeOf(attributes[i]!);
      if (!Object.hasOwn(SIZES, name)) instances.custom.set(name, attribute);
      else if (attribute.size === SIZES[name]) instances.transform[name] = attribute;
      else
        throw new Error(
          `${what} has ${attribute.size} numbers for each ${name}, not ${SIZES[name]}. Export the file again.`,
        );
    });

    const primitives = mesh.isGroup ? mesh.children : [mesh];
    const group = new v3d.Group();
    // Tools leave such nodes unnamed, and puzzles find objects by name only.
    group.name = mesh.name || (json.meshes![json.nodes![index]!.mesh!]!.name ?? `instances_${index}`);
    for (const cell of createField(v3d, primitives as Mesh[], instances)) group.add(cell);
    return group;
  };

  parser.createNodeMesh = (index) => {
    const loading = createNodeMesh(index);
    const entries = Object.entries(extensions[index]?.attributes ?? {});
    return loading && entries.length ? instantiate(index, entries, loading) : loading;
  };
}

export class GpuInstances implements FeatureState {
  #v3d: Engine;

  constructor({ v3d }: World) {
    this.#v3d = v3d;
  }

  extendParser(parser: Parser): void {
    readGpuInstancing(this.#v3d, parser);
  }
}
