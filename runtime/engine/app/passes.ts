import type { App, Object3D } from '../types.js';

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
