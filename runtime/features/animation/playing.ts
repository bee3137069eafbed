/** What an entity's clips are doing, as plain data for saves and sync. */
import { cleanName } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { savedNumber, savedRecord } from '../../common/saved-values.js';
import type { Entity } from '../../core/entities/entity.js';
import { worldOf } from '../../core/scene/world.js';
import { hasFinished, rewindAction } from '../../engine/app/animation.js';
import { Playback } from './playback.js';

export interface PlayingClip {
  /** Its name in the scene file. */
  name: string;
  /** In seconds: where it is now, and the part of the clip that plays. */
  time: number;
  start: number;
  end: number;
  speed: number;
  weight: number;
  loop: 'once' | 'repeat' | 'ping-pong';
  /** A clip that has `ended` holds its last pose. */
  state: 'playing' | 'paused' | 'ended';
}

const NUMBERS = ['time', 'start', 'end', 'speed', 'weight'] as const;
const STATES = ['playing', 'paused', 'ended'];
const LOOPS = ['once', 'repeat', 'ping-pong'] as const;

/** A fade counts as over: a clip that fades in has its full weight, and one that fades out is left out. */
export function playingClipsOf(entity: Entity): PlayingClip[] {
  const playback = worldOf(entity).get(Playback);
  return entity.actions.flatMap((action, i) => {
    const weight = playback.finalWeightOf(action);
    if (!action.isScheduled() || !action.enabled || !weight) return [];
    return {
      name: entity.blueprint!.clips[i]!.name,
      time: action.time,
      start: action.timeStart ?? 0,
      end: action.getClip().duration,
      speed: action.timeScale,
      weight,
      // The engine numbers its three modes in this order.
      loop: LOOPS[action.loop - entity.host.v3d.LoopOnce] ?? 'repeat',
      state: hasFinished(action) ? 'ended' : action.paused ? 'paused' : 'playing',
    };
  });
}

/** Whether just the clips that loop by themselves are playing, as at the start of a life. */
export function playsAsAuthored(entity: Entity): boolean {
  const { v3d } = entity.host;
  return entity.actions.every((action, i) => {
    const { auto, loop, duration } = entity.blueprint!.clips[i]!;
    if (!auto) return !action.isScheduled();
    const isAsSet = action.loop === loop && action.timeScale === 1 && action.getClip().duration === duration;
    const weight = worldOf(entity).get(Playback).finalWeightOf(action);
    return isAsSet && loop !== v3d.LoopOnce && action.isScheduled() && !action.paused && weight === 1;
  });
}

export function readPlayingClips(value: unknown, path: string): PlayingClip[] {
  if (!Array.isArray(value)) fail('bad-save', `${path} must be a list, not ${show(value)}.`);
  return value.map((each, i) => {
    const clip = savedRecord(each, `${path}.${i}`, ['name', 'loop', 'state', ...NUMBERS]);
    const choice = (key: string, choices: readonly string[]) =>
      choices.find((choice) => choice === String(clip[key]).trim().toLowerCase()) ??
      fail('bad-save', `${path}.${i}.${key} must be ${choices.join(', ')}; not ${show(clip[key])}.`);
    if (typeof clip.name !== 'string') fail('bad-save', `${path}.${i}.name must be text, not ${show(clip.name)}.`);
    const numbers = Object.fromEntries(NUMBERS.map((key) => [key, savedNumber(clip[key], `${path}.${i}.${key}`)]));
    return { name: clip.name, ...numbers, loop: choice('loop', LOOPS), state: choice('state', STATES) } as PlayingClip;
  });
}

/** Has exactly these clips play. Returns the names that the entity has no clip of. */
export function playClips(entity: Entity, clips: PlayingClip[], fade = 0): string[] {
  const playback = worldOf(entity).get(Playback);
  const specs = entity.blueprint?.clips ?? [];
  const indexOf = ({ name }: PlayingClip) => specs.findIndex((spec) => cleanName(spec.name) === cleanName(name));
  const known = clips.filter((clip) => indexOf(clip) >= 0);
  const actions = known.map((clip) => entity.actions[indexOf(clip)]!);
  const others = entity.actions.filter((action) => !actions.includes(action) && action.isScheduled());
  const weights = actions.map((action) => (action.isScheduled() && action.enabled ? action.weight : 0));
  playback.forget([...actions, ...others]);
  known.forEach((clip, i) => {
    const action = actions[i]!;
    const spec = specs[indexOf(clip)]!;
    const loop = entity.host.v3d.LoopOnce + LOOPS.indexOf(clip.loop);
    rewindAction(action, spec);
    if (loop !== spec.loop) action.setLoop(loop, Infinity);
    action.getClip().duration = clip.end;
    Object.assign(action, { time: clip.time, timeStart: clip.start, timeScale: clip.speed, weight: clip.weight });
    action.play().paused = clip.state !== 'playing';
  });
  // A fade ends at full weight.
  playback.crossFade(actions, weights, others, known.every(({ weight }) => weight === 1) ? fade : 0);
  return clips.filter((clip) => !known.includes(clip)).map(({ name }) => name);
}
