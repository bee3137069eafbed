import { Bucket } from '../common/bucket.js';
import { Roster } from '../common/roster.js';
import type { Object3D } from '../engine/types.js';
import { CHANGED, MOVED, PAGE_SIZE, PAGES, STRIDE } from '../engine/stand-ins.js';
import { constraintsOf, type Watcher } from '../engine/watch.js';
import { drawGliders } from './gliders.js';
import { Lane } from './lane.js';
import { composeUnder } from './matrices.js';
import { Node, nodeOf, type Tag } from './node.js';

/** Decides how the tagged meshes are drawn. */
export interface Members {
  place(node: Node): void;
  /** `world` is the node's world matrix, which its object may not have yet. */
  move(node: Node, world: number[]): void;
  drop(node: Node): void;
  /** Whether a mesh's batch can depend on where it is. */
  readonly placeMatters: boolean;
}

/**
 * Keeps tagged objects out of the engine's per-frame walks. They stay in the scene graph; only while
 * a frame is drawn is each `children` array swapped for the part of it that the engine must see.
 * Dormant objects report their own changes, and the few open ones are compared each frame.
 */
export class Tree {
  readonly open = new Bucket<Node>();
  #scene: Object3D;
  #extra: Object3D;
  #watcher: Watcher;
  #members: Members;
  /** What has changed since the last flush: lanes of watched objects, and other nodes. */
  #lanes: Lane[] = [];
  #touched: Node[] = [];
  /** The nodes whose children are swapped now, and their real children. */
  #swapped: (Node | undefined)[] = [];
  #real: (Object3D[] | undefined)[] = [];
  #swaps = 0;
  #afterWalk = false;

  /** `extra` joins the scene's children for each frame. */
  constructor(scene: Object3D, extra: Object3D, watcher: Watcher, members: Members) {
    this.#scene = scene;
    this.#extra = extra;
    this.#watcher = watcher;
    this.#members = members;
  }

  /** The node of an object that this tree tracks. */
  find(object: Object3D): Node | undefined {
    const node = nodeOf(object);
    return node?.tree === this ? node : undefined;
  }

  /** The tag that an object had before it was moved or put back. */
  tagOf(object: Object3D): Tag | undefined {
    const node = nodeOf(object);
    return node?.taggedBy === this ? node.tag : undefined;
  }

  track(object: Object3D, tag: Tag): void {
    const node = this.#track(object);
    node.tag = tag;
    node.taggedBy = this;
    this.touch(node);
  }

