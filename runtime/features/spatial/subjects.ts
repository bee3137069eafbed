import { fail } from '../../common/errors.js';
import { owningEntity } from '../../core/entities/entity.js';
import { checkFilter, type Filter } from '../../core/entities/queries.js';
import { isOn } from '../../core/entities/trait-holder.js';
import type { World } from '../../core/scene/world.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import { isObject } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';

/** What an event is about: the matches of a filter, present and future, or some objects. With `wake`, sleeping copies count too. */
export type Subject = (Filter & { wake?: boolean }) | Object3D | readonly Object3D[];

/** Returns a test of whether a copy of an archetype would match a filter, once it is awake. */
export function matcherOfCopies({ store, definitions }: World, filter: Filter): (archetype: string) => boolean {
  const { archetype, with: wanted, without } = checkFilter(filter);
  return (name) => {
    const { available, traits } = store.declare(name);
    const has = (trait: string) => (traits.has(trait) ? isOn(traits.get(trait)) : definitions.intrinsic.has(trait));
    return available && (archetype ?? name) === name && wanted.every(has) && !without.some(has);
  };
}

/** The objects of a subject, as they come and go. */
export interface Subjects {
  /** A change replaces the list and never edits it, so a loop over it is safe. */
  readonly items: Object3D[];
  has(object: Object3D): boolean;
  wakes?(archetype: string): boolean;
}

export function subjectsOf(world: World, what: string, subject: Subject): Subjects {
  if (!isObject(subject) && !Array.isArray(subject)) {
    const { wake, ...filter } =
      Object(subject) === subject
        ? (subject as Filter & { wake?: boolean })
        : fail('bad-argument', `${what} needs a filter, such as { archetype: 'enemy' }, or scene objects.`);
    const matches = world.store.queries.get(filter);
    return {
      get items() {
        return matches.items;
      },
      has: (object) => matches.has(object),
      wakes: wake ? matcherOfCopies(world, filter) : undefined,
    };
  }
  const objects = new Set([subject].flat() as Object3D[]);
  for (const object of objects) {
    if (!isObject(object)) fail('bad-argument', `${what} needs a list of scene objects, and one of these is none.`);
    const hidden = concealmentOf(object);
    if (hidden)
      fail(
        'bad-argument',
        `${what}: ${object.name} is a hidden ${hidden.role}. Use the archetype "${hidden.archetype}", or a part of an entity.`,
      );
  }
  const subjects = { items: [...objects], has: (object: Object3D) => objects.has(object) };
  for (const object of objects)
    owningEntity(object)?.defer(() => objects.delete(object) && (subjects.items = [...objects]));
  return subjects;
}
