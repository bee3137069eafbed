import type { Object3D } from '../types.js';
import type { Behaviour } from './behaviour.js';

interface LOD extends Object3D {
  isLOD?: boolean;
  levels: { object: Object3D }[];
}

/** The children that a copy has. As with the engine's `clone`, those of an `LOD` are its levels, nearest first. */
export function copiedChildren(object: Object3D): Object3D[] {
  const { isLOD, levels, children } = object as LOD;
  return isLOD ? [...new Set(levels.map((level) => level.object))].filter((each) => each.parent === object) : children;
}

export const levels: Behaviour<LOD> = {
  matches: (object) => object.isLOD,

  create: (source, v3d) => v3d.Object3D.prototype.copy.call(new (source.constructor as new () => LOD)(), source) as LOD,

  link(part, source, copyOf) {
    const own = source.levels.filter(({ object }) => object.parent === source);
    part.levels.splice(0, Infinity, ...own.map((level) => ({ ...level, object: copyOf(level.object) })));
  },
};