  #track(object: Object3D): Node {
    const node = nodeOf(object) ?? new Node(object, this.#watcher.watch(object));
    if (node.tree === this) return node;
    if (node.taggedBy !== this) node.tag = undefined;
    node.parent = object === this.#scene ? undefined : this.#track(object.parent!);
    if (node.parent) node.parent.isBranch = true;
    node.tree = this;
    if (node.watch) (node.lane = Lane.of(node.watch.block, this.#lanes)).nodes[node.watch.index] = node;
    node.childCount = object.children.length;
    node.walked = node.seen = undefined;
    for (const child of object.children) (node.walked ??= new Roster(WALKED)).add(child);
    if (!node.parent) (node.walked ??= new Roster(WALKED)).add(this.#extra);
    node.open = true;
    this.open.add(node);
    this.touch(node);
    return node;
  }

  /** Has a node looked at again in the next frame. */
  touch(node: Node): void {
    if (node.watch) node.watch.mark(CHANGED | MOVED);
    else this.#touched.push(node);
  }

  added(parent: Object3D, child: Object3D): void {
    const node = this.find(parent);
    if (!node) return;
    node.childCount++;
    (node.walked ??= new Roster(WALKED)).add(child);
    this.review(node);
  }

  removed(parent: Object3D, child: Object3D): void {
    const node = this.find(parent);
    if (!node) return;
    node.childCount--;
    node.walked?.delete(child);
    this.untrack(child);
    this.review(node);
  }

  untrack(object: Object3D): void {
    const node = this.find(object);
    if (!node) return;
    node.tree = node.parent = node.walked = undefined;
    this.open.delete(node);
    this.#members.drop(node);
    if (node.lane) node.lane.nodes[node.watch!.index] = undefined;
    node.lane?.glide(node.watch!.index);
    for (const child of object.children) this.untrack(child);
  }

  /** Opens or closes a node, and then its ancestors, as need be. */
  review(node: Node): void {
    if (!node.tree) return;
    const { object, parent } = node;
    if (node.walked?.size === 0) node.walked = undefined;
    const open =
      !node.watch ||
      node.drawsItself ||
      node.walked !== undefined ||
      !object.matrixAutoUpdate ||
      constraintsOf(object).length > 0;
    if (open === node.open || !parent) return;
    node.open = open;
    node.seen = undefined;
    node.lane?.glide(node.watch!.index);
    if (open) {
      this.open.add(node);
      (parent.walked ??= new Roster(WALKED)).add(object);
    } else {
      this.open.delete(node);
      parent.walked?.delete(object);
    }
    this.review(parent);
  }

  /** Applies the changes reported since the last call. */
  flush(): void {
    // Parents are tracked before their children, so taking them in order saves work.
    for (let i = 0; i < this.#touched.length; i++)
      if (this.#touched[i]!.tree === this) this.#update(this.#touched[i]!, CHANGED);
    this.#touched.length = 0;
    for (let i = 0; i < this.#lanes.length; i++) this.#flushLane(this.#lanes[i]!);
    this.#lanes.length = 0;
  }

  #flushLane(lane: Lane): void {
    const { block, nodes, pages } = lane;
    const { dirty } = block;
    const quick = !this.#members.placeMatters;
    lane.pages = block.awake = 0;
    for (let page = 0, i = 0; page < PAGES; page++) {
      if (!(pages & (1 << page))) continue;
      for (i = Math.max(i, page * PAGE_SIZE); i < (page + 1) * PAGE_SIZE; i++) {
        if (dirty[i] === 0) continue;
        const left = quick ? drawGliders(lane, i) : i;
        if (left > i) i = left - 1;
        else if (nodes[i]) this.#update(nodes[i]!, dirty[i]!);
      }
    }
  }

  /** For a dormant branch that has only moved: from its numbers to its cells, leaving its objects' matrices stale. */
  #glide(node: Node, above: number[], depth: number): void {
    const { block, index } = node.watch!;
    const world = (SCRATCH[depth] ??= SCRATCH[0]!.slice());
    // With any other change, it is still in the queue.
    if (block.dirty[index]! < CHANGED) block.dirty[index] = 0;
    block.stale[index] = 1;
    composeUnder(world, above, block.numbers, index * STRIDE);
    if (node.batch) this.#members.move(node, world);
    if (!node.isBranch && !node.open && node.moves > 2) node.lane!.glide(index, node);
    if (!node.isBranch) return;
    const { children } = node.object;
    for (let i = 0; i < children.length; i++) {
      const child = nodeOf(children[i]!);
      if (child?.parent === node) this.#glide(child, world, depth + 1);
    }
  }

  #update(node: Node, bits: number): void {
    const { object, parent, watch } = node;
    if (watch) {
      bits |= watch.block.dirty[watch.index]!;
      if (bits < CHANGED && !node.open) return this.#glide(node, parent!.object.matrixWorld.elements, 0);
      watch.block.dirty[watch.index] = 0;
      // After the engine's walk, an open node's matrix is final, constraints included.
      if (!(node.open && this.#afterWalk)) {
        if (object.matrixAutoUpdate) object.matrix.compose(object.position, object.quaternion, object.scale);
        object.matrixWorld.multiplyMatrices(parent!.object.matrixWorld, object.matrix);
      }
    }

    if (bits & CHANGED) {
      if (parent) inherit(node, parent);
      if (object.isMesh) this.#members.place(node);
    } else if (node.batch || node.broken?.dependsOnPlace) this.#members.move(node, object.matrixWorld.elements);

    if (node.isBranch) {
      const { children } = object;
      for (let i = 0; i < children.length; i++) {
        const child = nodeOf(children[i]!);
        if (child?.parent === node) this.#update(child, bits);
      }
    }
    if (bits & CHANGED) this.review(node);
  }

  /** Updates all matrices and members. Returns false if a script has edited a `children` array by hand. */
  update(): boolean {
    this.restore();
    this.flush();
    const open = this.open.items;
    for (let i = 0; i < open.length; i++) if (open[i]!.object.children.length !== open[i]!.childCount) return false;

    this.swap();
    try {
      this.#scene.updateMatrixWorld();
    } finally {
      this.restore();
    }
    this.#afterWalk = true;
    for (let i = 0; i < open.length; i++) {
      const bits = compare(open[i]!);
      if (bits) this.#update(open[i]!, bits);
    }
    // Constraints write to the objects that they move.
    this.flush();
    this.#afterWalk = false;
    return true;
  }

  swap(): void {
    const open = this.open.items;
    for (let i = 0; i < open.length; i++) {
      const node = open[i]!;
      if (!node.isBranch && !node.cell) continue;
      const { object } = node;
      this.#swapped[this.#swaps] = node;
      this.#real[this.#swaps++] = object.children;
      object.children = node.walked?.items ?? NO_CHILDREN;
      // An instanced mesh that is walked for the sake of a child must not be drawn twice.
      if (node.cell) object.isMesh = false;
    }
  }

  restore(): void {
    while (this.#swaps) {
      const i = --this.#swaps;
      const { object } = this.#swapped[i]!;
      object.children = this.#real[i]!;
      if (object.isMesh === false) object.isMesh = true;
      this.#swapped[i] = this.#real[i] = undefined;
    }
  }
}

/** A world matrix for each depth of a branch. */
const SCRATCH = [[0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]];
const WALKED = Symbol('walked');
const NO_CHILDREN: Object3D[] = [];

/** The colour pass stops at `disableChildRendering` and ignores `visible`; the shadow pass does the opposite. */
function inherit(node: Node, parent: Node): void {
  const above = parent.object;
  const { visible } = above;
  node.reached = parent.reached && !above.disableChildRendering && (visible || !node.object.isMaterialGeneratedMesh);
  node.shadowed = parent.shadowed && visible;
  node.groupOrder = above.isGroup && visible ? above.renderOrder : parent.groupOrder;
}

/** What has happened to an open node since the last frame. */
function compare(node: Node): number {
  const { object } = node;
  const { elements } = object.matrixWorld;
  const flags = node.watch
    ? 0
    : Number(object.visible) + 2 * Number(object.disableChildRendering) + 4 * object.renderOrder;
  const seen = (node.seen ??= [...elements.map(() => NaN), flags]);
  let bits = seen[16] === flags ? 0 : CHANGED;
  seen[16] = flags;
  for (let i = 0; i < 16; i++) {
    if (seen[i] === elements[i]) continue;
    seen[i] = elements[i]!;
    bits |= MOVED;
  }
  return bits;
}
