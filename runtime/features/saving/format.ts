import { checkName, type Data, isData } from '../../common/data.js';
import { didYouMean, fail, messageOf, show } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import { readFlag, readNumber } from '../../common/text.js';
import type { Entity } from '../../core/entities/entity.js';
import type { Json } from './values.js';

export const FORMAT = 'verge3d-prefab';
/** Version 2 adds `scatters`. A save that needs none has version 1, which earlier releases read too. */
export const VERSION = 2;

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
}

export interface SaveData {
  format: typeof FORMAT;
  version: number;
  entities: SavedEntity[];
  /** By the name of a scatter, the copies that no longer sleep. */
  scatters?: Record<string, number[]>;
}

/** What saves need of an app's scatters. */
export interface SavedScatters {
  save(): Record<string, number[]>;
  /** Throws if it does not fit the scene, and else returns the function that applies it. */
  plan(saved: Record<string, number[]>): () => void;
  restored(entity: Entity): void;
}

function record(value: unknown, path: string, keys?: string[]): Data {
  if (!isData(value)) fail('bad-save', `${path} must be an object, not ${show(value)}.`);
  const unknown = keys && Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined)
    fail('bad-save', `${path} has the unknown key ${show(unknown)}.${didYouMean(unknown, keys!)}`);
  return value;
}

function number(value: unknown, path: string): number {
  if (typeof value === 'string') return readNumber(value, path, fail)!;
  return Number.isFinite(value) ? (value as number) : fail('bad-save', `${path} must be a number, not ${show(value)}.`);
}

function numbers(value: unknown, path: string, length: number): number[] {
  if (!Array.isArray(value) || value.length !== length)
    fail('bad-save', `${path} must be a list of ${length} numbers.`);
  return Array.from(value, (each, i) => number(each, `${path}.${i}`));
}

function text(value: unknown, path: string): string | undefined {
  return value === undefined || typeof value === 'string'
    ? value
    : fail('bad-save', `${path} must be text, not ${show(value)}.`);
}

function earlier(value: unknown, path: string, index: number): number | undefined {
  const at = value === undefined ? undefined : number(value, path);
  if (at === undefined || (Number.isInteger(at) && at >= 0 && at < index)) return at;
  fail('bad-save', `${path} must be the index of an earlier entity, not ${at}.`);
}

export function readSavedTrait(value: unknown, path: string): SavedTrait {
  const trait = record(value, path, isData(value) && 'value' in value ? ['value'] : ['params', 'state']);
  if (!('value' in trait)) record(trait.params, `${path}.params`);
  return trait as SavedTrait;
}

function readEntity(value: unknown, index: number): SavedEntity {
  const path = `entities.${index}`;
  const entity = record(value, path, [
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
  ]);
  const parent = entity.parent === null ? null : record(entity.parent, `${path}.parent`, ['object', 'entity', 'part']);
  const traits = Object.entries(record(entity.traits, `${path}.traits`));
  return {
    archetype: checkName(`${path}.archetype`, entity.archetype),
    parent: parent && {
      object: text(parent.object, `${path}.parent.object`),
      entity: earlier(parent.entity, `${path}.parent.entity`, index),
      part: text(parent.part, `${path}.parent.part`),
    },
    position: numbers(entity.position, `${path}.position`, 3),
    quaternion: numbers(entity.quaternion, `${path}.quaternion`, 4),
    scale: numbers(entity.scale, `${path}.scale`, 3),
    visible:
      readFlag(entity.visible) ??
      fail('bad-save', `${path}.visible must be true or false, not ${show(entity.visible)}.`),
    marker: text(entity.marker, `${path}.marker`),
    owner: earlier(entity.owner, `${path}.owner`, index),
    params: record(entity.params, `${path}.params`) as SavedEntity['params'],
    traits: Object.fromEntries(
      traits.map(([name, trait]) => [
        checkName(`A trait in ${path}`, name),
        readSavedTrait(trait, `${path}.traits.${name}`),
      ]),
    ),
  };
}

function readScatters(value: unknown): Record<string, number[]> {
  const entries = Object.entries(record(value, 'scatters')).map(([name, list]) => {
    const path = `scatters.${checkName('A scatter', name)}`;
    if (!Array.isArray(list)) fail('bad-save', `${path} must be a list of numbers, not ${show(list)}.`);
    const ids = numbers(list, path, list.length);
    if (!ids.every((id) => Number.isInteger(id) && id >= 0))
      fail('bad-save', `${path} must hold whole numbers from 0 up.`);
    return [name, ids];
  });
  return Object.fromEntries(entries) as Record<string, number[]>;
}

/** Checks the shape of a save, given as data or as its JSON text. */
export function readSave(input: unknown): Required<Pick<SaveData, 'entities' | 'scatters'>> {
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
  const save = record(input, 'A save');
  if (typeof save.format !== 'string' || save.format.trim().toLowerCase() !== FORMAT)
    fail('bad-save', `It is not a save: its "format" is not "${FORMAT}".`);
  const version = number(save.version, 'version');
  if (version > VERSION)
    fail('bad-save', `It has version ${version}, and this release reads up to ${VERSION}. Update verge3d-prefab.`);
  if (version !== 1 && version !== VERSION) fail('bad-save', `It has the unknown version ${version}.`);
  // Other top-level keys are the app's own, such as a score.
  if (!Array.isArray(save.entities)) fail('bad-save', `entities must be a list, not ${show(save.entities)}.`);
  if (save.entities.length > LIMITS.entities)
    fail('limit', `It has ${save.entities.length} entities; the limit is ${LIMITS.entities}.`);
  // In version 1, that key is the app's own.
  return {
    entities: Array.from(save.entities, readEntity),
    scatters: version > 1 ? readScatters(save.scatters ?? {}) : {},
  };
}
