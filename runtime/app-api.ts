import type { Entity as PublicEntity, PoolStats, PrefabApp } from './api.js';
import { checkName, cleanName } from './common/data.js';
import { checkOptions, didYouMean, fail, show } from './common/errors.js';
import { mergeData } from './common/merge.js';
import { checkPoolOptions } from './common/pool-options.js';
import { rewindAction } from './engine/animation.js';
import { artistObject, isObject } from './engine/graph.js';
import { firstHit, rayAt } from './engine/picking.js';
import type { Object3D } from './engine/types.js';
import { checkData } from './entities/definitions.js';
import { enclosingEntity, type Entity, entityRecord } from './entities/entity.js';
import { placer } from './entities/placement.js';
import { type Subject, subjectOf } from './entities/subject.js';
import { showInspector } from './inspector.js';
import { fieldOf } from './instancing/field.js';
import { readSavedTrait } from './saving/format.js';
import { restore } from './saving/restore.js';
import { save } from './saving/save.js';
import { loadState, reviveTrait, saveTrait } from './saving/traits.js';
import { PLACE_OPTIONS, type Placeable } from './traits/placeable.js';
import type { World } from './world.js';

const OBTAIN_OPTIONS = ['overrides', 'traits'];
const SPAWN_OPTIONS = [...OBTAIN_OPTIONS, 'position', 'quaternion', 'scale', 'parent'];

function checkObject(what: string, value: unknown): Object3D {
  return isObject(value) ? value : fail('bad-argument', `${what} needs a scene object, not ${show(value)}.`);
}

function liveEntity(what: string, object: unknown): Entity {
  const entity = entityRecord(checkObject(what, object));
  if (entity && entity.state !== 'idle') return entity;
  fail(
    'bad-argument',
    `${what} needs a live entity, but ${entity ? 'this one has been released' : `${show((object as Object3D).name)} was not spawned from an archetype`}.`,
  );
}

