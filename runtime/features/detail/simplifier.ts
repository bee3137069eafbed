import { messageOf } from '../../common/errors.js';
import type { Problems } from '../../common/problems.js';
import { floatReader } from '../../engine/gltf/components.js';
import { skinOf } from '../../engine/graph/skin.js';
import type { App, BufferAttribute, Engine, Geometry, Object3D, TypedArray } from '../../engine/types.js';
import { boundsOf } from '../../engine/watching/geometry.js';
import { fullDetail, type Levels, trianglesOf } from '../instancing/index.js';
import { Blocking, type LocateFile, WorkerPool } from '../workers/index.js';
import type { SimplifiedLevel, SimplifyJob } from './worker/jobs.js';

/** The levels of one geometry, which all its batches and fields share. */
export interface Simplified {
  levels: Levels;
  /** Why it has no levels, or too few. */
  reason?: string;
  users: Set<() => void>;
}

/** A mesh with fewer triangles has nothing to gain. */
export const WORTH_SIMPLIFYING = 32;

const IRREDUCIBLE =
  'It does not simplify: it is mostly seams, thin parts or borders with other materials. Give it children named _LOD0 and _LOD1.';
const MORPHED = 'It has shape keys, which the simplifier cannot follow. Apply or remove them.';
const MISSING = 'The simplifier is missing. Tick it in "include decoders".';

function floatsOf(attribute: BufferAttribute | undefined, size: number): Float32Array | undefined {
  if (!attribute) return undefined;
  const read = floatReader(attribute);
  return new Float32Array(attribute.count * size).map((_, i) =>
    read(Math.floor(i / size) * attribute.itemSize + (i % size)),
  );
}

/** The other geometries of an object with several materials, which must go on meeting this one. */
export function neighboursOf(mesh: Object3D): Geometry[] {
  const siblings = mesh.isMaterialGeneratedMesh ? (mesh.parent?.children ?? []) : [];
  return siblings.flatMap((each) => (each !== mesh && each.isMaterialGeneratedMesh && each.geometry) || []);
}

/** For each vertex, the middles of its bones' vertices, mixed by its weights. */
function bendsOf(v3d: Engine, geometry: Geometry): Float32Array {
  const { bones, weights, boxes, positions } = skinOf(v3d, geometry);
  const middles = boxes.map((box) => box?.min.clone().lerp(box.max, 0.5).toArray());
  const bends = new Float32Array(positions.length);
  weights.forEach(
    (weight, i) =>
      weight && middles[bones[i]!]!.forEach((value, axis) => (bends[(i >> 2) * 3 + axis]! += weight * value)),
  );
  // The simplifier measures attributes against a mesh that is 1 across.
  const size = Math.max(...boundsOf(geometry).getSize(new v3d.Vector3()).toArray());
  return bends.map((value) => value / size);
}

function jobFor(v3d: Engine, geometry: Geometry, neighbours: Geometry[]): SimplifyJob {
  const { index, attributes, drawRange } = geometry;
  const all = index?.array ?? new Uint32Array(attributes.position!.count).map((_, i) => i);
  return {
    indices: Uint32Array.from(all.subarray(drawRange.start, drawRange.start + trianglesOf(geometry) * 3)),
    positions: floatsOf(attributes.position, 3)!,
    normals: floatsOf(attributes.normal, 3),
    colors: attributes.color && attributes.color.itemSize >= 3 ? floatsOf(attributes.color, 3) : undefined,
    bends: attributes.skinIndex && attributes.skinWeight && bendsOf(v3d, geometry),
    uvs: Object.keys(attributes).flatMap((name) => (/^uv\d*$/.test(name) ? [floatsOf(attributes[name], 2)!] : [])),
    neighbours: neighbours.map((each) => floatsOf(each.attributes.position, 3) ?? new Float32Array(0)),
  };
}

function geometryOf(v3d: Engine, source: Geometry, { indices, vertices, positions }: SimplifiedLevel): Geometry {
  const geometry = new v3d.BufferGeometry();
  geometry.index = new v3d.BufferAttribute(vertices.length < 65535 ? Uint16Array.from(indices) : indices, 1);
  for (const [name, { array, itemSize, normalized }] of Object.entries(source.attributes)) {
    const gathered = new (array.constructor as new (length: number) => TypedArray)(vertices.length * itemSize);
    for (let i = 0; i < gathered.length; i++)
      gathered[i] = array[vertices[(i / itemSize) | 0]! * itemSize + (i % itemSize)]!;
    geometry.attributes[name] = new v3d.BufferAttribute(gathered, itemSize, normalized);
  }
  geometry.attributes.position = new v3d.BufferAttribute(positions, 3);
  // Generated coordinates are measured in this box.
  geometry.boundingBox = boundsOf(source);
  return geometry;
}

