import { IntrusiveSet } from '../../common/intrusive-set.js';
import { isProbe } from '../../engine/app/probes.js';
import { type GraphListener, isWithin } from '../../engine/graph/graph.js';
import { refusals } from '../../engine/shaders/refusals.js';
import type { App, Engine, Mesh, Object3D } from '../../engine/types.js';
import { isWatched } from '../../engine/watching/traps.js';
import { watcherFor } from '../../engine/watching/watcher.js';
import type { BatchExtension } from './batching/extension.js';
import { Grouper } from './batching/grouper.js';
import type { Member } from './batching/member.js';
import { Surroundings } from './batching/surroundings.js';
import type { Census, CreateCensus } from './census.js';
import { type InstancingReport, reportOn } from './report.js';
import { AUTO_KEY, type Tags } from './tags.js';
import type { Tag } from './tracking/node.js';
import { Tracker } from './tracking/tracker.js';

const ARRIVED = Symbol('arrived');

function isEmpty(object: Object3D): boolean {
  return object.type === 'Object3D' || object.type === 'Group' || (object.type === 'Bone' && isWatched(object));
}

/** Draws the tagged meshes of one scene in batches. */
export class Instancer implements GraphListener {
  readonly scene: Object3D;
  #tags: Tags;
  #extensions: readonly BatchExtension[];
  #around: Surroundings;
  #grouper: Grouper;
  #tracker: Tracker<Member>;
  #census: Census | undefined;
  /** The parents of the untagged meshes that the current scan has accepted. */
  #parentsOfRepeats = new Set<Object3D>();
  /** Objects that joined the scene since the last frame. */
  #arrived = new IntrusiveSet<Object3D>(ARRIVED);
  #refusals = refusals.count;
  #sweep = false;
  #graphEdited = false;
  /** How often the engine updates the matrices for a frame. */
  #walks = 1;

  constructor(
    v3d: Engine,
    app: App,
    scene: Object3D,
    tags: Tags,
    extensions: readonly BatchExtension[],
    createCensus?: CreateCensus,
  ) {
    this.scene = scene;
    this.#tags = tags;
    this.#extensions = extensions;
    this.#around = new Surroundings(v3d, app);
    this.#grouper = new Grouper(v3d, app, this.#around, extensions, (node) => this.#tracker.review(node));
    this.#tracker = new Tracker(scene, this.#grouper.root, watcherFor(v3d), this.#grouper);
    this.#census = createCensus?.(this.#around, (mesh, tag) => this.#trackRepeat(mesh, tag));
    this.#arrived.add(scene);
  }

  /** If a render callback edits the graph, the rest of that frame is drawn from the real one. */
  willChange(parent: Object3D): void {
    if (!this.#tracker.find(parent)) return;
    this.#tracker.restore();
    this.#graphEdited = true;
  }

  added(parent: Object3D, child: Object3D): void {
    this.#tracker.added(parent, child);
    this.notice(this.#affectsSiblings(parent, child) ? parent : child);
  }

  removed(parent: Object3D, child: Object3D): void {
    this.#tracker.removed(parent, child);
    this.#census?.removed(child);
    this.#arrived.delete(child);
    if (this.#affectsSiblings(parent, child)) this.notice(parent);
    if (this.#around.probes.length) this.#around.keepProbes((probe) => isWithin(probe, this.scene));
  }

  #affectsSiblings(parent: Object3D, child: Object3D): boolean {
    return parent !== this.scene && this.#extensions.some((extension) => extension.affectsSiblings?.(child));
  }

  /** Has an object's tags read in the next frame. */
  notice(object: Object3D): void {
    if (isWithin(object, this.scene)) this.#arrived.add(object);
  }

  #scan(object: Object3D, above: Tag | undefined): void {
    if (isProbe(object)) this.#around.addProbe(object);
    let tag = this.#tags.combine(object, above);
    // An object keeps the key that it had from a former parent.
    const former = tag?.key === undefined && this.#tracker.tagOf(object);
    if (former) tag = { ...former, switched: tag?.switched, alternatives: undefined, isAlternative: undefined };
    const { isInstancedMesh, isAuxClippingMesh } = object as { isInstancedMesh?: boolean; isAuxClippingMesh?: boolean };
    for (const extension of this.#extensions) extension.scanned?.(object, tag, this.#tracker);
    if (tag?.key !== undefined && (object.isMesh ? !isInstancedMesh && !isAuxClippingMesh : isEmpty(object)))
      this.#consider(object, tag);
    for (const child of object.children) this.#scan(child, tag);
  }

  /** Tracks an object that has a key of its own. One that only has the key of the 'auto' mode must earn it. */
  #consider(object: Object3D, tag: Tag): void {
    if (tag.key !== AUTO_KEY || this.#extensions.some((extension) => extension.gainsAlone(object, tag))) {
      this.#census?.forget(object);
      this.#tracker.track(object, tag);
    } else if (object.isMesh) this.#census?.add(object as Mesh, tag);
  }

  #trackRepeat(mesh: Mesh, tag: Tag): void {
    this.#tracker.track(mesh, tag);
    if (mesh.children.length) this.#parentsOfRepeats.add(mesh);
    if (mesh.parent !== this.scene) this.#parentsOfRepeats.add(mesh.parent!);
  }

  /** An empty beside a batched mesh, such as a muzzle, would keep their parent in the engine's walks. */
  #trackEmptiesBesideRepeats(): void {
    for (const { children } of this.#parentsOfRepeats)
      for (const child of children)
        if (isEmpty(child) && !child.children.length && !this.#tracker.find(child))
          this.#tracker.track(child, { key: AUTO_KEY });
    this.#parentsOfRepeats.clear();
  }

  #touch = (object: Object3D): void => {
    const node = this.#tracker.find(object);
    if (node) this.#tracker.touch(node);
  };

  #touchWhere(test: (node: Member) => boolean): void {
    this.scene.traverse((object) => {
      const node = this.#tracker.find(object);
      if (node && test(node)) this.#tracker.touch(node);
    });
    this.#tracker.flush();
  }

