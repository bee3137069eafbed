import type { Action, App, Clip, Engine, Mixer, Object3D, Track } from '../types.js';

/** One of the scene's animations, cut down to the tracks that move a template. */
export interface ClipSpec {
  name: string;
  /** For a named range of the template's animation: where it begins. `duration` is then where it ends. */
  start?: number;
  duration: number;
  auto: boolean;
  delay: number;
  loop: number;
  repetitions: number;
  tracks: { track: Track; part: number; property: string }[];
}

/** Start offsets, which the file has and an action keeps only in a mangled field. */
export const clipDelays = new WeakMap<Clip, number>();

/** Whether an action was set to play before a template stopped it. */
const stopped = new WeakSet<Action>();

/** Whether the rest of a track's name, after an object's, is a path to a property. It could also go on with a longer name. */
function isPropertyPath(object: Object3D, path: string): boolean {
  const field = /^\.(\w+)(\[|$)|^\.(material)\.\w+(\[|$)/.exec(path);
  return field !== null && (field[1] ?? field[3]!) in object;
}

/**
 * Finds the animations of `parts` and stops them, which also puts the parts back in their rest pose.
 * Tracks bind by object name, and names may hold dots.
 */
export function takeClips(app: App, parts: Object3D[]): ClipSpec[] {
  const specs: ClipSpec[] = [];
  for (const action of app.actions) {
    const clip = action.getClip();
    const root = action.getRoot();
    const tracks = clip.tracks.flatMap((track) =>
      parts.flatMap((object, part) => {
        const id = [object.name, object.uuid].find((each) => each && track.name.startsWith(each + '.'));
        const property = id ? track.name.slice(id.length) : '';
        const bound = isPropertyPath(object, property) && (id === object.uuid || root.getObjectByName(id!) === object);
        return bound ? [{ track, part, property }] : [];
      }),
    );
    if (!tracks.length) continue;
    const { loop, repetitions } = action;
    const auto = action.isScheduled() || stopped.has(action);
    specs.push({
      name: clip.name,
      duration: clip.duration,
      auto,
      delay: clipDelays.get(clip) ?? 0,
      loop,
      repetitions,
      tracks,
    });
    if (tracks.length < clip.tracks.length) continue;
    if (auto) stopped.add(action);
    action.stop();
  }
  return specs;
}

/** A track that shares its keyframes with `track`. */
export function deriveTrack(track: Track, changes: Partial<Track>): Track {
  return Object.assign(Object.create(track) as Track, changes);
}

/** Moves a position track. A cubic spline stores each value between two tangents, which stay as they are. */
export function shiftTrack(track: Track, offset: number[]): Track {
  const stride = track.values.length / track.times.length;
  const first = stride === 9 ? 3 : 0;
  return deriveTrack(track, { values: track.values.map((value, i) => value + (offset[(i % stride) - first] ?? 0)) });
}

type Tracks = ClipSpec['tracks'];

/** They bind by UUID, as names change with each spawn. */
function tracksOn(tracks: Tracks, parts: readonly Object3D[]): Track[] {
  return tracks.map(({ track, part, property }) => deriveTrack(track, { name: parts[part]!.uuid + property }));
}

/** Stock puzzles measure and clone a clip by its tracks, so it shows them all, bound or not, with the UUIDs of this life. */
function showAllTracks(clip: Clip, spec: ClipSpec, parts: readonly Object3D[]): void {
  let tracks: Track[] = [];
  let uuid: string | undefined;
  const set = (value: Track[]) => {
    tracks = value;
    uuid = parts[0]!.uuid;
  };
  const get = () => {
    if (uuid !== parts[0]!.uuid) set(tracksOn(spec.tracks, parts));
    return tracks;
  };
  Object.defineProperty(clip, 'tracks', { get, set });
}

/** The mixer files an action under the UUID that its root had then, and an entity has a new one in each life. */
const filedUnder = new WeakMap<Action, string>();

/** An action of the app's mixer for one copy's parts. It keeps the clip's time, and plays the tracks that are `bound`. */
export function createAction(
  v3d: Engine,
  app: App,
  spec: ClipSpec,
  parts: readonly Object3D[],
  bound = spec.tracks,
): Action {
  app.mixer ??= new v3d.AnimationMixer(app.scene ?? parts[0]!);
  const clip = new v3d.AnimationClip(spec.name, spec.duration, tracksOn(bound, parts));
  const action = app.mixer.clipAction(clip, parts[0]!);
  filedUnder.set(action, parts[0]!.uuid);
  showAllTracks(clip, spec, parts);
  return action;
}

/** Changes which tracks an action plays. It stays the same object, at the same time, as scripts and puzzles hold it. */
export function rebindAction(action: Action, spec: ClipSpec, parts: readonly Object3D[], bound: Tracks): void {
  const clip = action.getClip();
  const wasScheduled = action.isScheduled();
  const { time, paused, enabled } = action;
  forgetAction(action);
  filedUnder.set(action, parts[0]!.uuid);
  clip.tracks = tracksOn(bound, parts);
  // The script build mangles the fields that are made from the tracks, so they are told apart by their types.
  const fresh = new (action.constructor as new (mixer: Mixer, clip: Clip) => object)(action.getMixer(), clip);
  for (const [key, value] of Object.entries(fresh))
    if (Array.isArray(value) || (value as { endingStart?: number } | null)?.endingStart)
      Reflect.set(action, key, value);
  // This binds an action that the mixer has forgotten.
  action.play();
  if (!wasScheduled) Object.assign(action.stop(), { time, paused, enabled });
  showAllTracks(clip, spec, parts);
}

/** The weight that an action had in the mixer's last update. */
export function weightOf(action: Action): number {
  if (!action.isScheduled() || !action.enabled) return 0;
  const waitsToStart = !action.paused && action.timeScale !== 0 && !action.isRunning();
  return waitsToStart ? 0 : action.getEffectiveWeight();
}

/** Has `around` called in place of each of a mixer's updates. */
export function hookMixer(mixer: Mixer, around: (update: (dt: number) => void, dt: number) => void): void {
  const update = mixer.update.bind(mixer);
  mixer.update = (dt) => {
    around(update, dt);
    return mixer;
  };
}

/** Whether a clip that plays once has reached its end, and holds its last pose. */
export function hasFinished(action: Action): boolean {
  return (
    action.paused && (action.timeScale < 0 ? action.time <= action.timeStart : action.time >= action.getClip().duration)
  );
}

/** Undoes whatever the stock animation puzzles may have set on an action or its clip. */
export function rewindAction(action: Action, spec: ClipSpec): void {
  action.reset().setLoop(spec.loop, spec.repetitions, true);
  action.getClip().duration = spec.duration;
  action.timeScale = action.weight = 1;
  action.time = action.timeStart = spec.start ?? 0;
  action.clampWhenFinished = true;
}

export function forgetAction(action: Action): void {
  const root = action.getRoot();
  const { uuid } = root;
  root.uuid = filedUnder.get(action) ?? uuid;
  action.getMixer().uncacheAction(action.getClip(), root);
  root.uuid = uuid;
}
