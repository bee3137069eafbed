import { messageOf } from '../../common/errors.js';
import type { Problems } from '../../common/problems.js';
import type { App, Engine, Geometry, Object3D } from '../../engine/types.js';
import { boundsOf } from '../../engine/watching/geometry.js';
import { fullDetail, type Levels, trianglesOf } from '../instancing/index.js';
import { Blocking, type LocateFile, WorkerPool } from '../workers/index.js';
import { geometryOf, jobFor, type Subject } from './job.js';
import type { SimplifiedLevel, SimplifyJob } from './worker/jobs.js';

/** The levels of one geometry, which all its batches and fields share. */
export interface Simplified {
  levels: Levels;
  /** Why it has no levels, or too few. */
  reason?: string;
  users: Set<() => void>;
}

/** A mesh with fewer triangles has nothing to gain. */
export const WORTH_SIMPLIFYING = 16;
/** A mesh is reported only if its useful levels keep more triangles than this. */
const WORTH_REPORTING = 256;

const IRREDUCIBLE =
  'It does not simplify: it is mostly seams, thin parts or borders with other materials. Give it children named _LOD0 and _LOD1.';
const MISSING = 'The simplifier is missing. Tick it in "include decoders".';

/** The other geometries of an object with several materials, which must go on meeting this one. */
export function neighboursOf(mesh: Object3D): Geometry[] {
  const siblings = mesh.isMaterialGeneratedMesh ? (mesh.parent?.children ?? []) : [];
  return siblings.flatMap((each) => (each !== mesh && each.isMaterialGeneratedMesh && each.geometry) || []);
}

/** Makes levels of detail in the background, once for each geometry. */
export class Simplifier {
  #v3d: Engine;
  #app: App;
  #problems: Problems;
  #pool: WorkerPool;
  /** By geometry, and then by how it is drawn. */
  #results = new WeakMap<Geometry, Simplified[]>();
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
  follow(subject: Subject, use: (result: Simplified) => void): () => void {
    const { geometry, readsUvs, hasAlpha, poses } = subject;
    const results = this.#results.get(geometry) ?? this.#results.set(geometry, []).get(geometry)!;
    const result = (results[(readsUvs ? 1 : 0) + (hasAlpha ? 2 : 0) + (poses ? 4 : 0)] ??= this.#start(subject));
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

  #start(subject: Subject): Simplified {
    const { geometry } = subject;
    const result: Simplified = { levels: fullDetail(geometry), users: new Set() };
    const run = () => {
      const job = this.#simplify(subject, result).then((again) => {
        if (again) this.#failed.push(run);
        this.#jobs.delete(job);
        for (const user of result.users) user();
      });
      this.#jobs.add(job);
    };
    if (trianglesOf(geometry) >= WORTH_SIMPLIFYING) run();
    return result;
  }

  /** Resolves to true if the simplifier could not be had. */
  async #simplify(subject: Subject, result: Simplified): Promise<boolean> {
    const { geometry } = subject;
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
      const job = jobFor(subject);
      const made = await this.#pool.run<SimplifyJob, SimplifiedLevel[]>(job, job.positions.buffer as ArrayBuffer);
      for (const level of made)
        result.levels.levels.push({
          error: level.error,
          parts: [{ geometry: geometryOf(this.#v3d, geometry, level) }],
        });
      // A level that shows only when the whole is a few pixels wide is of little help.
      const { min, max } = boundsOf(geometry);
      const useful = made.filter(({ error }) => error < min.distanceTo(max) / 32);
      const fewest = (useful.at(-1)?.indices.length ?? Infinity) / 3;
      result.reason =
        fewest > Math.max(trianglesOf(geometry) / 4, WORTH_REPORTING) && trianglesOf(geometry) > WORTH_REPORTING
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
