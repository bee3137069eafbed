/** Checks the shape of what clients send. */
import { type Batch, type Change, type JoinOptions, PROTOCOL, SYNC_LIMITS } from '../sync/protocol.js';

type Data = Record<string, unknown>;

const isData = (value: unknown): value is Data => typeof value === 'object' && value !== null && !Array.isArray(value);
const isName = (value: unknown, most = 200): value is string =>
  typeof value === 'string' && value.length > 0 && value.length <= most;
const hasOnly = (data: Data, keys: string[]) => Object.keys(data).every((key) => keys.includes(key));

function isSafe(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || !value) return typeof value !== 'number' || Number.isFinite(value);
  return (
    depth < SYNC_LIMITS.depth &&
    Object.entries(value).every(
      ([key, item]) => !['__proto__', 'constructor', 'prototype'].includes(key) && isSafe(item, depth + 1),
    )
  );
}

/** Why these options cannot join, if they cannot. */
export function flawOfOptions(options: Partial<JoinOptions> | null): string | undefined {
  if (options?.protocol !== PROTOCOL)
    return `This server speaks protocol ${PROTOCOL}. Use the same release of verge3d-prefab on both sides.`;
  if (!isName(options.room, 100)) return 'The name of a room must be text of up to 100 characters.';
  if (!isName(options.key, 100) || !isName(options.session, 100) || !isName(options.token || '-', 8000))
    return 'The request to join is malformed.';
  return undefined;
}

/** Throws if the message as a whole is malformed, which no client of ours sends. */
export function readBatch(text: unknown): Batch {
  if (typeof text !== 'string' || text.length > SYNC_LIMITS.messageSize)
    throw new Error('The message is too large, or is not text.');
  const batch: unknown = JSON.parse(text);
  const { seq, changes } = isData(batch) ? batch : ({} as Data);
  const listed =
    Array.isArray(changes) &&
    changes.length <= SYNC_LIMITS.changesPerMessage &&
    changes.every((change) => isData(change) && isName(change.id, 1000));
  if (!listed || !Number.isSafeInteger(seq)) throw new Error('The message is malformed.');
  return batch as Batch;
}

function isField([name, value]: [string, unknown]): boolean {
  if (name === 'transform') return Array.isArray(value) && value.length === 11 && value.every(Number.isFinite);
  return (
    isName(name) &&
    (value === null ||
      (isData(value) &&
        (hasOnly(value, ['value']) ? 'value' in value : hasOnly(value, ['params', 'state']) && isData(value.params))))
  );
}

/** Why one change is malformed, if it is. The user's own data can cause this, so it is only refused. */
export function flawOfChange(change: Change): string | undefined {
  const { spawn, set, release } = change as { [K in keyof Change]: unknown };
  if (
    !hasOnly(change as unknown as Data, release === undefined ? ['id', 'spawn', 'set'] : ['id', 'release']) ||
    (release ?? true) !== true
  )
    return 'The change is malformed.';
  if (!isSafe(change)) return 'Its data is nested too deeply, or has a reserved key such as __proto__.';
  const described =
    isData(spawn) &&
    hasOnly(spawn, ['archetype', 'params', 'network', 'persistent']) &&
    isName(spawn.archetype) &&
    isData(spawn.params) &&
    isData(spawn.network) &&
    typeof spawn.persistent === 'boolean';
  if (spawn !== undefined && !described) return 'Its description is malformed.';
  if (set !== undefined && !isData(set)) return 'Its traits are malformed.';
  const bad = Object.entries(set ?? {}).find((entry) => !isField(entry));
  return bad && `Its trait "${bad[0].slice(0, 50)}" is malformed, or is not a finite number.`;
}
