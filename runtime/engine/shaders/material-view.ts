import type { Material, Shader } from '../types.js';

type Listener = (event: { type: string; target: Material }) => void;

let views = 0;

/**
 * A material that the renderer takes for a separate one, with a shader of its own, but that reads
 * all its settings from `source`. A change to the source shows at once; other users of it are untouched.
 */
export function createView(source: Material, cacheKey: () => string, patch: (shader: Shader) => void): Material {
  const listeners = new Set<Listener>();
  const forwarded = (key: string) => ({
    get: (): unknown => Reflect.get(source, key),
    set: (value: unknown) => Reflect.set(source, key, value),
  });
  // The renderer writes `version` and `side`; kept on the view, they would stop following the source.
  const view = Object.create(source, {
    // Opaque meshes are drawn in the order of their materials' ids, and the view keeps the source's place in it.
    id: { value: source.id + ++views / 2 ** 28 },
    version: forwarded('version'),
    side: forwarded('side'),
  }) as Material;

  // It writes partly through `this` and partly to the material that it was made for.
  const { updateNodeGraph } = source as { updateNodeGraph?: () => void };
  if (updateNodeGraph) Object.assign(view, { updateNodeGraph: updateNodeGraph.bind(source) });

  return Object.assign(view, {
    customProgramCacheKey: () => source.customProgramCacheKey() + cacheKey(),
    onBeforeCompile(shader: Shader, renderer?: never) {
      source.onBeforeCompile(shader, renderer);
      patch(shader);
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
