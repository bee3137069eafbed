import type { Engine, Object3D } from './types.js';

/**
 * Write traps on scene objects, so that objects at rest cost nothing each frame.
 *
 * The traps are accessors on a subclass. An object built by that subclass keeps the compact layout
 * that JavaScript engines give ordinary objects; one that is converted later works the same, but
 * takes about 700 bytes more.
 */

export const MOVED = 1;
export const CHANGED = 2;

export class Watch {
  /** Writes since the owner last cleared this. While it is not 0, the owner is already queued. */
  dirty = CHANGED;
  owner: { wake(): void } | undefined;

  mark(bits: number): void {
    if (this.dirty === 0) this.owner!.wake();
    this.dirty |= bits;
  }
}

const WATCH = Symbol('watch');
type Watched = Object3D & { [WATCH]?: Watch };
type Fields = Record<PropertyKey, unknown>;

/** Stands in for a vector, colour or layer mask, whose numbers are edited in place. */
class Numbers {
  #a = 0;
  #b = 0;
  #c = 0;
  #watch: Watch;
  #bits: number;

  constructor(watch: Watch, bits: number) {
    this.#watch = watch;
    this.#bits = bits;
  }

  // Written out three times, as shared accessor code would be megamorphic in the hottest path there is.
  static readonly accessors: (PropertyDescriptor & ThisType<Numbers>)[] = [
    {
      enumerable: true,
      get() {
        return this.#a;
      },
      set(value: number) {
        if (this.#a === value) return;
        this.#a = value;
        this.#watch.mark(this.#bits);
      },
    },
    {
      enumerable: true,
      get() {
        return this.#b;
      },
      set(value: number) {
        if (this.#b === value) return;
        this.#b = value;
        this.#watch.mark(this.#bits);
      },
    },
    {
      enumerable: true,
      get() {
        return this.#c;
      },
      set(value: number) {
        if (this.#c === value) return;
        this.#c = value;
        this.#watch.mark(this.#bits);
      },
    },
  ];
}

/** Returns a function that makes a watched stand-in for an instance of the class with this prototype. */
function standIns(prototype: object, keys: string[], bits: number) {
  const StandIn = class extends Numbers {};
  Object.setPrototypeOf(StandIn.prototype, prototype);
  Reflect.deleteProperty(StandIn.prototype, 'constructor');

  return (watch: Watch, value: object, mayBeHeld: boolean): object => {
    const old = value as Fields;
    const standIn = new StandIn(watch, bits) as unknown as Fields;
    if (old.isColor) standIn.isColor = true;
    // Own and enumerable, as the originals are, so that spreading and JSON still work.
    keys.forEach((key, i) => (Object.defineProperty(standIn, key, Numbers.accessors[i]!)[key] = old[key]));
    // A script or an animation may hold the old value; it goes on working as an alias.
    if (mayBeHeld) {
      for (const key of keys) {
        if (Object.getOwnPropertyDescriptor(old, key)?.configurable === false) continue;
        Object.defineProperty(old, key, { get: () => standIn[key], set: (number) => (standIn[key] = number) });
      }
    }
    return standIn;
  };
}

const FIELDS = [
  'externVisible',
  'internVisible',
  'disableChildRendering',
  'matrixAutoUpdate',
  'renderOrder',
  'constraints',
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
const STORE = Object.fromEntries([...FIELDS, ...MESH_FIELDS].map((key) => [key, Symbol(key)]));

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
  const vector = standIns(v3d.Vector3.prototype, ['x', 'y', 'z'], MOVED);
  const wrappers: Record<string, ReturnType<typeof standIns> | undefined> = {
    layers: standIns(v3d.Layers.prototype, ['mask'], CHANGED),
    objectColor: standIns(v3d.Color.prototype, ['r', 'g', 'b'], CHANGED),
  };

  // The script build mangles the name of the change callback; it is a rotation's only own function.
  const sample = new v3d.Object3D();
  const [quaternionKey, rotationKey] = [sample.quaternion, sample.rotation].map(
    (value) => Object.entries(value).find(([, field]) => typeof field === 'function')?.[0],
  );

  function start(object: Watched, mayBeHeld: boolean): Watch {
    const watch = (object[WATCH] = new Watch());
    const fields = object as unknown as Fields;
    for (const key of ['position', 'scale'] as const) {
      Object.defineProperty(object, key, { value: vector(watch, object[key], mayBeHeld) });
    }
    for (const key of object.isMesh ? ['layers', 'objectColor'] : ['layers']) {
      fields[STORE[key]!] = wrappers[key]!(watch, fields[key] as object, mayBeHeld);
    }
    for (const [value, key] of [
      [object.quaternion, quaternionKey!],
      [object.rotation, rotationKey!],
    ] as const) {
      const callbacks = value as unknown as Record<string, () => void>;
      callbacks[key] = alsoMoves(callbacks[key]!, watch);
    }
    return watch;
  }

  function subclass(Base: new (...args: never[]) => Object3D, keys: string[]) {
    const Watchable = class extends Base {
      constructor(...args: never[]) {
        super(...args);
        start(this, false);
      }

      /** The engine calls this for each matrix update; it must not count as a touch of `constraints`. */
      updateConstraints() {
        for (const constraint of constraintsOf(this)) (constraint as { update(object: Object3D): void }).update(this);
      }
    };
    const { prototype } = Watchable;
    Object.defineProperty(Watchable, 'name', { value: Base.name });
    for (const key of keys) Object.defineProperty(prototype, key, trap(key, wrappers[key]));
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
    quaternionKey && rotationKey && 'externVisible' in sample
      ? [subclass(v3d.Object3D, FIELDS), subclass(v3d.Group, FIELDS), subclass(v3d.Mesh, [...FIELDS, ...MESH_FIELDS])]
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
        fields[STORE[key]!] = value;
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

function alsoMoves(original: () => void, watch: Watch): () => void {
  return () => {
    original();
    watch.mark(MOVED);
  };
}

function trap(key: string, wrap?: ReturnType<typeof standIns>): PropertyDescriptor & ThisType<Watched & Fields> {
  const store = STORE[key]!;
  // Constraints are pushed onto the array, so reading it is the only sign of a change.
  const readCounts = key === 'constraints';
  return {
    get() {
      if (readCounts) this[WATCH]?.mark(CHANGED);
      return this[store];
    },
    set(value: unknown) {
      if (this[store] === value) return;
      const watch = this[WATCH];
      this[store] = watch && wrap ? wrap(watch, value as object, true) : value;
      watch?.mark(CHANGED);
    },
  };
}

/** An object's constraints, read without marking it as changed. */
export function constraintsOf(object: Object3D): unknown[] {
  return ((object as unknown as Fields)[STORE.constraints!] as unknown[] | undefined) ?? object.constraints;
}

/** True if a script has given the object drawing code of its own. */
export function hasDrawingCode(object: Object3D): boolean {
  return RARE_FIELDS.some((key) => Object.hasOwn(object, key));
}
