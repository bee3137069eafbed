import { enclosingEntity, type Entity } from '../../core/entities/entity.js';
import type { World } from '../../core/scene/world.js';
import type { Object3D } from '../../engine/types.js';
import { playingClipsOf, playsAsAuthored } from '../animation/index.js';
import { FORMAT, type SaveData, type SavedEntity, type SavedParent } from './format.js';
import { saveParts } from './parts.js';
import { encodeFor, saveTrait } from './traits.js';

/** The live entities as JSON data, parents before their children. */
export function save(world: World): SaveData {
  const entities: SavedEntity[] = [];
  /** No index for an entity that is left out, or that is inside one. */
  const indices = new Map<Entity, number | undefined>();

  const indexOf = (entity: Entity): number | undefined => {
    if (!indices.has(entity)) {
      indices.set(entity, undefined);
      const saved = entity.state === 'live' && placeOf(entity) !== null ? describe(entity, indexOf) : undefined;
      if (saved) indices.set(entity, entities.push(saved) - 1);
    }
    return indices.get(entity);
  };
  world.store.entities().forEach(indexOf);
  const sections = [...world.shared.saveSections.values()]
    .map((section) => [section.key, section.write(world, indexOf)])
    .filter(([, written]) => written !== undefined);
  const version = entities.some(({ parts, clips }) => parts ?? clips) ? 3 : sections.length ? 2 : 1;
  return { format: FORMAT, version, entities, ...Object.fromEntries(sections) };
}

/** Where the save has an entity: where it is, unless one of its traits says otherwise. Null leaves it out. */
export function placeOf(entity: Entity): Pick<Object3D, 'position' | 'quaternion'> | null {
  for (const { name, value, isInstance } of entity.traits.values()) {
    const place = isInstance ? entity.host.traitHooks.get(name)?.savedPlace?.(value as never) : undefined;
    if (place !== undefined) return place;
  }
  return entity.object;
}

/** One entity by itself, without its parent or its owner. */
export function saveAlone(entity: Entity): SavedEntity | undefined {
  return placeOf(entity) ? { ...describe(entity, () => 0)!, parent: {}, owner: undefined } : undefined;
}

function describe(entity: Entity, indexOf: (entity: Entity) => number | undefined): SavedEntity | undefined {
  const { object, host } = entity;
  const position = placeOf(entity)!.position.clone();
  const quaternion = placeOf(entity)!.quaternion.clone();
  const scale = object.scale.clone();

  // A parent that a restore could not find, such as an unnamed group, is folded into the transform.
  let parent: SavedParent | undefined;
  let at: Object3D | null = object.parent;
  for (; at && (parent = refer(at, entity, indexOf)) === undefined; at = at.parent) {
    at.updateMatrix();
    new host.v3d.Matrix4()
      .compose(position, quaternion, scale)
      .premultiply(at.matrix)
      .decompose(position, quaternion, scale);
  }
  if (parent === null) return undefined;

  const owner = entity.owner && indexOf(entity.owner);
  const traits = [...entity.traits.keys()].flatMap((name) => {
    const trait = saveTrait(entity, name);
    return trait ? [[name, trait] as const] : [];
  });
  const parts = saveParts(entity);
  // One entity at NaN must not make the whole save unreadable.
  const finite = (values: number[], instead: number[]) => {
    if (values.every(Number.isFinite)) return values.map((value) => value + 0);
    host.problems.add(
      'not-saved',
      object.name,
      'Its transform is not a number, so the default is saved. Check what moves it.',
    );
    return instead;
  };
  return {
    archetype: entity.archetype.name,
    parent: parent ?? null,
    position: finite(position.toArray(), [0, 0, 0]),
    quaternion: finite(quaternion.toArray(), [0, 0, 0, 1]),
    scale: finite(scale.toArray(), [1, 1, 1]),
    visible: object.visible,
    ...(entity.marker !== undefined && { marker: entity.marker }),
    ...(owner !== undefined && { owner }),
    params: encodeFor(entity, entity.params ?? entity.archetype.defaults, 'params') as SavedEntity['params'],
    traits: Object.fromEntries(traits),
    ...(parts && { parts }),
    ...(!playsAsAuthored(entity) && { clips: playingClipsOf(entity) }),
  };
}

/** How a save names a parent: nothing if it cannot, and null if the parent is itself left out. */
function refer(
  parent: Object3D,
  child: Entity,
  indexOf: (entity: Entity) => number | undefined,
): SavedParent | undefined {
  if (parent === child.host.app.scene) return {};
  const holder = enclosingEntity(parent);
  if (!holder) return parent.name ? { object: parent.name } : undefined;
  const entity = indexOf(holder);
  if (entity === undefined) return null;
  const part = holder.body.parts.indexOf(parent);
  const name = holder.body.states[part]?.name;
  return part === 0 ? { entity } : name ? { entity, part: name } : undefined;
}
