import { checkObject, liveEntity } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import type { Entity as PublicEntity } from '../../core/api/types.js';
import { type Entity, entityRecord, owningEntity } from '../../core/entities/entity.js';
import type { Object3D } from '../../engine/types.js';
import type { Fittings } from './fittings.js';
import { Sockets } from './sockets.js';

export interface Connection {
  /** The entity that is plugged in. It moves with the socket. */
  entity: PublicEntity;
  plug: Object3D;
  socket: Object3D;
  /** The entity that has the socket. Nothing, for a socket that stands in the scene. */
  holder: PublicEntity | undefined;
}

export interface SocketsMethods {
  /**
   * Moves an entity so that its plug lies in a socket, and makes it move with that socket. Pass a plug in place of the entity
   * to choose that plug. Pass an entity in place of the socket to take its first free one that fits.
   *
   * @example
   * prefab.connect(board, prefab.part(frame, 'Slot.2'));
   */
  connect(entity: Object3D, socket: Object3D): void;
  /** Takes an entity out of its socket, and leaves it where it is. Returns false if it was in none. */
  disconnect(entity: Object3D): boolean;
  /** Its own connection, if it has one, and then those of its sockets. */
  connections(entity: Object3D): Connection[];
  /** The sockets that an entity could be connected to. */
  freeSockets(entity: Object3D): Object3D[];
}

function connectionOf(fittings: Fittings, entity: Entity | undefined): Connection[] {
  const socket = entity && fittings.socketOf(entity);
  if (!socket) return [];
  const holder = owningEntity(socket)?.object;
  return [{ entity: entity.object, plug: fittings.plugsFor(entity, socket)[0], socket, holder } as Connection];
}

export const socketsApi: Section<SocketsMethods> = {
  methods: {
    connect(object, target) {
      const sockets = this.get(Sockets);
      const entity = liveEntity('connect', owningEntity(checkObject('connect', object))?.object ?? object);
      const holder = entityRecord(checkObject('connect: the socket', target));
      const offered = holder ? sockets.fittings.partsOf(holder, 'socket') : [];
      const fitting = offered.filter((socket) => sockets.fittings.plugsFor(entity, socket).length);
      const free = fitting.find((socket) => socket.visible && !sockets.fittings.occupantOf(socket));
      sockets.connect(
        entity,
        free ?? fitting[0] ?? offered[0] ?? target,
        object === entity.object ? undefined : object,
      );
    },

    disconnect(object) {
      return this.get(Sockets).disconnect(liveEntity('disconnect', object));
    },

    connections(object) {
      const { fittings } = this.get(Sockets);
      const entity = liveEntity('connections', object);
      const occupants = fittings.partsOf(entity, 'socket').map((socket) => fittings.occupantOf(socket));
      return [entity, ...occupants].flatMap((each) => connectionOf(fittings, each));
    },

    freeSockets(object) {
      const { fittings } = this.get(Sockets);
      const entity = liveEntity('freeSockets', object);
      return fittings.freeSocketsFor(entity).filter((socket) => socket !== object.parent);
    },
  },
};
