import { checkDepth, checkName, type Data, isData, own } from '../../common/data.js';
import { fail, type Fault, PrefabError, show } from '../../common/errors.js';
import { LIMITS } from '../../common/limits.js';
import { AuthoredText, readFlag, readNumber } from '../../common/text.js';
import { checkPoolOptions } from './pool-options.js';
import type { Keys, Meaning, Spec } from './keys.js';

const ignore: Fault = () => {};

/** By the id of a key: its spelling, meaning and value. */
type Found = Map<string, [string, Meaning, unknown]>;

function collect(keys: Keys, props: unknown, found: Found | undefined): Found | undefined {
  if (!isData(props)) return found;
  for (const key in props) {
    const meaning = keys.meaningOf(key);
    if (meaning.kind === 'other') continue;
    found ??= new Map();
    found.set(meaning.id, [key, meaning, props[key]]);
  }
  return found;
}

/**
 * Reads an object's authoring keys. `extras` lists the property sets that apply, weakest first; each
 * may hold keys itself (the Khronos exporter) or under `customProps` (Verge3D's). Never throws.
 */
export function readSpec(keys: Keys, name: string, extras: readonly unknown[], fault = ignore): Spec | undefined {
  let found: Found | undefined;
  for (const definition of keys.inNames) {
    const value = definition.findInName!(name);
    if (!value) continue;
    found ??= new Map();
    found.set(`${definition.name} in the name`, [definition.name, { kind: 'feature', definition }, value]);
  }
  for (const source of extras) {
    found = collect(keys, source, found);
    if (isData(source)) found = collect(keys, own(source, 'customProps'), found);
  }
  if (!found) return undefined;

  const spec: Spec = {};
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

/** The value of a key that names something. */
export function readName(key: string, value: unknown): string {
  const text = typeof value === 'number' ? String(value) : value;
  if (typeof text !== 'string' || !text.trim())
    fail('bad-value', `${key} must be a name, not ${show(value)}. Make it a text property.`);
  return checkName(key, text);
}

function apply(spec: Spec, key: string, meaning: Meaning, value: unknown, fault: Fault): void {
  switch (meaning.kind) {
    case 'prefab':
    case 'archetype':
      spec[meaning.kind] = readName(key, value);
      break;
    case 'collider':
      if (readFlag(value) !== false) spec.collider = true;
      break;
    case 'feature':
      meaning.definition.read(spec, { key, option: meaning.option, value });
      break;
    case 'clip':
      spec.clips = { ...spec.clips, [meaning.name]: value };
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

/** 3ds Max exports a key without "=" as empty text. */
export function isBlank(value: unknown): boolean {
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
export function withoutAuthoringKeys(keys: Keys, userData: Data): Data {
  const isKept = (meaning: Meaning) =>
    meaning.kind === 'feature'
      ? meaning.definition.isKeptOnCopies
      : ['other', 'clip', 'collider'].includes(meaning.kind);
  const kept = Object.entries(userData).filter(([key]) => isKept(keys.meaningOf(key)));
  return Object.fromEntries(
    kept.map(([key, value]) => [
      key,
      key === 'customProps' && isData(value) ? withoutAuthoringKeys(keys, value) : value,
    ]),
  );
}
