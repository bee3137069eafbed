import {
  checkDepth,
  cleanName,
  type Data,
  isData,
  isUnsafeKey,
  own,
  VECTOR_TYPES,
  type VectorLike,
  vectorType,
} from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { readFlag, readNumber } from '../../common/text.js';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Makes one of the engine's vector classes. */
export type VectorFactory = (type: (typeof VECTOR_TYPES)[number]) => VectorLike;

/** A value as JSON. What JSON lacks is written as `{ $type, value }`; what cannot be saved is left out and given to `dropped`. */
export function encode(value: unknown, path: string, dropped: (path: string) => void, depth = 0): Json | undefined {
  checkDepth(depth);
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $type: 'Number', value: String(value) };
  if (value == null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Array.isArray(value))
    return Array.from(value, (item, i) => encode(item, `${path}.${i}`, dropped, depth + 1) ?? null);
  const type = vectorType(value);
  if (type) return { $type: type, value: encode((value as VectorLike).toArray(), path, dropped)! };
  if (!isData(value)) {
    dropped(path);
    return;
  }

  const data: Record<string, Json> = {};
  for (const [key, item] of Object.entries(value)) {
    const json = isUnsafeKey(key) ? void dropped(`${path}.${key}`) : encode(item, `${path}.${key}`, dropped, depth + 1);
    // A user's key that starts with "$" gets a second one, so that their own "$type" is not read as ours.
    if (json !== undefined) data[key.replace(/^\$+type$/, '$$$&')] = json;
  }
  return data;
}

export function decode(json: unknown, path: string, vector: VectorFactory, depth = 0): unknown {
  checkDepth(depth);
  if (Array.isArray(json)) return json.map((item, i) => decode(item, `${path}.${i}`, vector, depth + 1));
  if (typeof json !== 'object' || !json) return json;
  if (!isData(json)) fail('bad-save', `${path} is not plain data.`);

  if (Object.hasOwn(json, '$type')) {
    if (json.$type === 'Number' && typeof json.value === 'string') return Number(json.value);
    const type = VECTOR_TYPES.find((each) => each === json.$type);
    const made = type && vector(type);
    const blank: unknown[] = made ? made.toArray() : [];
    const values = [decode(json.value, path, vector, depth + 1)]
      .flat()
      .map((value, i) =>
        typeof value === 'string' && typeof blank[i] === 'number' ? readNumber(value, path, fail) : value,
      );
    if (!made || values.length !== blank.length || blank.some((each, i) => typeof each !== typeof values[i]))
      fail('bad-save', `${path} is not a valid ${show(json.$type)}.`);
    made.fromArray(values);
    return made;
  }
  const data: Data = {};
  for (const [key, item] of Object.entries(json)) {
    if (isUnsafeKey(key)) fail('bad-save', `${path} has the key ${show(key)}, which JavaScript reserves.`);
    data[key.replace(/^\$(\$+type)$/, '$1')] = decode(item, `${path}.${key}`, vector, depth + 1);
  }
  return data;
}

/**
 * Saved values, with the defaults that the save lacks: the app may have gained parameters since.
 * What a text editor or a spreadsheet does to a number or a key is undone, or refused.
 */
export function reconcile(defaults: unknown, saved: unknown, path: string): unknown {
  if (typeof saved === 'string' && /^\s*[+-]?[\d.,]+\s*$/.test(saved) && typeof defaults === 'number')
    return readNumber(saved, path, fail);
  if (typeof saved === 'string' && typeof defaults === 'boolean') return readFlag(saved) ?? saved;
  if (!isData(defaults) || !isData(saved)) return saved;

  const data: Data = {};
  for (const [given, value] of Object.entries(saved)) {
    const key = Object.hasOwn(defaults, cleanName(given)) ? cleanName(given) : given;
    const meant = Object.keys(defaults).find(
      (each) => each !== key && each.toLowerCase() === key.toLowerCase() && !Object.hasOwn(saved, each),
    );
    if (meant) fail('bad-save', `${path} has ${show(key)} where ${show(meant)} is expected. Letter case matters.`);
    data[key] = reconcile(own(defaults, key), value, `${path}.${key}`);
  }
  return { ...data, ...defaults, ...data };
}
