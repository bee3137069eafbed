import type { Motion, MotionOptions, Object3D } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { isVector, refuse, toEngine, toNumber } from '../glue/values.js';
import { checkbox, entity, number, place, sceneObject, vector } from '../inputs.js';
import { whenEntity } from './events.js';

/** The app may have a plain value of its own under that name. */
function motionOf(c: Context, object: Object3D): Motion | undefined {
  const motion = c.prefab.getTrait(object, 'motion');
  return typeof motion?.update === 'function' ? motion : undefined;
}

/** The ground and the distance from others hold through all later moves. */
function move(c: Context, objects: Object3D[], options: MotionOptions): void {
  for (const each of objects) {
    const { on, apart } = motionOf(c, each) ?? {};
    // A scene object outlasts the run.
    if (!c.prefab.entityOf(each)) c.keepOnce(each, 'motion', () => () => c.prefab.removeTrait(each, 'motion'));
    c.prefab.addTrait(each, 'motion', { space: 'world', on: on ?? undefined, apart: apart || undefined, ...options });
  }
}

/** For "add trait": a dictionary that only pauses or adjusts a motion changes the one that is there. Returns true if it has. */
export function adjustMotion(c: Context, object: Object3D, trait: string, value: unknown): boolean {
  const keys = typeof value === 'object' && value ? Object.keys(value) : [];
  const isAdjustment = keys.length > 0 && keys.every((key) => ['paused', 'loop', 'on', 'apart'].includes(key));
  const motion = trait === 'motion' && isAdjustment ? motionOf(c, object) : undefined;
  motion?.load({ ...motion.save(), ...(value as object) } as never);
  return motion !== undefined;
}

/** A list of vectors and objects, or one object that is a curve or has the stops as its children. */
function toPath(c: Context, value: unknown): MotionOptions['path'] {
  const isList = Array.isArray(value) && !['GROUP', 'ALL_OBJECTS'].includes(value[0] as string);
  if (!isList) return Array.isArray(value) ? c.objects(value) : c.place(value);
  const stops = value.flatMap((stop) => (isVector(stop) ? [c.position(stop)!] : (c.place(stop) ?? [])) as never[]);
  return stops.length ? stops : refuse('bad-value', 'The path is an empty list. Give it objects or vectors.');
}

const FACE = checkbox('FACE', 'facing ahead', true);
const FRONT = 'Its front is the side that the Front view of your 3D program shows.';