  #placeUnsorted = (): void => this.#touchWhere((node) => this.#grouper.isUnsorted(node));

  #pollResources(): void {
    if (!this.#grouper.poll()) return;
    this.#placeUnsorted();
    this.#sweep = true;
  }

  /** Returns true if the device has failed to draw something since the last call. */
  #pollRefusals(): boolean {
    const changed = this.#refusals !== refusals.count;
    this.#refusals = refusals.count;
    return changed;
  }

  /** Blended meshes are never dormant, so this looks only at what the engine walks. */
  #pollBlending(): boolean {
    this.#tracker.swap();
    const changed = this.#around.pollBlending(this.scene);
    this.#tracker.restore();
    return changed;
  }

  /** Brings batches and matrices up to date. Returns false if the scene has nothing to instance. */
  update(): boolean {
    const tracker = this.#tracker;
    if (this.#arrived.size) {
      for (const object of this.#arrived.items)
        if (isWithin(object, this.scene)) this.#scan(object, this.#tags.inherited(object.parent));
      this.#arrived = new IntrusiveSet(ARRIVED);
      this.#census?.settle(this.scene);
      this.#trackEmptiesBesideRepeats();
    }
    if (tracker.open.size === 0) return false;

    for (let i = 0; i < this.#extensions.length; i++) this.#extensions[i]!.beforeUpdate?.();
    this.#around.pollPins(this.#touch);
    this.#pollResources();
    if (!tracker.update(this.#walks)) {
      this.clear();
      this.#arrived.add(this.scene);
      return this.update();
    }
    if (this.#grouper.hasAdditive && this.#pollBlending()) this.#pollResources();
    if (this.#around.pollProbes() || this.#pollRefusals()) this.#touchWhere((node) => node.object.isMesh === true);
    if (this.#sweep) this.sweep();
    this.#sweep = this.#grouper.commit();
    return true;
  }

  /** Prepares the scene for drawing. Returns true if it has updated the matrices. */
  begin(walks: number): boolean {
    this.#walks = walks;
    const active = this.update();
    this.#graphEdited = false;
    if (!active) return false;
    for (let i = 0; i < this.#extensions.length; i++) this.#extensions[i]!.beforeDraw?.();
    this.#tracker.swap();
    return true;
  }

  isOutdated(): boolean {
    return this.#graphEdited || this.#tracker.hasUnseenChanges();
  }

  resume(): void {
    this.#tracker.swap();
  }

  end(): void {
    this.#tracker.restore();
  }

  /** Lets go of geometries and materials that have left the scene. */
  sweep(): void {
    this.#grouper.sweep(this.#placeUnsorted);
  }

  /** Gives every mesh back to the engine. */
  clear(): void {
    const tracker = this.#tracker;
    tracker.restore();
    tracker.untrack(this.scene);
    for (const extension of this.#extensions) extension.cleared?.(this.scene);
    // Members remain here only if a script has taken objects out of a `children` array by hand.
    for (const batch of this.#grouper.batches.items) for (const node of batch.members()) tracker.untrack(node.object);
    for (const node of tracker.open.items) tracker.untrack(node.object);
    this.sweep();
  }

  report(): InstancingReport {
    return reportOn(this.#grouper.batches.items, this.#tracker.open.items, this.#census?.skipped() ?? []);
  }
}
