import type { Data } from '../../common/data.js';
import type { Object3D } from '../../engine/types.js';
import type { BatchExtension } from './batching/extension.js';
import type { Tag } from './tracking/node.js';

/** The key that every mesh has in the 'auto' mode. No artist can type it. */
export const AUTO_KEY = '';

/** An object's own values win over those that it inherits. */
function merge(above: Tag, own: Tag): Tag {
  const merged: Data = { ...above };
  for (const [key, value] of Object.entries(own)) if (value !== undefined) merged[key] = value;
  return merged;
}

/** How objects inherit their tags. */
export class Tags {
  #ownTagOf: (object: Object3D) => Tag | undefined;
  #extensions: readonly BatchExtension[];

  constructor(ownTagOf: (object: Object3D) => Tag | undefined, extensions: readonly BatchExtension[]) {
    this.#ownTagOf = ownTagOf;
    this.#extensions = extensions;
  }

  inherited(object: Object3D | null): Tag | undefined {
    return object ? this.combine(object, this.inherited(object.parent)) : undefined;
  }

  combine(object: Object3D, above: Tag | undefined): Tag | undefined {
    const own = object.isLOD ? { ...this.#ownTagOf(object), switched: true } : this.#ownTagOf(object);
    let tag = own && above ? merge(above, own) : (own ?? above);
    for (const extension of this.#extensions) tag = extension.inheritTag?.(object, tag, above) ?? tag;
    return tag;
  }
}
