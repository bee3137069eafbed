/** Finds sockets and plugs. An entity is connected while it is the child of a socket that one of its plugs fits. */
import type { Template } from '../../core/entities/archetype.js';
import type { Blueprint } from '../../core/entities/blueprint.js';
import { type Entity, entityRecord, owningEntity } from '../../core/entities/entity.js';
import type { Scan } from '../../core/scene/feature-state.js';
import { compareNames } from '../../core/scene/staging.js';
import type { World } from '../../core/scene/world.js';
import { isConcealed } from '../../engine/graph/conceal.js';
import { isWithin } from '../../engine/graph/graph.js';
import { worldPositionOf } from '../../engine/graph/world-pose.js';
import type { Object3D } from '../../engine/types.js';

type Role = 'socket' | 'plug';
/** The kinds of a template's parts, by their numbers. */
type Kinds = Record<Role, Map<number, string[]>>;

export class Fittings {
  #world: World;
  #templates = new WeakMap<Blueprint, Kinds>();
  /** Sockets that stand in the scene, outside any template. */
  #fixed = new Map<Object3D, string[]>();

  constructor(world: World) {
    this.#world = world;
  }

  readTemplate({ blueprint, partSpecs }: Template): void {
    if (!partSpecs.some(({ socket, plug }) => socket ?? plug)) return;
    const kinds: Kinds = { socket: new Map(), plug: new Map() };
    // By name, as the order of a template's parts differs from one load to the next.
    for (const source of blueprint.sources.filter((each) => each !== undefined).sort(compareNames)) {
      const spec = this.#world.specs.unchecked(source);
      for (const role of ['socket', 'plug'] as const)
        if (spec?.[role]) kinds[role].set(blueprint.sources.indexOf(source), spec[role]);
    }
    this.#templates.set(blueprint, kinds);
  }

  readScene({ found }: Scan): void {
    for (const [object, { socket }] of found) if (socket && !isConcealed(object)) this.#fixed.set(object, socket);
  }

  forget(root?: Object3D): void {
    for (const socket of this.#fixed.keys()) if (!root || isWithin(socket, root)) this.#fixed.delete(socket);
  }

  has({ blueprint }: Entity): boolean {
    return this.#templates.has(blueprint!);
  }

  partsOf(entity: Entity, role: Role): Object3D[] {
    return [...(this.#templates.get(entity.blueprint!)?.[role].keys() ?? [])].map((part) => entity.body.parts[part]!);
  }

  kindsOf(object: Object3D, role: Role): string[] {
    const entity = owningEntity(object);
    if (!entity) return (role === 'socket' && this.#fixed.get(object)) || [];
    return this.#templates.get(entity.blueprint!)?.[role].get(entity.body.parts.indexOf(object)) ?? [];
  }

  /** Those of an entity's plugs that fit a socket, nearest first. */
  plugsFor(entity: Entity, socket: Object3D): Object3D[] {
    const kinds = this.kindsOf(socket, 'socket');
    const plugs = this.partsOf(entity, 'plug').filter((plug) =>
      this.kindsOf(plug, 'plug').some((kind) => kinds.includes(kind)),
    );
    const gap = (plug: Object3D) => worldPositionOf(plug).distanceTo(worldPositionOf(socket));
    return plugs.sort((a, b) => gap(a) - gap(b));
  }

  socketOf(entity: Entity): Object3D | undefined {
    const { parent } = entity.object;
    return parent?.parent && this.plugsFor(entity, parent).length ? parent : undefined;
  }

  occupantOf(socket: Object3D): Entity | undefined {
    return socket.children.flatMap((child) => entityRecord(child) ?? []).find((entity) => this.socketOf(entity));
  }

  /** The sockets that an entity could go into. Its own counts as free, and a hidden one does not. */
  freeSocketsFor(entity: Entity): Object3D[] {
    const { store, app } = this.#world;
    const sockets = [
      ...this.#fixed.keys(),
      ...store.entities().flatMap((each) => (each.isPreview ? [] : this.partsOf(each, 'socket'))),
    ];
    return sockets.filter(
      (socket) =>
        socket.visible &&
        owningEntity(socket)?.object.visible !== false &&
        isWithin(socket, app.scene!) &&
        !isWithin(socket, entity.object) &&
        (this.occupantOf(socket) ?? entity) === entity &&
        this.plugsFor(entity, socket).length > 0,
    );
  }
}
