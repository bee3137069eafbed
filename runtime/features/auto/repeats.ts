/**
 * Finds the untagged meshes that are worth a batch, for the 'auto' mode. A watched object is slower for the engine to
 * draw than a plain one, and a batch needs a shader program of its own. So a mesh is left untouched until it has enough
 * copies to pay for both.
 */
import { isAdditive, materialHash, shaderKeyOf } from '../../engine/shaders/materials.js';
import type { App, Engine, Geometry, Mesh, Object3D } from '../../engine/types.js';
import { watcherFor } from '../../engine/watching/watcher.js';
import {
  ALWAYS_ENOUGH,
  type Census,
  isMirrored,
  materialRule,
  MESH_RULES,
  type Rule,
  type Surroundings,
  type Tag,
  UNSPLIT,
} from '../instancing/index.js';
import { chooseMerged, isShown, mergeKeyOf } from './merge-plan.js';

/** Keeping a batch up to date costs about as much as the one draw call that a pair would save. */
const FEWEST_COPIES = 3;
/** A shader program is compiled only for batches that together save this many draw calls. */
const WORTH_A_SHADER = 8;
/**
 * The first batch makes the engine's walks about a fifth slower, as they meet more kinds of objects. So there are no
 * batches until they save this share of the scene's draw calls, or `ALWAYS_ENOUGH` of them.
 */
const SHARE_SAVED = 1 / 3;
/** So many copies are instanced, which the GPU draws faster. Fewer are merged with the unlike meshes, if those are. */
const MANY_COPIES = 32;
/** How many numbers of each vertex attribute go into a geometry's signature. */
const SAMPLES = 8;

const TOO_FEW: Rule = {
  reason: 'It has too few copies to pay for a batch in this scene. Give them an instKey to batch them all the same.',
};
const NOTHING_PINNED = new Set<Object3D>();

/** Meshes that appear to have the same geometry and material. The grouper makes the exact comparison later. */
interface Copies {
  key: string;
  shader: unknown;
  /** The copies that a batch could draw, until they are accepted. */
  waiting: Map<Mesh, Tag>;
  /** The copies that no batch can draw. */
  refused: Map<Mesh, Rule>;
  /** Why no batch can draw their material. */
  materialRefusal: Rule | undefined;
  /** How many have been handed to the tracker. Once any has, later copies follow at once. */
  accepted: number;
}

const signatures = new WeakMap<Geometry, string>();

/** A text that equal geometries share. It reads only a few numbers, so that large meshes cost no more than small ones. */
function signatureOf(geometry: Geometry): string {
  let signature = signatures.get(geometry);
  if (signature !== undefined) return signature;
  let sum = 0;
  for (const { array } of Object.values(geometry.attributes))
    for (let i = 0; i < SAMPLES; i++) sum += (i + 1) * (array[Math.floor((array.length * i) / SAMPLES)] ?? 0);
  signature = `${geometry.index?.count},${geometry.attributes.position?.count},${Math.fround(sum)}`;
  signatures.set(geometry, signature);
  return signature;
}

export class Repeats implements Census {
  #v3d: Engine;
  #app: App;
  #around: Surroundings;
  #accept: (mesh: Mesh, tag: Tag) => void;
  #byKey = new Map<string, Copies>();
  /** The meshes that are left to the engine. */
  #byMesh = new Map<Object3D, Copies>();
  /** The meshes that have come since the last `settle`. */
  #arrived: [Mesh, Tag, Copies][] = [];
  #shadersInUse = new Set<unknown>();
  #pack: (meshes: Mesh[]) => void;
  #merged = new WeakSet<Mesh>();
  #hasMerged = false;
  #arrivalsSincePlan = 0;

  /** `accept` is given each mesh that should be tracked. `pack` is given those to be merged, before that. */
  constructor(
    v3d: Engine,
    app: App,
    around: Surroundings,
    accept: (mesh: Mesh, tag: Tag) => void,
    pack: (meshes: Mesh[]) => void,
  ) {
    this.#pack = pack;
    this.#v3d = v3d;
    this.#app = app;
    this.#around = around;
    this.#accept = accept;
  }

  add(mesh: Mesh, tag: Tag): void {
    this.forget(mesh);
    if (Array.isArray(mesh.material)) return;
    if (this.#merged.has(mesh)) return this.#accept(mesh, { ...tag, merged: true });
    const copies = this.#copiesOf(mesh);
    if (copies.accepted) this.#handOver(copies, mesh, tag, copies.accepted + 1);
    else this.#arrived.push([mesh, tag, copies]);
  }

  #copiesOf(mesh: Mesh): Copies {
    const { geometry, material, matrixWorld } = mesh;
    const hash = materialHash(material);
    const key = `${signatureOf(geometry)},${isMirrored(matrixWorld.elements)},${hash === material ? material.id : hash}`;
    let copies = this.#byKey.get(key);
    if (!copies) {
      const shader = shaderKeyOf(material);
      copies = { key, shader, waiting: new Map(), refused: new Map(), materialRefusal: undefined, accepted: 0 };
      this.#byKey.set(key, copies);
    }
    return copies;
  }

