import { isZUp } from '../../runtime/engine/graph/props.js';
import type { Object3D, RowOptions } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { isVector, refuse, toDictionary, toEngine, toNumber, toText } from '../glue/values.js';
import {
  archetype,
  checkbox,
  choice,
  entity,
  number,
  place,
  sceneObject,
  statements,
  text,
  vector,
} from '../inputs.js';
import { parameters } from './spawning.js';

function whenSocket(type: string, event: 'socketConnected' | 'socketDisconnected', label: string, tooltip: string) {
  return puzzle({
    type,
    needs: ['sockets'],
    tooltip,
    inputs: [archetype(label), { ...statements(), hasOther: true }],
    run(c, { ARCHETYPE, DO }) {
      const name = toText(ARCHETYPE);
      const listener = (plugged: Object3D, socket: Object3D) =>
        (!name || c.prefab.archetypeOf(plugged) === name) && c.fire(DO, plugged, c.prefab.entityOf(socket) ?? socket);
      c.subscribe(c.prefab.on(event, listener));
    },
  });
}

export const connecting = [
  puzzle({
    type: 'connectSocket',
    heading: 'plug into a socket',
    needs: ['sockets'],
    tooltip:
      'Puts the plug of an entity into a socket. From then on it moves with that socket. Placing and dragging do this by themselves.',
    inputs: [entity('plug'), sceneObject('SOCKET', 'into', 'A socket, or an entity whose first free socket is taken')],
    run(c, { OBJECT, SOCKET }) {
      const socket = c.object(SOCKET);
      for (const each of socket ? c.entitiesOf(OBJECT) : []) c.prefab.connect(each, socket!);
    },
  }),
  puzzle({
    type: 'disconnectSocket',
    needs: ['sockets'],
    tooltip: 'Takes an entity out of its socket, and leaves it where it is.',
    inputs: [entity('unplug')],
    run(c, { OBJECT }) {
      for (const each of c.entitiesOf(OBJECT)) c.prefab.disconnect(each);
    },
  }),
  puzzle({
    type: 'connectedEntities',
    heading: 'connected entities',
    needs: ['sockets'],
    tooltip:
      'A list of the entities that are in the sockets of an entity, or of the one that it is plugged into, or of both.',
    gives: 'Array',
    inputs: [
      choice('WHICH', 'entities', [
        ['connected to', 'both'],
        ['in the sockets of', 'plugged'],
        ['holding', 'holder'],
      ]),
      entity(''),
    ],
    run: (c, { WHICH, OBJECT }) =>
      c.entitiesOf(OBJECT).flatMap((each) =>
        c.prefab.connections(each).flatMap(({ entity: plugged, holder }) => {
          const [kind, other] = plugged === each ? ['holder', holder] : ['plugged', plugged];
          return other && [kind, 'both'].includes(WHICH) ? other.name : [];
        }),
      ),
  }),
  whenSocket(
    'whenSocketConnected',
    'socketConnected',
    'when connected to a socket',
    'Runs when an entity of an archetype is plugged into a socket. "The other" is the entity that has the socket.',
  ),
  whenSocket(
    'whenSocketDisconnected',
    'socketDisconnected',
    'when disconnected from a socket',
    'Runs when an entity of an archetype leaves its socket. "The other" is the entity that has the socket.',
  ),
];

const NAME = text('NAME', 'as the row', 'fence', 'Run the puzzle again with the same name to change the row');

function placeOf(c: Context, at: unknown): Object3D | number[] | undefined {
  return isVector(at) ? toEngine(c.prefab.app.scene, at) : c.place(at);
}

