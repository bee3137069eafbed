import { copied } from '../graph/conceal.js';
import type { Engine, Object3D } from '../types.js';
import { AT, CHANGED, MOVED, STRIDE, TRANSLATED, Watch } from './chunk.js';
import { type Copier, createCopier } from './copier.js';
import { CREATE_TRANSFORM, setBoneTransform, TRANSFORM_KEYS, TRANSFORM_TRAPS } from './joints.js';
import { rotationProxies } from './rotation-proxies.js';
import { sampleSkinnedMesh, skinnedMembers } from './skinned.js';
import {
  ALL_FIELDS,
  constraintsOf,
  CREATE_MATRIX,
  FIELDS,
  MATRICES,
  QUICK_COPY,
  RARE_FIELDS,
  settleSubtree,
  trap,
  valuesOf,
  WATCH,
  type Watched,
} from './traps.js';
import { type MakeProxy, vectorProxies } from './vector-proxies.js';

type Fields = Record<PropertyKey, unknown>;

export interface Watcher {
  /** Starts watching a plain object, group, bone or mesh. Other classes have behaviour of their own, and are left alone. */
  watch(object: Object3D): Watch | undefined;
  canWatch(object: Object3D): boolean;
  /** An equal, compact, watched copy of a mesh or group that nothing refers to yet. */
  rebuild(object: Object3D): Object3D;
}

const watchers = new WeakMap<Engine, Watcher>();

export function watcherFor(v3d: Engine): Watcher {
  let watcher = watchers.get(v3d);
  if (!watcher) {
    watcher = createWatcher(v3d);
    watchers.set(v3d, watcher);
  }
  return watcher;
}

type Proxies = Record<'position' | 'scale' | 'layers' | 'objectColor', MakeProxy>;

const LAYERS = ALL_FIELDS.indexOf('layers');
const OBJECT_COLOR = ALL_FIELDS.indexOf('objectColor');

const TRANSFORM_COLUMNS = [AT.position, AT.quaternion, AT.scale, AT.rotation];

/** Read-only, as the engine defines these. */
function defineTransform(object: Object3D, key: string, value: object): void {
  Object.defineProperty(object, key, { value, enumerable: true, configurable: true });
}

