import type { Engine, Matrix4, Object3D } from '../types.js';
import { AT, CHANGED, MOVED, TRANSLATED, Watch } from './chunk.js';
import { rotationProxies } from './rotation-proxies.js';
import { type MakeProxy, vectorProxies } from './vector-proxies.js';

/**
 * Write traps on scene objects, so that objects at rest cost nothing each frame.
 *
 * The traps are accessors on a subclass. An object built by that subclass keeps the compact layout
 * that JavaScript engines give ordinary objects; one that is converted later works the same, but
 * takes about 700 bytes more.
 */

const WATCH = Symbol('watch');
/** The trapped fields, in one array: a symbol for each would make every trap a slow, generic lookup. */
const VALUES = Symbol('values');
type Watched = Object3D & { [WATCH]?: Watch; [VALUES]?: unknown[] };
type Fields = Record<PropertyKey, unknown>;

const FIELDS = [
  'externVisible',
  'internVisible',
  'disableChildRendering',
  'matrixAutoUpdate',
  'renderOrder',
  'constraints',
  'matrix',
  'matrixWorld',
  'layers',
];
const MESH_FIELDS = [
  'material',
  'geometry',
  'castShadow',
  'receiveShadow',
  'frustumCulled',
  'groupNames',
  'objectColor',
  'objectAlpha',
  'objectIndex',
];
/** Usually inherited or absent; a write makes them ordinary own properties. */
const RARE_FIELDS = ['onBeforeRender', 'onAfterRender', 'customDepthMaterial', 'customDistanceMaterial'];
const ALL_FIELDS = [...FIELDS, ...MESH_FIELDS];
const [MATRIX, MATRIX_WORLD, CONSTRAINTS] = ['matrix', 'matrixWorld', 'constraints'].map((key) =>
  ALL_FIELDS.indexOf(key),
) as [number, number, number];

/** The engine's constructor is the first to write. */
const valuesOf = (object: Watched) => (object[VALUES] ??= new Array<unknown>(ALL_FIELDS.length));

export interface Watcher {
  /** Starts watching a plain object, group or mesh. Other classes have behaviour of their own, and are left alone. */
  watch(object: Object3D): Watch | undefined;
  /** An equal, compact, watched copy of a mesh or group that nothing refers to yet. */
  rebuild(object: Object3D): Object3D;
}

const watchers = new WeakMap<Engine, Watcher>();

export function watcherFor(v3d: Engine): Watcher {
  let watcher = watchers.get(v3d);
  if (!watcher) watchers.set(v3d, (watcher = createWatcher(v3d)));
  return watcher;
}

function createWatcher(v3d: Engine): Watcher {
  const vector = vectorProxies(v3d.Vector3.prototype, ['x', 'y', 'z']);
  const vectors = { position: vector(AT.position, TRANSLATED), scale: vector(AT.scale, MOVED) };
  const wrappers: Record<string, MakeProxy | undefined> = {
    layers: vectorProxies(v3d.Layers.prototype, ['mask'])(AT.layers, CHANGED),
    objectColor: vectorProxies(v3d.Color.prototype, ['r', 'g', 'b'])(AT.objectColor, CHANGED),
  };

  const replaceRotation = rotationProxies(v3d);

  function start(object: Watched, mayBeHeld: boolean): Watch {
    const watch = (object[WATCH] = new Watch());
    const values = valuesOf(object);
    for (const key of ['position', 'scale'] as const) {
      Object.defineProperty(object, key, { value: vectors[key](watch, object[key], mayBeHeld) });
    }
    for (const key of object.isMesh ? ['layers', 'objectColor'] : ['layers']) {
      const at = ALL_FIELDS.indexOf(key);
      values[at] = wrappers[key]!(watch, values[at] as object, mayBeHeld);
    }
    replaceRotation!(object, watch, mayBeHeld);
    return watch;
  }

  function subclass(Base: new (...args: never[]) => Object3D, keys: string[]) {
    const Watchable = class extends Base {
      constructor(...args: never[]) {
        super(...args);
        start(this, false);
      }

      /** The engine's own makes a default geometry and material, only to replace them. */
      override clone(recursive?: boolean): this {
        return new (this.constructor as typeof Base)(...([this.geometry, this.material] as never[])).copy(
          this,
          recursive,
        ) as this;
      }

      /** The engine calls this for each matrix update; it must not count as a touch of `constraints`. */
      updateConstraints() {
        for (const constraint of constraintsOf(this)) (constraint as { update(object: Object3D): void }).update(this);
      }
    };
    const { prototype } = Watchable;
    Object.defineProperty(Watchable, 'name', { value: Base.name });
    for (const key of keys) Object.defineProperty(prototype, key, MATRICES[key] ?? trap(key, wrappers[key]));
    for (const key of RARE_FIELDS) {
      Object.defineProperty(prototype, key, {
        get: () => (Base.prototype as Fields)[key],
        set(this: Watched, value: unknown) {
          Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
          this[WATCH]?.mark(CHANGED);
        },
      });
    }
    return [Base.prototype as object, { Watchable, keys }] as const;
  }

  const classes = new Map(
    replaceRotation && 'externVisible' in new v3d.Object3D()
      ? [subclass(v3d.Object3D, FIELDS), subclass(v3d.Group, FIELDS), subclass(v3d.Mesh, ALL_FIELDS)]
      : [],
  );

  return {
    watch(object: Watched) {
      if (object[WATCH]) return object[WATCH];
      const found = classes.get(Object.getPrototypeOf(object) as object);
      if (!found) return undefined;
      const fields = object as unknown as Fields;
      for (const key of found.keys) {
        const value = fields[key];
        Reflect.deleteProperty(fields, key);
        valuesOf(object)[ALL_FIELDS.indexOf(key)] = value;
      }
      Object.setPrototypeOf(object, found.Watchable.prototype);
      return start(object, true);
    },

    rebuild(object) {
      const found = classes.get(Object.getPrototypeOf(object) as object);
      if (!found) return object;
      const copy = new found.Watchable(...([object.geometry, object.material] as never[])).copy(object, false);
      copy.userData = object.userData;
      for (const child of object.children.slice()) copy.add(this.rebuild(child));
      return copy;
    },
  };
}

