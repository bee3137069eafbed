import type { Material, Shader } from '../types.js';

type Listener = (event: { type: string; target: Material }) => void;

/** A line that is in both shaders of every view. */
export const VIEW_MARK = '#define PREFAB_VIEW\n';

let views = 0;

function forwarded(source: Material, key: string): PropertyDescriptor {
  return {
    get: (): unknown => Reflect.get(source, key),
    set: (value: unknown) => Reflect.set(source, key, value),
  };
}

/**
 * A material that the renderer takes for a separate one, with a shader of its own, but that reads
 * all its settings from `source`. A change to the source shows at once; other users of it are untouched.
 */
export function createView(source: Material, cacheKey: () => string, patch?: (shader: Shader) => void): Material {
  const listeners = new Set<Listener>();
  // The renderer writes `version` and `side`; kept on the view, they would stop following the source.
  const view = Object.create(source, {
    // Opaque meshes are drawn in the order of their materials' ids, and the view keeps the source's place in it.
    id: { value: source.id + ++views / 2 ** 28 },
    version: forwarded(source, 'version'),
    side: forwarded(source, 'side'),
  }) as Material;

  // It writes partly through `this` and partly to the material that it was made for.
  const { updateNodeGraph } = source as { updateNodeGraph?: () => void };
  if (updateNodeGraph) Object.assign(view, { updateNodeGraph: updateNodeGraph.bind(source) });

  return Object.assign(view, {
    customProgramCacheKey: () => source.customProgramCacheKey() + cacheKey(),
    onBeforeCompile(shader: Shader, renderer?: never) {
      source.onBeforeCompile(shader, renderer);
      patch?.(shader);
      shader.vertexShader = VIEW_MARK + shader.vertexShader;
      shader.fragmentShader = VIEW_MARK + shader.fragmentShader;
    },
    // Inherited, the list of listeners would be the source's.
    addEventListener: (_type: string, listener: Listener) => listeners.add(listener),
    removeEventListener: (_type: string, listener: Listener) => listeners.delete(listener),
    dispose() {
      for (const listener of [...listeners]) listener({ type: 'dispose', target: view });
    },
  });
}

/** The material that a view shows, or the material itself. */
export function sourceOf(material: Material): Material {
  const source = Object.getPrototypeOf(material) as Material;
  return Object.hasOwn(source, 'uuid') ? sourceOf(source) : material;
}

/**
 * For values that differ in each draw call. The renderer sends a material's uniforms only when the material changes, so
 * the function that this returns gives two views of a material in turn.
 */
export function viewsInTurn(
  cacheKey: string,
  patch: (shader: Shader, material: Material) => void,
): (material: Material) => Material {
  const pairs = new WeakMap<Material, Material[]>();
  let turn = 0;
  const createPair = (material: Material) => {
    const pair = [0, 1].map(() =>
      createView(
        material,
        () => cacheKey,
        (shader) => patch(shader, material),
      ),
    );
    material.addEventListener('dispose', () => pair.forEach((view) => view.dispose()));
    pairs.set(material, pair);
    return pair;
  };
  return (material) => {
    turn = 1 - turn;
    return (pairs.get(material) ?? createPair(material))[turn]!;
  };
}
