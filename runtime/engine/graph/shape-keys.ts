import { floatReader } from '../gltf/components.js';
import type { Geometry } from '../types.js';

/** For each shape key: what it adds to each vertex's position or normal, at a weight of 1. */
export function shapeKeyOffsets(geometry: Geometry, name: 'position' | 'normal'): Float32Array[] {
  const base = geometry.attributes[name];
  if (!base) return [];
  const readBase = floatReader(base);
  return (geometry.morphAttributes[name] ?? []).map((target) => {
    const read = floatReader(target);
    return new Float32Array(3 * base.count).map((_, i) => read(i) - (geometry.morphTargetsRelative ? 0 : readBase(i)));
  });
}
