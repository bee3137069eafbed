import type { Object3D, Vector3 } from '../types.js';

/**
 * The points of a line, in its own space. Nothing for any other object. Verge3D's exporters write a curve as a line if Line
 * Rendering is on, and the loader makes a ribbon of that, in which each point is there twice.
 */
export function pointsOfLine(object: Object3D): Vector3[] | undefined {
  const { index, attributes } = object.geometry ?? {};
  const isRibbon = attributes && 'previous' in attributes && 'next' in attributes;
  if (!attributes?.position || !(object.isLine || isRibbon)) return undefined;
  const order = (!isRibbon && index?.array) || new Uint32Array(attributes.position.count).map((_, i) => i);
  return Array.from(order, (vertex) =>
    object.position.clone().fromArray(attributes.position!.array, 3 * vertex),
  ).filter((point, i, all) => i === 0 || !point.equals(all[i - 1]!));
}
