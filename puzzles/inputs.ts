/** The inputs that puzzles are built from, ready-filled. */
import type { Shadow, ValueType } from './definition.js';

export function value<const N extends string>(
  name: N,
  label: string,
  check?: ValueType[],
  shadow?: Shadow,
  about?: string,
) {
  return { kind: 'value', name, label, check, shadow, about } as const;
}

export function text<const N extends string>(name: N, label: string, TEXT: string, about?: string) {
  return value(name, label, ['String'], { type: 'text', fields: { TEXT } }, about);
}

export function number<const N extends string>(name: N, label: string, NUM: number, about?: string) {
  return value(name, label, ['Number'], { type: 'math_number', fields: { NUM } }, about);
}

export function anything<const N extends string>(name: N, label: string, shadow: Shadow) {
  return value(name, label, undefined, shadow);
}

export function checkbox<const N extends string>(
  name: N,
  label: string,
  checked: boolean,
  carries?: readonly string[],
) {
  return { kind: 'checkbox', name, label, checked, carries } as const;
}

export function choice<const N extends string>(name: N, label: string, options: [label: string, value: string][]) {
  return { kind: 'choice', name, label, options } as const;
}

export function statements(label = 'do') {
  return { kind: 'statements', name: 'DO', label } as const;
}

export const OBJECTS: ValueType[] = ['Object3D', 'String', 'Array'];

export function sceneObject<const N extends string>(name: N, label: string, about?: string) {
  return value(name, label, OBJECTS, { type: 'objectList' }, about);
}

export const entity = (label: string) => value('OBJECT', label, OBJECTS, { type: 'Prefab/thisEntity' });
export const archetype = (label: string) => value('ARCHETYPE', label, ['String'], { type: 'Prefab/archetype' });
export const trait = (label: string) => value('TRAIT', label, ['String'], { type: 'Prefab/trait' });
