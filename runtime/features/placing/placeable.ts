import { fail, show } from '../../common/errors.js';
import { anyValue, oneOf } from '../../common/options.js';
import type { TraitDefinition } from '../../core/entities/definitions.js';
import { enclosingEntity, type Entity, entityRecord } from '../../core/entities/entity.js';
import { worldOf } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import { isObject, isWithin, objectNamed } from '../../engine/graph/graph.js';
import { type Aim, firstHit, rayAt } from '../../engine/graph/picking.js';
import type { Object3D, Quaternion, Vector3 } from '../../engine/types.js';
import { beginCarry, type Carry } from '../pointer/index.js';
import { Spatial } from '../spatial/index.js';
import { Collisions } from './collisions.js';
import { hideGhost, showGhost } from './ghostable.js';
import { hangAt, standAt, wallNormal } from './mounting.js';
import { type Placed, PlacingInput } from './placing-input.js';
import { findCheck, findSurfaces, saveCheck, type SavedSurface, saveSurface } from './saved-options.js';

export interface PlaceOptions {
  /** Objects, or their names, to place on. By default, any mesh that is not placeable itself, else the ground plane. */
  surfaces?: (Object3D | string)[] | Object3D | string | null;
  /** What it is put on: it stands on a surface (the default), hangs on a wall, or only goes into a socket. */
  mount?: 'floor' | 'wall' | 'socket';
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
  mount: 'floor',
  grid: 0,
  turnStep: 90,
  allowOverlap: false,
  movable: true,
  check: null,
};
/** The values are checked as they are merged with the trait's. */
export const PLACE_OPTIONS = {
  ...Object.fromEntries(Object.keys(DEFAULTS).map((key) => [key, anyValue])),
  mount: oneOf(['floor', 'wall', 'socket'], 'bad-value'),
};
const REFUSED = '#ff0000';

/** For each entity that is being placed: where it was picked up, or null if it is new. */
const pickUps = new WeakMap<Placeable, { position: Vector3; quaternion: Quaternion } | null>();

/** A save ignores the preview. It has the entity where it was picked up, or not at all if it is new. */
export const placeBeforePickUp = (trait: Placeable) => pickUps.get(trait);

type SavedOptions = Omit<PlaceOptions, 'surfaces'> & { surfaces?: SavedSurface[] | null | ''; checkId?: string };

/** Finds the entities among the surfaces of a loaded trait. That must wait until all entities of the save are there. */
function resolveSurfaces({ options }: Placeable, entity: Entity): void {
  if (Array.isArray(options.surfaces)) options.surfaces = findSurfaces(options.surfaces, entity);
}

/** Lets the user move an entity as a ghost and put it down with a click. */
export class Placeable implements Placed {
  readonly options: Required<PlaceOptions>;
  /** While placing: whether a click would put it down. */
  valid = false;
  #entity: Entity;
  #input: PlacingInput;
  #surfaces: Object3D[] = [];
  #onSurface = false;
  /** Set while it is being placed. */
  #collisions: Collisions | undefined;
  #carry: Carry | undefined;
  #snappedTo: Object3D | undefined;

  constructor(object: Object3D, options: Required<PlaceOptions>) {
    this.#entity =
      entityRecord(object) ??
      fail('bad-argument', `${object.name} is not an entity, so it cannot be "placeable". Spawn it from an archetype.`);
    this.options = options;
    this.#input = worldOf(this.#entity).get(PlacingInput);
    this.#input.add(object, this, () => resolveSurfaces(this, this.#entity));
  }

  get movable(): boolean {
    return this.options.movable;
  }

  get placing(): boolean {
    return pickUps.has(this);
  }

  /** Picks the entity up. On cancel it goes back, or is released if it `isNew`. */
  start({ isNew = false } = {}): void {
    const entity = this.#entity;
    const { object, host } = entity;
    if (this.placing || entity.state !== 'live') return;
    PLACE_OPTIONS.mount(`placeable.mount of ${object.name}`, this.options.mount);
    resolveSurfaces(this, entity);
    this.#surfaces = [this.options.surfaces ?? []].flat().map((surface) => {
      const found = isObject(surface) ? surface : objectNamed(host.app.scene, surface);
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
    pickUps.set(this, isNew ? null : { position: object.position.clone(), quaternion: object.quaternion.clone() });
    worldOf(entity).store.setPreview(entity, isNew);
    this.#collisions = new Collisions(worldOf(entity));
    this.#carry = beginCarry(worldOf(entity), object);
    this.#snappedTo = isNew ? undefined : object.parent!;
    this.#onSurface = !isNew;
    this.#checkPlace();
  }

