import type { Data } from '../../common/data.js';
import { anyValue, checkOptions } from '../../common/options.js';
import type { Object3D } from '../../engine/types.js';
import { entityRecord } from '../entities/entity.js';
import { type Placement, placer } from '../entities/placement.js';
import type { World } from '../scene/world.js';
import { availableArchetype, checkObject, liveEntity, poolOf, sceneOf } from './arguments.js';
import type { Section } from './section.js';
import type { ArchetypeName, Entity, Overrides, ParamsOf } from './types.js';

export interface ObtainOptions<A = string> {
  overrides?: Overrides<ParamsOf<A>>;
  traits?: Data;
}

export interface SpawningMethods {
  /** An entity at the origin, in no scene yet. Null if its pool is full. */
  obtain<A extends ArchetypeName>(archetype: A, options?: ObtainOptions<A>): Entity<A> | null;
  /** An entity that is obtained, placed and added. Null if its pool is full. */
  spawn<A extends ArchetypeName>(archetype: A, options?: ObtainOptions<A> & Placement): Entity<A> | null;
  /** Returns false if it was not a live entity. */
  release(entity: Object3D | null | undefined): boolean;
  /** Releases the live entities of an archetype, or all. Returns how many. */
  releaseAll(archetype?: ArchetypeName): number;
}

const OBTAIN_OPTIONS = { overrides: anyValue, traits: anyValue };
const SPAWN_OPTIONS = {
  ...OBTAIN_OPTIONS,
  position: anyValue,
  quaternion: anyValue,
  scale: anyValue,
  parent: anyValue,
};

export function spawn(world: World, name: string, options: ObtainOptions & Placement = {}): Object3D | null {
  checkOptions('spawn', options, SPAWN_OPTIONS);
  const parent = options.parent == null ? sceneOf(world) : checkObject('spawn: parent', options.parent);
  if (entityRecord(parent)) liveEntity('spawn: parent', parent);
  const request = { overrides: options.overrides, traits: options.traits, parent, place: placer(world.v3d, options) };
  return world.store.obtain(availableArchetype(world, name), request)?.object ?? null;
}

export const spawningApi: Section<SpawningMethods> = {
  methods: {
    obtain(name, options = {}) {
      checkOptions('obtain', options, OBTAIN_OPTIONS);
      return (this.store.obtain(availableArchetype(this, name), {
        overrides: options.overrides,
        traits: options.traits,
      })?.object ?? null) as never;
    },
    spawn(name, options) {
      return spawn(this, name, options) as never;
    },
    release(object) {
      return this.release(object!);
    },
    releaseAll(name) {
      const entities = name === undefined ? this.store.entities() : poolOf(this, name).liveEntities();
      // A handler may release a later one and spawn it again; that new life stays.
      const lives = entities.map(({ life }) => life);
      entities.forEach((entity, i) => entity.life === lives[i] && this.store.release(entity));
      return entities.length;
    },
  },
  withoutApp: { release: () => false, releaseAll: () => 0 },
};
