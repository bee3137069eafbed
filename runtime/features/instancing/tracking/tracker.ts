import { Bucket } from '../../../common/bucket.js';
import { IntrusiveSet } from '../../../common/intrusive-set.js';
import { walkScene } from '../../../engine/app/constraints.js';
import type { Object3D } from '../../../engine/types.js';
import { CHANGED, MOVED, type Poser, RANGE_SIZE, RANGES, STRIDE, type Watch } from '../../../engine/watching/chunk.js';
import { composeUnder } from '../../../engine/watching/compose.js';
import { carriesOthers, jointOf, poserOf } from '../../../engine/watching/joints.js';
import { constraintsOf, mayBeFrozen } from '../../../engine/watching/traps.js';
import type { Watcher } from '../../../engine/watching/watcher.js';
import { nodeOf, type Tag, type TrackedNode } from './node.js';
import { TrackedChunk } from './tracked-chunk.js';

/** Hears of changes to tracked meshes, and sets their `drawnBy`. `N` is its own record of an object. */
export interface ChangeListener<N extends TrackedNode> {
  createNode(object: Object3D, watch: Watch | undefined): N;
  /** A mesh is new, or anything about it may have changed. */
  changed(node: N): void;
  /**
   * Only the transform has changed. `world` is the world matrix, which the object may not have yet.
   * Returns true to have further moves of this mesh come through `movedInChunk`.
   */
  moved(node: N, world: number[]): boolean;
  /**
   * Takes the moves of dynamic objects straight from their chunk, starting at `from`, and clears their dirty flags.
   * Returns the index of the first object that may still have a change to apply.
   */
  movedInChunk(tracked: TrackedChunk, from: number): number;
  removed(node: N): void;
}

/**
 * Keeps tagged objects out of the engine's per-frame walks. They stay in the scene graph; only while
 * a frame is drawn is each `children` array swapped for the part of it that the engine must see.
 * Dormant objects report their own changes, and the few open ones are compared each frame.
 */
export class Tracker<N extends TrackedNode> {
  readonly open = new Bucket<N>();
  #scene: Object3D;
  #extra: Object3D;
  #watcher: Watcher;
  #listener: ChangeListener<N>;
  /** What has changed since the last flush: chunks of watched objects, and other nodes. */
  #chunks: TrackedChunk[] = [];
  #touched: TrackedNode[] = [];
  /** The nodes whose children are swapped now, and their real children. */
  #swapped: (TrackedNode | undefined)[] = [];
  #real: (Object3D[] | undefined)[] = [];
  #swaps = 0;
  #afterWalk = false;
  /** Whether the last walk met a constraint. */
  #constrained = false;

  /** `extra` joins the scene's children for each frame. */
  constructor(scene: Object3D, extra: Object3D, watcher: Watcher, listener: ChangeListener<N>) {
    this.#scene = scene;
    this.#extra = extra;
    this.#watcher = watcher;
    this.#listener = listener;
  }

  /** The node of an object that this tracker tracks. */
  find(object: Object3D): N | undefined {
    const node = nodeOf(object);
    return node?.tracker === this ? (node as N) : undefined;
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

  #track(object: Object3D): N {
    const node = (nodeOf(object) as N | undefined) ?? this.#listener.createNode(object, this.#watcher.watch(object));
    if (node.tracker === this) return node;
    if (node.taggedBy !== this) node.tag = undefined;
    node.parent = object === this.#scene ? undefined : this.#track(object.parent!);
    if (node.parent) node.parent.isBranch = true;
    const root = node.watch?.poser && nodeOf(node.watch.poser.root);
    if (root) root.posed = undefined;
    node.tracker = this;
    if (node.watch) this.#chunkOf(node.watch).nodes[node.watch.index] = node;
    node.childCount = object.children.length;
    node.walked = node.seen = undefined;
    for (const child of object.children) (node.walked ??= new IntrusiveSet(WALKED)).add(child);
    if (!node.parent) (node.walked ??= new IntrusiveSet(WALKED)).add(this.#extra);
    // Most will stay dormant; the next flush opens the others.
    node.open = !node.watch || !node.parent;
    if (node.open) this.open.add(node);
    else {
      node.parent!.walked?.delete(object);
      if (node.parent!.open) this.review(node.parent!);
    }
    this.touch(node);
    return node;
  }

  #chunkOf({ chunk }: Watch): TrackedChunk {
    return TrackedChunk.of(chunk, this.#chunks);
  }

  #setDynamic({ watch, parent }: TrackedNode, dynamic: boolean): void {
    if (watch) this.#chunkOf(watch).dynamicParents[watch.index] = dynamic ? parent : undefined;
  }

  /** Has a node checked again in the next frame. */
  touch(node: TrackedNode): void {
    if (node.watch) node.watch.mark(CHANGED | MOVED);
    else this.#touched.push(node);
  }

