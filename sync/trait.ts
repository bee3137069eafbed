import { PrefabError } from '../runtime/common/errors.js';
import type { TraitDefinition } from '../runtime/index.js';

export interface NetworkOptions {
  /** The traits to mirror, as a list or as text with commas. `['transform']` by default. `params` stands for the parameters. */
  syncTraits?: string[] | string | null;
  /** `immediate`: each frame. `batched`: merged, 20 times a second. `manual`: on `sync.flush(entity)`. */
  syncFrequency?: 'immediate' | 'batched' | 'manual';
  /** What goes first when a batch is full. */
  priority?: 'low' | 'normal' | 'high';
  /** Whether the server stores it. Otherwise it leaves with its owner. */
  persistent?: boolean;
}

export const PRIORITIES = ['high', 'normal', 'low'] as const;

export function syncError(message: string): Error {
  return new PrefabError('sync', message);
}

function oneOf<T extends string>(key: string, value: unknown, allowed: readonly T[]): T {
  const found = allowed.find((each) => each === String(value).trim().toLowerCase());
  if (!found) throw syncError(`network.${key} must be ${allowed.join(', ')}; not ${JSON.stringify(value)}.`);
  return found;
}

/** Marks an entity to be mirrored in the room. */
export class Network {
  readonly syncTraits: string[];
  readonly syncFrequency: NonNullable<NetworkOptions['syncFrequency']>;
  readonly priority: NonNullable<NetworkOptions['priority']>;
  readonly persistent: boolean;
  /** Its name in the room. A save keeps it, so that a restore changes the shared entity and does not double it. */
  id: string | undefined;

  constructor({ syncTraits, syncFrequency, priority, persistent }: NetworkOptions) {
    const names = [syncTraits ?? 'transform'].flat().flatMap((each) => String(each).split(','));
    this.syncTraits = [...new Set(names.map((name) => name.trim().normalize()))].filter(
      (name) => name && !['network', 'container'].includes(name) && !(name in Object.prototype),
    );
    this.syncFrequency = oneOf('syncFrequency', syncFrequency, ['immediate', 'batched', 'manual']);
    this.priority = oneOf('priority', priority, PRIORITIES);
    this.persistent = persistent === true;
  }

  save(): { id?: string } {
    return { id: this.id };
  }

  load({ id }: { id?: unknown }): void {
    this.id = typeof id === 'string' ? id : undefined;
  }
}

export const network: TraitDefinition<NetworkOptions, Network> = {
  defaults: { syncTraits: null, syncFrequency: 'batched', priority: 'normal', persistent: false },
  create: (_entity, options) => new Network(options),
};
