import {
  checkDepth,
  cleanName,
  copyData,
  type Data,
  isData,
  isUnsafeKey,
  isVector,
  own,
  type VectorLike,
} from './data.js';
import { type Fault, show } from './errors.js';
import { AuthoredText, guessValue, readFlag, readNumber } from './text.js';

/** A copy of `defaults` with `overrides` merged in deeply. Dotted keys work, and text takes the type of its default. */
export function mergeData(defaults: Data, overrides: Data | undefined, fault: Fault, path = ''): Data {
  return mergeInto(copyData(defaults), overrides ?? {}, path, fault, 0);
}

function mergeInto(target: Data, overrides: Data, path: string, fault: Fault, depth: number): Data {
  checkDepth(depth);
  for (const dotted of Object.keys(overrides)) {
    const dot = dotted.indexOf('.');
    const key = cleanName(dot < 0 ? dotted : dotted.slice(0, dot));
    const value = dot < 0 ? overrides[dotted] : { [dotted.slice(dot + 1)]: overrides[dotted] };
    if (!key || isUnsafeKey(key)) fault('bad-key', `${show(path + dotted)} cannot be used as a key. Rename it.`);
    else if (value !== undefined) target[key] = mergeValue(own(target, key), value, path + key, fault, depth + 1);
  }
  return target;
}

/** Merges one value over `base`, which it may change. After a fault, `base` stands. */
export function mergeValue(base: unknown, value: unknown, path: string, fault: Fault, depth = 0): unknown {
  checkDepth(depth);
  const authored = value instanceof AuthoredText;
  const text = authored ? value.text : typeof value === 'string' ? value : undefined;

  if (Array.isArray(base) || isVector(base)) return mergeVector(base, text ?? value, path, fault, depth);
  if (isData(value)) {
    if (isData(base) || base == null) return mergeInto(base ?? {}, value, path + '.', fault, depth);
    if (typeof base === 'object') return mergeInto({}, value, path + '.', fault, depth);
    fault(
      'key-conflict',
      `${path} is the single value ${show(base)}, so it has no ${show(Object.keys(value)[0])}. Set ${path} itself.`,
    );
    return base;
  }
  if (isData(base) && value !== null) {
    fault(
      'key-conflict',
      `${path} holds several values, so it cannot be ${show(text ?? value)}. Set ${path}.${Object.keys(base)[0] ?? 'name'} instead.`,
    );
    return base;
  }
  if (typeof base === 'boolean' && value !== null) {
    const flag = readFlag(text ?? value);
    if (flag === undefined) fault('bad-value', `${path} must be true or false, not ${show(text ?? value)}.`);
    return flag ?? base;
  }
  if (Array.isArray(value))
    return value.map((item, i) => mergeValue(undefined, item, `${path}.${i}`, fault, depth + 1));
  if (text === undefined) return copyData(value);
  if (typeof base === 'number') return readNumber(text, path, fault) ?? base;
  if (!authored) return text;
  return typeof base === 'string' ? cleanName(text) : guessValue(text, path, fault);
}

function mergeVector(base: unknown[] | VectorLike, value: unknown, path: string, fault: Fault, depth: number): unknown {
  const list = Array.isArray(base) ? base : base.toArray();
  if (isVector(value)) value = value.toArray();
  if (typeof value === 'string') {
    const text = value.trim();
    if (!Array.isArray(base) && base.isColor && /^#([\da-f]{3}){1,2}$/i.test(text))
      return (base.set as (css: string) => unknown)(text);
    // How 3ds Max writes a point or an array.
    if (/^\[.*\]$/.test(text))
      value = text
        .slice(1, -1)
        .split(',')
        .filter(Boolean)
        .map((item) => new AuthoredText(item));
  }

  const set = (i: number, item: unknown) => (list[i] = mergeValue(list[i], item, `${path}.${i}`, fault, depth + 1));
  if (Array.isArray(value)) {
    if (Array.isArray(base)) {
      // A list replaces a list; only the types of plain elements carry over.
      const typed = (i: number) => (typeof base[i] === 'object' ? undefined : base[i]);
      return value.map((item, i) =>
        mergeValue(item instanceof AuthoredText ? typed(i) : undefined, item, `${path}.${i}`, fault, depth + 1),
      );
    }
    value.slice(0, list.length).forEach((item, i) => set(i, item));
  } else if (isData(value)) {
    for (const key of Object.keys(value)) {
      const name = key.trim().toLowerCase();
      const i = /^\d+$/.test(name) ? Number(name) : ['x', 'y', 'z', 'w', 'r', 'g', 'b', 'a'].indexOf(name) % 4;
      if (i >= 0 && i < list.length) set(i, value[key]);
      else
        fault(
          'bad-key',
          `${path} has ${list.length} elements and no ${show(key)}. Use x, y, z or w within its length.`,
        );
    }
  } else if (value === null) return null;
  else fault('bad-value', `${path} is a vector or list, so it cannot be ${show(value)}. Set ${path}.x and so on.`);

  if (!Array.isArray(base)) base.fromArray(list);
  return base;
}
