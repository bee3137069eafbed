import { cleanName, copyData, type Data, isData, isUnsafeKey } from '../../common/data.js';
import { type Fault, show } from '../../common/errors.js';
import { mergeData, mergeValue } from '../../common/merge.js';
import { AuthoredText, readFlag } from '../../common/text.js';
import { claims, type Definitions, isInstance, isInstanceOfTrait, type TraitDefinition } from './definitions.js';
import { isOn } from './trait-holder.js';

/** Trait names with their values: plain ones, parameters for defined traits, or instances. */
export type TraitValues = Map<string, unknown>;

/** One trait's value after `value` is laid over `base`. */
export function overlayTrait(
  name: string,
  base: unknown,
  value: unknown,
  definition: TraitDefinition | undefined,
  fault: Fault,
): unknown {
  const authored = value instanceof AuthoredText;
  if (!authored && isInstanceOfTrait(definition, value)) return value;
  if (definition && !claims(definition, value) && !claims(definition, base)) definition = undefined;
  const params =
    isData(base) && !isInstanceOfTrait(definition, base) ? base : definition && (definition.defaults ?? {});
  if (isData(value)) return mergeData(params ?? {}, value, fault, name + '.');

  if (params) {
    const raw = authored ? value.text : value;
    const flag = raw === null ? false : readFlag(raw);
    if (flag === false) return false;
    // With a primary parameter, 1 is an amount and not a flag.
    if (definition?.primary && (!flag || Number(raw) === 1) && raw !== true) {
      return mergeData(params, { [definition.primary]: value }, fault, name + '.');
    }
    if (!flag && !definition) return mergeValue(undefined, value, name, fault);
    if (!flag)
      fault(
        'bad-value',
        `The trait ${show(name)} takes parameters, not ${show(raw)}. Set ${name}.${Object.keys(params)[0] ?? 'name'}.`,
      );
    return copyData(params);
  }
  // A plain trait may change type: "blue" may follow true.
  const keepsType =
    authored && (typeof base === 'string' || (typeof base === 'boolean' && readFlag(value.text) !== undefined));
  return mergeValue(keepsType ? base : undefined, value, name, fault);
}

/** Lays `layers` over `base`, later ones winning. Dotted keys set parameters. */
export function overlayTraits(
  definitions: Definitions,
  base: TraitValues | undefined,
  layers: (Data | undefined)[],
  fault: Fault,
): TraitValues {
  const values = new Map(base);
  for (const layer of layers) {
    for (const [key, given] of Object.entries(layer ?? {})) {
      const [head = '', ...path] = key.split('.');
      const name = cleanName(head);
      if (!name || isUnsafeKey(name) || definitions.intrinsic.has(name)) {
        fault('bad-key', `${show(key)} cannot be set as a trait: the name is empty or reserved. Rename it.`);
      } else if (given !== undefined) {
        const value = path.length ? { [path.join('.')]: given } : given;
        values.set(name, overlayTrait(name, values.get(name), value, definitions.traits.get(name), fault));
      }
    }
  }
  return values;
}

export function requirementsOf(definitions: Definitions, name: string, value: unknown): readonly string[] {
  if (!isOn(value)) return [];
  const own = isInstance(value) && Array.isArray(value.requires) ? (value.requires as string[]) : [];
  return [...(definitions.traits.get(name)?.requires ?? []), ...own];
}

export function missingTrait(name: string, required: string): string {
  return `The trait ${show(name)} requires ${show(required)}. Add ${show(required)} first, or with it.`;
}

/** The same traits, each after those that it requires. A trait whose requirement is missing is a fault, and is left out. */
export function inDependencyOrder(
  definitions: Definitions,
  values: TraitValues,
  fault: Fault,
  has?: (name: string) => boolean,
): TraitValues {
  const ordered: TraitValues = new Map();
  const failed = new Set<string>();
  const place = (name: string, chain: string[]): boolean => {
    if (!values.has(name)) return has ? has(name) : definitions.intrinsic.has(name);
    if (failed.has(name)) return false;
    const value = values.get(name);
    if (ordered.has(name)) return isOn(value);
    if (chain.includes(name)) {
      fault('missing-trait', `Traits require each other: ${[...chain, name].join(' → ')}. Remove one requirement.`);
      return false;
    }
    const missing = requirementsOf(definitions, name, value).find((required) => !place(required, [...chain, name]));
    if (missing === undefined) ordered.set(name, value);
    else {
      failed.add(name);
      fault('missing-trait', missingTrait(name, missing));
    }
    return missing === undefined && isOn(value);
  };
  for (const name of values.keys()) place(name, []);
  return ordered;
}

/** Only parameters and instances can belong to a trait with requirements. */
export function hasObjects(traits: TraitValues): boolean {
  for (const value of traits.values()) if (typeof value === 'object') return true;
  return false;
}
