import type { Entity } from '../../core/entities/entity.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { Action, Mixer, Object3D } from '../../engine/types.js';

interface Waiter {
  entity: Entity;
  life: number;
  left: Set<Action>;
  listener(entity: Object3D): void;
}

interface Fade {
  /** The action's clip has this name for one life. */
  name: string;
  to: number;
  /** Weight a second. */
  rate: number;
}

/**
 * Fades and the ends of entities' animations. The engine's own fades start from a weight of 0 or 1, so a pose would jump
 * when one interrupts another.
 */
export class Playback implements FeatureState {
  #waiters = new WeakMap<Action, Waiter>();
  #finished: Waiter[] = [];
  #mixers = new WeakSet<Mixer>();
  #fades = new Map<Action, Fade>();

  /** Drops the callbacks and fades of actions that are started again or stopped. */
  forget(actions: Action[]): void {
    for (const action of actions) {
      this.#waiters.delete(action);
      this.#fades.delete(action);
    }
  }

  /** The weight that an action has once its fade is over. */
  finalWeightOf(action: Action): number {
    const fade = this.#fades.get(action);
    return fade?.name === action.getClip().name ? fade.to : action.weight;
  }

  /** `weights` are those that the incoming actions had. */
  crossFade(incoming: Action[], weights: number[], outgoing: Action[], seconds: number): void {
    if (!seconds) return outgoing.forEach((action) => action.stop());
    const fade = (action: Action, from: number, to: number) => {
      action.weight = from;
      this.#fades.set(action, { name: action.getClip().name, to, rate: Math.abs(to - from) / seconds });
    };
    incoming.forEach((action, i) => fade(action, weights[i]!, 1));
    for (const action of outgoing) fade(action, action.weight, 0);
  }

  onFinish(entity: Entity, actions: Action[], listener: Waiter['listener']): void {
    const waiter = { entity, life: entity.life, left: new Set(actions), listener };
    for (const action of actions) this.#waiters.set(action, waiter);
    const mixer = actions[0]?.getMixer();
    if (!mixer || this.#mixers.has(mixer)) return;
    this.#mixers.add(mixer);
    // The mixer is in the middle of its actions, so the listener waits for `beginFrame`.
    mixer.addEventListener('finished', ({ action }) => {
      const waiting = this.#waiters.get(action);
      this.#waiters.delete(action);
      if (waiting?.left.delete(action) && !waiting.left.size) this.#finished.push(waiting);
    });
  }

  beginFrame(dt: number): void {
    if (this.#fades.size) this.#advanceFades(dt);
    if (!this.#finished.length) return;
    for (const { entity, life, listener } of this.#finished.splice(0))
      if (entity.life === life)
        entity.host.problems.guard(entity.object.name, 'onFinish', () => listener(entity.object));
  }

  #advanceFades(dt: number): void {
    for (const [action, { name, to, rate }] of this.#fades) {
      const goesOn = action.isScheduled() && action.getClip().name === name;
      if (goesOn) action.weight = to ? Math.min(1, action.weight + rate * dt) : Math.max(0, action.weight - rate * dt);
      if (goesOn && action.weight !== to) continue;
      this.#fades.delete(action);
      if (goesOn && !to) action.stop().weight = 1;
    }
  }
}
