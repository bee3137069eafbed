import type { World } from '../scene/world.js';

type Results<Methods> = { [K in keyof Methods]?: () => Methods[K] extends (...args: never[]) => infer R ? R : never };

/** The public methods of one subject. They check their arguments, and leave the work to the app's world, which is `this`. */
export interface Section<Methods> {
  methods: Methods & ThisType<World>;
  /** What a method of `v3d.prefab` gives while there is no app. One without an answer throws. */
  withoutApp?: Results<Methods>;
}

export type Method = (...args: unknown[]) => unknown;