export const motion = [
  puzzle({
    type: 'moveTo',
    heading: 'move … to …',
    needs: ['motion'],
    tooltip: `Sends an entity to a place, or after an object, until it is told otherwise. It stops if that object is released. ${FRONT}`,
    stacked: true,
    inputs: [
      entity('move'),
      place('TARGET', 'to', 'An object or a vector, or a list of those to visit in turn'),
      number('SPEED', 'at speed', 3),
      number('WITHIN', 'stop within', 0, 'How near to the target it arrives'),
      FACE,
    ],
    run(c, { OBJECT, TARGET, SPEED, WITHIN, FACE }) {
      const isPath = Array.isArray(TARGET) && !isVector(TARGET);
      const path = isPath ? toPath(c, TARGET) : undefined;
      const target = isPath ? undefined : isVector(TARGET) ? c.position(TARGET) : c.place(TARGET);
      if (target ?? path)
        move(c, c.holders(OBJECT), {
          target,
          path,
          speed: toNumber(SPEED, 'The speed') ?? 1,
          within: toNumber(WITHIN, 'The distance') ?? 0,
          face: FACE === true,
        });
    },
  }),
  puzzle({
    type: 'moveAlong',
    heading: 'move … along …',
    needs: ['motion'],
    tooltip: `Sends an entity along a path. "When arrived" runs at its end. ${FRONT}`,
    stacked: true,
    inputs: [
      entity('move'),
      {
        ...sceneObject(
          'PATH',
          'along',
          'A list of objects or vectors, a curve with Line Rendering, or an object whose children are the stops',
        ),
        fits: 'list or curve',
      },
      number('SPEED', 'at speed', 2),
      checkbox('LOOP', 'in a loop', false),
      FACE,
    ],
    run(c, { OBJECT, PATH, SPEED, LOOP, FACE }) {
      const path = toPath(c, PATH);
      const speed = toNumber(SPEED, 'The speed') ?? 1;
      if (path) move(c, c.holders(OBJECT), { path, speed, loop: LOOP === true, face: FACE === true });
    },
  }),
  puzzle({
    type: 'walkOn',
    heading: 'let … walk on …',
    needs: ['motion'],
    tooltip:
      'Keeps an entity standing on a surface, and away from other entities that have this puzzle. It holds for all later moves.',
    stacked: true,
    inputs: [
      entity('let'),
      sceneObject('ON', 'walk on', 'An object, list or group. Empty for none'),
      number('APART', 'keeping apart by', 0.6, '0 lets them walk through each other'),
    ],
    run(c, { OBJECT, ON, APART }) {
      const surfaces = c.objects(ON);
      const walking = { on: surfaces.length ? surfaces : null, apart: toNumber(APART, 'The distance') ?? 0 };
      for (const each of c.holders(OBJECT))
        if (!adjustMotion(c, each, 'motion', walking)) move(c, [each], { speed: 0, ...walking });
    },
  }),
  puzzle({
    type: 'moveWithVelocity',
    heading: 'move … with velocity …',
    needs: ['motion'],
    tooltip: `Keeps an entity moving by a vector in each second. ${FRONT}`,
    stacked: true,
    inputs: [entity('move'), vector('VELOCITY', 'with velocity', [1, 0, 0]), FACE],
    run(c, { OBJECT, VELOCITY, FACE }) {
      if (isVector(VELOCITY))
        move(c, c.holders(OBJECT), { velocity: toEngine(c.prefab.app.scene, VELOCITY), face: FACE === true });
      else if (VELOCITY != null) refuse('bad-value', `The velocity must be a vector, not ${JSON.stringify(VELOCITY)}.`);
    },
  }),
  puzzle({
    type: 'moveForward',
    heading: 'move … forward',
    needs: ['motion'],
    tooltip: `Keeps an entity moving the way that it faces, as a bullet from a gun. ${FRONT}`,
    inputs: [entity('move'), number('SPEED', 'forward at speed', 10)],
    run: (c, { OBJECT, SPEED }) => move(c, c.holders(OBJECT), { speed: toNumber(SPEED, 'The speed') ?? 0 }),
  }),
  puzzle({
    type: 'stopMoving',
    needs: ['motion'],
    tooltip: 'Ends the motion of an entity. One that walks keeps standing on its ground.',
    inputs: [entity('stop moving')],
    run(c, { OBJECT }) {
      for (const each of c.holders(OBJECT)) {
        const { on, apart } = motionOf(c, each) ?? {};
        if (on || apart) move(c, [each], { speed: 0 });
        else c.prefab.removeTrait(each, 'motion');
      }
    },
  }),
  puzzle({
    type: 'pause',
    needs: ['pausing'],
    title: 'pause entities',
    tooltip:
      'Stops the motions, lifetimes, touches and animations of all entities, and "every frame for each". The camera and clicks still work.',
    inputs: [],
    run(c) {
      c.keepOnce(c.prefab.app.scene!, 'pause', () => () => c.prefab.resume());
      c.prefab.pause();
    },
  }),
  puzzle({
    type: 'resume',
    needs: ['pausing'],
    title: 'resume entities',
    tooltip: 'Lets entities go on after "pause entities".',
    inputs: [],
    run: (c) => c.prefab.resume(),
  }),
  whenEntity(
    'whenArrived',
    'arrived',
    'when arrived',
    'Runs when an entity of an archetype reaches the target that it was moved to.',
  ),
];
