import { IntrusiveSet } from '../../common/intrusive-set.js';
import type { GeometryPage, Range } from '../../engine/merging/geometry-page.js';
import type { Frame, Part, PartTable } from '../../engine/merging/part-table.js';
import { createPartsMesh, type Parts } from '../../engine/merging/parts-mesh.js';
import { PARTS_IN_CALL } from '../../engine/merging/parts-shader.js';
import { sourceOf } from '../../engine/shaders/material-view.js';
import type { CasterMaterial } from '../../engine/shadows/casters.js';
import type { Geometry, InstancedMesh, Mesh } from '../../engine/types.js';
import type { AnyBatch, CellStyle, TrackedNode } from '../instancing/index.js';

const LISTED = Symbol('listed');

/** Where the members of a merged batch are stored. */
export interface Storage {
  page: GeometryPage;
  table: PartTable;
  origin: ArrayLike<number>;
  rangeOf(geometry: Geometry): Range;
  disposed(batch: MergedBatch): void;
}

/** Unlike meshes that share a material and a page. Joining or leaving it copies no vertices. */
export class MergedBatch implements AnyBatch {
  readonly lone = undefined;
  #storage: Storage;
  #frame: Frame;
  #byMember = new Map<TrackedNode, Part>();
  #list = new IntrusiveSet<Part>(LISTED);
  #parts: Parts;
  #mesh: InstancedMesh;
  #castsShadow: boolean;

  constructor(
    readonly id: string,
    readonly style: CellStyle,
    storage: Storage,
  ) {
    const { page, table, origin } = storage;
    this.#storage = storage;
    this.#frame = { origin, flip: style.mirrored ? -1 : 1 };
    this.#parts = { page, table, list: this.#list, casters: [] };
    const mesh = createPartsMesh(style.v3d, this.#parts, style.material, this.#frame);
    style.configure(mesh);
    mesh.frustumCulled = false;
    // Annotations cast rays in the middle of a frame, when dormant members are out of the graph.
    mesh.raycast = (raycaster, hits) => {
      for (const { object, open } of this.#byMember.keys()) if (!open) object.raycast(raycaster, hits);
    };
    style.group.children.push(mesh);
    page.retain();
    this.#mesh = mesh;
    this.#castsShadow = mesh.castShadow;
  }

  get size(): number {
    return this.#byMember.size;
  }

  get calls(): number {
    return Math.ceil(this.size / PARTS_IN_CALL);
  }

  members(): TrackedNode[] {
    return [...this.#byMember.keys()];
  }

  add(member: TrackedNode): undefined {
    const mesh = member.object as Mesh;
    const part = this.#storage.table.add(mesh, this.#storage.rangeOf(mesh.geometry));
    this.#byMember.set(member, part);
    this.#list.add(part);
    this.rewrite(member);
  }

  remove(member: TrackedNode): undefined {
    const part = this.#byMember.get(member)!;
    this.#byMember.delete(member);
    this.#list.delete(part);
    this.#storage.table.remove(part);
  }

  move(member: TrackedNode, world: number[]): boolean {
    this.#storage.table.writeMatrix(this.#byMember.get(member)!, world, this.#frame);
    return false;
  }

  rewrite(member: TrackedNode): void {
    const part = this.#byMember.get(member)!;
    part.range = this.#storage.rangeOf(part.mesh.geometry);
    this.move(member, member.world());
    this.#storage.table.writeLooks(part);
  }

  commit(): void {
    this.#mesh.visible = this.size > 0;
  }

  /**
   * A shadow pass need not keep materials apart. So of the batches that it would draw alike, the first draws them all.
   * `firsts` has those of this frame so far.
   */
  shareShadow(firsts: MergedBatch[]): void {
    const parts = this.#parts;
    const isCasting = this.#castsShadow && this.size > 0;
    const isPlain = isCasting && this.#hasPlainShadow();
    const first = isPlain ? firsts.find((other) => other.#castsLike(this)) : undefined;
    parts.casters.length = 0;
    this.#mesh.castShadow = isCasting && !first;
    (first ? first.#parts : parts).casters.push(parts.list);
    if (isPlain && !first) firsts.push(this);
  }

  get #material(): CasterMaterial {
    return sourceOf(this.style.material) as CasterMaterial;
  }

  #hasPlainShadow(): boolean {
    const { visible, alphaTest, map, alphaMap, wireframe, displacementMap, clipShadows, clippingPlanes } =
      this.#material;
    const isCutOut = alphaTest > 0 && (map || alphaMap);
    return visible && !isCutOut && !wireframe && !displacementMap && !(clipShadows && clippingPlanes?.length);
  }

  #castsLike(other: MergedBatch): boolean {
    const mine = this.#material;
    const theirs = other.#material;
    return (
      this.#storage.page === other.#storage.page &&
      this.style.mirrored === other.style.mirrored &&
      this.#mesh.layers.mask === other.#mesh.layers.mask &&
      mine.side === theirs.side &&
      mine.shadowSide === theirs.shadowSide
    );
  }

  dispose(): void {
    this.#mesh.dispose();
    this.#storage.page.release();
    this.#storage.disposed(this);
  }
}
