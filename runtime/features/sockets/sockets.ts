import { fail, show } from '../../common/errors.js';
import type { Template } from '../../core/entities/archetype.js';
import { type Entity, entityRecord } from '../../core/entities/entity.js';
import type { FeatureState, Scan } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import type { Carry } from '../pointer/index.js';
import { align } from './alignment.js';
import { Fittings } from './fittings.js';
import { Snapping } from './snapping.js';

/** Connects and disconnects the entities of one app. */
export class Sockets implements FeatureState {
  readonly fittings: Fittings;
  #world: World;
  /** The socket that each entity was in when listeners last heard of it. */
  #announced = new Map<Entity, Object3D>();

  constructor(world: World) {
    this.#world = world;
    this.fittings = new Fittings(world);
  }

  templateRead(template: Template): void {
    this.fittings.readTemplate(template);
  }

  scanned(scan: Scan): void {
    this.fittings.readScene(scan);
  }

  unloading(part?: Object3D): void {
    this.fittings.forget(part);
  }

  beginCarry(object: Object3D): Carry | undefined {
    const entity = entityRecord(object);
    if (!entity || !this.fittings.partsOf(entity, 'plug').length) return undefined;
    return new Snapping(entity, this.fittings, (socket) => {
      const isFree = socket && !this.#refusal(entity, socket);
      return isFree ? this.connect(entity, socket) : this.disconnect(entity);
    });
  }

  #refusal(entity: Entity, socket: Object3D): string | undefined {
    const { fittings } = this;
    const kinds = fittings.kindsOf(socket, 'socket');
    const occupant = fittings.occupantOf(socket) ?? entity;
    if (!kinds.length) return 'That is no socket. Give an empty the custom property "socket".';
    if (!fittings.plugsFor(entity, socket).length)
      return `It has no plug of that kind. Give an empty in its template the custom property plug = ${show(kinds[0])}.`;
    if (isWithin(socket, entity.object)) return 'That socket is its own, or hangs from it. Disconnect that first.';
    return occupant === entity ? undefined : `${occupant.object.name} is in that socket. Disconnect it first.`;
  }

  connect(entity: Entity, socket: Object3D, plug?: Object3D): void {
    const { object } = entity;
    const plugs = this.fittings.plugsFor(entity, socket);
    const refusal =
      this.#refusal(entity, socket) ??
      (plug && !plugs.includes(plug) ? `Its plug ${plug.name} does not fit there.` : undefined);
    if (refusal) fail('bad-argument', `${object.name} cannot connect to ${socket.name}. ${refusal}`);
    this.#note(entity);
    align(object, plug ?? plugs[0]!, socket);
    if (object.parent !== socket) socket.attach(object);
    this.#announce(entity);
  }

  /** It stays where it is. Returns false if it was not connected. */
  disconnect(entity: Entity): boolean {
    if (!this.#note(entity)) return false;
    this.#world.app.scene?.attach(entity.object);
    this.#announce(entity);
    return true;
  }

  /** What was connected to a released entity stays in the scene. */
  releasing(entity: Entity): void {
    const { fittings } = this;
    if (!fittings.has(entity)) return;
    const { life } = entity;
    const occupants = fittings.partsOf(entity, 'socket').flatMap((socket) => fittings.occupantOf(socket) ?? []);
    for (const occupant of occupants) if (occupant.owner !== entity) this.disconnect(occupant);
    if (entity.life === life && !entity.owner) this.disconnect(entity);
  }

  released(entity: Entity): void {
    if (this.#announced.size) this.#announced.delete(entity);
  }

  /** As with touches, what a restore brings back is not announced again. */
  restored(entities: Entity[]): void {
    for (const entity of entities) this.#note(entity);
  }

  rearranged(entities: Entity[]): void {
    for (const entity of entities) if (this.fittings.has(entity)) this.#announce(entity);
  }

  /** Takes an entity's connection as known. A script may have made it by choosing the parent. */
  #note(entity: Entity): Object3D | undefined {
    const socket = this.fittings.socketOf(entity);
    if (socket) this.#announced.set(entity, socket);
    else this.#announced.delete(entity);
    return socket;
  }

  #announce(entity: Entity): void {
    const { life } = entity;
    const before = this.#announced.get(entity);
    const now = this.#note(entity);
    requestFrame(this.#world.app);
    if (now === before) return;
    if (before) this.#world.emit('socketDisconnected', entity, before);
    if (now && entity.life === life) this.#world.emit('socketConnected', entity, now);
  }
}
