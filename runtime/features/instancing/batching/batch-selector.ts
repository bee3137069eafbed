import type { Object3D } from '../../../engine/types.js';
import { fullDetail, type Levels, type LevelTarget, type Skipped } from '../culling/levels.js';
import type { Selection } from '../culling/selection.js';
import { type InstanceSource, Selector } from '../culling/selector.js';
import { INSIDE, OUTSIDE } from '../culling/viewpoint.js';
import type { Cell } from './cell.js';
import type { CellStyle } from './style.js';

const BOX = new Float64Array(6);
const OFFSET = new Float64Array(3);

/** Draws a batch's cells through a selector: for level of detail, or because its mesh is heavy enough to cull each member. */
export class BatchSelector implements InstanceSource, LevelTarget {
  version = 0;
  readonly selector: Selector;
  #style: CellStyle;
  #cells: readonly Cell[] = [];
  #origin: Float64Array | undefined;
  #release: (() => void) | undefined;

  /** The cells' own meshes, in `style.group`, are not drawn; the gate in `parent` is. */
  constructor(
    style: CellStyle,
    parent: Object3D,
    provideLevels?: (style: CellStyle, target: LevelTarget) => () => void,
  ) {
    const { v3d, geometry, material, group } = style;
    this.#style = style;
    this.selector = new Selector(v3d, this, geometry, material, new v3d.Box3());
    const { gate } = this.selector;
    style.configure(gate);
    if (style.deformation) this.setLevels(fullDetail(geometry), 0);
    this.#release = provideLevels?.(style, this);
    gate.raycast = (raycaster, hits) => group.traverse((cell) => cell.raycast(raycaster, hits));
    parent.children.push(gate);
  }

  /** A deformed mesh is culled, and its level chosen, by the sphere around all its shapes. */
  setLevels(all: Levels, allowance: number, unsimplified?: Skipped): void {
    const { sphere = all.sphere, scale = 1 } = this.#style.deformation ?? {};
    const levels = all.levels.map(({ error, parts }) => ({ error: error * scale, parts }));
    this.selector.setLevels({ sphere, levels }, allowance, unsimplified);
  }

  /** The cells have changed, and their boxes are up to date. */
  update(cells: readonly Cell[]): void {
    this.#cells = cells;
    this.version++;
    const origin = (this.#origin = cells[0]?.origin);
    if (!origin) return;
    const { matrixWorld, geometry } = this.selector.gate;
    matrixWorld.setPosition(origin[0]!, origin[1]!, origin[2]!).elements[0] = cells[0]!.flip;
    const bounds = geometry.boundingBox!.makeEmpty();
    for (const cell of cells) if (cell.origin === origin) bounds.union(cell.bounds);
  }

  select(selection: Selection): void {
    for (const { data, members, bounds, origin, flip } of this.#cells) {
      for (let axis = 0; axis < 3; axis++) OFFSET[axis] = (origin[axis]! - this.#origin![axis]!) * (axis ? 1 : flip);
      const { min, max } = bounds;
      BOX[0] = min.x + OFFSET[0]!;
      BOX[1] = min.y + OFFSET[1]!;
      BOX[2] = min.z + OFFSET[2]!;
      BOX[3] = max.x + OFFSET[0]!;
      BOX[4] = max.y + OFFSET[1]!;
      BOX[5] = max.z + OFFSET[2]!;
      const place = selection.viewpoint.classify(BOX, 0);
      if (place !== OUTSIDE) selection.addEach(data, 0, members.length, place === INSIDE, OFFSET);
    }
  }

  dispose(): void {
    this.selector.reset();
    this.#release?.();
  }
}
