import { fail } from '../../common/errors.js';
import { mergeData } from '../../common/merge.js';
import type { Entity } from '../../core/entities/entity.js';
import type { FeatureState, Scan } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { isConcealed } from '../../engine/graph/conceal.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { readRowKeys } from './keys.js';
import { changeOptions, type RowOptions } from './options.js';
import { isInRow, RowKeeper } from './row.js';

/** The rows of one app. */
export class Rows implements FeatureState {
  readonly byName = new Map<string, RowKeeper>();
  /** During a restore: the row and the place of each entity that is in one, by its index in the save. */
  adoptions = new Map<number, [RowKeeper, number]>();
  #world: World;
  /** The objects whose keys have been acted on. */
  #done = new WeakSet<Object3D>();
  #undoPoint: (() => void) | undefined;

  constructor(world: World) {
    this.#world = world;
  }

  /** The row of this name, or a new one. That counts as a row once it has options. */
  keeperFor(name: string, archetype: string): RowKeeper {
    return this.byName.get(name) ?? new RowKeeper(this.#world, name, archetype, this.#changed);
  }

  #changed = (row: RowKeeper, isKept: boolean): void => {
    if (isKept) this.byName.set(row.name, row);
    else if (this.byName.get(row.name) === row) this.byName.delete(row.name);
    this.#undoPoint = undefined;
  };

  repeat(name: string, archetype: string, options: RowOptions): RowKeeper {
    const row = this.keeperFor(name, archetype);
    row.replace(changeOptions(name, {}, options), archetype);
    return row;
  }

  scanned({ found }: Scan): void {
    for (const [object, { row, params }] of found) {
      if (!row?.of || this.#done.has(object)) continue;
      this.#done.add(object);
      if (isConcealed(object)) {
        this.#world.problems.add(
          'bad-template',
          object.name,
          'It is in a template or is a marker, so it makes no row. Put the row keys on a curve or an empty of the scene.',
        );
        continue;
      }
      this.#world.problems.guard(object.name, 'Its row', () => {
        const { archetype, options } = readRowKeys(object, row);
        const overrides = params && mergeData(this.#world.store.declare(archetype).defaults, params, fail);
        this.repeat(object.name, archetype, { ...options, overrides });
      });
    }
  }

  archetypeDefined(name: string): void {
    for (const row of this.byName.values()) if (row.archetype === name) row.fill();
  }

  afterSystems(): void {
    for (const row of this.byName.values()) row.follow();
  }

  manages(entity: Entity): boolean {
    return isInRow(entity);
  }

  restored(): void {
    this.adoptions.clear();
    for (const row of this.byName.values()) this.#world.problems.guard(row.name, 'Its row', () => row.findGuides());
  }

  undoPoint(): () => void {
    if (this.#undoPoint) return this.#undoPoint;
    const rows = [...this.byName.values()].map((row) => ({ row, options: row.options, archetype: row.archetype }));
    const goBack = () => {
      for (const row of [...this.byName.values()]) if (!rows.some((each) => each.row === row)) row.remove();
      for (const { row, options, archetype } of rows)
        if (row.options !== options || !this.byName.has(row.name)) row.replace(options, archetype);
      this.#undoPoint = goBack;
    };
    return (this.#undoPoint = goBack);
  }

  /** A row goes with the objects that it follows. */
  unloading(part?: Object3D): void {
    for (const row of [...this.byName.values()])
      if (!part || row.guides.some((guide) => isWithin(guide, part))) row.remove();
  }
}
