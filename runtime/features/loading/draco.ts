import { messageOf } from '../../common/errors.js';
import type { Parser, PrimitiveDef } from '../../engine/gltf/parser.js';
import type { TypedArray } from '../../engine/types.js';
import type { WorkerPool } from '../workers/index.js';
import type { Decoded } from './accessors.js';
import { claim, need, takeExtension } from './json.js';
import type { DracoJob, DracoResult } from './workers/jobs.js';

const NAME = 'KHR_draco_mesh_compression';

interface Compressed {
  primitive: PrimitiveDef;
  mesh: string;
  bufferView: number;
  attributes: Record<string, number>;
}

/** KHR_draco_mesh_compression. Each compressed buffer is decoded once, and its arrays become new accessors. */
export function readDraco(parser: Parser, pool: WorkerPool, decoded: Decoded): (() => Promise<void>) | undefined {
  const { json } = parser;
  const required = claim(json, NAME);
  const all = (json.meshes ?? []).flatMap(({ name, primitives }, i) =>
    primitives.flatMap((primitive) => {
      const extension = takeExtension<Compressed>(primitive, NAME);
      return extension ? [{ ...extension, primitive, mesh: name ?? String(i) }] : [];
    }),
  );
  if (!all.length) return undefined;

  return async () => {
    try {
      await pool.ready();
    } catch (error) {
      const backed = (index: number | undefined) =>
        index === undefined || json.accessors?.[index]?.bufferView !== undefined;
      if (required || !all.every(({ primitive }) => backed(primitive.attributes.POSITION) && backed(primitive.indices)))
        throw error;
      return;
    }
    const byView = new Map<number, Compressed[]>();
    for (const each of all) byView.set(each.bufferView, [...(byView.get(each.bufferView) ?? []), each]);
    await Promise.all([...byView.values()].map((users) => decode(parser, pool, decoded, users)));
  };
}

async function decode(parser: Parser, pool: WorkerPool, decoded: Decoded, users: Compressed[]): Promise<void> {
  const accessors = (parser.json.accessors ??= []);
  const { bufferView, mesh } = users[0]!;
  const attributes: DracoJob['attributes'] = [];
  const wanted = users.flatMap(({ primitive, attributes: ids }) =>
    Object.entries(ids).flatMap(([semantic, id]) => {
      const index = primitive.attributes[semantic];
      if (index === undefined) return [];
      const def = need(accessors, index, 'accessor');
      let at = attributes.findIndex((each) => each.id === id && each.componentType === def.componentType);
      if (at < 0) at = attributes.push({ id, componentType: def.componentType }) - 1;
      return [{ primitive, semantic, def, at }];
    }),
  );

  const data = (await parser.getDependency('bufferView', bufferView)).slice(0);
  const result = await pool.run<DracoJob, DracoResult>({ data, attributes }, data).catch((error: unknown) => {
    throw new Error(`The Draco data of the mesh "${mesh}" is corrupt (${messageOf(error)}). Compress the file again.`);
  });

  // New accessors, as one without data may be shared by primitives of different buffers.
  const indexOf = new Map<TypedArray, number>();
  const accessorFor = (array: TypedArray, def: (typeof accessors)[number]) => {
    if (!indexOf.has(array)) indexOf.set(array, accessors.push(def) - 1);
    decoded.set(indexOf.get(array)!, array);
    return indexOf.get(array)!;
  };
  for (const { primitive, semantic, def, at } of wanted)
    primitive.attributes[semantic] = accessorFor(result.attributes[at]!, def);
  if (!result.indices) return;
  for (const { primitive } of users) {
    primitive.indices = accessorFor(result.indices, {
      type: 'SCALAR',
      componentType: 5125,
      count: result.indices.length,
    });
    // Draco gives separate triangles, also for a strip.
    primitive.mode = 4;
  }
}
