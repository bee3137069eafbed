import type { TraitDefinition } from '../../core/entities/definitions.js';
import { holderOf } from '../../core/entities/trait-holder.js';
import { ghostRoots } from '../../engine/graph/ghosts.js';
import { type GhostUniforms, ghostView } from '../../engine/shaders/ghost.js';
import type { Engine, Material, Object3D } from '../../engine/types.js';

export interface GhostOptions {
  opacity?: number;
  /** A CSS colour; empty for the object's own colours. */
  tint?: string;
}

interface Ghost {
  uniforms: GhostUniforms;
  undo: (() => void)[];
}

/** An object has one ghost, whether this trait or placing asked for it. */
const ghosts = new WeakMap<Object3D, Ghost>();

export function showGhost(v3d: Engine, root: Object3D, { opacity = 0.5, tint = '' }: GhostOptions): void {
  let ghost = ghosts.get(root);
  if (!ghost) {
    const { uniforms, undo } = (ghost = {
      uniforms: { prefabGhost: { value: [] }, prefabGhostMix: { value: 0 } },
      undo: [],
    } as Ghost);
    ghosts.set(root, ghost);
    ghostRoots.add(root);
    root.traverse((mesh) => {
      const { material, castShadow, raycast } = mesh;
      if (!mesh.isMesh || !material) return;
      const viewOf = (each: Material) => ghostView(v3d, each, uniforms);
      const views = Array.isArray(material) ? material.map(viewOf) : viewOf(material);
      const ownRaycast = Object.hasOwn(mesh, 'raycast');
      Object.assign(mesh, { material: views, castShadow: false, raycast() {} });
      undo.push(() => {
        // A material that was assigned meanwhile stays.
        if (mesh.material === views) mesh.material = material;
        Object.assign(mesh, { castShadow, raycast });
        if (!ownRaycast) Reflect.deleteProperty(mesh, 'raycast');
        for (const view of [views].flat()) view.dispose();
      });
    });
  }
  const { r, g, b } = new v3d.Color().set(tint || 0xffffff);
  ghost.uniforms.prefabGhost.value = [r, g, b, opacity];
  ghost.uniforms.prefabGhostMix.value = tint ? 0.8 : 0;
}

export function hideGhost(root: Object3D): void {
  for (const undo of ghosts.get(root)?.undo ?? []) undo();
  ghosts.delete(root);
  ghostRoots.delete(root);
}

/** Can turn its object into a see-through preview that is not picked and casts no shadow. */
export class Ghostable {
  opacity: number;
  tint: string;
  #object: Object3D;

  constructor(object: Object3D, { opacity, tint }: Required<GhostOptions>) {
    this.#object = object;
    this.opacity = opacity;
    this.tint = tint;
  }

  get active(): boolean {
    return ghosts.has(this.#object);
  }

  /** Turns the ghost on, or changes its opacity and tint. */
  show({ opacity = this.opacity, tint = this.tint }: GhostOptions = {}): void {
    showGhost(holderOf(this.#object)!.host.v3d, this.#object, Object.assign(this, { opacity, tint }));
  }

  hide(): void {
    hideGhost(this.#object);
  }

  destroy(): void {
    this.hide();
  }
}

export const ghostableTrait: TraitDefinition<Required<GhostOptions>, Ghostable> = {
  defaults: { opacity: 0.5, tint: '' },
  create: (object, params) => new Ghostable(object, params),
};
