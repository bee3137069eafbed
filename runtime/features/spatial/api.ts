import { fail, show } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import { anyValue, checkOptions, mustBe } from '../../common/options.js';
import type { Section } from '../../core/api/section.js';
import type { TraitName, With } from '../../core/api/types.js';
import { type Filter, FILTER_OPTIONS } from '../../core/entities/queries.js';
import type { World } from '../../core/scene/world.js';
import { isObject } from '../../engine/graph/graph.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { type Neighbour, Spatial } from './spatial.js';
import { matcherOfCopies } from './subjects.js';

export interface NearOptions<K extends string = string> extends Filter<K> {
  /** The most to give. */
  limit?: number;
  /** Whether sleeping copies count too. Those that are among the results wake. */
  wake?: boolean;
}

export interface NeighboursMethods {
  /**
   * The entities, and objects with traits, whose origins are within `radius` of a point in the world, nearest first.
   * An object stands for its position, and is not among the results.
   */
  near<const K extends TraitName = never>(
    centre: Object3D | Pick<Vector3, 'x' | 'y' | 'z'> | readonly number[],
    radius: number,
    options?: NearOptions<K>,
  ): With<K>[];
}

const NEAR_OPTIONS = {
  ...FILTER_OPTIONS,
  limit: mustBe(
    'a whole number from 1 up',
    (limit) => limit === Infinity || (Number.isInteger(limit) && Number(limit) > 0),
  ),
  wake: anyValue,
};

/**
 * Merges the sleeping copies that would match into the neighbours, and wakes those that are within the limit. Gives nothing if
 * one could not wake. The next search then leaves it out, and finds what lies behind it.
 */
function wakeAmong(
  world: World,
  awake: Neighbour[],
  point: Vector3,
  radius: number,
  limit: number,
  filter: Filter,
): Object3D[] | undefined {
  const matches = matcherOfCopies(world, filter);
  const found = awake.map(({ object, distance }) => ({ distance, get: (): Object3D | undefined => object }));
  const trim = () => found.sort((a, b) => a.distance - b.distance).splice(limit);
  for (const copies of world.get(Spatial).sleepers.all()) {
    const accept = (archetype: string) => matches(archetype) && copies.canWake(archetype);
    copies.search(point, radius, accept, (id, distance) => {
      const count = found.push({ distance, get: () => copies.wake(id)?.object });
      if (count > LIMITS.entities)
        fail('limit', `near would wake more than ${LIMITS.entities} copies. Use a smaller radius, or a limit.`);
      if (count >= 2 * limit) {
        trim();
        radius = found[limit - 1]!.distance;
      }
      return radius;
    });
  }
  trim();
  const objects = found.flatMap(({ get }) => get() ?? []);
  return objects.length === found.length ? objects : undefined;
}

/** Each search that fails has filled a pool, or has used copies up, so few are ever needed. */
const MOST_SEARCHES = 16;

export const neighboursApi: Section<NeighboursMethods> = {
  methods: {
    near(centre, radius, options = {}) {
      checkOptions('near', options, NEAR_OPTIONS);
      const { limit = Infinity, wake, ...filter } = options;
      const point = new this.v3d.Vector3();
      if (isObject(centre)) centre.getWorldPosition(point);
      else if (Array.isArray(centre)) point.fromArray(centre);
      else point.copy(Object(centre) as Vector3);
      if (!isObject(centre) && !point.toArray().every(Number.isFinite))
        fail('bad-argument', `near needs an object or a point of three numbers, not ${show(centre)}.`);
      if (typeof radius !== 'number' || !(radius >= 0))
        fail('bad-argument', `near: the radius must be a number from 0 up, or Infinity, not ${show(radius)}.`);
      this.adopt();
      this.removals.settle();
      const matches = this.store.queries.get(filter);
      const awake = () => this.get(Spatial).near(matches, point, radius, limit, isObject(centre) ? centre : undefined);
      for (let search = 0; wake && search < MOST_SEARCHES; search++) {
        const found = wakeAmong(this, awake(), point, radius, limit, filter);
        if (found) return found as never;
      }
      return awake().map(({ object }) => object) as never;
    },
  },
  withoutApp: { near: () => [] },
};
