/** Constant-time removal from arrays that the engine owns. A slot is only a hint: the engine may splice. */
const SLOT = Symbol('slot');
type Slotted = object & { [SLOT]?: number };

/** Notes that `item` has just been pushed onto `items`. */
export function noteSlot(items: object[], item: Slotted): void {
  item[SLOT] = items.length - 1;
}

export function removeUnordered(items: Slotted[], item: Slotted): void {
  let slot = item[SLOT] ?? -1;
  if (items[slot] !== item) slot = items.indexOf(item);
  if (slot < 0) return;
  const last = items.pop()!;
  if (last === item) return;
  items[slot] = last;
  if (last[SLOT] !== undefined) last[SLOT] = slot;
}
