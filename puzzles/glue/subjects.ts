import type { Subject } from '../../runtime/index.js';
import type { Context } from './context.js';
import { toText } from './values.js';

/** What an event puzzle is about; nothing for an empty input. Sleeping copies wake for it. */
export function toSubject(c: Context, value: unknown): Subject | undefined {
  const ofArchetype = (name: string) => ({ archetype: name || undefined, with: ['transform'], wake: true });
  const { archetype, trait } = Object(value) as { archetype?: unknown; trait?: unknown };
  if (archetype !== undefined) return ofArchetype(toText(archetype));
  if (trait !== undefined) return { with: [toText(trait) || 'transform'], wake: true };
  // Text from a variable may be any of the three.
  const text = toText(value);
  if (text && c.prefab.archetypeNames().includes(text)) return ofArchetype(text);
  if (text && c.prefab.traitNames().includes(text) && !c.prefab.app.scene?.getObjectByName(text))
    return { with: [text], wake: true };
  const objects = c.objects(value);
  const standsFor = objects.length === 1 ? c.prefab.standsFor(objects[0]) : undefined;
  if (standsFor !== undefined && c.prefab.standsFor(objects[0]!.parent) === undefined) return ofArchetype(standsFor);
  if (!objects.length) return undefined;
  return objects.length === 1 ? objects : objects.filter((each) => c.prefab.standsFor(each) === undefined);
}
