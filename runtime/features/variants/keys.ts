import { cleanName } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { readFlag } from '../../common/text.js';
import type { KeyDefinition, Spec } from '../../core/markers/keys.js';
import { readName } from '../../core/markers/spec.js';

/** `legs=metal|wood`, `legs!=metal`, `armrest` or `!armrest`. */
export interface Condition {
  parameter: string;
  /** Without any, the parameter must be true. */
  values: string[] | undefined;
  isNegated: boolean;
}

/** What one part's `bind.*` keys say. The texts are the names of parameters. */
export interface BindKeys {
  visible?: Condition;
  material?: string;
  /** By the name of the shape key. */
  shapes?: Record<string, string>;
}

declare module '../../core/markers/keys.js' {
  interface Spec {
    bind?: BindKeys;
  }
}

function readCondition(key: string, text: string): Condition {
  const [, not, parameter, sign, values] = /^(!?)([^!=]+)(?:(!?=)=?([^=]*))?$/.exec(text) ?? [];
  if (!parameter?.trim())
    fail('bad-value', `${key} cannot be ${show(text)}. Write a parameter's name, or a name and a value: legs=metal.`);
  return {
    parameter: cleanName(parameter),
    values: values?.split('|').map(cleanName),
    isNegated: (not === '!') !== (sign === '!='),
  };
}

export function holds({ values, isNegated }: Condition, value: unknown): boolean {
  const equals = (text: string) =>
    typeof value === 'boolean' ? readFlag(text) === value : cleanName(String(value ?? '')) === text;
  return (values?.some(equals) ?? readFlag(value) ?? Boolean(value)) !== isNegated;
}

export const BIND_KEY: KeyDefinition = {
  name: 'bind',
  isKeptOnCopies: true,
  claims: (words) => /^(visible|material|shape\..+)$/i.test(words.join('.')),
  read(spec, { key, option, value }) {
    const bind = (spec.bind ??= {});
    const text = readName(key, value);
    const [kind, ...shape] = option!.split('.');
    if (kind!.toLowerCase() === 'visible') bind.visible = readCondition(key, text);
    else if (kind!.toLowerCase() === 'material') bind.material = text;
    else bind.shapes = { ...bind.shapes, [shape.join('.')]: text };
  },
};

/** The parameters that the keys of a template's parts name. */
export function boundParameters(specs: readonly Spec[]): string[] {
  const names = specs.flatMap(({ bind = {} }) => [
    bind.visible?.parameter,
    bind.material,
    ...Object.values(bind.shapes ?? {}),
  ]);
  return [...new Set(names)].filter((name) => name !== undefined);
}
