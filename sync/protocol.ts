/** What the client and the server say to each other. Each message is one JSON text. */

export const PROTOCOL = 1;
export const ROOM_TYPE = 'prefab';
export const DEFAULT_PORT = 2567;

export const SYNC_LIMITS = {
  /** Characters of JSON: of one entity with all its traits, and of one message. */
  entitySize: 16_000,
  messageSize: 64_000,
  changesPerMessage: 200,
  messagesPerSecond: 120,
  changesPerSecond: 6000,
  depth: 32,
  entitiesPerRoom: 10_000,
  clientsPerRoom: 200,
} as const;

/** The WebSocket close code for a client that has broken the protocol. */
export const EXPELLED = 4400;

/** By trait name. `transform` is position, quaternion, scale and visibility in 11 numbers; null removes a trait. */
export type Fields = Record<string, unknown>;

export interface Description {
  archetype: string;
  params: Record<string, unknown>;
  /** The parameters of the `network` trait, but for `persistent`. */
  network: Record<string, unknown>;
  persistent: boolean;
}

export interface SharedEntity extends Description {
  id: string;
  /** The user who may change it. */
  owner: string;
  fields: Fields;
}

export interface Change {
  id: string;
  spawn?: Description;
  set?: Fields;
  release?: true;
  /** Only the server sets this. */
  owner?: string;
}

export interface JoinOptions {
  protocol: number;
  room: string;
  token?: string;
  /** A secret of this browser. It names the user when the server has no `authenticate` hook. */
  key: string;
  /** The same across reconnections. */
  session: string;
  /** The client takes `part` messages. One of the first release does not, and a server of that release ignores this. */
  parts?: boolean;
}

/** `changes`, to the server. Each has the next `seq`. An empty one with `seq` 0 only asks for an `update`, as a sign of life. */
export interface Batch {
  seq: number;
  changes: Change[];
}

/** `state`, to a client that has joined. */
export interface Snapshot {
  user: string;
  /** The last `seq` of this session that has taken effect. */
  applied: number;
  entities: SharedEntity[];
  /** Markers whose entity has been released. */
  gone: string[];
}

/** `part`, ahead of `state`: some of a large room, which `state` then leaves out. */
export type Part = Pick<Snapshot, 'entities' | 'gone'>;

/** `update`, to all: what has taken effect, and for each connection up to which `seq`. */
export interface Update {
  changes: Change[];
  acks: Record<string, number>;
}

/** `refused`, to the sender, ahead of the update that acknowledges the batch. With an empty id, it is news of the room. */
export interface Refusal {
  id: string;
  reason: string;
}

/** A marker's entity has the same id on every client: its marker's name, after its owner's id if it is inside a prefab. */
export function markerId(name: string, ownerId = ''): string {
  return `${ownerId}@${name}`;
}

export function isMarkerId(id: string): boolean {
  return id.includes('@');
}

/** Applies an accepted change, on either side. */
export function applyChange(entities: Map<string, SharedEntity>, { id, spawn, set, release, owner }: Change): void {
  if (release) {
    entities.delete(id);
    return;
  }
  const before = spawn ? { ...spawn, id, owner: '', fields: {} } : entities.get(id);
  if (before) entities.set(id, { ...before, owner: owner ?? before.owner, fields: { ...before.fields, ...set } });
}
