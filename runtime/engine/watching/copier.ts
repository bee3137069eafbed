/**
 * Copies of watched objects, made without the engine's constructor. That one allocates a kilobyte of vectors, closures
 * and matrices, which a watched object at once replaces with proxies, or needs only if the engine draws it.
 */
import { fieldNamed } from '../graph/object-fields.js';
import type { Engine, Object3D } from '../types.js';
import type { Watch } from './chunk.js';
import {
  ALL_FIELDS,
  CONSTRAINTS,
  constraintsOf,
  FIELDS,
  MATRIX,
  MATRIX_WORLD,
  VALUES,
  WATCH,
  type Watched,
} from './traps.js';

type Fields = Record<string, unknown>;

/** Gives nothing if the source needs the engine's `copy`. */
export type Copier = (source: Watched) => Object3D | undefined;

const GROUP_NAMES = ALL_FIELDS.indexOf('groupNames');
const INTERN_VISIBLE = ALL_FIELDS.indexOf('internVisible');
const EXTERN_VISIBLE = ALL_FIELDS.indexOf('externVisible');

/** Above the ids that the engine gives out. */
const FIRST_ID = 2 ** 29;

/** A field that each object gets when it is first used, with the attributes that it has in `sample`. */
function defineLazy(prototype: object, sample: object, key: string, make: () => unknown): void {
  const descriptor = Object.getOwnPropertyDescriptor(sample, key);
  function set(this: object, value: unknown) {
    if (this !== prototype) Object.defineProperty(this, key, { ...descriptor, value });
    return value;
  }
  Object.defineProperty(prototype, key, {
    set,
    get(this: object) {
      return set.call(this, make());
    },
  });
}

/**
 * `sample` is a new object of one of the engine's classes, and `prototype` that of its watched subclass.
 * `addProxies` gives a copy its transform, layers and colour.
 */
export function createCopier(
  v3d: Engine,
  sample: Object3D,
  prototype: object,
  addProxies: (copy: Object3D, source: Object3D) => Watch,
): Copier | undefined {
  const fields = sample as unknown as Fields;
  const isCopied = (key: string) => ALL_FIELDS.includes(key) || fieldNamed(key).isMadeByCopier;
  const others = Object.getOwnPropertyNames(sample).filter((key) => !isCopied(key));
  // If this version of the engine has another field whose value is an object, only its constructor can make that.
  if (others.some((key) => Object(fields[key]) === fields[key])) return undefined;
  const scalars = others.filter((key) => !['id', 'uuid', 'parent'].includes(key));
  const isAllTrapped = 'objectColor' in prototype;
  const untrapped = isAllTrapped ? [] : ALL_FIELDS.filter((key) => key in sample && !FIELDS.includes(key));

  const lazy = {
    uuid: () => v3d.MathUtils.generateUUID(),
    up: () => sample.up.clone(),
    animations: () => [],
    modelViewMatrix: () => new v3d.Matrix4(),
    normalMatrix: () => new v3d.Matrix3(),
  };
  for (const [key, make] of Object.entries(lazy)) defineLazy(prototype, sample, key, make);
  Object.defineProperty(prototype, 'id', {
    get(this: Watched) {
      return FIRST_ID + (this[WATCH]?.serial ?? 0);
    },
  });

  function Copy(this: Watched & Fields, source: Watched & Fields) {
    const values = source[VALUES]!.slice();
    this[VALUES] = values;
    const { chunk, index } = addProxies(this, source);
    // The matrices are made when they are first read.
    chunk.stale[index] = 1;
    values[MATRIX] = values[MATRIX_WORLD] = undefined;
    values[CONSTRAINTS] = [];
    values[GROUP_NAMES] = [];
    values[EXTERN_VISIBLE] = source.visible;
    values[INTERN_VISIBLE] = true;
    this.parent = null;
    this.children = [];
    if (!source.up.equals(sample.up)) this.up = source.up.clone();
    this.userData = source.userData;
    for (const key of scalars) this[key] = source[key];
    if (sample.bindMatrix) Object.assign(this, { bindMatrix: source.bindMatrix!.clone(), skeleton: source.skeleton });
    if (isAllTrapped) return;
    for (const key of untrapped) this[key] = source[key];
    this.groupNames = [];
    this.objectColor = source.objectColor.clone();
  }
  Copy.prototype = prototype;

  return (source) =>
    constraintsOf(source).length || source.morphTargetInfluences || !source.matrixAutoUpdate
      ? undefined
      : new (Copy as unknown as new (source: Watched) => Object3D)(source);
}
