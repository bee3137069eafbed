import { cleanName } from '../../common/data.js';
import { didYouMean, fail, show } from '../../common/errors.js';
import { anyValue, checkFunction, checkOptions, numberIn } from '../../common/options.js';
import { liveEntity } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import { rewindAction } from '../../engine/app/animation.js';
import type { Action, Object3D } from '../../engine/types.js';
import { Playback } from './playback.js';
import { playClips, type PlayingClip, playingClipsOf, readPlayingClips } from './playing.js';

export interface AnimationOptions {
  /** By default, as the animation was authored. */
  loop?: boolean;
  speed?: number;
  /** Seconds in which it takes over from the entity's other animations, which then stop. Without it, they go on. */
  fade?: number;
  /** Called once it has played to its end; not if it is stopped, played again or faded out, or the entity is released. */
  onFinish?(entity: Object3D): void;
}

export interface AnimationMethods {
  /** The entity's own animations, by their names in the scene file. */
  animations(entity: Object3D): Record<string, Action>;
  /** Plays one of the entity's animations from its start, or all of them. */
  playAnimation(entity: Object3D, name?: string, options?: AnimationOptions): void;
  stopAnimation(entity: Object3D, name?: string): void;
  /** What its clips are doing, as plain data. `setPlayingClips` has another entity of the archetype do the same. */
  playingClips(entity: Object3D): PlayingClip[];
  setPlayingClips(entity: Object3D, clips: PlayingClip[], options?: { fade?: number }): void;
}

const PLAY_OPTIONS = { loop: anyValue, speed: numberIn(), fade: numberIn(0), onFinish: checkFunction };

function clipsOf(what: string, object: Object3D, name?: string) {
  const { actions, blueprint, archetype } = liveEntity(what, object);
  const clips = (blueprint?.clips ?? []).map((spec, i) => ({ spec, action: actions[i]! }));
  const chosen = clips.filter(
    ({ spec, action }) =>
      name === undefined || cleanName(spec.name) === cleanName(String(name)) || action.getClip().uuid === name,
  );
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
      checkOptions('playAnimation', options, PLAY_OPTIONS);
      const { loop, speed = 1, fade, onFinish } = options;
      const entity = liveEntity('playAnimation', object);
      // The named ranges are parts of the other clips.
      const clips = clipsOf('playAnimation', object, name).filter(
        ({ spec }) => name !== undefined || spec.start === undefined,
      );
      const actions = clips.map(({ action }) => action);
      const others =
        fade === undefined ? [] : entity.actions.filter((each) => !actions.includes(each) && each.isScheduled());
      this.get(Playback).forget([...actions, ...others]);
      const weights = actions.map((action) => (action.isScheduled() && action.enabled ? action.weight : 0));
      for (const { spec, action } of clips) {
        rewindAction(action, spec);
        if (loop !== undefined) action.setLoop(loop ? this.v3d.LoopRepeat : this.v3d.LoopOnce, Infinity);
        Object.assign(action, { timeScale: speed, time: speed < 0 ? spec.duration : action.timeStart }).play();
      }
      if (fade !== undefined) this.get(Playback).crossFade(actions, weights, others, fade);
      if (onFinish) this.get(Playback).onFinish(entity, actions, onFinish);
    },
    playingClips: (object) => playingClipsOf(liveEntity('playingClips', object)),

    setPlayingClips(object, clips, options = {}) {
      checkOptions('setPlayingClips', options, { fade: PLAY_OPTIONS.fade });
      const checked = readPlayingClips(clips, 'setPlayingClips: clips');
      for (const { name } of checked) clipsOf('setPlayingClips', object, name);
      playClips(liveEntity('setPlayingClips', object), checked, options.fade);
    },

    stopAnimation(object, name) {
      this.get(Playback).forget(clipsOf('stopAnimation', object, name).map(({ action }) => action.stop()));
    },
  },
};
