import type { CopyOf } from '../classes/behaviour.js';
import { behaviourOf } from '../classes/index.js';
import { copiedChildren } from '../classes/levels.js';
import { listenersKey } from '../classes/snapshot.js';
import { cellSource } from '../shaders/cell-mesh.js';
import type { Constraint, Engine, Object3D } from '../types.js';
import { constraintsOf, hasDrawingCode, isWatched, QUICK_COPY, type Watched } from '../watching/traps.js';
import { reveal } from './conceal.js';
import { isObject } from './graph.js';
import { fieldNamed } from './object-fields.js';
import { shareMeshExtras } from './props.js';
import { createSkeleton } from './skin.js';

type Fields = Record<string, unknown>;

const CONSTRAINT_LINKS = ['coordSystem', 'xr', 'appInstance'];

/** The objects that a copy of `root` has, parents first. */
export function copiedSubtree(root: Object3D, into: Object3D[] = []): Object3D[] {
  into.push(root);
  for (const child of copiedChildren(root)) copiedSubtree(child, into);
  return into;
}

/** For a class whose constructor needs arguments: an object of the nearest class that needs none, given the rest. */
function cloneByBase(source: Object3D): Object3D {
  const prototype = Object.getPrototypeOf(source) as Object3D;
  for (let base = prototype; ; base = Object.getPrototypeOf(base) as Object3D) {
    try {
      const part = new (base.constructor as new () => Object3D)().copy(source, false);
      for (const [key, value] of Object.entries(source)) {
        const copyable = !isObject(value) && typeof (value as Fields | null)?.clone === 'function';
        if (!(key in part)) Reflect.set(part, key, copyable && !('dispose' in value) ? value.clone() : value);
      }
      return Object.setPrototypeOf(part, prototype) as Object3D;
    } catch (error) {
      if (!Object.getPrototypeOf(base)) throw error;
    }
  }
}

/** The engine's clone of one object. Some classes clone their children whatever they are told, and some make their own. */
function cloneAlone(v3d: Engine, source: Object3D): Object3D {
  const { children, userData } = source;
  // The engine sends userData through JSON, which throws on a cycle and flattens classes.
  Object.assign(source, { children: [], userData: {} });
  let part: Object3D;
  try {
    part = behaviourOf(source)?.create?.(source, v3d) ?? source.clone(false);
  } catch {
    part = cloneByBase(source);
  } finally {
    Object.assign(source, { children, userData });
  }
  return Object.assign(part.clear(), { userData });
}

/** Copies the fields that the engine's `copy` forgets. Those that name another part name its copy. */
function copyRest(part: Object3D, source: Object3D, copyOf: CopyOf): void {
  const fields = part as unknown as Fields;
  for (const [key, value] of Object.entries(source) as [string, unknown][]) {
    const own = fields[key] as { copy?(from: unknown): void; dispose?: unknown } | undefined;
    const { clone } = fieldNamed(key);
    if (clone === 'own') continue;
    if (clone === 'data') fields[key] = structuredClone(value);
    else if (own === value && !isObject(value)) continue;
    else if (clone === 'shared') fields[key] = value;
    else if (!(key in part)) continue;
    else if (isObject(value)) {
      if (copyOf(value) !== value || own === undefined) fields[key] = copyOf(value);
    } else if (Object(value) !== value ? Object(own) !== own : own === undefined) fields[key] = value;
    else if (value && own?.copy && !own.dispose) own.copy(value);
  }
}

/** The first listeners are those that the constructor adds, which the copy has already. */
function copyListeners(v3d: Engine, part: Object3D, source: Object3D): void {
  const of = (object: Object3D) => (Reflect.get(object, listenersKey(v3d)) ?? {}) as Record<string, (() => void)[]>;
  for (const [type, all] of Object.entries(of(source)))
    for (const each of all.slice(of(part)[type]?.length)) part.addEventListener(type, each);
}

function linkConstraints(part: Object3D, source: Object3D, copyOf: CopyOf): void {
  (constraintsOf(source) as Constraint[]).forEach((original, i) => {
    const constraint = part.constraints[i]!;
    for (const key of CONSTRAINT_LINKS) if (key in original) Reflect.set(constraint, key, Reflect.get(original, key));
    if (constraint.target) constraint.target = copyOf(constraint.target);
    // A motion path builds its curve apart from `copy`.
    if (original.curve) constraint.init!();
  });
}

/**
 * Returns a function that clones a subtree as it is built now, and gives its objects in the order of `copiedSubtree`.
 * The engine's `clone` drops group names and listeners, and leaves skeletons, constraints and light targets pointing
 * at the original.
 */
export function clonerOf(v3d: Engine, root: Object3D, sources = copiedSubtree(root)): () => Object3D[] {
  const indexOf = new Map(sources.map((source, i) => [source, i]));
  const parents = sources.map((source) => indexOf.get(source.parent!));
  const listeners = listenersKey(v3d);
  const plainClasses: unknown[] = [v3d.Object3D, v3d.Group, v3d.Mesh, v3d.Bone, v3d.SkinnedMesh];
  const isPlain = (source: Object3D) =>
    (isWatched(source) || plainClasses.includes(source.constructor)) &&
    !constraintsOf(source).length &&
    !source.morphTargetInfluences &&
    !hasDrawingCode(source) &&
    !(listeners in source);
  const skinned = sources.filter(({ skeleton }) => skeleton);
  const linked = sources.filter((source) => !isPlain(source));

  return () => {
    const parts = sources.map((source: Watched) => source[QUICK_COPY]?.() ?? cloneAlone(v3d, source));
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i]!;
      const source = sources[i]!;
      if (source.groupNames.length) part.groupNames = source.groupNames.slice();
      if (source.isAuxClippingMesh) part.isAuxClippingMesh = true;
      reveal(part, source);
      shareMeshExtras(part, source);
      if (i) parts[parents[i]!]!.add(part);
    }
    const copyOf: CopyOf = (object) => parts[indexOf.get(object) ?? -1] ?? object;
    link(v3d, linked, copyOf);
    if (skinned.length) linkSkeletons(v3d, skinned, copyOf);
    return parts;
  };
}

function link(v3d: Engine, sources: Object3D[], copyOf: CopyOf): void {
  for (const source of sources) {
    const part = copyOf(source);
    const behaviour = behaviourOf(source);
    // Their own ways of copying are whole, and their other fields describe what is playing or drawn.
    if (!cellSource(source) && !source.type.endsWith('Audio')) copyRest(part, source, copyOf);
    behaviour?.link?.(part, source, copyOf, v3d);
    behaviour?.sleep?.(part, 'new');
    linkConstraints(part, source, copyOf);
    copyListeners(v3d, part, source);
  }
}

function linkSkeletons(v3d: Engine, meshes: Object3D[], copyOf: CopyOf): void {
  const skeletons = new Map<object, Object3D['skeleton']>();
  for (const mesh of meshes) {
    const skeleton = mesh.skeleton!;
    if (!skeletons.has(skeleton))
      skeletons.set(skeleton, createSkeleton(v3d, skeleton.bones.map(copyOf), skeleton.boneInverses));
    copyOf(mesh).skeleton = skeletons.get(skeleton);
  }
}
