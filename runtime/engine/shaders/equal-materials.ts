/**
 * The loader clones a node material for each mesh, and the renderer sends all of a material's uniforms whenever the material
 * changes. So in the list of a pass, equal materials are replaced by one of them. The meshes keep their own.
 */
import type { Engine, Material, Object3D, Renderer } from '../types.js';
import { drawing } from './gate.js';
import { dependsOnOrder, isNodeMaterial, materialsEqual } from './materials.js';

interface Item {
  object: Object3D & { isInstancedMesh?: boolean };
  material: Material;
}

type Sort = (a: Item, b: Item) => number;

interface RenderList {
  opaque: Item[];
  sort(opaque: Sort | null, transparent: Sort | null): void;
}

/** What the renderer chose for a material when it last drew it. It depends on the mesh too: on its skin, or its place. */
interface SetUp {
  currentProgram?: object;
  envMap?: unknown;
  planeReflProbe?: unknown;
}

interface Entry {
  material: Material;
  /** The frame in which it was first drawn, as itself. */
  frame: number;
  /** The entry whose material is drawn in its place. That is the entry itself, for the first of its kind. */
  first: Entry | undefined;
  /** The sum of both materials' versions, when their defines were last compared. */
  versions: number;
  setUp: SetUp | undefined;
  hasEnded: boolean;
}

/** A new material is compared with the latest of its program's, so that thousands of unlike ones cost no more for each. */
const MOST_COMPARED = 128;

function sameDefines(a: Material, b: Material): boolean {
  const [first, second] = [a, b].map((each) => (each as { defines?: Record<string, unknown> }).defines ?? {});
  for (const name in first) if (first[name] !== second![name]) return false;
  for (const name in second) if (!(name in first!)) return false;
  return true;
}

/** Anyone may edit a material at any time, so they are compared in each pass. */
function stillFits(first: Entry, entry: Entry): boolean {
  if (first.hasEnded || !materialsEqual(first.material, entry.material)) return false;
  // Defines count only once a material is marked for an update, which ambient occlusion does to all in each frame.
  const versions = first.material.version + entry.material.version;
  if (versions !== entry.versions && !sameDefines(first.material, entry.material)) return false;
  entry.versions = versions;
  return true;
}

export class EqualMaterials {
  isEnabled = false;
  #v3d: Engine;
  #renderer: Renderer;
  #entries = new WeakMap<Material, Entry>();
  /** The first entries, by their shader program. */
  #firsts = new WeakMap<object, Entry[]>();
  #hooked = new WeakSet<RenderList>();

  constructor(v3d: Engine, renderer: Renderer) {
    this.#v3d = v3d;
    this.#renderer = renderer;
    this.#hook();
    // The engine makes new lists and programs for a restored context.
    renderer.domElement.addEventListener('webglcontextrestored', () => this.#hook());
  }

  #hook(): void {
    const { renderLists } = this.#renderer as Renderer & {
      renderLists: { get(scene: Object3D, depth: number): RenderList };
    };
    const { get } = renderLists;
    this.#entries = new WeakMap();
    renderLists.get = (scene, depth) => {
      const list = get.call(renderLists, scene, depth);
      if (!this.#hooked.has(list)) this.#hookList(list, scene);
      return list;
    };
  }

  #hookList(list: RenderList, scene: Object3D): void {
    const { sort, opaque } = list;
    this.#hooked.add(list);
    list.sort = (opaqueSort, transparentSort) => {
      const isSharing = this.isEnabled && opaque.length > 1 && !scene.overrideMaterial && !this.#hasCallback(opaque);
      // The engine sorts by material, so replacing them first brings equal ones together. That changes the order.
      const mayReorder = isSharing && !opaqueSort && !this.#dependsOnOrder(opaque);
      if (mayReorder) this.#replaceIn(opaque);
      sort.call(list, opaqueSort, transparentSort);
      if (isSharing && !mayReorder) this.#replaceIn(opaque);
    };
  }

  /** A script's callback may edit any material in the middle of the pass. */
  #hasCallback(items: Item[]): boolean {
    const { onBeforeRender, onAfterRender } = this.#v3d.Object3D.prototype;
    return items.some(
      ({ object }) =>
        !object.isInstancedMesh && (object.onBeforeRender !== onBeforeRender || object.onAfterRender !== onAfterRender),
    );
  }

  #dependsOnOrder(items: Item[]): boolean {
    return items.some(({ material }) => dependsOnOrder(this.#v3d, material));
  }

  #replaceIn(items: Item[]): void {
    for (let i = 0; i < items.length; i++) {
      const item = items[i]!;
      if (!item.object.isInstancedMesh && isNodeMaterial(item.material))
        item.material = this.#firstEqual(item.material);
    }
  }

  #firstEqual(material: Material): Material {
    const entry = this.#entries.get(material);
    if (!entry || entry.hasEnded) return this.#begin(material);
    if (entry.frame === drawing.frame) return material;
    const first = (entry.first ??= this.#findFirst(entry));
    if (first === entry) return material;
    return stillFits(first, entry) ? first.material : this.#begin(material);
  }

  /** Has a material drawn as itself for this frame, which shows the program that it needs. */
  #begin(material: Material): Material {
    if (!this.#entries.has(material)) material.addEventListener('dispose', this.#disposed);
    const { frame } = drawing;
    this.#entries.set(material, { material, frame, first: undefined, versions: -1, setUp: undefined, hasEnded: false });
    return material;
  }

  #disposed = ({ target }: { target: Material }): void => {
    const entry = this.#entries.get(target);
    if (!entry) return;
    entry.hasEnded = true;
    const program = entry.setUp?.currentProgram;
    const others = program && this.#firsts.get(program)?.filter((other) => other !== entry);
    if (others) this.#firsts.set(program, others);
  };

  #findFirst(entry: Entry): Entry {
    const { currentProgram, envMap, planeReflProbe } = this.#renderer.properties.get(entry.material) as SetUp;
    if (!currentProgram) return entry;
    const firsts = this.#firsts.get(currentProgram) ?? [];
    const isLike = (first: Entry) =>
      first.setUp!.envMap === envMap && first.setUp!.planeReflProbe === planeReflProbe && stillFits(first, entry);
    const first = firsts.find(isLike);
    if (first) return first;
    entry.setUp = { currentProgram, envMap, planeReflProbe };
    this.#firsts.set(currentProgram, [entry, ...firsts.slice(0, MOST_COMPARED - 1)]);
    return entry;
  }
}
