import { puzzle } from '../definition.js';
import { readPath, refuse, toNumber, toText } from '../glue/values.js';
import { anything, entity, names, number, parameter, sceneObject } from '../inputs.js';

export const entities = [
  puzzle({
    type: 'thisEntity',
    needs: ['pointer'],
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
    heading: 'archetype of an entity',
    tooltip: 'The name of the archetype of an entity, or empty text for any other object.',
    gives: 'String',
    inputs: [entity('archetype of')],
    run: (c, { OBJECT }) => c.prefab.archetypeOf(c.prefab.entityOf(c.object(OBJECT))),
  }),
  puzzle({
    type: 'getParameter',
    tooltip: 'One of the parameters of an entity. Dots reach inside: health.max.',
    gives: 'any',
    inputs: [parameter('get parameter'), entity('of')],
    run(c, { KEY, OBJECT }) {
      const [first] = c.entitiesOf(OBJECT);
      return first && toText(KEY) ? readPath(c.prefab.params(first), toText(KEY).split('.')) : undefined;
    },
  }),
  puzzle({
    type: 'setParameter',
    tooltip: 'Changes a parameter of an entity, or of each in a list. Other entities keep their own.',
    inputs: [
      parameter('set parameter'),
      entity('of'),
      anything('VALUE', 'to', { type: 'math_number', fields: { NUM: 100 } }),
    ],
    run(c, { KEY, OBJECT, VALUE }) {
      if (toText(KEY) && VALUE !== null)
        for (const each of c.entitiesOf(OBJECT)) c.prefab.setParams(each, { [toText(KEY)]: VALUE });
    },
  }),
  puzzle({
    type: 'changeParameter',
    tooltip: 'Adds a number to a parameter of an entity, or of each entity in a list. A missing parameter counts as 0.',
    inputs: [parameter('change parameter'), entity('of'), number('BY', 'by', -1)],
    run(c, { KEY, OBJECT, BY }) {
      const key = toText(KEY);
      const by = toNumber(BY, 'The change');
      for (const each of key && by !== undefined ? c.entitiesOf(OBJECT) : []) {
        const now = toNumber(readPath(c.prefab.params(each), key.split('.')), `The parameter ${key} of ${each.name}`);
        c.prefab.setParams(each, { [key]: (now ?? 0) + by! });
      }
    },
  }),
  puzzle({
    type: 'parameter',
    heading: 'parameter name',
    tooltip: 'A parameter that the scene uses. For another, put a text puzzle in its place.',
    gives: 'String',
    inputs: [names('parameters', 'no parameter')],
    code: '%NAME',
  }),
  puzzle({
    type: 'part',
    heading: 'part of an entity',
    tooltip: "One entity's own copy of an object inside its template, such as its gun.",
    gives: 'Object3D',
    inputs: [names('parts', 'no part', 'part'), entity('of')],
    run(c, { NAME, OBJECT }) {
      const [first] = c.entitiesOf(OBJECT);
      return first && NAME ? c.prefab.part(first, NAME).name : undefined;
    },
  }),
  puzzle({
    type: 'entityOf',
    heading: 'entity that has a part',
    needs: ['pointer'],
    tooltip:
      'The entity that an object is part of, such as the stock "picked object". Empty text for any other object.',
    gives: 'Object3D',
    inputs: [sceneObject('OBJECT', 'entity that has the part')],
    run: (c, { OBJECT }) => c.prefab.entityOf(c.object(OBJECT))?.name,
  }),
];