/** The editor's Run takes back a row that puzzles have made, and puts an authored one back as it was. */
function repeat(c: Context, { ARCHETYPE, NAME: NAMED, OVERRIDES }: Record<string, unknown>, options: RowOptions): void {
  const name = toText(NAMED) || `${toText(ARCHETYPE)}.row`;
  if (!toText(ARCHETYPE)) return;
  c.keepOnce(c.prefab.app.scene!, `row ${name}`, () => {
    const { archetype: authored, options: before } = c.prefab.row(name) ?? {};
    return () => (authored ? c.prefab.repeat(authored, { ...before, name }) : c.prefab.row(name)?.remove());
  });
  c.prefab.repeat(toText(ARCHETYPE), { ...options, name, overrides: toDictionary(OVERRIDES) });
}

export const rows = [
  puzzle({
    type: 'repeatAlong',
    heading: 'repeat in a row',
    needs: ['rows'],
    tooltip:
      'Puts copies in a row, between two places or along a curve. When it runs again, as from a slider, it moves the copies that are there, and adds or releases only the difference.',
    stacked: true,
    inputs: [
      archetype('repeat'),
      {
        ...place('FROM', 'from', 'An object or a vector. If "to" is empty, a curve or a list of objects'),
        fits: 'object, vector or curve',
      },
      place('TO', 'to'),
      choice('BY', '', [
        ['so many', 'count'],
        ['this far apart', 'spacing'],
        ['at most this far apart, to the end', 'fit'],
      ]),
      number('AMOUNT', '', 5),
      checkbox('TURN', 'turned along it', true),
      parameters('OVERRIDES'),
      NAME,
    ],
    run(c, inputs) {
      const { FROM, TO, BY, TURN } = inputs;
      const amount = toNumber(inputs.AMOUNT, 'The count or the distance');
      const to = placeOf(c, TO);
      const stops = isVector(FROM) ? [] : c.objects(FROM);
      if (amount === undefined || (!to && !stops.length)) return;
      const shape = to ? { from: placeOf(c, FROM) ?? [0, 0, 0], to } : { along: stops.length > 1 ? stops : stops[0] };
      const measure = BY === 'count' ? { count: Math.round(amount) } : { spacing: amount, fit: BY === 'fit' };
      repeat(c, inputs, { ...shape, ...measure, turn: TURN === true });
    },
  }),
  puzzle({
    type: 'repeatInGrid',
    needs: ['rows'],
    tooltip:
      'Puts copies in a grid. The grid has the axes of the object that it starts at. When it runs again, it changes only the difference.',
    stacked: true,
    inputs: [
      archetype('repeat in a grid'),
      place('FROM', 'from'),
      vector('COUNTS', 'so many', [3, 2, 1]),
      vector('SPACING', 'this far apart', [1, 1, 1]),
      parameters('OVERRIDES'),
      NAME,
    ],
    run(c, inputs) {
      const { scene } = c.prefab.app;
      const { COUNTS, SPACING } = inputs;
      if (!isVector(COUNTS) || !isVector(SPACING)) return;
      const [x = 1, y = 1, z = 1] = COUNTS.map((count) => (count === '' ? 1 : Math.round(count)));
      const grid = isZUp(scene) ? [x, z, y] : [x, y, z];
      repeat(c, inputs, { from: placeOf(c, inputs.FROM), grid, spacing: toEngine(scene, SPACING) });
    },
  }),
  puzzle({
    type: 'rowEntities',
    heading: 'entities of a row',
    needs: ['rows'],
    tooltip: 'A list of the copies of a row, in order. It is empty if there is no such row.',
    gives: 'Array',
    inputs: [text('NAME', 'entities of the row', 'fence')],
    run: (c, inputs) =>
      toText(inputs.NAME) ? c.prefab.row(toText(inputs.NAME))?.entities.map(({ name }) => name) : [],
  }),
  puzzle({
    type: 'removeRow',
    heading: 'remove a row',
    needs: ['rows'],
    tooltip: 'Releases the copies of a row, and ends it.',
    inputs: [text('NAME', 'remove the row', 'fence')],
    run(c, inputs) {
      const name = toText(inputs.NAME);
      if (name)
        (
          c.prefab.row(name) ?? refuse('unknown-object', `There is no row ${JSON.stringify(name)}. Check its name.`)
        ).remove();
    },
  }),
];
