import { fail, show } from '../../common/errors.js';
import { isObject, isWithin } from '../../engine/graph/graph.js';
import { type Aim, firstHit, rayAt, visibleBounds } from '../../engine/graph/picking.js';
import type { Object3D } from '../../engine/types.js';
import type { TraitDefinition } from '../../core/entities/definitions.js';
import { enclosingEntity, type Entity, entityRecord } from '../../core/entities/entity.js';
import { footprintOf, overlaps } from './collisions.js';
import { hideGhost, showGhost } from './ghostable.js';
import { type Placed, PlacingInput } from './placing-input.js';

export interface PlaceOptions {
  /** Objects, or their names, to place on. By default, any mesh that is not placeable itself, else the ground plane. */
  surfaces?: (Object3D | string)[] | Object3D | string | null;
  /** The size of a grid square; 0 for none. */
  grid?: number;
  /** Degrees for each turn. */
  turnStep?: number;
  /** Whether it may overlap other placeable entities. */
  allowOverlap?: boolean;
  /** Whether a click picks it up again. */
  movable?: boolean;
  /** Return false to refuse the place where the entity is now. */
  check?: ((entity: Object3D) => boolean) | null;
}

const DEFAULTS: Required<PlaceOptions> = {
  surfaces: null,
  grid: 0,
  turnStep: 90,
  allowOverlap: false,
  movable: true,
  check: null,
};
export const PLACE_OPTIONS = Object.keys(DEFAULTS);
const REFUSED = '#ff0000';

/** Lets the user move an entity as a ghost and put it down with a click. */
export class Placeable implements Placed {
  readonly options: Required<PlaceOptions>;
  /** While placing: whether a click would put it down. */
  valid = false;
  #entity: Entity;
  #input: PlacingInput;
  #surfaces: Object3D[] = [];
  #onSurface = false;

  constructor(object: Object3D, options: Required<PlaceOptions>) {
    this.#entity =
      entityRecord(object) ??
      fail('bad-argument', `${object.name} is not an entity, so it cannot be "placeable". Spawn it from an archetype.`);
    this.options = options;
    this.#input = PlacingInput.of(this.#entity.host);
    this.#input.add(object, this);
  }

  get movable(): boolean {
    return this.options.movable;
  }

  get placing(): boolean {
    return this.#entity.pickedUpAt !== undefined;
  }

  /** Picks the entity up. On cancel it goes back, or is released if it `isNew`. */
  start({ isNew = false } = {}): void {
    const entity = this.#entity;
    const { object, host } = entity;
    if (this.placing || entity.state !== 'live') return;
    this.#surfaces = [this.options.surfaces ?? []].flat().map((surface) => {
      const found = isObject(surface) ? surface : host.app.scene?.getObjectByName(surface);
      return (
        found ??
        fail(
          'unknown-object',
          `The surface ${show(surface)} for placing ${object.name} is not in the scene. Correct its name.`,
        )
      );
    });
    this.#input.begin(this);
    if (!object.parent) host.app.scene?.add(object);
    entity.pickedUpAt = isNew ? null : { position: object.position.clone(), quaternion: object.quaternion.clone() };
    this.#onSurface = !isNew;
    this.#judge();
  }

  /** Moves the ghost to the surface under a point of the window, or along a ray. */
  follow(aim: Aim): void {
    const { object, host } = this.#entity;
    const { v3d, app, spatial } = host;
    const ray = rayAt(v3d, app, aim);
    if (!this.placing || !ray || !app.scene) return;
    const chosen = this.#surfaces.length > 0;
    const isGround = (mesh: Object3D) => !this.#input.all.has(enclosingEntity(mesh)?.object ?? mesh);
    const isSurface = (mesh: Object3D) => this.#surfaces.some((surface) => isWithin(mesh, surface));
    // A script may keep a surface out of the scene.
    const inScene = this.#surfaces.every((surface) => isWithin(surface, app.scene!));
    const target = chosen
      ? (inScene ? spatial.firstHit(ray, isSurface) : firstHit(ray, this.#surfaces))?.point
      : (spatial.firstHit(ray, isGround)?.point ??
        ray.ray.intersectPlane(new v3d.Plane(new v3d.Vector3(0, 1, 0), 0), new v3d.Vector3()));
    this.#onSurface = Boolean(target);
    if (target) {
      const { grid } = this.options;
      if (grid > 0) target.set(Math.round(target.x / grid) * grid, target.y, Math.round(target.z / grid) * grid);
      // It stands on the surface, wherever its origin is.
      const bounds = visibleBounds(v3d, object);
      if (!bounds.isEmpty()) target.y += object.matrixWorld.elements[13]! - bounds.min.y;
      object.position.copy(object.parent?.worldToLocal(target) ?? target);
    }
    this.#judge();
  }

  turn(steps = 1): void {
    const { object, host } = this.#entity;
    const radians = (steps * this.options.turnStep * Math.PI) / 180;
    object.quaternion.premultiply(new host.v3d.Quaternion().setFromAxisAngle(new host.v3d.Vector3(0, 1, 0), radians));
    this.#judge();
  }

  /** Puts the entity down, if it may stand where it is. */
  place(): boolean {
    if (!this.#judge()) return false;
    this.#stop();
    this.#entity.host.emit('placed', this.#entity);
    return true;
  }

  cancel(): void {
    const entity = this.#entity;
    const { pickedUpAt, host, object, life } = entity;
    if (pickedUpAt === undefined) return;
    this.#stop(true);
    host.emit('cancelled', entity);
    if (!pickedUpAt && entity.life === life) host.release(object);
  }

  #judge(): boolean {
    if (!this.placing) return false;
    const { object, host } = this.#entity;
    const { allowOverlap, check } = this.options;
    const accepted = () =>
      !check || host.problems.guard(object.name, 'The placing check', () => Boolean(check(object))) === true;
    this.valid = this.#onSurface && (allowOverlap || !this.#collides()) && accepted() && this.placing;
    if (this.placing) showGhost(host.v3d, object, { opacity: 0.6, tint: this.valid ? '' : REFUSED });
    return this.valid;
  }

  #collides(): boolean {
    const { object, host } = this.#entity;
    const own = footprintOf(host.v3d, object);
    return [...this.#input.all.keys()].some((other) => {
      if (!own || !other.parent || isWithin(other, object) || isWithin(object, other)) return false;
      const footprint = footprintOf(host.v3d, other);
      return footprint !== undefined && overlaps(own, footprint);
    });
  }

  #stop(goBack = false): void {
    const { pickedUpAt, object } = this.#entity;
    if (pickedUpAt === undefined) return;
    if (goBack && pickedUpAt) {
      object.position.copy(pickedUpAt.position);
      object.quaternion.copy(pickedUpAt.quaternion);
    }
    this.#entity.pickedUpAt = undefined;
    this.valid = false;
    hideGhost(object);
    this.#input.end(this);
  }

  save(): PlaceOptions {
    const { surfaces } = this.options;
    return {
      ...this.options,
      check: undefined,
      surfaces: surfaces && [surfaces].flat().map((each) => (isObject(each) ? each.name : each)),
    };
  }

  load(options: PlaceOptions): void {
    Object.assign(this.options, options);
  }

  destroy(): void {
    this.#stop(true);
    this.#input.delete(this.#entity.object, this);
  }
}

export const placeable: TraitDefinition<Required<PlaceOptions>, Placeable> = {
  defaults: DEFAULTS,
  create: (entity, options) => new Placeable(entity, options),
};