function refresh(object: Watched): void {
  const watch = object[WATCH];
  if (!watch?.chunk.stale[watch.index]) return;
  watch.chunk.stale[watch.index] = 0;
  const matrix = (valuesOf(object)[MATRIX] as Matrix4).compose(object.position, object.quaternion, object.scale);
  const world = (valuesOf(object)[MATRIX_WORLD] as Matrix4).copy(matrix);
  if (object.parent) world.premultiply(object.parent.matrixWorld);
}

const MATRICES: Record<string, (PropertyDescriptor & ThisType<Watched>) | undefined> = {
  matrix: {
    get() {
      refresh(this);
      return this[VALUES]?.[MATRIX];
    },
    set(matrix) {
      valuesOf(this)[MATRIX] = matrix;
    },
  },
  matrixWorld: {
    get() {
      refresh(this);
      return this[VALUES]?.[MATRIX_WORLD];
    },
    set(matrix) {
      valuesOf(this)[MATRIX_WORLD] = matrix;
    },
  },
};

function trap(key: string, wrap?: MakeProxy): PropertyDescriptor & ThisType<Watched> {
  const at = ALL_FIELDS.indexOf(key);
  // Constraints are pushed onto the array, so reading it is the only sign of a change.
  const readCounts = key === 'constraints';
  return {
    get() {
      if (readCounts) this[WATCH]?.mark(CHANGED);
      return this[VALUES]?.[at];
    },
    set(value: unknown) {
      const values = valuesOf(this);
      if (values[at] === value) return;
      const watch = this[WATCH];
      // The matrices must be made before the object stops updating them.
      refresh(this);
      values[at] = watch && wrap ? wrap(watch, value as object, true) : value;
      watch?.mark(CHANGED);
    },
  };
}

export function isWatched(object: Watched): boolean {
  return object[WATCH] !== undefined;
}

/** An object's constraints, read without marking it as changed. */
export function constraintsOf(object: Object3D): unknown[] {
  return ((object as Watched)[VALUES]?.[CONSTRAINTS] as unknown[] | undefined) ?? object.constraints;
}

/** Runs `reset`, unless the object is a watched mesh, whose settings are all trapped, and none was written since the last time. */
export function resetIfEdited<T>(object: Watched, reset: (object: Object3D, state: T) => void, state: T): void {
  const watch = object.isMesh && object[WATCH];
  if (watch && !watch.chunk.edited[watch.index]) return;
  reset(object, state);
  if (watch) watch.chunk.edited[watch.index] = 0;
}

/** True if a script has given the object drawing code of its own. */
export function hasDrawingCode(object: Object3D): boolean {
  return RARE_FIELDS.some((key) => Object.hasOwn(object, key));
}