  /** Moves the ghost to the surface under a point of the window, or along a ray. */
  follow(aim: Aim): void {
    const { object, host } = this.#entity;
    const { v3d, app } = host;
    const spatial = worldOf(this.#entity).get(Spatial);
    const ray = rayAt(v3d, app, aim);
    if (!this.placing || !ray || !app.scene) return;
    const chosen = this.#surfaces.length > 0;
    const isGround = (mesh: Object3D) => !this.#input.all.has(enclosingEntity(mesh)?.object ?? mesh);
    const isSurface = (mesh: Object3D) => this.#surfaces.some((surface) => isWithin(mesh, surface));
    // A script may keep a surface out of the scene.
    const inScene = this.#surfaces.every((surface) => isWithin(surface, app.scene!));
    const hit = !chosen
      ? spatial.firstHit(ray, isGround)
      : inScene
        ? spatial.firstHit(ray, isSurface)
        : firstHit(ray, this.#surfaces);
    const groundPlane = new v3d.Plane(new v3d.Vector3(0, 1, 0), 0);
    const point = hit?.point ?? (chosen ? undefined : ray.ray.intersectPlane(groundPlane, new v3d.Vector3()));

    const { mount, grid } = this.options;
    const normal = hit && mount === 'wall' ? wallNormal(hit, ray.ray.direction) : undefined;
    this.#carry?.loosen();
    if (normal) hangAt(v3d, object, this.#entity.body.states[0]!.quaternion, hit!.point, normal, grid);
    else if (point) standAt(v3d, object, point, grid);
    this.#snappedTo = this.#carry?.snap(ray);
    this.#onSurface = Boolean(this.#snappedTo ?? normal ?? (mount === 'floor' && point));
    this.#checkPlace();
  }

  turn(steps = 1): void {
    const { object, host } = this.#entity;
    const radians = (steps * this.options.turnStep * Math.PI) / 180;
    const up = new host.v3d.Vector3(0, 1, 0);
    object.parent?.updateWorldMatrix(true, false);
    if (object.parent?.parent) up.transformDirection(object.parent.matrixWorld.clone().invert());
    object.quaternion.premultiply(new host.v3d.Quaternion().setFromAxisAngle(up, radians));
    this.#checkPlace();
  }

  /** Puts the entity down, if it may stand where it is. */
  place(): boolean {
    if (!this.#checkPlace()) return false;
    const entity = this.#entity;
    const { life } = entity;
    worldOf(entity).store.setPreview(entity, false);
    this.#stop();
    // A listener for its connection may have released it.
    if (entity.life === life) entity.host.emit('placed', entity);
    return true;
  }

  cancel(): void {
    const entity = this.#entity;
    const { host, object, life } = entity;
    const pickedUpAt = pickUps.get(this);
    if (pickedUpAt === undefined) return;
    this.#stop(true);
    host.emit('cancelled', entity);
    if (!pickedUpAt && entity.life === life) host.release(object);
  }

  #checkPlace(): boolean {
    if (!this.placing) return false;
    const { object, host } = this.#entity;
    const { allowOverlap, check } = this.options;
    const accepted = () =>
      !check || host.problems.guard(object.name, 'The placing check', () => Boolean(check(object))) === true;
    this.valid =
      this.#onSurface &&
      (allowOverlap || !this.#collisions!.overlapsAny(object, this.#snappedTo)) &&
      accepted() &&
      this.placing;
    if (this.placing) showGhost(host.v3d, object, { opacity: 0.6, tint: this.valid ? '' : REFUSED });
    requestFrame(host.app);
    return this.valid;
  }

  #stop(goBack = false): void {
    const { object } = this.#entity;
    const pickedUpAt = pickUps.get(this);
    if (pickedUpAt === undefined) return;
    if (goBack && pickedUpAt) {
      object.position.copy(pickedUpAt.position);
      object.quaternion.copy(pickedUpAt.quaternion);
    }
    pickUps.delete(this);
    this.#collisions = undefined;
    this.valid = false;
    hideGhost(object);
    this.#input.end(this);
    requestFrame(this.#entity.host.app);
    const carry = this.#carry;
    this.#carry = undefined;
    carry?.end(!goBack);
  }

  save(): SavedOptions {
    const { surfaces, check } = this.options;
    return {
      ...this.options,
      check: undefined,
      ...(check && { checkId: saveCheck(check) }),
      surfaces: surfaces && [surfaces].flat().map((each) => saveSurface(each, this.#entity)),
    };
  }

  load({ checkId, ...options }: SavedOptions): void {
    Object.assign(this.options, options);
    if (typeof checkId === 'string') this.options.check = findCheck(this.#entity, checkId);
  }

  destroy(): void {
    if (this.placing) worldOf(this.#entity).store.setPreview(this.#entity, false);
    this.#stop(true);
    this.#input.delete(this.#entity.object, this);
  }
}

export const placeableTrait: TraitDefinition<Required<PlaceOptions>, Placeable> = {
  defaults: DEFAULTS,
  create: (entity, options) => new Placeable(entity, options),
};
