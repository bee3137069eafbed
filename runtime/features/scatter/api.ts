import { checkName } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { anyValue, checkOptions, numberIn } from '../../common/options.js';
import { availableArchetype, checkObject, liveEntity, sceneOf } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import type { ArchetypeName, Entity } from '../../core/api/types.js';
import type { Filter } from '../../core/entities/queries.js';
import type { World } from '../../core/scene/world.js';
import { objectNamed } from '../../engine/graph/graph.js';
import type { Matrix4, Object3D } from '../../engine/types.js';
import { matcherOfCopies } from '../spatial/index.js';
import { checkSpread, SPREAD_OPTIONS, type SpreadOptions } from './options.js';
import { atMatrices } from './plans.js';
import type { Scatter } from './scatter.js';
import { ScatterState } from './state.js';
import { checkWeights } from './weights.js';

export interface ScatterOptions extends SpreadOptions {
  /** The surfaces, as objects or by name. */
  on?: Object3D | string | readonly (Object3D | string)[];
  /** In place of surfaces: the copies' places in the scene, 16 numbers each. */
  matrices?: ArrayLike<number> | readonly (Matrix4 | ArrayLike<number>)[];
  /** What saves and sync know it by. By default it is made from the archetypes and the surface. */
  name?: string;
}

export interface ScatterMethods {
  /** Makes sleeping copies of an archetype, of a list of them, or of several by weight. Gives one object, in the scene. */
  scatter(
    archetypes: ArchetypeName | readonly ArchetypeName[] | Record<string, number>,
    options: ScatterOptions,
  ): Object3D;
  /** The scatters in the scene. */
  scatters(): Object3D[];
  /** An ordinary entity in the place of a copy; the same one if asked twice. Null once it has been released, or while its pool is full. */
  wake(scatter: Object3D, instanceId: number): Entity | null;
  /** Removes a copy for good. One that sleeps does not wake for it, so no event is sent. */
  discard(scatter: Object3D, instanceId: number): void;
  /** Releases a woken copy's entity, and shows the copy asleep again. Returns false if the entity has changed since it woke. */
  sleep(entity: Object3D): boolean;
  /** In a listener of "release": whether the entity is only going back to sleep. */
  isFallingAsleep(entity: Object3D): boolean;
  /** Wakes copies as an object comes within `radius` of them, and puts them back to sleep behind it. Returns a function that stops it. */
  keepAwake(centre: Object3D, radius: number, filter?: Filter): () => void;
}

/** The values are checked as they are read. */
const SCATTER_OPTIONS = Object.fromEntries(
  ['on', 'matrices', 'name', ...Object.keys(SPREAD_OPTIONS)].map((key) => [key, anyValue]),
);

function scatterWith(world: World, what: string, object: unknown, id: number): Scatter {
  const { name } = checkObject(what, object);
  const scatter =
    world.get(ScatterState).registry.of(object as Object3D) ??
    fail('bad-argument', `${what} needs a scatter, and ${show(name)} is not one.`);
  if (!Number.isInteger(id) || id < 0 || id >= scatter.count)
    fail(
      'bad-argument',
      `${what}: ${show(scatter.name)} has the copies 0 to ${scatter.count - 1}, and not ${show(id)}.`,
    );
  return scatter;
}

export const scatterApi: Section<ScatterMethods> = {
  methods: {
    scatter(given, options) {
      checkOptions('scatter', options, SCATTER_OPTIONS);
      const { on, matrices, name, ...rest } = options;
      const scene = sceneOf(this);
      const spread = checkSpread(rest);
      const kinds = checkWeights(given);
      const archetypes = kinds.map(([each]) => availableArchetype(this, each).name);
      const weights = kinds.map(([, weight]) => weight);
      const surfaces = [on ?? []]
        .flat()
        .map((each) =>
          typeof each === 'string'
            ? (objectNamed(scene, each) ??
              fail('unknown-object', `scatter: the surface ${show(each)} is not in the scene. Correct its name.`))
            : checkObject('scatter: on', each),
        );
      if (!surfaces.length === !matrices)
        fail('bad-argument', 'scatter needs either surfaces, in "on", or "matrices".');
      const plan = {
        name:
          name === undefined
            ? [archetypes.join('+'), ...surfaces.slice(0, 1).map((each) => each.name.replace(/#\d+$/, ''))].join(
                ' on ',
              ) + '.scatter'
            : checkName('scatter: name', name),
        archetypes,
        lod: spread.lod,
      };
      if (matrices)
        return this.get(ScatterState).registry.create({ ...plan, ...atMatrices(matrices, weights, spread.seed) }, scene)
          .object;
      return this.get(ScatterState).registry.createOn(surfaces, plan, weights, spread, scene).object;
    },
    scatters() {
      return this.get(ScatterState)
        .registry.all()
        .map(({ object }) => object);
    },
    wake(object, id) {
      this.removals.settle();
      return (scatterWith(this, 'wake', object, id).wake(id)?.object ?? null) as Entity | null;
    },
    discard(object, id) {
      const scatter = scatterWith(this, 'discard', object, id);
      const entity = scatter.taken.get(id);
      if (entity) this.store.release(entity);
      else scatter.take(id);
    },
    sleep(object) {
      const [scatter, id] =
        this.get(ScatterState).registry.copyOf(liveEntity('sleep', object)) ??
        fail(
          'bad-argument',
          `${show(object.name)} has not woken from a scatter, so it cannot sleep. Release it instead.`,
        );
      return scatter.sleep(id);
    },
    isFallingAsleep(object) {
      return this.get(ScatterState)
        .registry.all()
        .some(({ fallingAsleep }) => fallingAsleep?.object === object);
    },
    keepAwake(centre, radius, filter = {}) {
      numberIn(0)('keepAwake: the radius', radius);
      return this.get(ScatterState).keepers.add(
        checkObject('keepAwake', centre),
        radius,
        matcherOfCopies(this, filter),
      );
    },
  },
  withoutApp: { scatters: () => [] },
};
