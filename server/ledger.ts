import { InnerIds } from '../sync/inner-ids.js';
import {
  applyChange,
  type Change,
  isMarkerId,
  markerId,
  type Part,
  type SharedEntity,
  SYNC_LIMITS,
} from '../sync/protocol.js';
import { ChangeLog } from './change-log.js';
import type { StoredRoom, Writes } from './store.js';
import { flawOfChange } from './validation.js';

export interface Sender {
  user: string;
  session: string;
}

export interface Rules {
  anyoneMayEdit: boolean;
  /** Why the store must not grow, if it must not. */
  noRoom(): string | undefined;
  /** The user's own check. It returns a reason to refuse. */
  check(change: Change, entity: SharedEntity | undefined, user: string): string | undefined;
}

/** The entities of one room, and the rules for changing them. It knows nothing of sockets or files. */
export class Ledger {
  readonly entities: Map<string, SharedEntity>;
  readonly gone: Set<string>;
  #rules: Rules;
  /** Of `entities` and `gone`. */
  #inner: InnerIds;
  /** The session that each entity leaves with, if it is not persistent. */
  #sessions = new Map<string, string>();
  /** Since the last `drain`: the changes, what must be stored before they are told, and what the entities were. */
  #changes = new ChangeLog();
  readonly writes: Writes['entities'] = new Map();
  #before = new Map<string, SharedEntity | 'gone' | undefined>();

  constructor({ entities, gone }: StoredRoom, rules: Rules) {
    this.entities = new Map(entities.map((entity) => [entity.id, entity]));
    this.gone = new Set(gone);
    this.#inner = new InnerIds([...this.entities.keys(), ...this.gone]);
    this.#rules = rules;
  }

  /** Applies a client's change, or returns why not. */
  submit(change: Change, { user, session }: Sender): string | undefined {
    const flaw = flawOfChange(change);
    if (flaw) return flaw;
    const { id, spawn, set } = change;
    const entity = this.entities.get(id);
    // Every client reports each marker's entity, and an edit may cross a release. Neither is a fault.
    if (spawn ? this.gone.has(id) || (entity && isMarkerId(id)) : !entity) return undefined;
    if (entity && entity.owner !== user && !this.#rules.anyoneMayEdit) return 'Only its owner may change it.';
    if (!entity && this.entities.size + this.gone.size >= SYNC_LIMITS.entitiesPerRoom)
      return `The room has ${SYNC_LIMITS.entitiesPerRoom} entities, which is the limit.`;

    const accepted: Change = entity && spawn ? { id, set } : spawn ? { ...change, owner: user } : change;
    // A transform has a fixed size, and is nearly all of the traffic.
    const mayGrow = spawn || Object.keys(set ?? {}).some((name) => name !== 'transform');
    const size = mayGrow ? JSON.stringify({ ...(entity ?? spawn), fields: { ...entity?.fields, ...set } }).length : 0;
    if (size > SYNC_LIMITS.entitySize)
      return `It would have more than ${SYNC_LIMITS.entitySize} characters of data. Share less.`;
    const noRoom = this.#rules.noRoom();
    if (noRoom && takesRoom(change, entity, size)) return noRoom;

    const reason = this.#rules.check(accepted, entity, user);
    if (reason !== undefined) return reason;
    if (accepted.spawn && !accepted.spawn.persistent && !isMarkerId(id)) this.#sessions.set(id, session);
    this.#apply(accepted);
    return undefined;
  }

  #apply(change: Change): void {
    const { id, release } = change;
    const before = this.entities.get(id);
    this.#remember(id);
    applyChange(this.entities, change);
    const after = this.entities.get(id);
    if ((after ?? before)?.persistent) this.writes.set(id, after);
    this.#changes.add(change);
    if (!before) this.#inner.add(id);
    if (!release) return;

    this.#sessions.delete(id);
    // The markers inside a prefab go with it, and need not be remembered.
    const inside = this.#inner.takeInside(id);
    for (const other of inside) if (this.entities.has(other)) this.#apply({ id: other, release: true });
    for (const other of inside.filter((each) => this.gone.has(each))) {
      this.#remember(other);
      this.gone.delete(other);
      this.writes.set(other, undefined);
    }
    if (!isMarkerId(id)) return;
    this.gone.add(id);
    this.writes.set(id, 'gone');
  }

  /** Releases what is not persistent of a session that has left. */
  dropSession(session: string): void {
    for (const [id, each] of this.#sessions) if (each === session) this.#apply({ id, release: true });
  }

  /** Gives the markers' entities of absent users to the first of those present, so that one client drives each. */
  handOverMarkers(present: string[]): void {
    const [owner] = present;
    if (owner === undefined) return;
    for (const { id, owner: before } of this.entities.values())
      if (id.startsWith(markerId('')) && !present.includes(before)) this.#apply({ id, owner });
  }

  #remember(id: string): void {
    if (!this.#before.has(id)) this.#before.set(id, this.gone.has(id) ? 'gone' : this.entities.get(id));
  }

  /** The room as of the last `drain`, so without anything that may not be stored yet. */
  told(): Part {
    const entities = new Map(this.entities);
    const gone = new Set(this.gone);
    for (const [id, before] of this.#before) {
      gone[before === 'gone' ? 'add' : 'delete'](id);
      if (typeof before === 'object') entities.set(id, before);
      else entities.delete(id);
    }
    return { entities: [...entities.values()], gone: [...gone] };
  }

  /** `writes` have been stored. Returns the changes to tell. */
  drain(): Change[] {
    this.writes.clear();
    this.#before.clear();
    return this.#changes.take();
  }
}

/** Whether the store would hold more after a change. `size` is the entity's then, or 0 if that cannot have grown. */
function takesRoom({ id, spawn, release }: Change, entity: SharedEntity | undefined, size: number): boolean {
  if (!entity) return spawn!.persistent;
  // A released marker is remembered.
  return entity.persistent ? size > 0 && size > JSON.stringify(entity).length : release === true && isMarkerId(id);
}
