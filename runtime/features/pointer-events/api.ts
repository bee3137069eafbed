import { Bucket } from '../../common/bucket.js';
import { checkFunction, checkOptions, oneOf, orNull } from '../../common/options.js';
import type { Section } from '../../core/api/section.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { Object3D } from '../../engine/types.js';
import { type Subject, subjectsOf } from '../spatial/index.js';
import { type DragOptions, followDrags } from './drag.js';
import { Hover } from './hover.js';

/** Each returns a function that stops it. */
export interface PointerEventsMethods {
  onHover(subject: Subject, over?: (object: Object3D) => void, out?: (object: Object3D) => void): () => void;
  onDrag(subject: Subject, options?: DragOptions): () => void;
}

/** The hovers of one app. */
export class Hovers implements FeatureState {
  readonly all = new Bucket<Hover>();

  afterSystems(): void {
    this.all.each(updateHover, undefined);
  }
}

const updateHover = (hover: Hover) => hover.update();
const checkListener = orNull(checkFunction);
const DRAG_OPTIONS = {
  plane: oneOf(['ground', 'view', 'none']),
  start: checkListener,
  move: checkListener,
  drop: checkListener,
};

export const pointerEventsApi: Section<PointerEventsMethods> = {
  methods: {
    onHover(subject, over, out) {
      checkOptions('onHover', { over, out }, { over: checkListener, out: checkListener });
      const { all } = this.get(Hovers);
      const hover = new Hover(this, subjectsOf(this, 'onHover', subject), over, out);
      all.add(hover);
      return () => {
        all.delete(hover);
        hover.stop();
      };
    },

    onDrag(subject, options = {}) {
      checkOptions('onDrag', options, DRAG_OPTIONS);
      return followDrags(this, subjectsOf(this, 'onDrag', subject), options);
    },
  },
};
