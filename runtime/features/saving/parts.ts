/** Which parts of an entity have been hidden, shown or given another material. */
import { cleanName } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { savedRecord } from '../../common/saved-values.js';
import { readFlag } from '../../common/text.js';
import type { Entity } from '../../core/entities/entity.js';
import { sourceOf } from '../../engine/shaders/material-view.js';
import type { App, Material } from '../../engine/types.js';

export interface SavedPart {
  visible?: boolean;
  /** The name of the material. */
  material?: string;
}

export type SavedParts = Record<string, SavedPart>;
export type FindMaterial = (name: string) => Material | undefined;

/** A part is known by its name in the template. One without a name of its own has its number too. */
function keysOf({ body }: Entity): string[] {
  const names = body.states.map(({ name }) => cleanName(name));
  return names.map((name, i) => (name && names.indexOf(name) === i ? name : `${name}/${i}`));
}

/** It looks at the scene as it is now, so a material that only a released entity had is found too. */
export function materialFinder({ scene }: App): FindMaterial {
  const byName = new Map<string, Material>();
  scene?.traverse(({ material }) => {
    for (const each of [material ?? []].flat().map(sourceOf))
      if (!byName.has(cleanName(each.name))) byName.set(cleanName(each.name), each);
  });
  return (name) => byName.get(cleanName(name));
}

/** Nothing, if all parts are as the template has them. */
export function saveParts(entity: Entity): SavedParts | undefined {
  const { parts, states } = entity.body;
  const changed: [number, SavedPart][] = [];
  parts.forEach((part, i) => {
    const state = states[i]!;
    const saved: SavedPart = {};
    const usual = { ...state, ...entity.body.derivedLooks?.get(i) };
    if (i > 0 && part.visible !== usual.visible) saved.visible = part.visible;
    // A ghost shows a view of the material.
    const now = state.geometry ? [part.material ?? []].flat().map(sourceOf) : [];
    const isAssigned = now.some((material, at) => material !== [usual.material].flat()[at]);
    if (isAssigned && now.length === 1 && now[0]!.name && !/#\d+$/.test(now[0]!.name)) saved.material = now[0]!.name;
    else if (isAssigned)
      entity.host.problems.add(
        'not-saved',
        entity.object.name,
        `The material of its part ${show(state.name)} is its own, or has no name, so it is not saved. Assign a material of the scene, or use a tint.`,
      );
    if (Object.keys(saved).length) changed.push([i, saved]);
  });
  const keys = changed.length ? keysOf(entity) : undefined;
  return keys && Object.fromEntries(changed.map(([i, saved]) => [keys[i]!, saved]));
}

export function readParts(value: unknown, path: string): SavedParts {
  const entries = Object.entries(savedRecord(value, path)).map(([key, each]) => {
    const { visible, material } = savedRecord(each, `${path}.${key}`, ['visible', 'material']);
    if (visible !== undefined && readFlag(visible) === undefined)
      fail('bad-save', `${path}.${key}.visible must be true or false, not ${show(visible)}.`);
    if (material !== undefined && typeof material !== 'string')
      fail('bad-save', `${path}.${key}.material must be text, not ${show(material)}.`);
    return [key, { visible: readFlag(visible), material }];
  });
  return Object.fromEntries(entries) as SavedParts;
}

/** The app may have lost a part or a material since. That is a problem, and the rest is restored. */
export function restoreParts(entity: Entity, saved: SavedParts, findMaterial: FindMaterial): void {
  const keys = keysOf(entity);
  const lost = (what: string) =>
    entity.host.problems.add('not-saved', entity.object.name, `The save names ${what}, so that look is not restored.`);
  for (const [key, { visible, material: name }] of Object.entries(saved)) {
    const part = entity.body.parts[keys.indexOf(cleanName(key))];
    const material = name === undefined ? undefined : findMaterial(name);
    if (!part) lost(`the part ${show(key)}, which its template does not have`);
    else if (name !== undefined && !material) lost(`the material ${show(name)}, which nothing in the scene has`);
    if (part && visible !== undefined) part.visible = visible;
    if (part?.material && material) part.material = material;
  }
}
