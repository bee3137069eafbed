import type { Action, Object3D } from './types.js';
import { constraintsOf, isWatched } from './watch.js';

/** Kept only so that the reads are not optimized away. */
const sink = new Float64Array(1);
/** The field in which an action keeps its bindings. Each version of the engine mangles its name differently. */
let bindingsKey: string | undefined;

interface Binding {
  buffer: ArrayLike<number>;
  binding: { targetObject?: object };
}

/**
 * Brings objects, actions and `userData` that are about to be reset into the processor's cache. In these short
 * loops many cache misses overlap; in the reset itself they would come one by one.
 */
export function readAhead(parts: Object3D[], actions: Action[], data: Record<string, unknown>[]): void {
  let sum = 0;
  for (const part of parts) if (part.position && part.userData && part.parent) sum++;
  for (const each of data) if (each.name) sum++;
  for (const part of parts) {
    // Its numbers lie with those of its neighbours, and reading its matrices would compute them.
    if (isWatched(part)) continue;
    sum += part.position.x + part.scale.z + part.quaternion.w + part.layers.mask + part.objectColor.b;
    sum += part.groupNames.length + constraintsOf(part).length + part.children.length + (part.rotation.order ? 1 : 0);
    const local = part.matrix.elements;
    const world = part.matrixWorld.elements;
    sum += local[0]! + local[8]! + local[15]! + world[0]! + world[8]! + world[15]!;
  }
  for (const action of actions) {
    const fields = action as unknown as Record<string, Binding[] | undefined>;
    bindingsKey ??= Object.keys(fields).find((key) => fields[key]?.[0]?.binding);
    sum += action.getClip().duration + action.weight;
    if (bindingsKey)
      for (const { buffer, binding } of fields[bindingsKey]!) if (binding.targetObject) sum += buffer[0]!;
  }
  sink[0] = sum;
}
