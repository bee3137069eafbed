import type { Object3D } from '../../engine/types.js';
import { authoredLevelsOf, mayBeLevel } from '../detail/authored.js';
import type { Tag } from './tracking/node.js';

/** The key that every mesh has in the 'auto' mode. No artist can type it. */
export const AUTO_KEY = '';

/** How objects inherit their tags. */
export class Tags {
  /** `own` gives an object's own tag. */
  constructor(readonly own: (object: Object3D) => Tag | undefined) {}

  inherited(object: Object3D | null): Tag | undefined {
    return object ? this.combine(object, this.inherited(object.parent)) : undefined;
  }

  combine(object: Object3D, above: Tag | undefined): Tag | undefined {
    let own = object.isLOD ? { ...this.own(object), switched: true } : this.own(object);
    // The children of a scene are no levels of one object.
    const levels =
      above?.lod && above.key !== undefined && object.parent?.parent && mayBeLevel(object)
        ? authoredLevelsOf(object.parent)
        : undefined;
    if (levels) own = { ...own, lod: above!.lod, ...(levels[0] === object ? { levels } : { spare: true }) };
    if (!own || !above) return own ?? above;
    const lod = own.lod ?? above.lod;
    return {
      key: own.key ?? above.key,
      collider: own.collider || above.collider,
      pooled: own.pooled || above.pooled,
      switched: own.switched || above.switched,
      lod,
      levels: lod ? (own.levels ?? above.levels) : undefined,
      spare: own.spare || above.spare,
    };
  }
}
