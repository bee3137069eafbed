import type { World } from '../scene/world.js';

type Results<Methods> = { [K in keyof Methods]?: () => Methods[K] extends (...args: never[]) => infer R ? R : never };

/** The public methods of one subject. They check their arguments, and leave the work to the app's world, which is `this`. */
export interface Section<Methods> {
  methods: Methods & ThisType<World>;
  /** What a method of `v3d.prefab` gives while there is no app. One without an answer throws. */
  withoutApp?: Results<Methods>;
  /** Set by `groupedAs`. */
  group?: string;
}

export type Method = (...args: unknown[]) => unknown;

/** Puts a section's methods into one object, as in `prefab.history.undo()`. */
export function groupedAs<const Name extends string, Methods>(
  group: Name,
  section: Section<Methods>,
): Section<Record<Name, Methods>> {
  return { ...section, group } as never;
}
