import { checkFunction, checkOptions, fail, show } from '../../common/errors.js';
import type { Object3D } from '../../engine/types.js';
import { type DragOptions, followDrags } from '../pointer-events/drag.js';
import { Hover } from '../pointer-events/hover.js';
import { type Subject, subjectsOf } from '../spatial/subjects.js';
import { type TouchListener, TouchRule } from './rule.js';
import type { World } from '../../core/scene/world.js';
import type { Section } from '../../core/api/section.js';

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

function checkListeners(listeners: unknown[]): void {
  for (const listener of listeners) if (listener != null) checkFunction('A listener', listener);
}

export const eventsApi: Section<EventsMethods> = {
  methods: {
    onTouch: touch('onTouch', 'begin'),
    onTouchEnd: touch('onTouchEnd', 'end'),

    onHover(subject, over, out) {
      checkListeners([over, out]);
      const hover = new Hover(this, subjectsOf(this, 'onHover', subject), over, out);
      return this.steps.add({ after: () => hover.update(), end: () => hover.stop() });
    },

    onDrag(subject, options = {}) {
      checkOptions('onDrag', options, ['plane', 'start', 'move', 'drop']);
      const { plane = 'ground', ...listeners } = options;
      if (!['ground', 'view', 'none'].includes(plane))
        fail('bad-argument', `onDrag: plane must be "ground", "view" or "none", not ${show(plane)}.`);
      checkListeners(Object.values(listeners));
      return this.steps.add({ end: followDrags(this, subjectsOf(this, 'onDrag', subject), options) });
    },
  },
};
