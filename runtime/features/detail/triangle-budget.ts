/** Raises the error that levels of detail may show until a frame fits `maxTriangles`, and lowers it again when there is room. */
import type { World } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import { subtree } from '../../engine/graph/graph.js';
import type { Frustum } from '../../engine/shaders/cell-mesh.js';
import type { Renderer } from '../../engine/types.js';
import { type Coarseness, coarsenessOf, selectors } from '../instancing/index.js';

declare module '../../core/scene/settings.js' {
  interface Settings {
    /** The most triangles that a frame should submit, shadows included. Null, the default, is no limit. */
    maxTriangles?: number | null;
  }
}

/** Beyond this, the picture would lose too much for what it saves. */
const MOST = 32;
/** A change aims at this share of the limit. Detail comes back only below the lower share, so nothing changes in between. */
const AIM = 0.88;
const ROOM = 0.7;
/** Detail comes back after so many frames with room, and by at most this factor at a time. */
const PATIENCE = 4;
const FINER = 1.25;
/** A copy that has been drawn keeps its finer level a little longer than a count assumes. */
const HYSTERESIS = 0.85;
/** Before any frame has been measured, shadows are taken to multiply the triangles by this. On an upright phone they are the larger part. */
const SHADOWS = 2.5;

export class TriangleBudget implements Coarseness {
  factor = 1;
  #world: World;
  #isSimplifying: () => boolean;
  #limit = Infinity;
  #mustEstimate = false;
  #wasAsked = false;
  /** The renderer's count when this frame began. */
  #before = 0;
  /** The triangles of the frames since the factor last changed. Only the first few are kept. */
  #firstFrames: number[] = [];
  #framesWithRoom = 0;
  /** The load from which it last went finer, and that from which this has turned out not to fit. */
  #refinedFrom: number | undefined;
  #blockedFrom = Infinity;

  constructor(world: World, renderer: Renderer, isSimplifying: () => boolean) {
    this.#isSimplifying = isSimplifying;
    this.#world = world;
    coarsenessOf.set(renderer, this);
    world.app.addEventListener('beforeRender', () => (this.#before = renderer.info.render.triangles));
    world.app.addEventListener('afterRender', () => this.#adapt(renderer.info.render.triangles - this.#before));
  }

  setLimit(limit: number): void {
    if (limit === this.#limit) return;
    this.#limit = limit;
    this.#setFactor(1);
    this.levelsChanged();
  }

  levelsChanged(): void {
    this.#mustEstimate = this.#limit < Infinity;
  }

  /** The first view of a frame is the camera's. A count without drawing lets even the first frame fit. */
  choosing(frustum: Frustum, height: number): void {
    const isFirst = !this.#wasAsked;
    this.#wasAsked = true;
    if (!this.#mustEstimate || !isFirst) return;
    const objects = subtree(this.#world.app.scene!).filter(({ visible }) => visible);
    const all = objects.flatMap((object) => selectors.get(object) ?? []);
    const hasShadows = objects.some((each) => 'isLight' in each && each.castShadow);
    const countAt = (factor: number) =>
      all.reduce(
        (sum, each) =>
          sum +
          each.countTriangles(frustum, height / (HYSTERESIS * factor)) *
            (hasShadows && each.gate.castShadow ? SHADOWS : 1),
        0,
      );
    // New levels among measured frames are no reason to guess again, unless even the camera's view is too much.
    const isMeasured = this.#firstFrames.length > 0 && this.factor < MOST;
    const room = this.#limit * (isMeasured && hasShadows ? SHADOWS : AIM);
    let factor = isMeasured ? this.factor : 1;
    while (factor < MOST && countAt(factor) > room) factor *= Math.SQRT2;
    if (factor !== this.factor) this.#setFactor(factor);
    this.#mustEstimate = false;
  }

  #setFactor(factor: number): void {
    this.factor = Math.max(1, Math.min(MOST, factor));
    this.#firstFrames = [];
    this.#framesWithRoom = 0;
    this.#refinedFrom = undefined;
    requestFrame(this.#world.app);
  }

  #adapt(triangles: number): void {
    const limit = this.#limit;
    const hasLevels = this.#wasAsked;
    this.#wasAsked = false;
    if (limit === Infinity || !hasLevels) return;
    const frames = this.#firstFrames;
    if (frames.length < 2) frames.push(triangles);

    if (triangles > limit) {
      // If the very first frame at a finer level is too much, that level is not tried again until the view is lighter.
      this.#blockedFrom = frames.length === 1 ? (this.#refinedFrom ?? this.#blockedFrom) : Infinity;
      if (this.factor < MOST) this.#setFactor(this.factor * Math.max(FINER, (triangles / (AIM * limit)) ** 0.75));
      else this.#reportExcess();
      return;
    }
    // A still shadow is drawn only in the first frame after a change, and it would be drawn again after the next change.
    const load = triangles + Math.max(0, frames[0]! - frames.at(-1)!);
    const hasRoom = this.factor > 1 && load < ROOM * limit && Math.abs(load / this.#blockedFrom - 1) > 0.15;
    this.#framesWithRoom = hasRoom ? this.#framesWithRoom + 1 : 0;
    if (hasRoom) requestFrame(this.#world.app);
    if (this.#framesWithRoom < PATIENCE) return;
    this.#setFactor(this.factor / Math.min(FINER, Math.sqrt((AIM * limit) / load)));
    this.#refinedFrom = load;
  }

  #reportExcess(): void {
    if (this.#isSimplifying()) return;
    this.#world.problems.add(
      'over-budget',
      'maxTriangles',
      `A frame has more than ${this.#limit} triangles, even at the coarsest levels. Give more objects the key "lod", use fewer copies or shadows, or raise the limit.`,
    );
  }
}
