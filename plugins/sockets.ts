/** How the inputs of a puzzle show what they hold and what fits them. */
import type { Input, NameKind } from '../puzzles/definition.js';

/** A drop-down of one of these has a sign and a colour of its own, as all three hold plain names. */
export const NAME_STYLES: Partial<Record<NameKind, { sign: string; colour: string }>> = {
  archetypes: { sign: '◆', colour: '#b8691c' },
  parameters: { sign: '●', colour: '#3f6fb5' },
  traits: { sign: '★', colour: '#a8447f' },
};

/** What fits a socket that has no note of its own, by the puzzle that the toolbox puts into it. */
const USUAL_HINTS: Record<string, string> = {
  'Prefab/thisEntity': 'An entity, a variable that holds one, or a list or group of entities',
  'Prefab/archetype': 'An archetype, or its name as text',
  'Prefab/parameter': 'A parameter, or its name as text',
  'Prefab/trait': 'A trait, or its name as text',
  'Prefab/animation': 'An animation, or its name as text',
  objectList: 'An object, or its name as text',
  materialList: 'A material, or its name as text',
  createVector: 'A vector',
  math_number: 'A number',
  text: 'Text',
};

export function hintOf(input: Input): string | undefined {
  if (input.kind !== 'value') return undefined;
  return input.about ?? (input.check ? USUAL_HINTS[input.shadow?.type ?? ''] : 'Any value');
}

export function labelOf(input: Input): string {
  const sign = input.kind === 'names' ? NAME_STYLES[input.of]?.sign : undefined;
  const fits = input.kind === 'value' && input.fits ? `(${input.fits})` : undefined;
  return [input.label, sign, fits].filter(Boolean).join(' ');
}
