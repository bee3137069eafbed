import { cleanName } from '../common/data.js';
import { checkOptions, didYouMean, fail, show } from '../common/errors.js';
import { rewindAction } from '../engine/app/animation.js';
import type { Action, Object3D } from '../engine/types.js';
import { liveEntity } from './arguments.js';
import type { Section } from './section.js';

export interface AnimationOptions {
  /** By default, as the animation was authored. */
  loop?: boolean;
  speed?: number;
}

export interface AnimationMethods {
  /** The entity's own animations, by their names in the scene file. */
  animations(entity: Object3D): Record<string, Action>;
  /** Plays one of the entity's animations from its start, or all of them. */
  playAnimation(entity: Object3D, name?: string, options?: AnimationOptions): void;
  stopAnimation(entity: Object3D, name?: string): void;
}

function clipsOf(what: string, object: Object3D, name?: string) {
  const { actions, blueprint, archetype } = liveEntity(what, object);
  const clips = (blueprint?.clips ?? []).map((spec, i) => ({ spec, action: actions[i]! }));
  const chosen = clips.filter(({ spec }) => name === undefined || cleanName(spec.name) === cleanName(String(name)));
  if (chosen.length || name === undefined) return chosen;
  const names = clips.map(({ spec }) => spec.name);
  fail(
    'bad-argument',
    `${show(archetype.name)} has no animation ${show(name)}.${didYouMean(String(name), names) || ` It has: ${names.join(', ') || 'none'}.`}`,
  );
}

export const animationApi: Section<AnimationMethods> = {
  methods: {
    animations: (object) =>
      Object.fromEntries(clipsOf('animations', object).map(({ spec, action }) => [spec.name, action])),
    playAnimation(object, name, options = {}) {
      checkOptions('playAnimation', options, ['loop', 'speed']);
      const { loop, speed = 1 } = options;
      if (!Number.isFinite(speed)) fail('bad-argument', `playAnimation: speed must be a number, not ${show(speed)}.`);
      for (const { spec, action } of clipsOf('playAnimation', object, name)) {
        rewindAction(action, spec);
        if (loop !== undefined) action.setLoop(loop ? this.v3d.LoopRepeat : this.v3d.LoopOnce, Infinity);
        Object.assign(action, { timeScale: speed, time: speed < 0 ? spec.duration : 0 }).play();
      }
    },
    stopAnimation(object, name) {
      for (const { action } of clipsOf('stopAnimation', object, name)) action.stop();
    },
  },
};
