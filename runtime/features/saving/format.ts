import { checkName, type Data, isData } from '../../common/data.js';
import { fail, messageOf, show } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import { savedNumber, savedNumbers, savedRecord } from '../../common/saved-values.js';
import { readFlag } from '../../common/text.js';
import type { SaveSections } from '../../core/scene/world.js';
import { type PlayingClip, readPlayingClips } from '../animation/index.js';
import { readParts, type SavedParts } from './parts.js';
import type { Json } from './values.js';

export const FORMAT = 'verge3d-prefab';
/**
 * Version 2 adds the sections of features, and version 3 an entity's `parts` and `clips`. A save has the lowest version that
 * it needs, so that earlier releases read as many as they can.
 */
const VERSION = 3;

/** A plain value, or what rebuilds an instance of a defined trait. */
export type SavedTrait = { value: Json } | { params: Json; state?: Json };

/** `null` is no scene at all, `{}` the scene itself. `entity` is an earlier index in the save, `part` the name in its template. */
export type SavedParent = null | { object?: string; entity?: number; part?: string };

export interface SavedEntity {
  archetype: string;
  parent: SavedParent;
  position: number[];
  quaternion: number[];
  scale: number[];
  visible: boolean;
  /** The marker that it was spawned at. */
  marker?: string;
  /** The index of the entity that it is released with. */
  owner?: number;
  params: Record<string, Json>;
  traits: Record<string, SavedTrait>;
  /** These two are left out where the entity is as its template has it. */
  parts?: SavedParts;
  clips?: PlayingClip[];
}

export interface SaveData extends SaveSections {
  format: typeof FORMAT;
  version: number;
  entities: SavedEntity[];
}

function text(value: unknown, path: string): string | undefined {
  return value === undefined || typeof value === 'string'
    ? value
    : fail('bad-save', `${path} must be text, not ${show(value)}.`);
}

function earlier(value: unknown, path: string, index: number): number | undefined {
  const at = value === undefined ? undefined : savedNumber(value, path);
  if (at === undefined || (Number.isInteger(at) && at >= 0 && at < index)) return at;
  fail('bad-save', `${path} must be the index of an earlier entity, not ${at}.`);
}

export function readSavedTrait(value: unknown, path: string): SavedTrait {
  const trait = savedRecord(value, path, isData(value) && 'value' in value ? ['value'] : ['params', 'state']);
  if (!('value' in trait)) savedRecord(trait.params, `${path}.params`);
  return trait as SavedTrait;
}

function readEntity(value: unknown, index: number): SavedEntity {
  const path = `entities.${index}`;
  const entity = savedRecord(value, path, [
    'archetype',
    'parent',
    'position',
    'quaternion',
    'scale',
    'visible',
    'marker',
    'owner',
    'params',
    'traits',
    'parts',
    'clips',
  ]);
  const parent =
    entity.parent === null ? null : savedRecord(entity.parent, `${path}.parent`, ['object', 'entity', 'part']);
  const traits = Object.entries(savedRecord(entity.traits, `${path}.traits`));
  return {
    archetype: checkName(`${path}.archetype`, entity.archetype),
    parent: parent && {
      object: text(parent.object, `${path}.parent.object`),
      entity: earlier(parent.entity, `${path}.parent.entity`, index),
      part: text(parent.part, `${path}.parent.part`),
    },
    position: savedNumbers(entity.position, `${path}.position`, 3),
    quaternion: savedNumbers(entity.quaternion, `${path}.quaternion`, 4),
    scale: savedNumbers(entity.scale, `${path}.scale`, 3),
    visible:
      readFlag(entity.visible) ??
      fail('bad-save', `${path}.visible must be true or false, not ${show(entity.visible)}.`),
    marker: text(entity.marker, `${path}.marker`),
    owner: earlier(entity.owner, `${path}.owner`, index),
    params: savedRecord(entity.params, `${path}.params`) as SavedEntity['params'],
    parts: entity.parts === undefined ? undefined : readParts(entity.parts, `${path}.parts`),
    clips: entity.clips === undefined ? undefined : readPlayingClips(entity.clips, `${path}.clips`),
    traits: Object.fromEntries(
      traits.map(([name, trait]) => [
        checkName(`A trait in ${path}`, name),
        readSavedTrait(trait, `${path}.traits.${name}`),
      ]),
    ),
  };
}

/** Checks the shape of a save, given as data or as its JSON text. */
export function readSave(input: unknown): { entities: SavedEntity[]; sections: Data } {
  if (typeof input === 'string') {
    if (input.includes('\0') || input.includes('\ufffd'))
      fail('bad-save', 'The text was not read in the encoding that it was saved in. Save the file as UTF-8.');
    try {
      // Trimming also removes a byte-order mark.
      input = JSON.parse(input.trim());
    } catch (error) {
      fail('bad-save', `The text is not JSON (${messageOf(error)}).`);
    }
  }
  const save = savedRecord(input, 'A save');
  if (typeof save.format !== 'string' || save.format.trim().toLowerCase() !== FORMAT)
    fail('bad-save', `It is not a save: its "format" is not "${FORMAT}".`);
  const version = savedNumber(save.version, 'version');
  if (version > VERSION)
    fail('bad-save', `It has version ${version}, and this release reads up to ${VERSION}. Update verge3d-prefab.`);
  if (!Number.isInteger(version) || version < 1) fail('bad-save', `It has the unknown version ${version}.`);
  // Other top-level keys are the app's own, such as a score.
  if (!Array.isArray(save.entities)) fail('bad-save', `entities must be a list, not ${show(save.entities)}.`);
  if (save.entities.length > LIMITS.entities)
    fail('limit', `It has ${save.entities.length} entities; the limit is ${LIMITS.entities}.`);
  // In version 1, all other keys are the app's own, even one that has the name of a section.
  return { entities: Array.from(save.entities, readEntity), sections: version > 1 ? save : {} };
}
