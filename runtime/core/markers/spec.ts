import { checkDepth, checkName, cleanName, type Data, isData, own } from '../../common/data.js';
import { fail, type Fault, PrefabError, show } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import { checkLod } from '../../features/detail/lod.js';
import { checkPoolOptions, type PoolOptions } from '../entities/pool-options.js';
import { checkSpread, parseWeights, type SpreadOptions } from '../../features/scatter/options.js';
import { AuthoredText, readFlag, readNumber } from '../../common/text.js';
import { type Key, readKey } from './keys.js';

/** What one object's custom properties say. Text is left as `AuthoredText`. */
export interface Spec {
  prefab?: string;
  archetype?: string;
  instKey?: string;
  /** True, false, or the error that is allowed, in pixels. */
  lod?: boolean | number;
  collider?: boolean;
  params?: Data;
  traits?: Data;
  pool?: PoolOptions;
  prewarm?: boolean;
  /** The archetypes to scatter over this surface, with their weights. */
  scatter?: Record<string, number>;
  /** Null if one of its options is wrong: the others would give other places than were meant. */
  spread?: SpreadOptions | null;
  /** Ranges of frames by their names, as they were typed. They mean something only in a template. */
  clips?: Data;
  /** What the Blender add-on has written of the instances in the viewport. */
  instanceTable?: string;
}

const NAME_TAG = /\[\s*inst\s*=([^\]]*)\]/i;
const ignore: Fault = () => {};

/** By the id of a key: its spelling, meaning and value. */
type Found = Map<string, [string, Key, unknown]>;

function collect(props: unknown, found: Found | undefined): Found | undefined {
  if (!isData(props)) return found;
  for (const key in props) {
    const meaning = readKey(key);
    if (meaning.kind !== 'other') (found ??= new Map()).set(meaning.id, [key, meaning, props[key]]);
  }
  return found;
}

function tagInName(name: string): string {
  return name.includes('[') ? cleanName(NAME_TAG.exec(name)?.[1] ?? '') : '';
}

/** Whether a node or mesh of a glTF file has an instancing key. It goes by names, and reads no value. */
export function hasInstanceKey(name: string, extras: unknown): boolean {
  const hasKey = (props: unknown) =>
    isData(props) && Object.keys(props).some((key) => ['instKey', 'lod'].includes(readKey(key).kind));
  return tagInName(name) !== '' || (isData(extras) && (hasKey(extras) || hasKey(own(extras, 'customProps'))));
}

/**
 * Reads an object's authoring keys. `extras` lists the property sets that apply, weakest first; each
 * may hold keys itself (the Khronos exporter) or under `customProps` (Verge3D's). Never throws.
 */
export function readSpec(name: string, extras: readonly unknown[], fault = ignore): Spec | undefined {
  let found: Found | undefined;
  for (const source of extras) if (isData(source)) found = collect(own(source, 'customProps'), collect(source, found));

  const tag = tagInName(name);
  if (!found) return tag ? { instKey: tag } : undefined;
  const spec: Spec = tag ? { instKey: tag } : {};
  for (const [key, meaning, value] of found.values()) {
    try {
      apply(spec, key, meaning, value, fault);
    } catch (error) {
      if (!(error instanceof PrefabError)) throw error;
      fault(error.code, error.message);
    }
  }
  return spec;
}

function apply(spec: Spec, key: string, meaning: Key, value: unknown, fault: Fault): void {
  switch (meaning.kind) {
    case 'prefab':
    case 'archetype':
    case 'instKey':
      if (typeof value === 'number') value = String(value);
      if (typeof value !== 'string' || !value.trim())
        fail('bad-value', `${key} must be a name, not ${show(value)}. Make it a text property.`);
      spec[meaning.kind] = checkName(key, value);
      break;
    case 'collider':
      if (readFlag(value) !== false) spec.collider = true;
      break;
    case 'lod':
      // Blender writes a flag as 0 or 1, and 3ds Max as text.
      spec.lod =
        isBlank(value) ||
        (readFlag(value) ?? checkLod(key, typeof value === 'string' ? readNumber(value, key, fail) : value));
      break;
    case 'scatter':
    case 'instanceTable':
      if (typeof value !== 'string' || !value.trim())
        fail(
          'bad-value',
          `${key} must be ${meaning.kind === 'scatter' ? 'the names of archetypes' : 'text'}, not ${show(value)}. Make it a text property.`,
        );
      if (meaning.kind === 'scatter') spec.scatter = parseWeights(value);
      else spec.instanceTable = value;
      break;
    case 'clip':
      spec.clips = { ...spec.clips, [meaning.name]: value };
      break;
    case 'spread':
      applySpread(spec, key, meaning.option, value);
      break;
    case 'pool':
      applyPool(spec, key, meaning.option, value);
      break;
    case 'a':
    case 't': {
      if (meaning.path.length > LIMITS.keyDepth)
        fail('limit', `${show(key)} has more than ${LIMITS.keyDepth} parts. Shorten it.`);
      const path = meaning.path.map((part) => checkName(`Each part of ${show(key)}`, part));
      if (meaning.kind === 'a') setPath((spec.params ??= {}), 'a', path, authored(value), fault);
      else setTrait((spec.traits ??= {}), path, value, fault);
      break;
    }
    case 'misspelt':
      fault('unknown-key', `The property ${show(key)} means nothing. Did you mean ${show(meaning.meant)}?`);
  }
}

