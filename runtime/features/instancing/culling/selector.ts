import { type Frustum, setVersion } from '../../../engine/shaders/cell-mesh.js';
import { createGate, drawing, type Gate } from '../../../engine/shaders/gate.js';
import type { Box3, Engine, Geometry, InstancedMesh, Material } from '../../../engine/types.js';
import { type Coarseness, coarsenessOf } from './coarseness.js';
import { fullDetail, type Levels, type LevelTarget, type Skipped, trianglesOf } from './levels.js';
import { type Model, Selection } from './selection.js';
import { Viewpoint } from './viewpoint.js';

/** An instance that is narrower than this share of a pixel is left out. */
const SMALLEST = 0.25;
/** A frame has few cameras and shadow maps, but a point light has six faces. Further views take turns with the last. */
const MOST_VIEWS = 8;

/** Instances that a selector chooses among. */
export interface InstanceSource {
  /** Changes whenever an instance does. */
  readonly version: number;
  /** Adds those that may be in view. */
  select(selection: Selection): void;
}

const viewpoint = new Viewpoint();

/** By their gates. */
export const selectors = new WeakMap<object, Selector>();

/** Draws instances of one mesh so that each camera and light gets only those that it sees, each at the level that suits it. */
export class Selector implements LevelTarget {
  unsimplified: Skipped | undefined;
  /** Stands in the scene for them. Its world matrix is the instances' space. */
  readonly gate: Gate;
  #source: InstanceSource;
  #model: Model;
  #selections: Selection[] = [];
  #levelChanges = 0;
  /** Whether a level has a material that is not the gate's, whose edits the gate cannot report. */
  #hasOwnMaterials = false;
  /** That of the app which has last drawn it, if it has levels. */
  #coarseness: Coarseness | undefined;

  constructor(v3d: Engine, source: InstanceSource, geometry: Geometry, material: Material, bounds: Box3) {
    this.#source = source;
    this.gate = createGate(v3d, geometry, material, bounds, (frustum, height) => this.#choose(frustum, height));
    selectors.set(this.gate, this);
    // A factor adds a fraction, so no other sum is equal by chance.
    const version = () => source.version + this.#levelChanges + 1 / (1 + (this.#coarseness?.factor ?? 1));
    setVersion(this.gate, () => (this.#hasOwnMaterials ? undefined : version()));
    this.#model = {
      v3d,
      bounds,
      ...fullDetail(geometry),
      thresholds: new Float64Array(1),
      triangles: [trianglesOf(geometry)],
    };
  }

  /** With an allowance of 0, all that is in view is drawn in full. */
  setLevels({ sphere, levels: all }: Levels, allowance: number, unsimplified?: Skipped): void {
    this.unsimplified = unsimplified;
    const leftOut = (2 * sphere.radius) / SMALLEST;
    const kept = all.filter(({ error }, i) => i === 0 || error / allowance < leftOut);
    const levels = allowance ? [...kept, { error: leftOut * allowance, parts: [] }] : kept;
    this.reset();
    this.#levelChanges++;
    this.#coarseness?.levelsChanged();
    this.#hasOwnMaterials = levels.some(({ parts }) => parts.some(({ material }) => material));
    this.#model = {
      ...this.#model,
      sphere,
      levels,
      thresholds: Float64Array.from(levels, ({ error }) => error && error / allowance),
      triangles: levels.map(({ parts }) => parts.reduce((sum, { geometry }) => sum + trianglesOf(geometry), 0)),
    };
  }

  /** What the camera last drew. It is culled before any light. */
  get seen(): Selection | undefined {
    return this.#selections[0];
  }

  /** The triangles that a view of this height in pixels would draw. */
  countTriangles(frustum: Frustum, height: number): number {
    const selection = new Selection(this.#model);
    selection.isOnBudget = true;
    selection.viewpoint.set(frustum, height, this.gate.matrixWorld, this.gate.culls);
    this.#source.select(selection);
    return selection.countTriangles();
  }

  #choose(frustum: Frustum, height: number): readonly InstancedMesh[] {
    const coarseness =
      drawing.renderer && this.#model.levels.length > 1 ? coarsenessOf.get(drawing.renderer) : undefined;
    if (coarseness !== this.#coarseness) coarseness?.levelsChanged();
    this.#coarseness = coarseness;
    coarseness?.choosing(frustum, height);
    viewpoint.set(frustum, height / (coarseness?.factor ?? 1), this.gate.matrixWorld, this.gate.culls);
    // Asking may make the source drop the selections.
    const { version } = this.#source;
    const selection = this.#selectionFor(frustum);
    selection.frame = drawing.frame;
    if (selection.version !== version || !selection.viewpoint.equals(viewpoint)) {
      selection.viewpoint.copy(viewpoint);
      selection.isOnBudget = (coarseness?.factor ?? 1) > 1;
      selection.begin();
      this.#source.select(selection);
      selection.end();
      selection.version = this.#source.version;
    }
    return selection.meshes;
  }

  /** Views come in the same order in each frame. The engine has one frustum object for cameras, and one for lights. */
  #selectionFor(frustum: Frustum): Selection {
    const selections = this.#selections;
    let free: Selection | undefined;
    let last: Selection | undefined;
    let count = 0;
    for (let i = 0; i < selections.length; i++) {
      const selection = selections[i]!;
      if (selection.frustum !== frustum) continue;
      if (selection.viewpoint.equals(viewpoint)) return selection;
      if (selection.frame !== drawing.frame) free ??= selection;
      last = selection;
      count++;
    }
    // A script may make a frustum for each test.
    if (!last && selections.length >= 3 * MOST_VIEWS) free = selections.at(-1);
    free ??= count < MOST_VIEWS ? selections[selections.push(new Selection(this.#model)) - 1] : last;
    free!.frustum = frustum;
    return free!;
  }

  /** Frees the views' buffers. They are made again if it is drawn again. */
  reset(): void {
    for (const selection of this.#selections.splice(0)) selection.dispose();
  }
}
