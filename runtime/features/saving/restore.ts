import { cleanName, copyData, type Data, own } from '../../common/data.js';
import { fail, messageOf, PrefabError, show } from '../../common/errors.js';
import type { Archetype } from '../../core/entities/archetype.js';
import { enclosingEntity, type Entity } from '../../core/entities/entity.js';
import type { Store } from '../../core/entities/store.js';
import type { Host } from '../../core/entities/trait-holder.js';
import { inDependencyOrder, type TraitValues } from '../../core/entities/trait-values.js';
import type { SaveSection, World } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import type { Object3D } from '../../engine/types.js';
import { playClips } from '../animation/index.js';
import { readSave, type SavedEntity } from './format.js';
import { type FindMaterial, materialFinder, restoreParts } from './parts.js';
import { noteRestored, remember } from './preserve.js';
import { save } from './save.js';
import { decodeFor, loadState, reviveTrait } from './traits.js';
import { unpacked } from './state.js';
import { reconcile } from './values.js';

/** A saved entity, checked against the app. */
interface Plan {
  saved: SavedEntity;
  archetype: Archetype;
  parent: Object3D | undefined;
  params: Data;
  traits: TraitValues;
  states: Map<string, unknown>;
}

/** Makes the live entities exactly those of a save, and returns them. If it throws, they are what they were. */
export function restore(world: World, data: unknown): Object3D[] {
  const { store } = world;
  const sections = [...world.shared.saveSections.values()];
  const prepare = (input: unknown, strict: boolean) => {
    const saved = readSave(unpacked(world, input));
    const plans = plan(world, store, saved.entities, strict);
    const steps = sections.map((section) => section.prepare(world, own(saved.sections, section.key)));
    const findMaterial = saved.entities.some(({ parts }) => parts) ? materialFinder(world.app) : () => undefined;
    return () => {
      store.releaseAll(store.entities());
      for (const step of steps) step();
      const entities = apply(world, sections, plans, findMaterial);
      world.states.tell('restored', entities);
      requestFrame(world.app);
      return entities.map(({ object }) => object);
    };
  };
  let before: (() => unknown) | undefined;
  try {
    const wanted = prepare(data, true);
    before = prepare(save(world), false);
    return wanted();
  } catch (error) {
    // Only the user's own create() or load() can fail this late.
    before?.();
    const code =
      error instanceof PrefabError && ['limit', 'missing-feature', 'not-loaded'].includes(error.code)
        ? error.code
        : 'bad-save';
    fail(code, `The save was not restored. ${messageOf(error)}`);
  }
}

/** Spawns one saved entity below `parent`, and leaves all others as they are. */
export function revive(world: World, saved: SavedEntity, parent: Object3D | undefined): Entity | undefined {
  const plans = plan(world, world.store, [saved], true).map((each) => ({ ...each, parent }));
  return apply(world, [], plans, saved.parts ? materialFinder(world.app) : () => undefined)[0];
}

function plan(host: Host, store: Store, entities: SavedEntity[], strict: boolean): Plan[] {
  const counts = new Map<Archetype, number>();
  const findObject = objectFinder(host);
  return entities.map((saved, i) => {
    const path = `entities.${i}`;
    // What is live now may include entities whose template has been unloaded.
    const archetype = strict ? store.archetype(saved.archetype) : store.declare(saved.archetype);
    const { max = Infinity } = archetype.limits;
    counts.set(archetype, (counts.get(archetype) ?? 0) + 1);
    if (strict && counts.get(archetype)! > max)
      fail('limit', `It has more than ${max} of ${show(archetype.name)}, which is its pool.max. Raise that.`);

    const name = saved.parent?.object;
    const parent = name === undefined ? (host.app.scene ?? undefined) : findObject(name);
    if (strict && !parent)
      fail('bad-save', `The parent ${show(name)} of ${path} is not in the scene. Load its scene first.`);

    const values: TraitValues = new Map();
    const states = new Map<string, unknown>();
    for (const [trait, json] of Object.entries(saved.traits)) {
      const { value, state } = reviveTrait(host, trait, json, `${path}.traits.${trait}`, archetype.traits.get(trait));
      values.set(trait, value);
      if (state !== undefined) states.set(trait, state);
    }
    const traits = inDependencyOrder(host.definitions, values, strict ? fail : () => {});
    const params = reconcile(
      copyData(archetype.defaults),
      decodeFor(host, saved.params, `${path}.params`),
      `${path}.params`,
    ) as Data;
    return { saved, archetype, parent: saved.parent ? parent : undefined, params, traits, states };
  });
}

function objectFinder({ app }: Host): (name: string) => Object3D | undefined {
  let byName: Map<string, Object3D> | undefined;
  return (name) => {
    if (!byName) {
      const names = (byName = new Map<string, Object3D>());
      app.scene?.traverse(
        (object) =>
          names.has(cleanName(object.name)) || enclosingEntity(object) || names.set(cleanName(object.name), object),
      );
    }
    return byName.get(cleanName(name));
  };
}

function restoreClips(entity: Entity, clips: NonNullable<SavedEntity['clips']>): void {
  for (const name of playClips(entity, clips))
    entity.host.problems.add(
      'not-saved',
      entity.object.name,
      `The save names the clip ${show(name)}, which its template does not have, so that clip does not play.`,
    );
}

function apply(world: World, sections: SaveSection[], plans: Plan[], findMaterial: FindMaterial): Entity[] {
  const { store } = world;
  const made: (Entity | undefined)[] = [];
  let failure: { error: unknown } | undefined;
  const hasSpawnListeners = world.events.has('spawn') || world.shared.events.has('spawn');

  for (const [index, { saved, archetype, parent, params, traits, states }] of plans.entries()) {
    const holder = made[saved.parent?.entity ?? -1];
    const part = holder?.body.states.findIndex(({ name }) => name === saved.parent!.part) ?? -1;
    let putBack: (() => void) | undefined;
    const request: Parameters<Store['obtain']>[1] = {
      spareOthers: true,
      exact: { params, traits },
      parent: holder?.state === 'live' ? (holder.body.parts[part] ?? holder.object) : parent,
      place(object, entity) {
        object.position.fromArray(saved.position);
        object.quaternion.fromArray(saved.quaternion);
        object.scale.fromArray(saved.scale);
        object.visible = saved.visible;
        entity.marker = saved.marker;
        noteRestored(entity);
        if (saved.parts) restoreParts(entity, saved.parts, findMaterial);
        if (saved.clips) restoreClips(entity, saved.clips);
        for (const section of sections) section.restored?.(world, entity, index);
        const owner = made[saved.owner ?? -1];
        if (owner?.state === 'live') store.releaseWith(owner, entity);
      },
      prepare(entity) {
        try {
          for (const [name, state] of states) loadState(entity.traits.get(name)?.value, state, name);
        } catch (error) {
          failure = { error };
        }
        if (!failure && (hasSpawnListeners || archetype.definition.onObtain)) putBack = remember(entity);
      },
    };
    made.push(archetype.available ? store.obtain(archetype, request) : undefined);
    putBack?.();
    if (failure) throw failure.error;
  }
  return made.filter((entity): entity is Entity => entity?.state === 'live');
}
