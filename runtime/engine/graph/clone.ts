import type { Engine, Object3D } from '../types.js';
import { reveal } from './conceal.js';
import { subtree } from './graph.js';
import { shareMeshExtras } from './props.js';

/**
 * Clones a subtree, and returns its objects in the order of `subtree`. The engine's `clone` drops
 * group names, and leaves skeletons, constraints and light targets pointing at the original.
 */
export function cloneParts(v3d: Engine, root: Object3D): Object3D[] {
  const sources = subtree(root);
  // The engine sends userData through JSON, which throws on a cycle and flattens classes.
  const userData = sources.map((source) => source.userData);
  for (const source of sources) source.userData = {};
  let parts: Object3D[];
  try {
    parts = subtree(root.clone());
  } finally {
    sources.forEach((source, i) => (source.userData = userData[i]!));
  }

  const copies = new Map(sources.map((source, i) => [source, parts[i]!]));
  const copyOf = (object: Object3D) => copies.get(object) ?? object;
  const skeletons = new Map<object, Object3D['skeleton']>();
  for (const [source, part] of copies) {
    part.userData = source.userData;
    part.groupNames = source.groupNames.slice();
    reveal(part, source);
    shareMeshExtras(part, source);
    for (const constraint of part.constraints) if (constraint.target) constraint.target = copyOf(constraint.target);
    const { target } = source as { target?: Object3D };
    if (target && copies.has(target)) Object.assign(part, { target: copyOf(target) });
    const { skeleton } = source;
    if (!skeleton) continue;
    if (!skeletons.has(skeleton))
      skeletons.set(skeleton, new v3d.Skeleton(skeleton.bones.map(copyOf), skeleton.boneInverses));
    part.skeleton = skeletons.get(skeleton);
  }
  return parts;
}
