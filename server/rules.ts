import type { Rules } from './ledger.js';
import { limitsOf, type ServerOptions } from './options.js';
import type { Store } from './store.js';

/** What the server's options mean for the changes in one room. */
export function rulesOf(options: ServerOptions, store: Store, room: string): Rules {
  const { editors, validate } = options;
  const { maxStoreMegabytes } = limitsOf(options);
  return {
    noRoom: () =>
      store.bytes < maxStoreMegabytes * 1e6
        ? undefined
        : `The server stores ${maxStoreMegabytes} MB, which is its limit. Remove something, or ask its owner to raise --max-store-mb.`,
    anyoneMayEdit: (typeof editors === 'function' ? editors(room) : editors) === 'anyone',
    check(change, entity, user) {
      try {
        const verdict: unknown = validate?.(change, { room, user, entity });
        if (verdict instanceof Promise) {
          // Left unhandled, its rejection would end the process.
          verdict.catch(() => {});
          throw new Error('validate must not be async.');
        }
        return typeof verdict === 'string' ? verdict : verdict === false ? 'The server does not allow it.' : undefined;
      } catch (error) {
        console.error(error);
        return 'The server could not check it.';
      }
    },
  };
}
