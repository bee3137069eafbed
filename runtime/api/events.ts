import { checkFunction, checkOptions, fail, show } from '../common/errors.js';
import type { Object3D } from '../engine/types.js';
import { type DragOptions, followDrags } from '../events/drag.js';
import { followHover } from '../events/hover.js';
import { type Subject, subjectsOf } from '../events/subjects.js';
import { type TouchListener, TouchRule } from '../events/touches.js';
import type { World } from '../scene/world.js';
import type { Section } from './section.js';

export type { DragOptions, Subject };

/** Each returns a function that stops it. */
export interface EventsMethods {
  /** Calls the listener once as an object of `first` begins to touch one of `second`. */
  onTouch(first: Subject, second: Subject, listener: TouchListener): () => void;
  onTouchEnd(first: Subject, second: Subject, listener: TouchListener): () => void;
  onHover(subject: Subject, over?: (object: Object3D) => void, out?: (object: Object3D) => void): () => void;
  onDrag(subject: Subject, options?: DragOptions): () => void;
}

function touch(what: string, phase: 'begin' | 'end') {
  return function (this: World, first: Subject, second: Subject, listener: TouchListener) {
    checkFunction(`The listener of ${what}`, listener);
    this.adopt();
    const rule = new TouchRule(this, subjectsOf(this, what, first), subjectsOf(this, what, second), phase, listener);
    const stop = this.steps.add({ before: () => rule.prepare(), after: () => rule.update() });
    return () => {
      rule.stopped = true;
      stop();
    };
  };
}

/** `start` may return what to run in each frame. */
function withPointer(
  world: World,
  listeners: unknown[],
  start: (signal: AbortSignal) => (() => void) | void,
): () => void {
  for (const listener of listeners) if (listener != null) checkFunction('A listener', listener);
  const controller = new AbortController();
  return world.steps.add({ after: start(controller.signal) ?? undefined, end: () => controller.abort() });
}

export const eventsApi: Section<EventsMethods> = {
  methods: {
    onTouch: touch('onTouch', 'begin'),
    onTouchEnd: touch('onTouchEnd', 'end'),

    onHover(subject, over, out) {
      return withPointer(this, [over, out], (signal) =>
        followHover(this, subjectsOf(this, 'onHover', subject), signal, over, out),
      );
    },

    onDrag(subject, options = {}) {
      checkOptions('onDrag', options, ['plane', 'start', 'move', 'drop']);
      const { plane = 'ground', ...listeners } = options;
      if (!['ground', 'view', 'none'].includes(plane))
        fail('bad-argument', `onDrag: plane must be "ground", "view" or "none", not ${show(plane)}.`);
      return withPointer(this, Object.values(listeners), (signal) =>
        followDrags(this, subjectsOf(this, 'onDrag', subject), signal, options),
      );
    },
  },
};
