/** Extends batches to unlike meshes that share a material. */
import { GeometryPage, isCurrent, layoutOf, type Range } from '../../engine/merging/geometry-page.js';
import type { PartsDrawing } from '../../engine/merging/parts-drawing.js';
import type { Engine, Geometry, Mesh, Renderer } from '../../engine/types.js';
import type { BatchExtension, Tag, Treatment } from '../instancing/index.js';
import { MergedBatch } from './merged-batch.js';

declare module '../instancing/index.js' {
  interface Tag {
    /** The 'auto' mode has chosen to draw it together with unlike meshes. */
    merged?: boolean;
  }
}

export class Merging implements BatchExtension {
  #v3d: Engine;
  #renderer: Renderer;
  #drawing: () => PartsDrawing;
  #ranges = new WeakMap<Geometry, Range>();
  #treatments = new WeakMap<GeometryPage, Treatment>();
  #batches = new Set<MergedBatch>();

  /** `drawing` hooks the renderer at its first call, so that an app with nothing to merge does not pay for that. */
  constructor(v3d: Engine, renderer: Renderer, drawing: () => PartsDrawing) {
    this.#v3d = v3d;
    this.#renderer = renderer;
    this.#drawing = drawing;
  }

  /** Gives the geometries of these meshes a place in a page, unless they have one. */
  pack(meshes: readonly Mesh[]): void {
    const byLayout = new Map<string, Set<Geometry>>();
    for (const { geometry } of meshes) {
      if (this.#currentRangeOf(geometry)) continue;
      const layout = layoutOf(geometry)!;
      byLayout.set(layout, (byLayout.get(layout) ?? new Set()).add(geometry));
    }
    for (const geometries of byLayout.values()) {
      const page = new GeometryPage(this.#v3d, [...geometries]);
      for (const range of page.ranges) this.#ranges.set(range.source, range);
      this.#treatments.set(page, this.#createTreatment(page));
    }
  }

  #currentRangeOf(geometry: Geometry): Range | undefined {
    const range = this.#ranges.get(geometry);
    return range && isCurrent(range) ? range : undefined;
  }

  #createTreatment(page: GeometryPage): Treatment {
    // The batches of a page may draw each other's shadows, so they have one origin: where its first member stood.
    let origin: number[] | undefined;
    return {
      key: `page ${page.id}`,
      // Drawn by the engine, a mesh would need a second shader program and a second copy of its vertices.
      isWorthAlone: true,
      createMerged: (id, style, member) => {
        origin ??= member
          .world()
          .slice(12, 15)
          .map((value) => (Number.isFinite(value) ? value : 0));
        const batch = new MergedBatch(id, style, {
          page,
          origin,
          table: this.#drawing().table,
          rangeOf: (geometry) => this.#ranges.get(geometry)!,
          disposed: (each) => this.#forget(each),
        });
        this.#batches.add(batch);
        return batch;
      },
    };
  }

  #forget(batch: MergedBatch): void {
    this.#batches.delete(batch);
    if (!this.#batches.size) this.#drawing().table.dispose(this.#renderer);
  }

  gainsAlone(): boolean {
    return false;
  }

  treat({ geometry }: Mesh, { merged }: Tag): Treatment | undefined {
    const range = merged ? this.#currentRangeOf(geometry) : undefined;
    return range && this.#treatments.get(range.page);
  }

  beforeDraw(): void {
    if (!this.#batches.size) return;
    const firsts: MergedBatch[] = [];
    for (const batch of this.#batches) batch.shareShadow(firsts);
  }
}
