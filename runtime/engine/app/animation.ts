import type { Action, App, Clip, Engine, Object3D, Track } from '../types.js';

/** One of the scene's animations, cut down to the tracks that move a template. */
export interface ClipSpec {
  name: string;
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

/** An action of the app's mixer that moves one copy's parts. It binds by UUID, as names change with each spawn. */
export function createAction(v3d: Engine, app: App, spec: ClipSpec, parts: readonly Object3D[]): Action {
  const tracks = spec.tracks.map(({ track, part, property }) =>
    deriveTrack(track, { name: parts[part]!.uuid + property }),
  );
  app.mixer ??= new v3d.AnimationMixer(app.scene ?? parts[0]!);
  return app.mixer.clipAction(new v3d.AnimationClip(spec.name, spec.duration, tracks), parts[0]!);
}

/** Undoes whatever the stock animation puzzles may have set on an action or its clip. */
export function rewindAction(action: Action, spec: ClipSpec): void {
  action.reset().setLoop(spec.loop, spec.repetitions, true);
  action.getClip().duration = spec.duration;
  action.timeScale = action.weight = 1;
  action.timeStart = 0;
  action.clampWhenFinished = true;
}

export function forgetAction(action: Action): void {
  action.getMixer().uncacheAction(action.getClip(), action.getRoot());
}
