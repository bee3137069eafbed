import type { Filter } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import { readPath, refuse, toNumber, toText } from '../glue/values.js';
import { anything, archetype, checkbox, entity, number, OBJECTS, statements, text, trait, value } from '../inputs.js';

export const entities = [
  puzzle({
    type: 'thisEntity',
    title: 'this entity',
    tooltip:
      'The entity of the "when" or "for each" puzzle around this one. It stays right inside timers and procedures.',
    gives: 'Object3D',
    inputs: [],
    tellIfStored: true,
    // Inside a handler it is that handler's own argument; in a procedure, that of the handler that is running.
    code: "(typeof $entity === 'string' ? $entity : %CALL)",
    run(c, inputs) {
      // A variable may hold it, to ask whether there is one.
      if (c.current || 'isStored' in inputs) return c.current;
      refuse(
        'bad-argument',
        'It is empty here: only the "when" and "for each" puzzles of Prefab give it an entity. Inside the stock "when clicked" use "picked object", or use "when clicked on" from Prefab.',
      );
    },
  }),
  puzzle({
    type: 'archetypeOf',
    tooltip: 'The name of the archetype of an entity, or empty text for any other object.',
    gives: 'String',
    inputs: [entity('archetype of')],
    run: (c, { OBJECT }) => c.prefab.archetypeOf(c.prefab.entityOf(c.object(OBJECT))),
  }),
  puzzle({
    type: 'getParameter',
    tooltip: 'One of the parameters of an entity. Dots reach inside: health.max.',
    gives: 'any',
    inputs: [text('KEY', 'get parameter', 'health.max'), entity('of')],
    run(c, { KEY, OBJECT }) {
      const [first] = c.entitiesOf(OBJECT);
      return first && toText(KEY) ? readPath(c.prefab.params(first), toText(KEY).split('.')) : undefined;
    },
  }),
  puzzle({
    type: 'setParameter',
    tooltip: 'Changes a parameter of an entity, or of each in a list. Other entities keep their own.',
    inputs: [
      text('KEY', 'set parameter', 'health.max'),
      entity('of'),
      anything('VALUE', 'to', { type: 'math_number', fields: { NUM: 100 } }),
    ],
    run(c, { KEY, OBJECT, VALUE }) {
      if (toText(KEY) && VALUE !== null)
        for (const each of c.entitiesOf(OBJECT)) c.prefab.setParams(each, { [toText(KEY)]: VALUE });
    },
  }),
  puzzle({
    type: 'playAnimation',
    tooltip:
      'Plays an animation of one entity from its start, leaving the other copies alone. An empty name plays all of its animations.',
    inputs: [
      text('NAME', 'play animation', ''),
      entity('of'),
      number('SPEED', 'at speed', 1),
      checkbox('LOOP', 'loop', false),
    ],
    run(c, { NAME, OBJECT, SPEED, LOOP }) {
      const options = { loop: LOOP === true, speed: toNumber(SPEED, 'The speed') };
      for (const each of c.entitiesOf(OBJECT)) c.prefab.playAnimation(each, toText(NAME) || undefined, options);
    },
  }),
  puzzle({
    type: 'stopAnimation',
    tooltip: 'Stops an animation of one entity. An empty name stops all of its animations.',
    inputs: [text('NAME', 'stop animation', ''), entity('of')],
    run(c, { NAME, OBJECT }) {
      for (const each of c.entitiesOf(OBJECT)) c.prefab.stopAnimation(each, toText(NAME) || undefined);
    },
  }),
];

const ANY_TRAIT = { ...trait('with trait'), shadow: { type: 'Prefab/trait', fields: { NAME: '' } } };
const FILTER_HELP =
  'Choose an archetype, a trait, or both. With a trait alone, ordinary objects that have it count too.';

function filterOf(inputs: { ARCHETYPE: unknown; TRAIT: unknown }): Filter {
  return { archetype: toText(inputs.ARCHETYPE) || undefined, with: [toText(inputs.TRAIT) || 'transform'] };
}

export const lists = [
  puzzle({
    type: 'list',
    tooltip: `A list of the live entities, oldest first. ${FILTER_HELP}`,
    gives: 'Array',
    inputs: [archetype('list of'), ANY_TRAIT],
    run: (c, inputs) => Array.from(c.prefab.query(filterOf(inputs)), ({ name }) => name),
  }),
  puzzle({
    type: 'forEach',
    tooltip: `Runs the puzzles inside once for each live entity. It is safe to spawn and release meanwhile. ${FILTER_HELP}`,
    inputs: [archetype('for each'), ANY_TRAIT, statements()],
    run(c, inputs) {
      for (const each of c.prefab.query(filterOf(inputs))) c.call(inputs.DO, each);
    },
  }),
  puzzle({
    type: 'everyFrame',
    tooltip: `Runs the puzzles inside in every frame, for each live entity. ${FILTER_HELP}`,
    inputs: [archetype('every frame for each'), ANY_TRAIT, statements()],
    run: (c, inputs) => c.subscribe(c.prefab.system(filterOf(inputs), (each) => c.call(inputs.DO, each))),
  }),
  puzzle({
    type: 'nearest',
    tooltip:
      'The object with a trait that is nearest to an object or a vector, not counting that object. Gives empty text if there is none within the distance.',
    gives: 'Object3D',
    inputs: [
      trait('nearest with trait'),
      value('TO', 'to', OBJECTS, { type: 'Prefab/thisEntity' }),
      number('WITHIN', 'within', 10, 'Empty for any distance'),
    ],
    run(c, { TRAIT, TO, WITHIN }) {
      const from = c.position(TO);
      if (!from || !toText(TRAIT)) return undefined;
      const [self] = typeof TO === 'string' ? c.holders(TO) : [];
      const within = toNumber(WITHIN, 'The distance') ?? Infinity;
      if (within < 0) return undefined;
      return c.prefab.near(from, within, { with: [toText(TRAIT)], limit: 2 }).find((each) => each !== self)?.name;
    },
  }),
];
