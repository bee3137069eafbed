import type { GraphListener } from '../../engine/graph/graph.js';
import { holderOf } from './trait-holder.js';

let last = 0;
const taken = new Set<number>();

/** The number at the end of a new entity's name. No other object of any scene has it. */
export function nextSerial(): number {
  do last++;
  while (taken.size && taken.delete(last));
  return last;
}

/** The stock "clone object" counts up the number at the end of a name, and so takes one that a spawn would get. */
export const reserveSerials: GraphListener = {
  added(_parent, child) {
    if (holderOf(child) || !child.name.includes('#')) return;
    const serial = Number(/#(\d+)$/.exec(child.name)?.[1]);
    if (serial > last) taken.add(serial);
  },
};