  /** A batch that is too small to be split into cells culls each copy, so that it draws no more than the engine would. */
  #handOver(copies: Copies, mesh: Mesh, tag: Tag, count: number): void {
    copies.accepted++;
    this.#accept(mesh, count <= UNSPLIT ? { ...tag, culledAlone: true } : tag);
  }

  /** The object has left the scene, or has been given a key of its own. */
  forget = (object: Object3D): void => {
    const copies = this.#byMesh.get(object);
    if (!copies) return;
    this.#byMesh.delete(object);
    copies.waiting.delete(object as Mesh);
    copies.refused.delete(object as Mesh);
    if (!copies.accepted && copies.waiting.size + copies.refused.size === 0) this.#byKey.delete(copies.key);
  };

  removed(root: Object3D): void {
    if (this.#byMesh.size) root.traverse(this.forget);
  }

  /** Accepts the copies that now pay. It runs after a scan, when all the reflection probes are known. */
  settle(scene: Object3D): void {
    const grown = new Set<Copies>();
    this.#arrivalsSincePlan += this.#arrived.length;
    for (const [mesh, tag, copies] of this.#arrived.splice(0)) {
      const rule = this.#ruleAgainst(mesh, tag);
      if (rule) copies.refused.set(mesh, rule);
      else copies.waiting.set(mesh, tag);
      this.#byMesh.set(mesh, copies);
      this.#byKey.set(copies.key, copies);
      if (copies.waiting.size > 1) grown.add(copies);
    }
    for (const copies of grown) copies.materialRefusal = this.#ruleAgainstMaterial(copies, scene);
    // A plan looks at every mesh that waits, so it is made again only once a tenth of them are new.
    if (this.#arrivalsSincePlan > this.#byMesh.size / 10) this.#mergeWhatPays();
    if ([...grown].some(isCandidate)) this.#acceptWhatPays();
  }

  #mergeWhatPays(): void {
    this.#arrivalsSincePlan = 0;
    const candidates = new Map<Mesh, string>();
    let draws = 0;
    for (const [object, copies] of this.#byMesh) {
      const mesh = object as Mesh;
      // Merging would put the vertices of a hidden mesh on the GPU, which the engine does only when it is shown.
      if (!isShown(mesh)) continue;
      draws++;
      const isFew = copies.waiting.size < MANY_COPIES;
      const key =
        isFew && copies.waiting.has(mesh) && !mesh.skeleton && !mesh.morphTargetInfluences
          ? mergeKeyOf(mesh)
          : undefined;
      if (key) candidates.set(mesh, key);
    }
    const meshes = chooseMerged(candidates, draws, this.#hasMerged).filter(
      ({ material }) => !materialRule(this.#v3d, this.#app, material, true),
    );
    this.#hasMerged ||= meshes.length > 0;
    this.#pack(meshes);
    for (const mesh of meshes) {
      const tag = this.#byMesh.get(mesh)!.waiting.get(mesh)!;
      this.forget(mesh);
      this.#merged.add(mesh);
      this.#accept(mesh, { ...tag, merged: true });
    }
  }

  #ruleAgainst(mesh: Mesh, tag: Tag): Rule | undefined {
    const candidate = {
      mesh,
      tag,
      isWatchable: watcherFor(this.#v3d).canWatch(mesh),
      isReached: true,
      world: mesh.matrixWorld.elements,
      pinned: NOTHING_PINNED,
    };
    return MESH_RULES.find((rule) => rule.applies(candidate));
  }

  #ruleAgainstMaterial({ waiting }: Copies, scene: Object3D): Rule | undefined {
    const { material } = waiting.keys().next().value!;
    if (isAdditive(this.#v3d, material)) this.#around.pollBlending(scene);
    return materialRule(this.#v3d, this.#app, material, this.#around.hasBlended);
  }

  #acceptWhatPays(): void {
    const candidates = [...this.#byKey.values()].filter(isCandidate);
    const savedByShader = new Map<unknown, number>();
    for (const { shader, waiting } of candidates)
      savedByShader.set(shader, (savedByShader.get(shader) ?? 0) + waiting.size - 1);
    const wanted = Math.min(this.#byMesh.size * SHARE_SAVED, ALWAYS_ENOUGH);
    const paying = [...savedByShader].filter(([, saved]) => saved >= WORTH_A_SHADER);
    const isWorthStarting = this.#shadersInUse.size > 0 || paying.reduce((sum, [, saved]) => sum + saved, 0) >= wanted;
    if (isWorthStarting) for (const [shader] of paying) this.#shadersInUse.add(shader);

    for (const copies of candidates) {
      if (!this.#shadersInUse.has(copies.shader)) continue;
      for (const [mesh, tag] of copies.waiting) {
        this.#byMesh.delete(mesh);
        this.#handOver(copies, mesh, tag, copies.waiting.size);
      }
      copies.waiting.clear();
    }
  }

  /** The meshes that have copies and are left to the engine, each with the reason. */
  *skipped(): Iterable<[Object3D, Rule]> {
    for (const { waiting, refused, materialRefusal, accepted } of this.#byKey.values()) {
      if (waiting.size + refused.size + accepted < 2) continue;
      yield* refused;
      for (const mesh of waiting.keys()) yield [mesh, materialRefusal ?? TOO_FEW];
    }
  }
}

function isCandidate({ waiting, materialRefusal }: Copies): boolean {
  return waiting.size >= FEWEST_COPIES && !materialRefusal;
}
