/** Which clips a template has, and which of them play by themselves. */
import type { Data } from '../../common/data.js';
import { type Fault, show } from '../../common/errors.js';
import type { ClipSpec } from '../../engine/app/animation.js';
import type { Object3D } from '../../engine/types.js';

/** A plain glTF file says nothing of playing, so the engine plays all its clips. Of an armature's, only the first is kept playing. */
export function playOnePerArmature(clips: ClipSpec[], parts: readonly Object3D[]): void {
  const taken = new Set<number>();
  for (const clip of clips) {
    const bones = clip.auto ? clip.tracks.flatMap(({ part }) => (parts[part]!.isBone ? part : [])) : [];
    if (bones.some((bone) => taken.has(bone))) clip.auto = false;
    else for (const bone of bones) taken.add(bone);
  }
}

function readRange(value: unknown): number[] | undefined {
  const text = typeof value === 'string' || Array.isArray(value) ? String(value) : '';
  const frames = /^[\s[(]*(\d+(?:\.\d+)?)(?:\s*(?:[-–,;]|\.\.)\s*|\s+)(\d+(?:\.\d+)?)[\s\])]*$/
    .exec(text)
    ?.slice(1)
    .map(Number);
  return frames && frames[0]! < frames[1]! ? frames : undefined;
}

/**
 * Verge3D's exporters write one animation for each object, so artists put their clips one after another in it. This adds
 * a clip for each range of frames that a `clip.*` key names. The earliest plays by itself, if the whole would have.
 */
export function addRanges(clips: ClipSpec[], ranges: Data, frameRate: number, fault: Fault): void {
  const whole = clips.slice();
  const tracks = whole.flatMap((clip) => clip.tracks);
  const end = Math.max(...whole.map(({ duration }) => duration)) * frameRate;
  const added = Object.entries(ranges).flatMap(([name, value]) => {
    const range = readRange(value);
    const refuse = (cause: string) => {
      fault('bad-value', `clip.${name} ${cause}`);
      return [];
    };
    if (!whole.length) return refuse('names frames, but the template has no animation. Export it with its animation.');
    if (!range) return refuse(`must be a first and a later last frame, such as "10-40", not ${show(value)}.`);
    if (range[0]! >= end) return refuse(`begins after the last keyframe, ${Math.round(end)}. Correct its frames.`);
    if (whole.some((clip) => clip.name === name)) return refuse('has the name of an exported animation. Rename it.');
    const [start, duration] = range.map((frame) => frame / frameRate) as [number, number];
    return { ...(whole.find(({ auto }) => auto) ?? whole[0]!), name, start, duration, tracks };
  });
  if (!added.length) return;
  clips.push(...added.sort((a, b) => a.start - b.start));
  for (const clip of clips) if (clip !== added[0]) clip.auto = false;
}
