import { copyData } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { mergeData } from '../../common/merge.js';
import type { Entity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import { setWorldPose } from '../../engine/graph/world-pose.js';
import type { Object3D } from '../../engine/types.js';
import { type Layout, layOut } from './layout.js';
import { changeOptions, type RowOptions } from './options.js';

/** What `repeat` gives. */
export interface Row {
  readonly name: string;
  readonly archetype: string;
  readonly options: Readonly<RowOptions>;
  /** Its live copies, in order. */
  readonly entities: Object3D[];
  /** Changes some options. It moves, spawns and releases only what it must. */
  set(options: RowOptions): void;
  /** Releases its copies, and ends the row. */
  remove(): void;
}

/** One place of a row. If its copy is released by someone else, the place stays empty. */
type Slot = { entity: Entity; life: number } | undefined;

const liveIn = (slot: Slot) => (slot && slot.entity.life === slot.life ? slot.entity : undefined);

const livesInRows = new WeakMap<Entity, number>();

export const isInRow = (entity: Entity) => livesInRows.get(entity) === entity.life;

const stampOf = (guides: Object3D[]) =>
  guides.flatMap((guide) => {
    guide.updateWorldMatrix(true, false);
    return guide.matrixWorld.elements;
  });

/** Keeps the entities of one row in the places of its layout. */
export class RowKeeper implements Row {
  options: RowOptions = {};
  #world: World;
  #slots: Slot[] = [];
  #layout: Layout = { spots: [], guides: [] };
  /** The guides' matrices when the layout was made. */
  #stamp: number[] = [];
  #changed: (row: RowKeeper, isKept: boolean) => void;

  constructor(
    world: World,
    readonly name: string,
    public archetype: string,
    changed: (row: RowKeeper, isKept: boolean) => void,
  ) {
    this.#world = world;
    this.#changed = changed;
  }

  get copies(): (Entity | undefined)[] {
    return Array.from(this.#slots, liveIn);
  }

  get entities(): Object3D[] {
    return this.copies.flatMap((entity) => entity?.object ?? []);
  }

  get guides(): readonly Object3D[] {
    return this.#layout.guides;
  }

  set(changes: RowOptions): void {
    this.replace(changeOptions(this.name, this.options, copyData(changes)));
  }

  /** Takes checked options. If it throws, nothing has changed. */
  replace(options: RowOptions, archetype = this.archetype): void {
    const world = this.#world;
    if (!world.store.archetypes.get(archetype)?.absence) world.store.archetype(archetype);
    mergeData(world.store.declare(archetype).defaults, options.overrides, fail);
    const layout = layOut(world, this.name, options);
    const hasNewOverrides = JSON.stringify(options.overrides) !== JSON.stringify(this.options.overrides);
    if (archetype !== this.archetype) this.#shorten(0);
    this.archetype = archetype;
    this.options = options;
    this.#changed(this, true);
    for (const entity of hasNewOverrides ? this.copies : []) {
      if (!entity) continue;
      const params = world.store.params(entity);
      Object.assign(params, mergeData(params, options.overrides, world.problems.about(entity.object.name)));
      world.states.tell('paramsChanged', entity);
    }
    this.#use(layout);
    // A failed load has been listed as a problem.
    world.fetchArchetypes([archetype])?.catch(() => {});
  }

  /** Takes on a saved row. A restore spawns its entities, and `adopt` gives them their places. */
  resume(options: RowOptions, length: number): void {
    this.options = options;
    this.#slots = new Array<Slot>(length).fill(undefined);
    this.#layout = { spots: [], guides: [] };
    this.#changed(this, true);
  }

  adopt(index: number, entity: Entity): void {
    this.#slots[index] = { entity, life: entity.life };
    livesInRows.set(entity, entity.life);
  }

  /** Finds the guides of a resumed row, and leaves its entities where they were saved. */
  findGuides(): void {
    this.#layout = layOut(this.#world, this.name, this.options);
    this.#stamp = stampOf(this.#layout.guides);
  }

  /** Follows guides that have moved. */
  follow(): void {
    if (stampOf(this.#layout.guides).every((value, i) => value === this.#stamp[i])) return;
    this.#stamp = stampOf(this.#layout.guides);
    this.#world.problems.guard(this.name, 'Following its guides', () =>
      this.#use(layOut(this.#world, this.name, this.options)),
    );
  }

  /** Its archetype has arrived. */
  fill(): void {
    if (!this.entities.length) this.#slots = [];
    this.#use(this.#layout);
  }

  #use(layout: Layout): void {
    const { store, app } = this.#world;
    const before = this.#layout.spots;
    this.#layout = layout;
    this.#stamp = stampOf(layout.guides);
    this.#shorten(layout.spots.length);
    const archetype = store.declare(this.archetype);
    const { overrides, traits } = this.options;
    for (const [index, { position, quaternion }] of layout.spots.entries()) {
      const put = ({ object, body }: Entity) =>
        setWorldPose(object, position, quaternion.clone().multiply(body.states[0]!.quaternion));
      const entity = liveIn(this.#slots[index]);
      if (entity && !(before[index]?.position.equals(position) && before[index].quaternion.equals(quaternion)))
        put(entity);
      if (index < this.#slots.length) continue;
      if (!archetype.available) break;
      const place = (_object: Object3D, made: Entity) => {
        this.adopt(index, made);
        put(made);
      };
      store.obtain(archetype, { overrides, traits, parent: app.scene!, spareOthers: true, place });
      // A listener of that spawn may have changed the row.
      if (this.#layout !== layout) return;
      if (this.#slots.length > index) continue;
      this.#world.problems.add(
        'limit',
        this.name,
        `The pool of ${show(this.archetype)} is full, so the row is cut short. Raise pool.max.`,
      );
      break;
    }
    requestFrame(app);
  }

  #shorten(length: number): void {
    for (const entity of this.copies.slice(length).reverse()) if (entity) this.#world.store.release(entity);
    this.#slots.splice(length);
  }

  remove(): void {
    this.#use({ spots: [], guides: [] });
    this.#changed(this, false);
  }
}
