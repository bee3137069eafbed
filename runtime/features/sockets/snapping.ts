import type { Entity } from '../../core/entities/entity.js';
import { entityRecord } from '../../core/entities/entity.js';
import { worldOf } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import { visibleBounds } from '../../engine/graph/picking.js';
import { worldPositionOf } from '../../engine/graph/world-pose.js';
import { showDots } from '../../engine/shaders/dots.js';
import type { Disposable, Object3D, Quaternion, Raycaster } from '../../engine/types.js';
import type { Carry } from '../pointer/index.js';
import { align, whenPlugged } from './alignment.js';
import type { Fittings } from './fittings.js';

declare module '../../core/scene/settings.js' {
  interface Settings {
    /** How near a plug must come to a socket to snap. Null, the default, is a third of the entity's size. */
    snapDistance?: number | null;
  }
}

/** A finger covers about this share of the distance to what it points at. */
const FINGER = 0.03;

/** Snaps one carried entity to the free sockets, and marks them. It stays connected as it was until it is dropped. */
export class Snapping implements Carry {
  #entity: Entity;
  #fittings: Fittings;
  #drop: (socket: Object3D | undefined) => void;
  #sockets: Object3D[];
  #dots: Disposable | undefined;
  #target: Object3D | undefined;
  #hasMoved = false;
  /** The rotation that it had before it snapped. */
  #loose: Quaternion | undefined;

  constructor(entity: Entity, fittings: Fittings, drop: (socket: Object3D | undefined) => void) {
    const { v3d, app } = entity.host;
    this.#entity = entity;
    this.#fittings = fittings;
    this.#drop = drop;
    this.#sockets = fittings.freeSocketsFor(entity);
    if (!this.#sockets.length || !app.renderer) return;
    this.#dots = showDots(v3d, app.scene!, app.renderer.domElement, this.#sockets.map(worldPositionOf));
    requestFrame(app);
  }

  loosen(): void {
    if (this.#loose) this.#entity.object.quaternion.copy(this.#loose);
    this.#loose = undefined;
  }

  /** The pointer may be on the socket, or on the place that the entity would take, or the plug may be near the socket. */
  snap({ ray }: Raycaster): Object3D | undefined {
    const entity = this.#entity;
    const { object, host } = entity;
    const bounds = visibleBounds(host.v3d, object, undefined, (child) => entityRecord(child) !== undefined);
    const { center, radius } = bounds.getBoundingSphere(new host.v3d.Sphere());
    const reach = worldOf(entity).settings.snapDistance ?? (2 * radius) / 3;
    let best: { gap: number; socket: Object3D; plug: Object3D } | undefined;
    for (const socket of this.#sockets) {
      // Another user, or a puzzle, may have taken it or released it.
      if ((this.#fittings.occupantOf(socket) ?? entity) !== entity) continue;
      const place = worldPositionOf(socket);
      for (const plug of this.#fittings.plugsFor(entity, socket)) {
        const gap = Math.min(
          ray.distanceToPoint(place),
          ray.distanceToPoint(whenPlugged(center, plug, socket)),
          place.distanceTo(worldPositionOf(plug)),
        );
        const isNear = gap < Math.max(reach, FINGER * place.distanceTo(ray.origin));
        if (isNear && gap < (best?.gap ?? Infinity)) best = { gap, socket, plug };
      }
    }
    this.#hasMoved = true;
    this.#target = best?.socket;
    if (!best) return undefined;
    this.#loose = object.quaternion.clone();
    align(object, best.plug, best.socket);
    return best.socket;
  }

  end(isDropped: boolean): void {
    this.#dots?.dispose();
    requestFrame(this.#entity.host.app);
    if (isDropped && this.#hasMoved) this.#drop(this.#target);
  }
}
