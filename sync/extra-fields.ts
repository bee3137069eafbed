/** What a room knows of an entity besides its transform and its traits: its parameters, and the clips that it plays. */
import { valueAt } from '../runtime/common/data.js';
import type { Object3D, PlayingClip, PrefabApp } from '../runtime/index.js';

export const PARAMS = 'params';
export const CLIPS = '#clips';
export const VARIANT = '#variant';

/** Seconds in which a replica goes over from one clip to the next. */
const FADE = 0.2;

export function readParams(prefab: PrefabApp, entity: Object3D): Record<string, unknown> {
  const plain = (_key: string, value: unknown) => ((value as Object3D | null)?.isObject3D ? undefined : value);
  return JSON.parse(JSON.stringify(prefab.params(entity), plain)) as Record<string, unknown>;
}

/** The parameters that an entity's looks follow, by their dotted names. */
export function readVariant(prefab: PrefabApp, entity: Object3D): Record<string, unknown> {
  const params = prefab.params(entity);
  return Object.fromEntries(prefab.boundParams(entity).map((name) => [name, valueAt(params, name)]));
}

/** Follows an entity's clips. Its value changes when a clip is started, stopped or paused, and not as time passes. */
export class ClipsField {
  #prefab: PrefabApp;
  #entity: Object3D;
  /** How often a clip that plays once has been started again, which changes nothing else. */
  #restarts = 0;
  #times = new Map<string, number>();

  constructor(prefab: PrefabApp, entity: Object3D) {
    this.#prefab = prefab;
    this.#entity = entity;
  }

  read(): { clips: object[]; restarts: number } {
    const playing = this.#prefab.playingClips(this.#entity);
    const hasGoneBack = ({ name, time, speed, loop }: PlayingClip) =>
      loop === 'once' && (time - (this.#times.get(name) ?? time)) * speed < 0;
    if (playing.some(hasGoneBack)) this.#restarts++;
    this.#times = new Map(playing.map(({ name, time }) => [name, time]));
    const clips = playing.map((clip) =>
      clip.state === 'paused' ? clip : { ...clip, time: clip.speed < 0 ? clip.end : clip.start, state: 'playing' },
    );
    return { clips, restarts: this.#restarts };
  }

  /** Without `smoothly`, the room has had this for a while, so a clip that plays once is over. */
  show(value: unknown, smoothly: boolean): void {
    const { clips } = Object(value) as { clips: PlayingClip[] };
    const ended = (clip: PlayingClip): PlayingClip =>
      clip.loop === 'once' && clip.state === 'playing'
        ? { ...clip, time: clip.speed < 0 ? clip.start : clip.end, state: 'ended' }
        : clip;
    this.#prefab.setPlayingClips(this.#entity, smoothly ? clips : clips.map(ended), { fade: smoothly ? FADE : 0 });
  }
}
