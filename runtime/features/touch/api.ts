import { Bucket } from '../../common/bucket.js';
import { checkFunction } from '../../common/options.js';
import type { Section } from '../../core/api/section.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { type Subject, subjectsOf } from '../spatial/index.js';
import { type TouchListener, TouchRule } from './rule.js';

/** Each returns a function that stops it. */
export interface TouchMethods {
  /** Calls the listener once as an object of `first` begins to touch one of `second`. */
  onTouch(first: Subject, second: Subject, listener: TouchListener): () => void;
  onTouchEnd(first: Subject, second: Subject, listener: TouchListener): () => void;
}

/** The touch rules of one app. */
export class TouchRules implements FeatureState {
  readonly all = new Bucket<TouchRule>();

  beforeSystems(): void {
    this.all.each(prepareRule, undefined);
  }

  afterSystems(): void {
    this.all.each(updateRule, undefined);
  }
}

const prepareRule = (rule: TouchRule) => rule.prepare();
const updateRule = (rule: TouchRule) => rule.update();

function methodFor(name: string, phase: 'begin' | 'end') {
  return function (this: World, first: Subject, second: Subject, listener: TouchListener) {
    checkFunction(`The listener of ${name}`, listener);
    this.adopt();
    const { all } = this.get(TouchRules);
    const rule = new TouchRule(this, subjectsOf(this, name, first), subjectsOf(this, name, second), phase, listener);
    all.add(rule);
    return () => {
      rule.stopped = true;
      all.delete(rule);
    };
  };
}

export const touchApi: Section<TouchMethods> = {
  methods: { onTouch: methodFor('onTouch', 'begin'), onTouchEnd: methodFor('onTouchEnd', 'end') },
};
