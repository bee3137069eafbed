import type { MotionOptions } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { isVector, refuse, toEngine, toNumber } from '../glue/values.js';
import { checkbox, entity, number, sceneObject, vector } from '../inputs.js';
import { whenEntity } from './events.js';

function move(c: Context, selector: unknown, options: MotionOptions): void {
  for (const each of c.holders(selector)) {
    // A scene object outlasts the run.
    if (!c.prefab.entityOf(each)) c.keepOnce(each, 'motion', () => () => c.prefab.removeTrait(each, 'motion'));
    c.prefab.addTrait(each, 'motion', options);
  }
}

const FACE = checkbox('FACE', 'facing ahead', true);
const FRONT = 'Its front is the side that the Front view of your 3D program shows.';

export const motion = [
  puzzle({
    type: 'moveTo',
    needs: ['motion'],
    tooltip: `Sends an entity to a place, or after an object, until it is told otherwise. It stops if that object is released. ${FRONT}`,
    stacked: true,
    inputs: [
      entity('move'),
      sceneObject('TARGET', 'to', 'An object or a vector'),
      number('SPEED', 'at speed', 3),
      number('WITHIN', 'stop within', 0, 'How near to the target it arrives'),
      FACE,
    ],
    run(c, { OBJECT, TARGET, SPEED, WITHIN, FACE }) {
      const target = isVector(TARGET) ? c.position(TARGET) : c.place(TARGET);
      if (target)
        move(c, OBJECT, {
          target,
          speed: toNumber(SPEED, 'The speed') ?? 1,
          within: toNumber(WITHIN, 'The distance') ?? 0,
          face: FACE === true,
        });
    },
  }),
  puzzle({
    type: 'moveWithVelocity',
    needs: ['motion'],
    tooltip: `Keeps an entity moving by a vector in each second. ${FRONT}`,
    stacked: true,
    inputs: [entity('move'), vector('VELOCITY', 'with velocity', [1, 0, 0]), FACE],
    run(c, { OBJECT, VELOCITY, FACE }) {
      if (isVector(VELOCITY))
        move(c, OBJECT, { velocity: toEngine(c.prefab.app.scene, VELOCITY), face: FACE === true });
      else if (VELOCITY != null) refuse('bad-value', `The velocity must be a vector, not ${JSON.stringify(VELOCITY)}.`);
    },
  }),
  puzzle({
    type: 'moveForward',
    needs: ['motion'],
    tooltip: `Keeps an entity moving the way that it faces, as a bullet from a gun. ${FRONT}`,
    inputs: [entity('move'), number('SPEED', 'forward at speed', 10)],
    run: (c, { OBJECT, SPEED }) => move(c, OBJECT, { speed: toNumber(SPEED, 'The speed') ?? 0 }),
  }),
  puzzle({
    type: 'stopMoving',
    needs: ['motion'],
    tooltip: 'Ends the motion of an entity.',
    inputs: [entity('stop moving')],
    run: (c, { OBJECT }) => c.holders(OBJECT).forEach((each) => c.prefab.removeTrait(each, 'motion')),
  }),
  whenEntity(
    'whenArrived',
    'arrived',
    'when arrived',
    'Runs when an entity of an archetype reaches the target that it was moved to.',
  ),
];
