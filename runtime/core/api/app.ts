import * as sections from './sections.js';
import type { App } from '../../engine/types.js';
import type { World } from '../scene/world.js';
import type { Section } from './section.js';

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type AllMethods = Intersection<(typeof sections)[keyof typeof sections]['methods']>;

/** The methods that act on one app. docs/api.md describes each. */
export interface PrefabApp extends AllMethods {
  readonly app: App;
}

export type Method = (...args: unknown[]) => unknown;

/** Each per-app method, with what it gives while there is no app. */
export const METHODS = Object.values(sections).flatMap((section) => {
  const { methods, withoutApp } = section as unknown as Section<Record<string, Method>>;
  return Object.entries(methods).map(([name, method]) => ({ name, method, withoutApp: withoutApp?.[name] }));
});

const apis = new WeakMap<World, PrefabApp>();

export function apiOf(world: World): PrefabApp {
  if (!apis.has(world)) {
    const bound = Object.fromEntries(METHODS.map(({ name, method }) => [name, method.bind(world)]));
    apis.set(world, { app: world.app, ...bound } as PrefabApp);
  }
  return apis.get(world)!;
}