function createWatcher(v3d: Engine): Watcher {
  const vector = vectorProxies(v3d.Vector3.prototype, ['x', 'y', 'z']);
  const proxies: Proxies = {
    position: vector(AT.position, TRANSLATED),
    scale: vector(AT.scale, MOVED),
    layers: vectorProxies(v3d.Layers.prototype, ['mask'])(AT.layers, CHANGED),
    objectColor: vectorProxies(v3d.Color.prototype, ['r', 'g', 'b'])(AT.objectColor, CHANGED),
  };
  const wrappers: Record<string, MakeProxy | undefined> = { layers: proxies.layers, objectColor: proxies.objectColor };
  const white = new v3d.Color();
  const rotations = rotationProxies(v3d);
  const copiers = new Map<object, Copier | undefined>();

  function transformOf(from: Object3D, watch: Watch, mayBeHeld: boolean): object[] {
    const { position, scale } = from;
    const { rotation, quaternion } = rotations!(from, watch, mayBeHeld);
    return [proxies.position(watch, position, mayBeHeld), rotation, quaternion, proxies.scale(watch, scale, mayBeHeld)];
  }

  const plain = new v3d.Object3D();

  /** Makes the proxies of a copy that so far has only its numbers. */
  function createTransform(this: Watched): object[] {
    const watch = this[WATCH]!;
    const { numbers } = watch.chunk;
    const at = watch.index * STRIDE;
    const angles = numbers.slice(at + AT.rotation, at + AT.rotation + 3);
    for (const key of ['position', 'quaternion', 'scale'] as const) plain[key].fromArray(numbers, at + AT[key]);
    const transform = transformOf(plain, watch, false);
    // Angles that a script has set, such as a whole turn, cannot be found again from the quaternion.
    numbers.set(angles, at + AT.rotation);
    return transform;
  }

  const boneMembers: PropertyDescriptorMap = { ...TRANSFORM_TRAPS, [CREATE_TRANSFORM]: { value: createTransform } };

  /** For all classes but bones. The first read of any of the four makes all four, as fields of the object itself. */
  const lateTransform: PropertyDescriptorMap = {};
  TRANSFORM_KEYS.forEach((key, wanted) => {
    function get(this: Watched) {
      if (!this[WATCH]) return undefined;
      const transform = createTransform.call(this);
      TRANSFORM_KEYS.forEach((each, i) => defineTransform(this, each, transform[i]!));
      return transform[wanted];
    }
    lateTransform[key] = { get, configurable: true };
  });

  /** Nothing reads most parts of an entity, so a copy gets only its numbers, and its proxies when they are first read. */
  function startWithNumbers(copy: Watched, { chunk, index, poser, joint }: Watch): Watch {
    const watch = new Watch();
    copy[WATCH] = watch;
    if (joint) poser!.settle(joint);
    for (const column of TRANSFORM_COLUMNS)
      for (let i = column; i < column + STRIDE; i++)
        watch.chunk.numbers[watch.index * STRIDE + i] = chunk.numbers[index * STRIDE + i]!;
    watch.chunk.turned[watch.index] = chunk.turned[index]!;
    const values = valuesOf(copy);
    values[LAYERS] = undefined;
    values[OBJECT_COLOR] = undefined;
    return watch;
  }

  /** Gives `object` proxies with the values of `from`, which is itself unless it is a new copy. */
  function start(object: Watched, mayBeHeld: boolean, from: Watched = object): Watch {
    const { layers } = from;
    const isBone = from instanceof v3d.Bone;
    if (
      from !== object &&
      layers.mask === plain.layers.mask &&
      from.rotation.order === plain.rotation.order &&
      from.objectColor.equals(white)
    )
      return startWithNumbers(object, from[WATCH]!);
    const watch = new Watch();
    const transform = transformOf(from, watch, mayBeHeld);
    const values = valuesOf(object);
    object[WATCH] = watch;
    if (isBone) setBoneTransform(object, transform);
    else TRANSFORM_KEYS.forEach((key, i) => defineTransform(object, key, transform[i]!));
    values[LAYERS] = proxies.layers(watch, layers, mayBeHeld);
    if (!from.isMesh && !isBone) return watch;
    // Few scripts touch the colour, so a white one gets its proxy when it is first read.
    const color = from.objectColor;
    values[OBJECT_COLOR] = mayBeHeld || !color.equals(white) ? proxies.objectColor(watch, color, mayBeHeld) : undefined;
    return watch;
  }

  const copy = (source: Object3D) => copiers.get(Object.getPrototypeOf(source) as object)?.(source);

  function subclass(sample: Object3D, keys: string[], members: PropertyDescriptorMap = {}) {
    const Base = sample.constructor as new (...args: never[]) => Object3D;
    const Watchable = class extends Base {
      constructor(...args: never[]) {
        super(...args);
        start(this, false);
      }

      override clone(recursive = true): this {
        const quick = copy(this) as this | undefined;
        // The engine's own makes a default geometry and material, only to replace them.
        if (!quick)
          return new (this.constructor as typeof Base)(...([this.geometry, this.material] as never[])).copy(
            this,
            recursive,
          ) as this;
        copied(quick, this);
        quick.matrix.copy(this.matrix);
        quick.matrixWorld.copy(this.matrixWorld);
        quick.userData = JSON.parse(JSON.stringify(this.userData)) as Fields;
        if (recursive) for (const child of this.children) quick.add(child.clone());
        return quick;
      }

      [QUICK_COPY]() {
        return copy(this);
      }

      [CREATE_MATRIX]() {
        return new v3d.Matrix4();
      }

      /** The engine calls this for each matrix update; it must not count as a touch of `constraints`. */
      updateConstraints() {
        for (const constraint of constraintsOf(this)) (constraint as { update(object: Object3D): void }).update(this);
      }
    };
    const { prototype } = Watchable;
    Object.defineProperty(Watchable, 'name', { value: Base.name });
    Object.defineProperties(prototype, { ...lateTransform, ...members });
    for (const key of keys)
      Object.defineProperty(
        prototype,
        key,
        MATRICES[key] ??
          trap(key, wrappers[key], key === 'objectColor' ? white : key === 'layers' ? plain.layers : undefined),
      );
    for (const key of RARE_FIELDS) {
      Object.defineProperty(prototype, key, {
        get: () => (Base.prototype as Fields)[key],
        set(this: Watched, value: unknown) {
          settleSubtree(this);
          Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
          this[WATCH]?.mark(CHANGED);
        },
      });
    }
    copiers.set(
      prototype,
      createCopier(v3d, sample, prototype, (object, source) => start(object, false, source)),
    );
    return [Base.prototype as object, { Watchable, keys }] as const;
  }

  const classes = new Map(
    rotations && 'externVisible' in new v3d.Object3D()
      ? [
          subclass(new v3d.Object3D(), FIELDS),
          subclass(new v3d.Group(), FIELDS),
          subclass(new v3d.Bone(), ALL_FIELDS, boneMembers),
          subclass(new v3d.Mesh(), ALL_FIELDS),
          subclass(sampleSkinnedMesh(v3d), ALL_FIELDS, skinnedMembers(v3d)),
        ]
      : [],
  );

  return {
    canWatch: (object: Watched) => object[WATCH] !== undefined || classes.has(Object.getPrototypeOf(object) as object),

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
      if (object.bindMatrix) delete object.bindMatrixInverse;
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
