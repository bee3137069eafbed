import { didYouMean, show } from '../../common/errors.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import type { Entity } from '../entities/entity.js';
import type { Store } from '../entities/store.js';
import type { Host } from '../entities/trait-holder.js';
import type { Spec } from '../markers/keys.js';

export interface Marker {
  object: Object3D;
  /** Its name in the scene file. */
  name: string;
  spec: Spec;
  /** The entity whose template it is in. */
  owner?: Entity;
}

/** Spawns at markers, and keeps those whose archetype has not arrived. */
export class Spawner {
  readonly waiting = new Set<Marker>();
  #host: Host;
  #store: Store;
  #onWait: (archetype: string) => void;
  /** By archetype: whether anything asks for its pool to be filled, and the largest size. */
  #warmth = new Map<string, { wanted: boolean; size: number }>();

  constructor(host: Host, store: Store, onWait: (archetype: string) => void) {
    this.#onWait = onWait;
    this.#host = host;
    this.#store = store;
  }

  isAvailable(name: string): boolean {
    return this.#store.archetypes.get(name)?.available === true;
  }

  add(marker: Marker): void {
    const name = marker.spec.archetype!;
    if (this.isAvailable(name)) return this.#spawn(marker);
    this.waiting.add(marker);
    marker.owner?.defer(() => this.waiting.delete(marker));
    this.#onWait(name);
  }

  /** Spawns at the markers whose archetype is there now, and points out the others that look misspelt. */
  retry(): void {
    const guesses = new Map<string, string>();
    for (const marker of this.waiting) {
      const name = marker.spec.archetype!;
      if (this.isAvailable(name)) {
        this.waiting.delete(marker);
        this.#host.problems.forget('unknown-archetype', marker.name);
        this.#spawn(marker);
        continue;
      }
      this.#onWait(name);
      if (this.#store.archetypes.get(name)?.absence) continue;
      if (!guesses.has(name)) guesses.set(name, didYouMean(name, this.#store.availableNames()));
      const guess = guesses.get(name);
      if (guess)
        this.#host.problems.add(
          'unknown-archetype',
          marker.name,
          `It waits for the archetype ${show(name)}, which does not exist.${guess}`,
        );
    }
  }

  #spawn({ object, name, spec, owner }: Marker): void {
    const { problems } = this.#host;
    const chain = [spec.archetype!];
    for (let above = owner; above; above = above.owner) chain.unshift(above.archetype.name);
    if (chain.indexOf(spec.archetype!) < chain.length - 1) {
      return problems.add(
        'prefab-cycle',
        name,
        `Prefabs contain each other: ${chain.join(' → ')}. Remove this marker from its template.`,
      );
    }

    // Beside the marker, so that it follows the marker's parent; but not inside another hidden marker.
    let parent = object.parent;
    while (parent?.parent && !parent.visible && parent.layers.mask === 0) parent = parent.parent;
    if (!parent) return;
    problems.guard(name, `create() of ${show(spec.archetype)}`, () => {
      const archetype = this.#store.archetype(spec.archetype!);
      this.#store.obtain(archetype, {
        overrides: spec.params,
        traits: spec.traits,
        fault: problems.about(name),
        parent,
        place: (placed, entity) => {
          this.#placeAt(placed, object, parent, archetype.template?.object === object);
          entity.marker = name;
          if (owner) this.#store.releaseWith(owner, entity);
        },
      });
    });
  }

  /** The marker's matrix, times the template's rotation and scale, which the entity has at this point. */
  #placeAt(entity: Object3D, marker: Object3D, parent: Object3D, isOwnTemplate: boolean): void {
    const { position, quaternion, scale } = entity;
    if (isOwnTemplate) {
      quaternion.set(0, 0, 0, 1);
      scale.set(1, 1, 1);
    }
    if (marker.parent === parent && quaternion.w === 1) {
      // Exact, and safe for a scale of zero.
      position.copy(marker.position);
      quaternion.copy(marker.quaternion);
      scale.multiply(marker.scale);
      return;
    }
    entity.updateMatrix();
    for (let at = marker; at !== parent; at = at.parent!) {
      at.updateMatrix();
      entity.matrix.premultiply(at.matrix);
    }
    entity.matrix.decompose(position, quaternion, scale);
  }

  /** Notes what a marker or template says about its archetype's pool. */
  notePool(name: string, { pool, prewarm }: Spec): void {
    if (!pool && !prewarm) return;
    const { wanted = false, size = 0 } = this.#warmth.get(name) ?? {};
    this.#warmth.set(name, { wanted: wanted || prewarm === true, size: Math.max(size, pool?.size ?? 0) });
  }

  /** Fills the pools of these archetypes, where a marker, a template or code asks for it. */
  prewarm(names: Iterable<string>): void {
    for (const name of names) {
      const archetype = this.#store.archetypes.get(name);
      if (!archetype?.available) continue;
      const warmth = this.#warmth.get(name);
      const size = Math.max(warmth?.wanted ? warmth.size : 0, archetype.definition.pool?.size ?? 0);
      if (size) this.#host.problems.guard(name, 'create()', () => archetype.prewarm(size));
    }
  }

  /** Forgets the markers below `root`, or all. */
  forget(root?: Object3D): void {
    for (const marker of this.waiting) if (!root || isWithin(marker.object, root)) this.waiting.delete(marker);
    if (!root) this.#warmth.clear();
  }
}
