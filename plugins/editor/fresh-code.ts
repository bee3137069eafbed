/**
 * The editor calls the `code` function of `init.plug` once, before it has a workspace or a scene, and pushes the result
 * onto a private list as `{ name, code }`. Plugins have no way to change it later. So this watches that one `push`, and
 * gives the entry a getter, which the editor then reads for each run and each save.
 *
 * An editor that keeps the code in another way is left with the first result, which has every feature.
 */
export function keepFresh(write: () => string): string {
  const first = write();
  const { push } = Array.prototype;
  const stopWatching = () => {
    Array.prototype.push = push;
  };
  Array.prototype.push = function (...items: ({ code?: unknown } | null | undefined)[]) {
    stopWatching();
    const [entry] = items;
    if (typeof entry?.code === 'string' && entry.code.startsWith(first))
      Object.defineProperty(entry, 'code', { get: write });
    return push.apply(this, items);
  };
  queueMicrotask(stopWatching);
  return first;
}
