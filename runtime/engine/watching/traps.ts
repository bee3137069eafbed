/**
 * Write traps on scene objects, so that objects at rest cost nothing each frame.
 *
 * The traps are accessors on a subclass. An object built by that subclass keeps the compact layout
 * that JavaScript engines give ordinary objects; one that is converted later works the same, but
 * takes about 700 bytes more.
 */
import { fieldsWhere } from '../graph/object-fields.js';
import type { Matrix4, Object3D } from '../types.js';
import { CHANGED, type Watch } from './chunk.js';
import type { MakeProxy } from './vector-proxies.js';

export const WATCH = Symbol('watch');
/** The trapped fields, in one array: a symbol for each would make every trap a slow, generic lookup. */
export const VALUES = Symbol('values');
export const CREATE_MATRIX = Symbol('createMatrix');
/** A watched object's method that copies it without its children. It gives nothing if the engine's `copy` is needed. */
export const QUICK_COPY = Symbol('quickCopy');
const ALIASED = Symbol('aliased');
export type Watched = Object3D & {
  [ALIASED]?: true;
  [CREATE_MATRIX]?(): Matrix4;
  [QUICK_COPY]?(): Object3D | undefined;
  [WATCH]?: Watch;
  [VALUES]?: unknown[];
};

/** The trapped fields of every watched object, and those of a mesh or bone. */
export const FIELDS = fieldsWhere(({ watch }) => watch === 'trap');
export const ALL_FIELDS = [...FIELDS, ...fieldsWhere(({ watch }) => watch === 'mesh-trap')];
export const RARE_FIELDS = fieldsWhere(({ watch }) => watch === 'rare-trap');
const DRAWING_CODE = fieldsWhere(({ isDrawingCode }) => isDrawingCode);
/** Where these fields are among an object's values. */
export const MATRIX = ALL_FIELDS.indexOf('matrix');
export const MATRIX_WORLD = ALL_FIELDS.indexOf('matrixWorld');
export const CONSTRAINTS = ALL_FIELDS.indexOf('constraints');

/** The engine's constructor is the first to write. */
export const valuesOf = (object: Watched) => (object[VALUES] ??= new Array<unknown>(ALL_FIELDS.length));

function refresh(object: Watched): void {
  const watch = object[WATCH];
  if (watch?.joint) watch.poser!.settle(watch.joint);
  if (!watch?.chunk.stale[watch.index]) return;
  watch.chunk.stale[watch.index] = 0;
  const values = valuesOf(object);
  // A new copy has no matrices until they are read.
  const matrix = (values[MATRIX] ??= object[CREATE_MATRIX]!()) as Matrix4;
  const world = (values[MATRIX_WORLD] ??= object[CREATE_MATRIX]!()) as Matrix4;
  world.copy(matrix.compose(object.position, object.quaternion, object.scale));
  if (object.parent) world.premultiply(object.parent.matrixWorld);
}

/** Makes the matrices that are still to be made, of an object and all below it, as a script is about to freeze them. */
export function settleSubtree(root: Object3D): void {
  root.traverse((object: Watched) => {
    refresh(object);
    object[WATCH]?.mark(CHANGED);
  });
}

export const MATRICES: Record<string, (PropertyDescriptor & ThisType<Watched>) | undefined> = {
  matrix: {
    get() {
      refresh(this);
      return this[VALUES]?.[MATRIX];
    },
    set(matrix) {
      refresh(this);
      if (this[WATCH] && matrix !== this[VALUES]![MATRIX]) this[ALIASED] = true;
      valuesOf(this)[MATRIX] = matrix;
    },
  },
  matrixWorld: {
    get() {
      refresh(this);
      return this[VALUES]?.[MATRIX_WORLD];
    },
    set(matrix) {
      refresh(this);
      if (this[WATCH] && matrix !== this[VALUES]![MATRIX_WORLD]) this[ALIASED] = true;
      valuesOf(this)[MATRIX_WORLD] = matrix;
    },
  },
};

/** `unset` is the value of a field whose proxy has not been made yet. */
export function trap(key: string, wrap?: MakeProxy, unset?: object): PropertyDescriptor & ThisType<Watched> {
  const at = ALL_FIELDS.indexOf(key);
  // Constraints are pushed onto the array, so reading it is the only sign of a change.
  const readCounts = key === 'constraints';
  return {
    get() {
      if (readCounts) this[WATCH]?.mark(CHANGED);
      const values = this[VALUES];
      return unset && this[WATCH] ? (values![at] ??= wrap!(this[WATCH], unset, false)) : values?.[at];
    },
    set(value: unknown) {
      const values = valuesOf(this);
      if (values[at] === value) return;
      const watch = this[WATCH];
      // The matrices must be made before the object stops updating them.
      if (watch && key === 'matrixWorldAutoUpdate') settleSubtree(this);
      refresh(this);
      if (watch && wrap) this[ALIASED] = true;
      values[at] = watch && wrap ? wrap(watch, value as object, true) : value;
      watch?.mark(CHANGED);
    },
  };
}

export function isWatched(object: Watched): boolean {
  return object[WATCH] !== undefined;
}

/** True if a script has put a matrix, layers or colour of its own on a watched object, which a reset would overwrite. */
export function isAliased(object: Watched): boolean {
  return object[ALIASED] === true;
}

/** As `updateMatrixWorld(true)`, but watched objects make their matrices only when they are read. */
export function invalidateMatrices(object: Watched): void {
  const watch = object[WATCH];
  if (!watch || !object.matrixAutoUpdate || !object.matrixWorldAutoUpdate || constraintsOf(object).length)
    return object.updateMatrixWorld(true);
  watch.chunk.stale[watch.index] = 1;
  for (let i = 0; i < object.children.length; i++) invalidateMatrices(object.children[i]!);
}

/** An object's constraints, read without marking it as changed. */
export function constraintsOf(object: Object3D): unknown[] {
  return ((object as Watched)[VALUES]?.[CONSTRAINTS] as unknown[] | undefined) ?? object.constraints;
}

/** Runs `reset`, unless the object is a watched mesh or bone, whose settings are all trapped, and none was written since the last time. */
export function resetIfEdited<T>(object: Watched, reset: (object: Object3D, state: T) => void, state: T): void {
  const watch = (object.isMesh || object.isBone) && object[WATCH];
  if (watch && !watch.chunk.edited[watch.index]) return;
  reset(object, state);
  if (watch) watch.chunk.edited[watch.index] = 0;
}

/** True if a script has given the object drawing code of its own. */
export function hasDrawingCode(object: Object3D): boolean {
  for (let i = 0; i < DRAWING_CODE.length; i++) if (Object.hasOwn(object, DRAWING_CODE[i]!)) return true;
  return false;
}

/** True if a script may keep the engine from updating the matrices of the object, and of those below it. */
export function mayBeFrozen(object: Object3D): boolean {
  return (
    !object.matrixWorldAutoUpdate || Object.hasOwn(object, 'updateMatrix') || Object.hasOwn(object, 'updateMatrixWorld')
  );
}
