import type { Engine, Object3D } from '../types.js';
import { constraintsOf } from '../watching/traps.js';
import { watcherFor } from '../watching/watcher.js';
import { reveal } from './conceal.js';
import { subtree } from './graph.js';
import { shareMeshExtras } from './props.js';

/** The engine's clone of one object. Some classes clone their children whatever they are told. */
function cloneAlone(source: Object3D): Object3D {
  const { children, userData } = source;
  // The engine sends userData through JSON, which throws on a cycle and flattens classes.
  Object.assign(source, { children: [], userData: {} });
  try {
    return Object.assign(source.clone(false), { userData });
  } finally {
    Object.assign(source, { children, userData });
  }
}

/**
 * Returns a function that clones a subtree as it is built now, and gives its objects in the order of `subtree`. The
 * engine's `clone` drops group names, and leaves skeletons, constraints and light targets pointing at the original.
 */
export function clonerOf(v3d: Engine, root: Object3D): () => Object3D[] {
  const watcher = watcherFor(v3d);
  const sources = subtree(root);
  const indexOf = new Map(sources.map((source, i) => [source, i]));
  const parents = sources.map((source) => indexOf.get(source.parent!));
  const linked = sources.filter((source) => source.skeleton || constraintsOf(source).length || 'target' in source);

  return () => {
    const parts = sources.map((source) => watcher.copy(source) ?? cloneAlone(source));
    for (let i = 0; i < parts.length; i++) {
      const [part, source] = [parts[i]!, sources[i]!];
      if (source.groupNames.length) part.groupNames = source.groupNames.slice();
      reveal(part, source);
      shareMeshExtras(part, source);
      if (i) parts[parents[i]!]!.add(part);
    }
    if (linked.length) relink(v3d, linked, (object) => parts[indexOf.get(object) ?? -1] ?? object);
    return parts;
  };
}

function relink(v3d: Engine, sources: Object3D[], copyOf: (object: Object3D) => Object3D): void {
  const skeletons = new Map<object, Object3D['skeleton']>();
  for (const source of sources) {
    const part = copyOf(source);
    for (const constraint of part.constraints) if (constraint.target) constraint.target = copyOf(constraint.target);
    const { target } = source as { target?: Object3D };
    if (target && copyOf(target) !== target) Object.assign(part, { target: copyOf(target) });
    const { skeleton } = source;
    if (!skeleton) continue;
    if (!skeletons.has(skeleton))
      skeletons.set(skeleton, new v3d.Skeleton(skeleton.bones.map(copyOf), skeleton.boneInverses));
    part.skeleton = skeletons.get(skeleton);
  }
}