  added(parent: Object3D, child: Object3D): void {
    const node = this.find(parent);
    if (!node) return;
    node.childCount++;
    (node.walked ??= new IntrusiveSet(WALKED)).add(child);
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
    node.tracker = node.parent = node.walked = undefined;
    this.open.delete(node);
    this.#listener.removed(node);
    if (node.watch) this.#chunkOf(node.watch).nodes[node.watch.index] = undefined;
    this.#setDynamic(node, false);
    for (const child of object.children) this.untrack(child);
  }

  /** Opens or closes a node, and then its ancestors, as need be. */
  review(node: TrackedNode): void {
    if (!node.tracker) return;
    const { object, parent } = node;
    node.posed = undefined;
    if (node.walked?.size === 0) node.walked = undefined;
    const open =
      !node.watch ||
      node.drawnBy === 'engine' ||
      node.walked !== undefined ||
      node.frozen ||
      !object.matrixAutoUpdate ||
      constraintsOf(object).length > 0 ||
      carriesOthers(object);
    if (open === node.open || !parent) return;
    node.open = open;
    node.seen = undefined;
    this.#setDynamic(node, false);
    if (open) {
      this.open.add(node as N);
      (parent.walked ??= new IntrusiveSet(WALKED)).add(object);
      parent.shuffled = true;
    } else {
      this.open.delete(node as N);
      parent.walked?.delete(object);
    }
    this.review(parent);
  }

  /** Applies the changes reported since the last call. */
  flush(): void {
    // Parents are tracked before their children, so taking them in order saves work.
    for (let i = 0; i < this.#touched.length; i++)
      if (this.#touched[i]!.tracker === this) this.#update(this.#touched[i]!, CHANGED);
    this.#touched.length = 0;
    for (let i = 0; i < this.#chunks.length; i++) this.#flushChunk(this.#chunks[i]!);
    this.#chunks.length = 0;
  }

  #flushChunk(tracked: TrackedChunk): void {
    const { chunk, nodes, dynamicParents, dirtyRanges } = tracked;
    const { dirty } = chunk;
    tracked.dirtyRanges = chunk.notified = 0;
    for (let range = 0, i = 0; range < RANGES; range++) {
      if (!(dirtyRanges & (1 << range))) continue;
      for (i = Math.max(i, range * RANGE_SIZE); i < (range + 1) * RANGE_SIZE; i++) {
        if (dirty[i] === 0) continue;
        const left = dynamicParents[i] ? this.#listener.movedInChunk(tracked, i) : i;
        if (left > i) i = left - 1;
        else if (nodes[i]) this.#update(nodes[i]!, dirty[i]!);
      }
    }
  }

  /** For a dormant branch that has only moved: from its numbers to the listener, leaving its objects' matrices stale. */
  #moveDormant(node: TrackedNode, above: number[], depth: number): void {
    const { chunk, index, poser, joint } = node.watch!;
    if (joint) return;
    const world = (SCRATCH[depth] ??= SCRATCH[0]!.slice());
    // A node that has changed in more than its transform stays dirty, so that the flush still comes to it.
    if (chunk.dirty[index]! < CHANGED) chunk.dirty[index] = 0;
    chunk.stale[index] = 1;
    composeUnder(world, above, chunk.numbers, index * STRIDE);
    const dynamic = node.drawnBy !== undefined && this.#listener.moved(node as N, world);
    if (dynamic && !node.isBranch && !node.open) this.#setDynamic(node, true);
    if (poser) this.#movePosed(node, poser);
    if (!node.isBranch || (poser && node.posed!.hasOnlyJoints)) return;
    const { children } = node.object;
    for (let i = 0; i < children.length; i++) {
      const child = nodeOf(children[i]!);
      if (child?.parent === node) this.#moveDormant(child, world, depth + 1);
    }
  }

  /** The instances of a character's meshes depend on its root alone, so its joints are passed over. */
  #movePosed(root: TrackedNode, poser: Poser): void {
    poser.rootMoved();
    const { meshes } = (root.posed ??= {
      meshes: poser.meshes.flatMap((mesh) => (jointOf(mesh) && this.find(mesh)) || []),
      hasOnlyJoints: root.object.children.every((child) => poserOf(child) === poser),
    });
    for (let i = 0; i < meshes.length; i++)
      if (meshes[i]!.drawnBy) this.#listener.moved(meshes[i] as N, meshes[i]!.world());
  }

