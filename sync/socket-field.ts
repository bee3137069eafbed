/** What a room knows of the socket that an entity is plugged into. */
import type { Object3D, PrefabApp } from '../runtime/index.js';

export const SOCKET = '#socket';

/** Entities have other names in each browser, so a room knows them by ids. */
export interface Ids {
  idOf(entity: Object3D): string | undefined;
  entityOf(id: string): Object3D | undefined;
}

/** Without `holder`, the socket stands in the scene. The names are those in the templates. */
interface Plugged {
  holder?: string;
  socket: string;
  plug: string;
}

const nameInTemplate = ({ name }: Object3D) => name.replace(/#\d+$/, '');

export class SocketField {
  #prefab: PrefabApp;
  #entity: Object3D;
  #ids: Ids;
  /** The room's value, while its holder has not arrived here. */
  #awaited: Plugged | undefined;

  constructor(prefab: PrefabApp, entity: Object3D, ids: Ids) {
    this.#prefab = prefab;
    this.#entity = entity;
    this.#ids = ids;
  }

  /** Null if it is in no socket, or in one that the room does not know. */
  read(): Plugged | null {
    if (this.#awaited) this.show(this.#awaited);
    if (this.#awaited || !this.#entity.parent?.parent) return this.#awaited ?? null;
    const [own] = this.#prefab.connections(this.#entity);
    if (own?.entity !== this.#entity) return null;
    const holder = own.holder && this.#ids.idOf(own.holder);
    if (own.holder && !holder) return null;
    return { holder, socket: nameInTemplate(own.socket), plug: nameInTemplate(own.plug) };
  }

  show(value: unknown): void {
    const prefab = this.#prefab;
    const entity = this.#entity;
    this.#awaited = undefined;
    if (!value) return void prefab.disconnect(entity);
    const wanted = value as Plugged;
    const root = wanted.holder === undefined ? prefab.app.scene : this.#ids.entityOf(wanted.holder);
    const socket = root?.getObjectByName(String(wanted.socket));
    // The socket may also be taken by one whose own change is yet to be shown.
    if (!socket || (socket !== entity.parent && !prefab.freeSockets(entity).includes(socket))) this.#awaited = wanted;
    else prefab.connect(entity.getObjectByName(String(wanted.plug)) ?? entity, socket);
  }
}
