import { Bucket } from '../../common/bucket.js';
import { checkFunction } from '../../common/options.js';
import type { Section } from '../../core/api/section.js';
import type { Entity } from '../../core/entities/entity.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import type { Object3D } from '../../engine/types.js';
import { type Subject, subjectsOf } from '../spatial/index.js';
import { type TouchListener, TouchRule } from './rule.js';

/** Each returns a function that stops it. */
export interface TouchMethods {
  /** Calls the listener once as an object of `first` begins to touch one of `second`. */
  onTouch(first: Subject, second: Subject, listener: TouchListener): () => void;
  onTouchEnd(first: Subject, second: Subject, listener: TouchListener): () => void;
}

/** Each early test looks at all colliders, so a frame has only so many. */
const MOST_EARLY_TESTS = 4;

/** The touch rules of one app. */
export class TouchRules implements FeatureState {
  readonly all = new Bucket<TouchRule>();
  #world: World;
  #restored = new Set<Object3D>();
  /** Above 0 only while traits and systems run. */
  #earlyTestsLeft = 0;

  constructor(world: World) {
    this.#world = world;
  }

  beforeSystems(): void {
    if (this.#world.isPaused) return;
    this.all.each(prepareRule, undefined);
    this.#earlyTestsLeft = MOST_EARLY_TESTS;
  }

  /** An entity that a trait or a system releases has made its last move, and the frame's own test would miss that. */
  releasing({ object }: Entity): void {
    const left = this.#earlyTestsLeft;
    if (!left || !this.all.items.some((rule) => rule.hasUntestedMove(object))) return;
    this.#earlyTestsLeft = 0;
    this.all.each(updateRule, this.#restored);
    this.#earlyTestsLeft = left - 1;
  }

  afterSystems(): void {
    this.#earlyTestsLeft = 0;
    if (this.#world.isPaused) return;
    const restored = this.#restored;
    this.all.each(updateRule, restored);
    // A listener may have restored a save, whose entities have had no test yet.
    if (restored === this.#restored) restored.clear();
  }

  restored(entities: Entity[]): void {
    this.#restored = new Set(entities.map(({ object }) => object));
  }

  released({ object }: Entity): void {
    this.#restored.delete(object);
  }
}

const prepareRule = (rule: TouchRule) => rule.prepare();
const updateRule = (rule: TouchRule, restored: ReadonlySet<Object3D>) => rule.update(restored);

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
