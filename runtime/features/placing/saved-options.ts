/** The two options of placing that JSON cannot hold as they are: a `check`, and surfaces that are entities. */
import { show } from '../../common/errors.js';
import type { Entity } from '../../core/entities/entity.js';
import { worldOf } from '../../core/scene/world.js';
import { isObject, objectNamed } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { type EntityReference, followReference, isEntityReference, referenceTo } from '../spatial/index.js';

type Check = (entity: Object3D) => boolean;
export type SavedSurface = string | EntityReference;

/** A saved check can be found again for as long as this page is open. The prefix tells the ids of another page apart. */
const PAGE = Math.random().toString(36).slice(2, 8);
const checkIds = new Map<Check, string>();
const checks = new Map<string, Check>();

export function saveCheck(check: Check): string {
  if (!checkIds.has(check)) {
    checkIds.set(check, `${PAGE}-${checkIds.size}`);
    checks.set(checkIds.get(check)!, check);
  }
  return checkIds.get(check)!;
}

/** After a reload, the check of the archetype takes its place, if that has one. */
export function findCheck(entity: Entity, id: string): Check | null {
  const { traits } = worldOf(entity).store.declare(entity.archetype.name);
  const check = checks.get(id) ?? (Object(traits.get('placeable')) as { check?: Check }).check;
  if (!check)
    entity.host.problems.add(
      'not-saved',
      entity.object.name,
      'It was placed with an "only where" rule, and a save cannot carry that to another page. To keep the rule, pick the entity up with "start placing", or give its archetype the check.',
    );
  return check ?? null;
}

export function saveSurface(surface: Object3D | SavedSurface, entity: Entity): SavedSurface {
  const object = typeof surface === 'string' ? objectNamed(entity.host.app.scene, surface) : surface;
  return isObject(object) ? (referenceTo(object) ?? object.name) : (surface as SavedSurface);
}

/** Gives the surfaces that can be found. An entity's name, as earlier saves have it, has ended with that life. */
export function findSurfaces(surfaces: (Object3D | SavedSurface)[], entity: Entity): (Object3D | string)[] {
  const { host, object } = entity;
  return surfaces.flatMap((surface) => {
    const isStale = typeof surface === 'string' && /#\d+$/.test(surface) && !objectNamed(host.app.scene, surface);
    if (!isStale && !isEntityReference(surface)) return surface;
    const found = isStale ? undefined : followReference(worldOf(entity), surface as EntityReference, object);
    const name = isStale ? surface : (surface as EntityReference).archetype;
    if (!found)
      host.problems.add(
        'not-saved',
        object.name,
        `It was placed on ${show(name)}, which is gone, so that is no longer one of its surfaces.`,
      );
    return found ?? [];
  });
}
