import type { Box3, BufferAttribute, Engine, Geometry } from '../types.js';

/** Counts edits to any geometry, so that a frame without one need not look at each. */
export const geometryEdits = { count: 0 };

export function hookGeometry(v3d: Engine): void {
  const attribute = v3d.BufferAttribute.prototype;
  const needsUpdate = Object.getOwnPropertyDescriptor(attribute, 'needsUpdate')!;
  Object.defineProperty(attribute, 'needsUpdate', {
    ...needsUpdate,
    set(this: BufferAttribute, value: boolean) {
      geometryEdits.count++;
      needsUpdate.set!.call(this, value);
    },
  });

  const methods = v3d.BufferGeometry.prototype as unknown as Record<string, (...args: unknown[]) => unknown>;
  for (const name of ['setAttribute', 'deleteAttribute', 'setIndex', 'setDrawRange']) {
    const method = methods[name]!;
    methods[name] = function (...args) {
      geometryEdits.count++;
      return method.apply(this, args);
    };
  }
}

/** A list that differs once the geometry has been edited. */
export function geometryStamp({ index, attributes, drawRange }: Geometry): unknown[] {
  const stamp: unknown[] = [drawRange.start, drawRange.count, index, index?.version];
  for (const name in attributes) stamp.push(attributes[name], attributes[name]!.version);
  return stamp;
}

export function boundsOf(geometry: Geometry): Box3 {
  if (!geometry.boundingBox) geometry.computeBoundingBox();
  return geometry.boundingBox!;
}

/** After a load, the engine builds a raycast tree for each mesh, however many share the geometry. This keeps the first. */
export function buildTreeOnce(geometry: Geometry): void {
  let builtAt = -1;
  geometry.computeBoundsTree = function (options) {
    if (this.boundsTree && builtAt === geometryEdits.count && Object.keys(options ?? {}).join() === 'verbose')
      return this.boundsTree;
    const tree = (Object.getPrototypeOf(this) as Geometry).computeBoundsTree?.call(this, options);
    builtAt = geometryEdits.count;
    return tree;
  };
}
