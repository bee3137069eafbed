/** Resets objects by reflection, so that no list of settings can miss one that a script or a later engine adds. */
import { sameItems } from '../../common/arrays.js';
import { fieldNamed, fieldsWhere } from '../graph/object-fields.js';
import type { Engine, Object3D } from '../types.js';
import { constraintsOf } from '../watching/traps.js';
import { behaviourOf } from './index.js';

type Fields = Record<string, unknown>;

const RESET_ELSEWHERE = new Set(fieldsWhere(({ reset }) => reset === 'part'));

/**
 * The engine's fields whose values belong to the one object, and are reset to their depth. Any other value may be the
 * user's own, and only the reference is reset.
 */
const OWNED = new Set(
  `color groundColor sh shadow target camera controlSettings orbitTarget viewportFit view cameras projectionMatrix
  projectionMatrixInverse levels center plane crossSectionColor planeSize boundingBox bindMatrix bindMatrixInverse
  filters projected morphTargetDictionary normal textureMatrix virtualCamera reflectorWorldPosition cameraWorldPosition
  rotationMatrix lookAtPosition reflectorPlane clipPlane pointMap`.split(/\s+/),
);

const OWNED_BY_ANY = new Set(['morphTargetDictionary', 'projected']);
const PLAIN_TYPES = new Set(['Object3D', 'Group', 'Mesh', 'Bone']);

const UNCHECKED = Symbol('unchecked');
const NONE: never[] = [];
let lastKeys: string[] = NONE;

/** The own enumerable fields of one object. */
class FieldRecord {
  #target: Fields;
  #unchecked: Set<string> | undefined;
  #keys!: string[];
  #values!: unknown[];

  constructor(target: object, unchecked?: Set<string>) {
    this.#target = target as Fields;
    this.#unchecked = unchecked;
    this.#capture();
  }

  #capture(): void {
    const keys = Object.keys(this.#target);
    const values = keys.map((key) => (this.#unchecked?.has(key) ? UNCHECKED : this.#target[key]));
    this.#keys = sameItems(keys, lastKeys) ? lastKeys : (lastKeys = keys);
    this.#values = values;
  }

  forEach(visit: (key: string, value: object) => void): void {
    for (let i = 0; i < this.#keys.length; i++) {
      const value = this.#values[i];
      if (typeof value === 'object' && value) visit(this.#keys[i]!, value);
    }
  }

  #isUnchanged(): boolean {
    if (!sameItems(Object.keys(this.#target), this.#keys)) return false;
    const now = Object.values(this.#target);
    const values = this.#values;
    for (let i = 0; i < values.length; i++) if (now[i] !== values[i] && values[i] !== UNCHECKED) return false;
    return true;
  }

  /** Gives false if the object has been frozen. */
  restore(): boolean {
    if (this.#isUnchanged()) return true;
    const target = this.#target;
    const kept = (key: string) => this.#keys.includes(key) || (this.#unchecked && fieldNamed(key).isLazy);
    let whole = Object.keys(target).every((key) => kept(key) || Reflect.deleteProperty(target, key));
    this.#keys.forEach((key, i) => {
      const value = this.#values[i];
      // A field that has become inherited is a trap now, which has its own reset.
      const trapped = this.#unchecked && key in target && !Object.hasOwn(target, key);
      if (value !== UNCHECKED && !trapped && target[key] !== value) whole &&= Reflect.set(target, key, value);
    });
    this.#capture();
    return whole;
  }
}

type Restore = () => boolean | void;

/** Geometries, materials, textures, elements and audio nodes are shared or foreign. So is an object of any scene. */
function isShared(value: object): boolean {
  const { isObject3D, parent } = value as Partial<Object3D>;
  return isObject3D ? parent !== null : 'addEventListener' in value || ArrayBuffer.isView(value);
}

function rememberDeep(value: object, into: Restore[], seen: Set<object>): void {
  if (seen.has(value) || isShared(value)) return;
  seen.add(value);
  const descend = (each: unknown) => typeof each === 'object' && each && rememberDeep(each, into, seen);
  if (Array.isArray(value)) {
    const items = (value as unknown[]).slice();
    into.push(() => sameItems(value, items) || void value.splice(0, Infinity, ...items));
    return items.forEach(descend);
  }
  const record = new FieldRecord(value);
  into.push(() => record.restore());
  // A free object that is only pointed at, such as a constraint's target, is not part of the one that points.
  record.forEach((key, each) => {
    const isPlain = Object.getPrototypeOf(each) === Object.prototype || Array.isArray(each);
    const isValue = isPlain || 'clone' in each || key === 'layers' || key === 'mainFrustum';
    if ('isObject3D' in each ? key === 'camera' || key === 'orbitTarget' : isValue) descend(each);
  });
}

const listenerKeys = new WeakMap<Engine, string>();

/** The field that holds an object's event listeners. The script build mangles its name. */
export function listenersKey(v3d: Engine): string {
  if (!listenerKeys.has(v3d)) {
    const sample = new v3d.EventDispatcher();
    sample.addEventListener('', () => {});
    listenerKeys.set(v3d, Object.keys(sample)[0]!);
  }
  return listenerKeys.get(v3d)!;
}

/** One object's fields as they are now, with those of its shadow, constraints, listeners and other parts. */
export class Snapshot extends FieldRecord {
  #deep: Restore[] = NONE;

  constructor(v3d: Engine, object: Object3D) {
    super(object, RESET_ELSEWHERE);
    const listeners = listenersKey(v3d);
    const owned = constraintsOf(object).slice() as object[];
    // On a mesh or group, most of those keys can only be a script's own data.
    const isPlain = PLAIN_TYPES.has(object.type) && !behaviourOf(object);
    this.forEach((key, value) => (key === listeners || (isPlain ? OWNED_BY_ANY : OWNED).has(key)) && owned.push(value));
    const extra = behaviourOf(object)?.remember?.(object);
    if (!owned.length && !extra) return;
    const seen = new Set<object>([object]);
    this.#deep = [];
    for (const value of owned) rememberDeep(value, this.#deep, seen);
    if (extra) this.#deep.push(extra);
  }

  override restore(): boolean {
    let whole = super.restore();
    for (let i = 0; i < this.#deep.length; i++) whole = this.#deep[i]!() !== false && whole;
    return whole;
  }
}