function applyPool(spec: Spec, key: string, option: string, value: unknown): void {
  if (option === 'prewarm') {
    spec.prewarm =
      isBlank(value) || (readFlag(value) ?? fail('bad-value', `${key} must be true or false, not ${show(value)}.`));
    return;
  }
  if (typeof value === 'string')
    value = option === 'whenFull' ? value.trim().toLowerCase() : readNumber(value, key, fail);
  spec.pool = { ...spec.pool, ...checkPoolOptions({ [option]: value }) };
}

function applySpread(spec: Spec, key: string, option: keyof SpreadOptions, value: unknown): void {
  const before = spec.spread;
  spec.spread = null;
  if (option === 'lod') value = isBlank(value) || (readFlag(value) ?? value);
  if (typeof value === 'string' && option !== 'density') {
    const numbers = (
      option === 'scale'
        ? value
            .replace(/[[\]()]/g, '')
            .trim()
            // A comma after a decimal point separates two numbers. Any other may be a decimal comma.
            .replace(/(\.\d+),(?!\s)/g, '$1;')
            .split(/\s*;\s*|,?\s+/)
        : [value]
    ).map((each) => readNumber(each, key, fail));
    value = option === 'scale' ? numbers : numbers[0];
  }
  if (option === 'density' && isBlank(value)) value = undefined;
  checkSpread({ [option]: value });
  if (before !== null) spec.spread = { ...before, [option]: value };
}

/** 3ds Max exports a key without "=" as empty text. */
function isBlank(value: unknown): boolean {
  return typeof value === 'string' && !value.trim();
}

function authored(value: unknown, depth = 0): unknown {
  checkDepth(depth);
  if (typeof value === 'string') return new AuthoredText(value);
  if (Array.isArray(value)) return value.map((item) => authored(item, depth + 1));
  if (!isData(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, authored(item, depth + 1)]));
}

function flagOf(value: unknown): boolean | undefined {
  return readFlag(value instanceof AuthoredText ? value.text : value);
}

/** A flag may stand beside a trait's parameters, in either order: true adds nothing, false turns the trait off. */
function setTrait(traits: Data, path: string[], raw: unknown, fault: Fault): void {
  const name = path[0]!;
  const before = own(traits, name);
  const value = path.length === 1 && isBlank(raw) ? true : authored(raw);
  if (path.length === 1 && isData(before) && flagOf(value) !== undefined) {
    if (!flagOf(value)) traits[name] = false;
  } else if (path.length === 1 || flagOf(before) !== false) {
    if (path.length > 1 && flagOf(before)) traits[name] = {};
    setPath(traits, 't', path, value, fault);
  }
}

/** Where a key is both a value and the start of longer keys, the longer keys stand, whatever the order. */
function setPath(data: Data, prefix: string, [key, ...rest]: string[], value: unknown, fault: Fault): void {
  const here = `${prefix}.${key}`;
  const before = own(data, key!);
  const conflict = (inner: unknown) =>
    fault(
      'key-conflict',
      `${here} stands beside ${here}.${inner}; it cannot be both a value and a group. Remove or rename ${here}.`,
    );

  if (rest.length) {
    if (!isData(before)) {
      if (before !== undefined) conflict(rest[0]);
      data[key!] = {};
    }
    setPath(data[key!] as Data, here, rest, value, fault);
  } else if (!isData(before)) data[key!] = value;
  else if (isData(value)) data[key!] = { ...before, ...value };
  else conflict(Object.keys(before)[0]);
}

/** A copy of `userData` for an entity: without the keys that made its template a template. */
export function withoutAuthoringKeys(userData: Data): Data {
  const kept = Object.entries(userData).filter(([key]) =>
    ['other', 'clip', 'instKey', 'lod', 'collider'].includes(readKey(key).kind),
  );
  return Object.fromEntries(
    kept.map(([key, value]) => [key, key === 'customProps' && isData(value) ? withoutAuthoringKeys(value) : value]),
  );
}