/** The public methods of one app. They check their arguments, and leave the work to the world's parts. */
export function createAppApi(world: World): PrefabApp {
  const { app, v3d, store, staging, strays } = world;

  const scene = (): Object3D => {
    world.adopt();
    return (
      world.scene ??
      fail('no-scene', 'This app has no scene yet. Call this from the load callback, or on the "ready" event.')
    );
  };
  const archetype = (name: string) => (scene(), store.archetype(name));
  /** Also of an archetype that can no longer spawn. */
  const poolOf = (name: string) => (store.archetypes.get(name) ?? archetype(name)).pool;
  const subjectFor = (what: string, object: unknown): Subject => {
    const subject = store.subject(checkObject(what, object));
    return subject.host === world
      ? subject
      : fail('bad-argument', `${what}: ${subject.object.name} belongs to another app. Use prefab.of(thatApp).`);
  };
  const stats = (name: string): PoolStats => {
    strays.settle();
    const { live, idle, created, peak } = poolOf(name);
    return { live, idle, created, peak, suggestedSize: Math.ceil(peak * 1.25) };
  };
  const clipsOf = (what: string, object: Object3D, name?: string) => {
    const { actions, blueprint, archetype } = liveEntity(what, object);
    const clips = (blueprint?.clips ?? []).map((spec, i) => ({ spec, action: actions[i]! }));
    const chosen = clips.filter(({ spec }) => name === undefined || cleanName(spec.name) === cleanName(String(name)));
    if (chosen.length || name === undefined) return chosen;
    const names = clips.map(({ spec }) => spec.name);
    fail(
      'bad-argument',
      `${show(archetype.name)} has no animation ${show(name)}.${didYouMean(String(name), names) || ` It has: ${names.join(', ') || 'none'}.`}`,
    );
  };

  const api: PrefabApp = {
    app,

    obtain(name, options = {}) {
      checkOptions('obtain', options, OBTAIN_OPTIONS);
      return (store.obtain(archetype(name), { overrides: options.overrides, traits: options.traits })?.object ??
        null) as never;
    },
    spawn(name, options = {}) {
      checkOptions('spawn', options, SPAWN_OPTIONS);
      const parent = options.parent == null ? scene() : checkObject('spawn: parent', options.parent);
      if (entityRecord(parent)) liveEntity('spawn: parent', parent);
      const request = { overrides: options.overrides, traits: options.traits, parent, place: placer(v3d, options) };
      return (store.obtain(archetype(name), request)?.object ?? null) as never;
    },
    release: (object) => world.release(object!),
    releaseAll(name) {
      const entities = name === undefined ? store.entities() : poolOf(name).liveEntities();
      // A handler may release a later one and spawn it again; that new life stays.
      const lives = entities.map(({ life }) => life);
      entities.forEach((entity, i) => entity.life === lives[i] && store.release(entity));
      return entities.length;
    },
    prewarm: (name, count) => archetype(name).prewarm(count),
    setPool(name, options) {
      const target = archetype(name);
      target.poolOverrides = { ...target.poolOverrides, ...checkPoolOptions(options) };
      target.compose();
      if (options.size) target.prewarm(options.size);
    },
    stats,
    archetypeNames: () =>
      [...store.archetypes.values()].filter(({ available, pool }) => available || pool.live).map(({ name }) => name),
    define(name, template, options = {}) {
      checkOptions('define', options, ['defaults', 'traits']);
      checkData('define: defaults', options.defaults);
      checkData('define: traits', options.traits);
      if (template === scene()) fail('bad-argument', 'define needs an object in the scene, not the scene itself.');
      staging.define(checkName('An archetype', name), checkObject('define', template), options);
      world.problems.forget('no-custom-props');
    },
    scan(root) {
      const whole = scene();
      world.scan(checkObject('scan', root ?? whole));
    },

    params: (object: Object3D) => store.params(liveEntity('params', object)) as never,
    setParams(object, overrides) {
      const params = store.params(liveEntity('setParams', object));
      checkData('setParams', overrides);
      Object.assign(params, mergeData(params, overrides, fail));
    },
    archetypeOf(object) {
      const entity = entityRecord(object);
      return entity?.state === 'idle' ? undefined : entity?.archetypeName;
    },
    entityOf: (object) => enclosingEntity(object)?.object as PublicEntity | undefined,
    markerOf(object) {
      const entity = entityRecord(object);
      return entity?.marker === undefined
        ? undefined
        : { name: entity.marker, owner: entity.owner?.object as PublicEntity | undefined };
    },
    animations: (object) =>
      Object.fromEntries(clipsOf('animations', object).map(({ spec, action }) => [spec.name, action])),
    playAnimation(object, name, options = {}) {
      checkOptions('playAnimation', options, ['loop', 'speed']);
      const { loop, speed = 1 } = options;
      if (!Number.isFinite(speed)) fail('bad-argument', `playAnimation: speed must be a number, not ${show(speed)}.`);
      for (const { spec, action } of clipsOf('playAnimation', object, name)) {
        rewindAction(action, spec);
        if (loop !== undefined) action.setLoop(loop ? v3d.LoopRepeat : v3d.LoopOnce, Infinity);
        Object.assign(action, { timeScale: speed, time: speed < 0 ? spec.duration : 0 }).play();
      }
    },
    stopAnimation(object, name) {
      for (const { action } of clipsOf('stopAnimation', object, name)) action.stop();
    },

    addTrait: (object, name, value = true) => store.traits.add(subjectFor('addTrait', object), name, value) as never,
    removeTrait(object, name) {
      const subject = subjectOf(object);
      name = checkName('A trait', name);
      if (world.definitions.intrinsic.has(name))
        fail('bad-argument', `The trait ${show(name)} is built in and cannot be removed.`);
      return subject?.host === world && store.traits.remove(subject, name);
    },
    hasTrait: ((object: Object3D, name: string) =>
      typeof name === 'string' && (subjectOf(object)?.has(cleanName(name)) ?? false)) as PrefabApp['hasTrait'],
    getTrait(object: Object3D, name: string) {
      const subject = subjectOf(object);
      return (subject && typeof name === 'string' ? store.traits.get(subject, name) : undefined) as never;
    },
    traitNames() {
      const holders = [world.definitions, ...store.archetypes.values(), ...store.subjects()];
      const waiting = [...staging.spawner.waiting].flatMap(({ spec }) => Object.keys(spec.traits ?? {}));
      return [...new Set([...holders.flatMap(({ traits }) => [...traits.keys()]), ...waiting])]
        .filter((name) => !world.definitions.intrinsic.has(name))
        .sort();
    },

    query(filter = {}) {
      world.adopt();
      strays.settle();
      return store.queries.get(filter) as never;
    },
    system: (filter, run) => world.systems.add(filter, run as never),
    on: (event, listener) => world.events.on(event, listener),

    startPlacing(what, options = {}) {
      checkOptions('startPlacing', options, PLACE_OPTIONS);
      const isNew = typeof what === 'string';
      const object = isNew ? api.spawn(what) : liveEntity('startPlacing', what).object;
      if (!object) return null;
      try {
        const before = api.getTrait(object, 'placeable') as Placeable | undefined;
        const trait = before || api.addTrait(object, 'placeable');
        Object.assign(trait.options, mergeData(trait.options, options as never, fail));
        trait.start({ isNew });
      } catch (error) {
        if (isNew) api.release(object);
        throw error;
      }
      return object as never;
    },
    pick(point) {
      const ray = rayAt(v3d, app, point);
      const hit = ray && app.scene ? firstHit(ray, [app.scene]) : undefined;
      return (
        hit && {
          object: artistObject(hit.object),
          entity: api.entityOf(hit.object),
          instanceId: hit.instanceId,
          point: hit.point,
        }
      );
    },

    save: () => (strays.settle(), save(store)),
    restore: (data) => (scene(), strays.settle(), restore(world, store, data) as PublicEntity[]),
    saveTrait(object, name) {
      const subject = subjectOf(object);
      return subject && saveTrait(subject, checkName('A trait', name));
    },
    loadTrait(object, name, saved) {
      const subject = subjectFor('loadTrait', object);
      name = checkName('A trait', name);
      const { value, state } = reviveTrait(world, name, readSavedTrait(saved, name), name);
      // An instance that is there takes the state, so that it is not destroyed and made again for each change.
      const slot = subject.traits.get(name);
      loadState(
        slot?.isInstance && state !== undefined ? slot.value : store.traits.add(subject, name, value),
        state,
        name,
      );
    },

    instance(objects, key = 'instance') {
      for (const object of [objects].flat())
        world.instancing.tag(checkObject('instance', object), checkName('An instancing key', key));
    },
    instanceCount: (object) => fieldOf(checkObject('instanceCount', object))?.count ?? 0,
    instanceAttribute(object, instanceId, name) {
      const field = fieldOf(checkObject('instanceAttribute', object));
      const attribute = field?.custom.get(name);
      if (!attribute || !Number.isInteger(instanceId) || instanceId < 0 || instanceId >= field!.count) return undefined;
      const values = Array.from({ length: attribute.size }, (_, i) => attribute.read(instanceId, i));
      return values.length === 1 ? values[0] : values;
    },
    loadTexture: (url, options) => world.loading.loadTexture(url, options),

    report() {
      world.adopt();
      strays.settle();
      const shown = api.archetypeNames().map((name) => store.declare(name));
      return {
        archetypes: Object.fromEntries(
          shown.map(({ name, pool: { live, idle, created } }) => [name, { live, idle, created }]),
        ),
        pending: [...staging.spawner.waiting].map(({ name }) => name),
        instancing: world.instancing.report(),
        problems: world.problems.list(),
      };
    },
    addProblem: (code, object, message) => world.problems.add(code, String(object), String(message)),
    showInspector: (shown = true) => showInspector(v3d, api, shown),
  };
  world.cleanups.push(() => api.showInspector(false));
  return api;
}
