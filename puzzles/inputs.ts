/** The inputs that puzzles are built from, ready-filled. */
import type { NameKind, Shadow, ValueType } from './definition.js';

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

export function branch<const N extends string>(name: N, label: string) {
  return { kind: 'statements', name, label } as const;
}

export const statements = (label = 'do') => branch('DO', label);

/** A drop-down of names from the scene. `empty` is the label of the choice of none. */
export function names(of: NameKind, empty: string, label = '') {
  return { kind: 'names', name: 'NAME', label, of, empty } as const;
}

export const OBJECTS: ValueType[] = ['Object3D', 'String', 'Array'];

export function sceneObject<const N extends string>(name: N, label: string, about?: string) {
  return value(name, label, OBJECTS, { type: 'objectList' }, about);
}

/** A socket for a place in the scene. */
export function place<const N extends string>(name: N, label: string, about = 'An object or a vector') {
  return { ...sceneObject(name, label, about), fits: 'object or vector' };
}

export const entity = (label: string) => value('OBJECT', label, OBJECTS, { type: 'Prefab/thisEntity' });
export const archetype = (label: string) => value('ARCHETYPE', label, ['String'], { type: 'Prefab/archetype' });
export const trait = (label: string) => value('TRAIT', label, ['String'], { type: 'Prefab/trait' });

export const anyTrait = (label: string) => ({
  ...trait(label),
  shadow: { type: 'Prefab/trait', fields: { NAME: '' } },
});

export const parameter = (label: string) => value('KEY', label, ['String'], { type: 'Prefab/parameter' });

export const animation = (label: string) => value('NAME', label, ['String'], { type: 'Prefab/animation' });

export function vector<const N extends string>(name: N, label: string, xyz: number[], about?: string) {
  const inputs = Object.fromEntries(xyz.map((NUM, i) => ['XYZ'[i]!, { type: 'math_number', fields: { NUM } }]));
  return value(name, label, ['Array'], { type: 'createVector', inputs }, about);
}

/** What an event is about. The generated code says whether the puzzle in it is an archetype or a trait. */
export function subject<const N extends string>(name: N, label: string) {
  return {
    ...value(name, label, OBJECTS, { type: 'Prefab/archetype' }, 'An archetype, a trait, or an object, list or group'),
    fits: 'archetype, trait or object',
    isSubject: true,
  };
}
