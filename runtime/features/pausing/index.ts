/** Stops the time of entities, while the view goes on. */
import { defineFeature } from '../../core/api/feature.js';
import type { Section } from '../../core/api/section.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { hookMixer } from '../../engine/app/animation.js';
import type { Mixer } from '../../engine/types.js';

export interface PausingMethods {
  /** Stops traits, systems, touches and the clips of entities. The camera, the pointer and other clips go on. */
  pause(): void;
  resume(): void;
  isPaused(): boolean;
}

class Pausing implements FeatureState {
  #world: World;
  #hooked = new WeakSet<Mixer>();

  constructor(world: World) {
    this.#world = world;
  }

  /** Each scene has a mixer of its own, and it may be made at any time. */
  beginFrame(): void {
    const { mixer } = this.#world.app;
    if (!this.#world.isPaused || !mixer || this.#hooked.has(mixer)) return;
    this.#hooked.add(mixer);
    hookMixer(mixer, (update, dt) => this.#updateOthers(() => update(dt)));
  }

  /** The speeds are 0 only during the update, so that a clip can be played or saved while it is paused. */
  #updateOthers(update: () => void): void {
    const { isPaused, store } = this.#world;
    const actions = isPaused ? store.entities().flatMap((entity) => entity.actions) : [];
    const speeds = actions.map(({ timeScale }) => timeScale);
    for (const action of actions) action.timeScale = 0;
    try {
      update();
    } finally {
      actions.forEach((action, i) => (action.timeScale ||= speeds[i]!));
    }
  }
}

const pausingApi: Section<PausingMethods> = {
  methods: {
    pause() {
      this.isPaused = true;
      this.get(Pausing).beginFrame();
    },
    resume() {
      this.isPaused = false;
    },
    isPaused() {
      return this.isPaused;
    },
  },
  withoutApp: { isPaused: () => false },
};

export const pausing = defineFeature({ name: 'pausing', state: Pausing, api: pausingApi });
