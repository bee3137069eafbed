import { eachPassList } from '../../../engine/app/passes.js';
import { hookProbe, measureReach, type Probe } from '../../../engine/app/probes.js';
import { isAdditive } from '../../../engine/shaders/materials.js';
import type { App, Engine, Material, Object3D } from '../../../engine/types.js';

/** What besides the meshes themselves decides their batches: reflection probes, post-processing and blending. */
export class Surroundings {
  probes: Probe[] = [];
  /** Objects that the outline or a screen-space pass draws apart. */
  pinned = new Set<Object3D>();
  /** Whether the scene shows a blended material that is not additive, as of the last `pollBlending`. */
  hasBlended = false;
  #v3d: Engine;
  #app: App;
  #pinnedInOrder: Object3D[] = [];
  #cursor = 0;
  #probeState: number[] = [];
  #probesChanged = false;

  constructor(v3d: Engine, app: App) {
    this.#v3d = v3d;
    this.#app = app;
  }

  addProbe(probe: Probe): void {
    hookProbe(probe);
    if (!this.probes.includes(probe)) this.probes.push(probe);
  }

  keepProbes(keep: (probe: Probe) => boolean): void {
    const kept = this.probes.filter(keep);
    this.#probesChanged ||= kept.length !== this.probes.length;
    this.probes = kept;
  }

  groupsThatMatter(mesh: Object3D): string[] {
    const named = (probe: Probe, group: string) => probe.influenceGroup === group || probe.visibilityGroup === group;
    return mesh.groupNames.filter((group) => this.probes.some((probe) => named(probe, group)));
  }

  /** Returns true if a probe has come, gone, moved or changed its reach. */
  pollProbes(): boolean {
    let changed = this.#probesChanged;
    this.#probesChanged = false;
    for (let i = 0; i < this.probes.length * 17; i++) {
      const probe = this.probes[Math.floor(i / 17)]!;
      const value = probe.matrixWorld.elements[i % 17] ?? probe.influenceDistance ?? 0;
      changed ||= this.#probeState[i] !== value;
      this.#probeState[i] = value;
    }
    if (changed) this.probes.forEach(measureReach);
    return changed;
  }

  /** Returns true if `hasBlended` has changed. */
  pollBlending(scene: Object3D): boolean {
    const before = this.hasBlended;
    this.hasBlended = false;
    scene.traverse(this.#noteBlended);
    return before !== this.hasBlended;
  }

  #isBlended = (material: Material): boolean =>
    material.transparent && material.visible && !isAdditive(this.#v3d, material);

  #noteBlended = ({ material, visible, layers }: Object3D): void => {
    if (material && visible && layers.mask)
      this.hasBlended ||= Array.isArray(material) ? material.some(this.#isBlended) : this.#isBlended(material);
  };

  /** Calls `changed` for each object that was or is pinned, if any list differs from the last frame's. */
  pollPins(changed: (object: Object3D) => void): void {
    this.#cursor = 0;
    eachPassList(this.#app, this.#compare);
    if (this.#cursor !== this.#pinnedInOrder.length) this.#repin(changed);
  }

  #repin(changed: (object: Object3D) => void): void {
    const now: Object3D[] = [];
    eachPassList(this.#app, (objects) => objects.forEach((object) => now.push(object)));
    for (const object of [...this.pinned, ...now]) changed(object);
    this.#pinnedInOrder = now;
    this.pinned = new Set(now);
  }

  #compare = (objects: Object3D[]): void => {
    for (let i = 0; i < objects.length && this.#cursor >= 0; i++) {
      this.#cursor = objects[i] === this.#pinnedInOrder[this.#cursor] ? this.#cursor + 1 : -1;
    }
  };
}
