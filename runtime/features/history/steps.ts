import type { Entity } from '../../core/entities/entity.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import type { Object3D } from '../../engine/types.js';
import { type Change, Journal, type Side } from './journal.js';

declare module '../../core/scene/settings.js' {
  interface Settings {
    /** How many steps can be undone. 100 by default. */
    undoSteps?: number;
  }
}

interface Step {
  changes: Change[];
  /** The features' undo points on each side. */
  points: Record<Side, (() => void)[]>;
}

const USUAL_STEPS = 100;
/** The oldest steps go when all together hold more changes than this. The newest one always stays. */
const MOST_CHANGES = 50_000;

/** The steps that one app can undo and redo. It costs nothing until the first `record`. */
export class Steps implements FeatureState {
  readonly journal: Journal;
  #world: World;
  #done: Step[] = [];
  #undone: Step[] = [];
  /** Unset until the first `record`. */
  #points: (() => void)[] | undefined;
  #isApplying = false;

  constructor(world: World) {
    this.#world = world;
    this.journal = new Journal(world);
  }

  #currentPoints(): (() => void)[] {
    return this.#world.states.with('undoPoint').map((state) => state.undoPoint());
  }

  record(): boolean {
    // A listener of something that undo does may call this.
    if (this.#isApplying) return false;
    const before = this.#points;
    const after = (this.#points = this.#currentPoints());
    if (!before) {
      this.journal.begin();
      return false;
    }
    const changes = this.journal.takeChanges();
    if (!changes.length && before.every((point, i) => point === after[i])) return false;
    const done = this.#done;
    done.push({ changes, points: { before, after } });
    this.#undone = [];
    let total = done.reduce((sum, step) => sum + step.changes.length, 0);
    const { undoSteps = USUAL_STEPS } = this.#world.settings;
    while (done.length > undoSteps || (done.length > 1 && total > MOST_CHANGES)) total -= done.shift()!.changes.length;
    return true;
  }

  count(side: Side): number {
    return (side === 'before' ? this.#done : this.#undone).length;
  }

  /** What has changed since the last `record` is a step too. */
  go(side: Side): boolean {
    if (!this.#points || this.#isApplying) return false;
    this.record();
    const [from, to] = side === 'before' ? [this.#done, this.#undone] : [this.#undone, this.#done];
    const step = from.at(-1);
    if (!step) return false;
    const loading = this.#world.fetchArchetypes(this.journal.archetypesFor(step.changes, side));
    // A failed load has been listed as a problem, and the step can be tried again.
    loading?.then(
      () => from.at(-1) === step && this.go(side),
      () => {},
    );
    if (loading) return true;
    to.push(from.pop()!);
    this.#isApplying = true;
    try {
      for (const goBack of step.points[side]) this.#world.problems.guard('Undo', 'Undoing', goBack);
      this.journal.apply(step.changes, side);
    } finally {
      this.#isApplying = false;
      this.#points = this.#currentPoints();
    }
    requestFrame(this.#world.app);
    return true;
  }

  clear(): void {
    this.#done = [];
    this.#undone = [];
    this.#points = undefined;
    this.journal.clear();
  }

  spawning(entity: Entity): void {
    if (this.#points) this.journal.spawned(entity);
  }

  /** Markers spawn just after their archetype has arrived. */
  archetypeDefined(): void {
    queueMicrotask(() => this.#points && this.journal.adoptMarkers());
  }

  sceneLoaded(): void {
    if (this.#points) this.journal.adoptMarkers();
  }

  releasing(entity: Entity): void {
    if (!this.#points) return;
    if (entity.marker !== undefined) this.journal.adoptMarkers();
    this.journal.releasing(entity);
  }

  released(entity: Entity): void {
    if (this.#points) this.journal.released(entity);
  }

  /** A restored design is a new beginning. */
  restored(): void {
    if (!this.#points) return;
    this.clear();
    this.record();
  }

  unloading(part?: Object3D): void {
    if (!part) this.clear();
  }
}
