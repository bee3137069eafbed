/** The types by which users name their own traits and archetypes. */
import type { Data } from '../../common/data.js';
import type { Object3D } from '../../engine/types.js';
import type { Container } from '../traits/container.js';
import type { Lifetime } from '../traits/lifetime.js';
import type { Transform } from '../traits/transform.js';

/** The types of the traits of the core. A feature adds its own here. */
export interface BuiltInTraits {
  transform: Transform;
  container: Container;
  lifetime: Lifetime;
}

/** Trait types by name. Add yours with `declare module 'verge3d-prefab' { interface Traits { burn: Burn } }`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Traits extends BuiltInTraits {}

/** Parameter types by archetype name. Add yours as for `Traits`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Archetypes {}

export type TraitName = keyof Traits | (string & {});
export type ArchetypeName = keyof Archetypes | (string & {});
export type TraitOf<K> = K extends keyof Traits ? Traits[K] : unknown;
export type ParamsOf<A> = A extends keyof Archetypes ? Archetypes[A] : Data;
export type Overrides<T> = { [K in keyof T]?: T[K] extends Data ? Overrides<T[K]> : T[K] } & {
  [dotted: `${string}.${string}`]: unknown;
};

declare const TRAITS: unique symbol;
declare const ARCHETYPE: unique symbol;

/** An object that is known to have these traits. */
export type With<K extends string> = Object3D & { readonly [TRAITS]: Record<K, true> };
export type Entity<A = string> = With<'transform' | 'container'> & { readonly [ARCHETYPE]: A };
