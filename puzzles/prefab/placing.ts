import { isUuid } from '../../runtime/engine/graph/graph.js';
import type { PlaceOptions } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { toNumber, toText } from '../glue/values.js';
import { archetype, checkbox, choice, entity, number, OBJECTS, sceneObject, text, value } from '../inputs.js';
import { whenEntity } from './events.js';

const placing = (c: Context) =>
  [...c.prefab.query({ with: ['placeable'] })]
    .map((each) => c.prefab.getTrait(each, 'placeable'))
    .filter((each) => each.placing);

/** A request that waits for a file gives way to a later one. */
const lastRequests = new WeakMap<Context, object>();

export const placement = [
  puzzle({
    type: 'startPlacing',
    needs: ['placing'],
    tooltip:
      'Spawns a ghost that follows the pointer. A click puts it down, R turns it and Escape cancels. It is red where it would overlap, and it snaps to free sockets. A click on a placed entity picks it up again.',
    stacked: true,
    inputs: [
      {
        ...archetype('start placing'),
        check: [...OBJECTS],
        about: 'An archetype, or an entity to pick up',
        fits: 'archetype or entity',
      },
      sceneObject('SURFACES', 'on', 'An object, list or group. Empty for any mesh'),
      choice('MOUNT', 'as', [
        ['its template says', 'usual'],
        ['standing', 'floor'],
        ['hanging on a wall', 'wall'],
        ['only in a socket', 'socket'],
      ]),
      number('GRID', 'grid', 0.5, '0 for none'),
      number('TURN', 'turn by degrees', 90),
      value(
        'CHECK',
        'only where',
        ['Boolean'],
        { type: 'logic_boolean', fields: { BOOL: 'TRUE' } },
        'Asked again at each move, with the ghost as "this entity"',
      ),
    ],
    lazy: ['CHECK'],
    run(c, { ARCHETYPE, SURFACES, MOUNT, GRID, TURN, CHECK }) {
      const name = toText(ARCHETYPE);
      const existing = (/#\d+$/.test(name) || isUuid(name)) && !c.prefab.archetypeNames().includes(name);
      const what = existing ? c.entitiesOf(name)[0] : name;
      if (!what) return;
      const surfaces = c.objects(SURFACES);
      const options: PlaceOptions = {
        mount: MOUNT === 'usual' ? undefined : (MOUNT as PlaceOptions['mount']),
        surfaces: surfaces.length ? surfaces : undefined,
        grid: toNumber(GRID, 'The grid'),
        turnStep: toNumber(TURN, 'The turn'),
        check: typeof CHECK === 'function' ? (ghost) => Boolean(c.call(CHECK as never, ghost)) : undefined,
      };
      const request = {};
      lastRequests.set(c, request);
      c.whenLoaded(existing ? [] : [name], () => {
        const placed = lastRequests.get(c) === request ? c.prefab.startPlacing(what, options) : null;
        if (!existing) c.spawned(placed);
      });
    },
  }),
  whenEntity('whenPlaced', 'placed', 'when placed', 'Runs when an entity of an archetype is put down.'),
  whenEntity(
    'whenCancelled',
    'cancelled',
    'when placing cancelled',
    'Runs when placing is given up. A new entity is released afterwards; one that was picked up has gone back.',
  ),
  puzzle({
    type: 'turnPlacing',
    needs: ['placing'],
    title: 'turn what is being placed',
    tooltip: 'Turns the ghost by one step, as the R key does. For touch screens, put it on a button.',
    inputs: [],
    run: (c) => placing(c).forEach((each) => each.turn()),
  }),
  puzzle({
    type: 'cancelPlacing',
    needs: ['placing'],
    title: 'cancel placing',
    tooltip: 'Gives up placing, as the Escape key does.',
    inputs: [],
    run(c) {
      lastRequests.delete(c);
      placing(c).forEach((each) => each.cancel());
    },
  }),
  puzzle({
    type: 'ghost',
    heading: 'make a ghost',
    needs: ['placing'],
    tooltip:
      'Makes an object a see-through preview that cannot be clicked, or makes it solid again. Other users of its materials do not change.',
    inputs: [
      checkbox('ON', 'ghost', true),
      entity(''),
      number('OPACITY', 'opacity', 0.5),
      { ...text('TINT', 'tint', '', 'A CSS colour, such as #44aaff. Empty for none'), check: ['String', 'Color'] },
    ],
    run(c, { ON, OBJECT, OPACITY, TINT }) {
      for (const each of c.holders(OBJECT)) {
        const ghost = c.prefab.getTrait(each, 'ghostable');
        if (ON)
          (ghost || c.prefab.addTrait(each, 'ghostable')).show({
            opacity: toNumber(OPACITY, 'The opacity'),
            tint: toText(TINT),
          });
        else if (ghost) ghost.hide();
      }
    },
  }),
];