/** Makes levels of detail in the background, once for each geometry. */
export class Simplifier {
  #v3d: Engine;
  #app: App;
  #problems: Problems;
  #pool: WorkerPool;
  #results = new WeakMap<Geometry, Simplified>();
  #jobs = new Set<Promise<void>>();
  /** What to try again when the settings change. */
  #failed: (() => void)[] = [];

  constructor(v3d: Engine, app: App, problems: Problems, locate: LocateFile) {
    this.#v3d = v3d;
    this.#app = app;
    this.#problems = problems;
    this.#pool = new WorkerPool('Simplifier', locate);
  }

  /** Calls `use` now, and again when the levels are ready. Returns a function to call when they are no longer drawn. */
  follow(geometry: Geometry, neighbours: Geometry[], use: (result: Simplified) => void): () => void {
    const result = this.#results.get(geometry) ?? this.#start(geometry, neighbours);
    const user = () => {
      // The engine frees a geometry's buffers on `dispose` only if it has met that geometry itself.
      for (const each of madeFor(result)) this.#app.renderer?.updateGeometry({ geometry: each });
      use(result);
    };
    result.users.add(user);
    user();
    return () => {
      if (result.users.delete(user) && !result.users.size) for (const each of madeFor(result)) each.dispose();
    };
  }

  #start(geometry: Geometry, neighbours: Geometry[]): Simplified {
    const result: Simplified = { levels: fullDetail(geometry), users: new Set() };
    this.#results.set(geometry, result);
    const run = () => {
      const job = this.#simplify(geometry, neighbours, result).then((again) => {
        if (again) this.#failed.push(run);
        this.#jobs.delete(job);
        for (const user of result.users) user();
      });
      this.#jobs.add(job);
    };
    if (Object.keys(geometry.morphAttributes).length) result.reason = MORPHED;
    else if (trianglesOf(geometry) >= WORTH_SIMPLIFYING) run();
    return result;
  }

  /** Resolves to true if the simplifier could not be had. */
  async #simplify(geometry: Geometry, neighbours: Geometry[], result: Simplified): Promise<boolean> {
    const blocking = new Blocking();
    try {
      await this.#pool.ready();
    } catch (error) {
      const blocked = await blocking.explain(error, '');
      if (this.#app.renderer)
        this.#problems.add(
          'load-failed',
          'Level of detail',
          `Meshes are drawn in full. ${blocked ?? messageOf(error)}`,
        );
      result.reason = blocked ?? MISSING;
      return true;
    } finally {
      blocking.stop();
    }
    try {
      const job = jobFor(this.#v3d, geometry, neighbours);
      const made = await this.#pool.run<SimplifyJob, SimplifiedLevel[]>(job, job.positions.buffer as ArrayBuffer);
      for (const level of made)
        result.levels.levels.push({
          error: level.error,
          parts: [{ geometry: geometryOf(this.#v3d, geometry, level) }],
        });
      const fewest = (made.at(-1)?.indices.length ?? Infinity) / 3;
      result.reason =
        fewest > Math.max(trianglesOf(geometry) / 4, 8 * WORTH_SIMPLIFYING) &&
        trianglesOf(geometry) > 8 * WORTH_SIMPLIFYING
          ? IRREDUCIBLE
          : undefined;
    } catch (error) {
      result.reason = `The simplifier failed on it (${messageOf(error)}). Give it children named _LOD0 and _LOD1.`;
    }
    return false;
  }

  /** The simplifier may have been included since. */
  retry(): void {
    for (const run of this.#failed.splice(0)) run();
  }

  pendingWork(): Promise<unknown> | undefined {
    return this.#jobs.size ? Promise.all(this.#jobs) : undefined;
  }

  dispose(): void {
    this.#pool.dispose();
  }
}

function madeFor({ levels }: Simplified): Geometry[] {
  return levels.levels.slice(1).map(({ parts }) => parts[0]!.geometry);
}
