import type { App, Engine, Object3D } from '../types.js';

/** Lists in which the outline and screen-space reflection passes keep the objects that they draw apart. */
type Pass = Partial<Record<'selectedObjects' | 'objects' | 'renderAfter', unknown>>;

/** Calls `visit` with each such list. It allocates nothing, as it runs each frame. */
export function eachPassList(app: App, visit: (objects: Object3D[]) => void): void {
  const passes: Pass[] | undefined = app.postprocessing?.composer?.passes;
  if (!passes) return;
  for (let i = 0; i < passes.length; i++) {
    const { selectedObjects, objects, renderAfter } = passes[i]!;
    if (Array.isArray(selectedObjects)) visit(selectedObjects);
    if (Array.isArray(objects)) visit(objects);
    if (Array.isArray(renderAfter)) visit(renderAfter);
  }
}

export function removeFromPasses(app: App, parts: readonly Object3D[]): void {
  if (!app.postprocessing) return;
  eachPassList(app, (objects) => {
    for (let i = objects.length - 1; i >= 0; i--) if (parts.includes(objects[i]!)) objects.splice(i, 1);
  });
}

const inspected = new WeakSet<object>();

/** Has each post-processing pass that a script wrote run through `around`. It may walk the scene and swap materials. */
export function wrapScriptPasses(v3d: Engine, app: App, around: (run: () => void) => void): void {
  const passes = app.postprocessing?.composer?.passes;
  for (let i = 0; passes && i < passes.length; i++) if (!inspected.has(passes[i]!)) wrapPass(v3d, passes[i]!, around);
}

function wrapPass(v3d: Engine, pass: Pass & { render?(...args: unknown[]): void }, around: (run: () => void) => void) {
  inspected.add(pass);
  const { render } = pass;
  const hasIt = (value: unknown) => (value as { prototype?: typeof pass } | undefined)?.prototype?.render === render;
  // The screen-space reflection pass is not exported.
  if (render && !pass.renderAfter && !Object.values(v3d).some(hasIt))
    pass.render = (...args) => around(() => render.apply(pass, args));
}
