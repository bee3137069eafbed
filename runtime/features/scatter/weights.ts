import { checkName, isData } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';

/** From a name, a list of names, or weights by name. They are sorted, so that the order they came in changes no place. */
export function checkWeights(archetypes: unknown): [name: string, weight: number][] {
  const entries = isData(archetypes) ? Object.entries(archetypes) : [archetypes].flat().map((name) => [name, 1]);
  const weights = new Map<string, number>();
  for (const [given, weight] of entries) {
    const name = checkName('scatter: an archetype', given);
    if (typeof weight !== 'number' || !(weight >= 0 && weight < Infinity))
      fail('bad-value', `scatter: the weight of ${show(name)} must be a number from 0 up, not ${show(weight)}.`);
    if (weight) weights.set(name, (weights.get(name) ?? 0) + weight);
  }
  if (!weights.size) fail('bad-value', 'scatter needs an archetype with a weight above 0.');
  return [...weights].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Reads "tree", "tree, bush" or "tree: 3, bush: 1". */
export function parseWeights(text: string): Record<string, number> {
  const items = text.split(/[,;]/).filter((item) => item.trim());
  return Object.fromEntries(
    items.map((item) => {
      const [, name, weight] = /^(.*?)(?::\s*(\d*\.?\d+))?\s*$/s.exec(item)!;
      return [name!.trim(), Number(weight ?? 1)];
    }),
  );
}
