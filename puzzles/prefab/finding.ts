import type { Filter } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { toNumber, toText } from '../glue/values.js';
import { anyTrait, archetype, number, place, statements } from '../inputs.js';

const ANY_TRAIT = anyTrait('with trait');
const FILTER_HELP =
  'Choose an archetype, a trait, or both. With a trait alone, ordinary objects that have it count too.';

function filterOf(inputs: { ARCHETYPE: unknown; TRAIT: unknown }): Filter {
  return { archetype: toText(inputs.ARCHETYPE) || undefined, with: [toText(inputs.TRAIT) || 'transform'] };
}

/** What is near an object or a vector, but for that object itself. */
function neighbours(
  c: Context,
  inputs: Record<'ARCHETYPE' | 'TRAIT' | 'TO' | 'WITHIN', unknown>,
  limit: number,
): string[] {
  const { ARCHETYPE, TRAIT, TO, WITHIN } = inputs;
  const from = c.position(TO);
  const within = toNumber(WITHIN, 'The distance') ?? Infinity;
  if (!from || within < 0 || (ARCHETYPE == null && !toText(TRAIT))) return [];
  const [self] = typeof TO === 'string' ? c.holders(TO) : [];
  return c.prefab
    .near(from, within, { ...filterOf(inputs), limit })
    .flatMap((each) => (each === self ? [] : each.name));
}

const centre = (label: string) => ({ ...place('TO', label), shadow: { type: 'Prefab/thisEntity' } });
const WITHIN = number('WITHIN', 'within', 10, 'Empty for any distance');

export const lists = [
  puzzle({
    type: 'list',
    heading: 'list of entities',
    tooltip: `A list of the live entities, oldest first. ${FILTER_HELP}`,
    gives: 'Array',
    inputs: [archetype('list of'), ANY_TRAIT],
    run: (c, inputs) => Array.from(c.prefab.query(filterOf(inputs)), ({ name }) => name),
  }),
  puzzle({
    type: 'forEach',
    heading: 'for each entity',
    tooltip: `Runs the puzzles inside once for each live entity. It is safe to spawn and release meanwhile. ${FILTER_HELP}`,
    inputs: [archetype('for each'), ANY_TRAIT, statements()],
    run(c, inputs) {
      for (const each of c.prefab.query(filterOf(inputs))) c.call(inputs.DO, each);
    },
  }),
  puzzle({
    type: 'everyFrame',
    heading: 'every frame for each entity',
    tooltip: `Runs the puzzles inside in every frame, for each live entity. ${FILTER_HELP}`,
    inputs: [archetype('every frame for each'), ANY_TRAIT, statements()],
    run: (c, inputs) => c.subscribe(c.prefab.system(filterOf(inputs), (each) => c.call(inputs.DO, each))),
  }),
  puzzle({
    type: 'nearest',
    heading: 'nearest entity',
    needs: ['spatial'],
    tooltip: `The entity that is nearest to an object or a vector, not counting that object. Gives empty text if there is none within the distance. ${FILTER_HELP}`,
    gives: 'Object3D',
    stacked: true,
    inputs: [archetype('nearest'), ANY_TRAIT, centre('to'), WITHIN],
    run: (c, inputs) => neighbours(c, inputs, 2)[0],
  }),
  puzzle({
    type: 'allWithin',
    heading: 'all entities within a distance',
    needs: ['spatial'],
    tooltip: `A list of the entities around an object or a vector, nearest first, not counting that object. ${FILTER_HELP}`,
    gives: 'Array',
    stacked: true,
    inputs: [archetype('all'), ANY_TRAIT, WITHIN, centre('of')],
    run: (c, inputs) => neighbours(c, inputs, Infinity),
  }),
];
