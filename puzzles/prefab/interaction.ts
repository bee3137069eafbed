import type { DragOptions } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import { toSubject } from '../glue/subjects.js';
import { fromEngine, refuse } from '../glue/values.js';
import { branch, choice, statements, subject } from '../inputs.js';

function whenTouching(type: string, method: 'onTouch' | 'onTouchEnd', label: string, tooltip: string) {
  return puzzle({
    type,
    needs: ['touch'],
    heading: `when … ${label} …`,
    tooltip,
    stacked: true,
    inputs: [subject('FIRST', 'when'), subject('SECOND', label), { ...statements(), hasOther: true }],
    run(c, { FIRST, SECOND, DO }) {
      c.subscribeInEachScene(() => {
        const first = toSubject(c, FIRST);
        const second = toSubject(c, SECOND);
        return first && second && c.prefab[method](first, second, (a, b) => c.fire(DO, a, b));
      });
    },
  });
}

export const interaction = [
  whenTouching(
    'whenTouches',
    'onTouch',
    'touches',
    'Runs once when two objects begin to touch, also for entities that spawn later and for fast bullets. The first is "this entity", the second "the other". It needs no physics.',
  ),
  whenTouching(
    'whenStopsTouching',
    'onTouchEnd',
    'stops touching',
    'Runs when two objects stop touching. It does not run when one of them is released.',
  ),
  puzzle({
    type: 'theOther',
    title: 'the other',
    tooltip:
      'The second of the two objects in "when … touches" or "stops touching". In a socket event, it is the entity that has the socket.',
    gives: 'Object3D',
    inputs: [],
    tellIfStored: true,
    code: "(typeof $other === 'string' ? $other : %CALL)",
    run: (c, inputs) =>
      c.other || 'isStored' in inputs
        ? c.other
        : refuse('bad-argument', 'It is empty here. Put it inside "when … touches".'),
  }),
  puzzle({
    type: 'whenHovered',
    needs: ['pointerEvents'],
    tooltip:
      'Runs when the mouse moves onto an entity, and when it leaves. This includes entities that spawn later. A finger hovers while it is down.',
    inputs: [subject('SUBJECT', 'when hovering over'), branch('OVER', 'over'), branch('OUT', 'out')],
    run(c, { SUBJECT, OVER, OUT }) {
      c.subscribeInEachScene(() => {
        const what = toSubject(c, SUBJECT);
        return (
          what &&
          c.prefab.onHover(
            what,
            (each) => c.fire(OVER, each),
            (each) => c.fire(OUT, each),
          )
        );
      });
    },
  }),
  puzzle({
    type: 'whenDragged',
    needs: ['pointerEvents'],
    tooltip:
      'Lets the mouse or a finger drag entities, also those that spawn later. The camera stands still during a drag.',
    stacked: true,
    inputs: [
      subject('SUBJECT', 'when dragging'),
      choice('PLANE', 'move it', [
        ['level', 'ground'],
        ['across the view', 'view'],
        ['not at all', 'none'],
      ]),
      branch('START', 'start'),
      branch('MOVE', 'move'),
      branch('DROP', 'drop'),
    ],
    run(c, { SUBJECT, PLANE, START, MOVE, DROP }) {
      const options: DragOptions = {
        plane: PLANE as DragOptions['plane'],
        start: (each) => c.fire(START, each),
        move: (each) => c.fire(MOVE, each),
        drop: (each) => c.fire(DROP, each),
      };
      c.subscribeInEachScene(() => {
        const what = toSubject(c, SUBJECT);
        return what && c.prefab.onDrag(what, options);
      });
    },
  }),
  puzzle({
    type: 'clickedPoint',
    needs: ['pointer'],
    title: 'clicked point',
    tooltip: 'The place on a surface that was last clicked or tapped, as a vector. An empty list if nothing was hit.',
    gives: 'Array',
    inputs: [],
    run(c) {
      const pick = c.picked();
      return pick && fromEngine(c.prefab.app.scene, pick.point);
    },
  }),
];