  #update(node: TrackedNode, bits: number): void {
    const { object, parent, watch } = node;
    if (watch) {
      if (watch.joint && watch.chunk.dirty[watch.index]) {
        this.#setDynamic(node, false);
        watch.poser!.check(watch.joint);
        watch.chunk.dirty[watch.index]! |= CHANGED;
      }
      bits |= watch.chunk.dirty[watch.index]!;
      if (bits < CHANGED && !node.open) return this.#moveDormant(node, parent!.object.matrixWorld.elements, 0);
      // What it inherits must be known first. The parent's update comes back to it.
      const above = bits & CHANGED ? parent!.watch : undefined;
      if (above && above.chunk.dirty[above.index]! & CHANGED) return this.#update(parent!, 0);
      watch.chunk.dirty[watch.index] = 0;
    }
    if (bits & CHANGED && parent) node.frozen = parent.frozen || mayBeFrozen(object);
    // After the engine's walk, an open node's matrix is final, constraints included.
    if (watch && object.matrixAutoUpdate && !node.frozen && !(node.open && this.#afterWalk))
      watch.chunk.stale[watch.index] = 1;

    // What is passed on now need not be passed on again after the engine's walk.
    if (node.open && node.isBranch) bits |= compare(node);
    else if (node.seen && !this.#afterWalk) node.seen[0] = NaN;

    if (watch?.poser && !watch.joint) {
      if (bits & CHANGED) watch.poser.rootMoved();
      else this.#movePosed(node, watch.poser);
    }
    if (bits & CHANGED) {
      if (parent) inherit(node, parent);
      if (object.isMesh) this.#listener.changed(node as N);
    } else if (node.drawnBy) this.#listener.moved(node as N, node.world());

    if (node.isBranch) {
      const { children } = object;
      for (let i = 0; i < children.length; i++) {
        const child = nodeOf(children[i]!);
        if (child?.parent === node) this.#update(child, bits);
      }
    }
    if (bits & CHANGED) this.review(node);
  }

  /** A dormant target makes its matrices again when the constraint reads them, as its open ancestors may have moved. */
  #beforeConstraint = (target: Object3D | null | undefined): void => {
    this.#constrained = true;
    for (
      let node: TrackedNode | undefined = target ? this.find(target) : undefined;
      node && !node.open;
      node = node.parent
    )
      node.watch!.chunk.stale[node.watch!.index] = 1;
  };

  /** Whether there are writes since the last flush that the engine would not see in its own walk. */
  hasUnseenChanges(): boolean {
    for (let c = 0; c < this.#chunks.length; c++) {
      const { chunk, nodes, dirtyRanges } = this.#chunks[c]!;
      for (let i = 0; i < RANGES * RANGE_SIZE; i++) {
        if (!(dirtyRanges & (1 << (i / RANGE_SIZE)))) i += RANGE_SIZE - 1;
        else if (chunk.dirty[i] && nodes[i] && isUnseen(nodes[i]!, chunk.dirty[i]!)) return true;
      }
    }
    return false;
  }

  /**
   * Updates all matrices, and tells the listener. Constraints settle over as many `walks` as the engine would make.
   * Returns false if a script has edited a `children` array by hand.
   */
  update(walks: number): boolean {
    this.restore();
    const root = this.find(this.#scene)!;
    if (root.frozen !== (walks === 0)) this.touch(root);
    root.frozen = walks === 0;
    this.flush();
    const open = this.open.items;
    for (let i = 0; i < open.length; i++) if (open[i]!.object.children.length !== open[i]!.childCount) return false;

    this.swap();
    try {
      this.#constrained = false;
      for (let i = 0; i < walks && (i === 0 || this.#constrained); i++) walkScene(this.#scene, this.#beforeConstraint);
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

  #sortWalked(node: TrackedNode): void {
    node.shuffled = false;
    const { walked } = node;
    for (const child of node.object.children) {
      if (!walked || this.find(child)?.open === false) continue;
      walked.delete(child);
      walked.add(child);
    }
  }

  swap(): void {
    const open = this.open.items;
    for (let i = 0; i < open.length; i++) {
      const node = open[i]!;
      const drawnElsewhere = node.drawnBy === 'listener';
      if (!node.isBranch && !drawnElsewhere) continue;
      const { object } = node;
      if (node.shuffled && this.#constrained) this.#sortWalked(node);
      this.#swapped[this.#swaps] = node;
      this.#real[this.#swaps++] = object.children;
      object.children = node.walked?.items ?? NO_CHILDREN;
      // An instanced mesh that is walked for the sake of a child must not be drawn twice.
      if (drawnElsewhere) object.isMesh = false;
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
function inherit(node: TrackedNode, parent: TrackedNode): void {
  const above = parent.object;
  const { visible } = above;
  node.reached = parent.reached && !above.disableChildRendering && (visible || !node.object.isMaterialGeneratedMesh);
  node.shadowed = parent.shadowed && visible;
  node.groupOrder = above.isGroup && visible ? above.renderOrder : parent.groupOrder;
}

/** The engine sees what is written to an open object, but not that its dormant descendants have moved with it. */
function isUnseen(node: TrackedNode, bits: number): boolean {
  if (!node.open) return true;
  return bits % CHANGED > 0 && (node.isBranch || node.drawnBy === 'listener') && !constraintsOf(node.object).length;
}

/** What has happened to an open node since the last call. */
function compare(node: TrackedNode): number {
  const { object } = node;
  const { elements } = object.matrixWorld;
  const flags = node.watch
    ? 0
    : +object.visible + 2 * +object.disableChildRendering + 4 * +object.matrixWorldAutoUpdate + 8 * object.renderOrder;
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
