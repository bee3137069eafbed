import type { TrackedNode } from '../tracking/node.js';
import type { BatchSelector } from './batch-selector.js';
import type { CellStyle } from './style.js';

/** What the grouper needs of a batch. `Batch` draws copies of one geometry; a `Treatment` may bring another kind. */
export interface AnyBatch {
  readonly id: string;
  readonly style: CellStyle;
  readonly size: number;
  /** The only member of a batch that is not worth drawing as one. */
  readonly lone: TrackedNode | undefined;
  /** The draw calls that it takes with everything in view. */
  readonly calls: number;
  readonly selective?: BatchSelector;
  /** All but a lone one. */
  members(): TrackedNode[];
  /** Returns the member that was alone until now, if any. */
  add(member: TrackedNode): TrackedNode | undefined;
  /** Returns the member that is left alone, if any. */
  remove(member: TrackedNode): TrackedNode | undefined;
  /** Writes a member's new world matrix. Returns true if the member is dynamic. */
  move(member: TrackedNode, world: number[]): boolean;
  /** Anything about a member may have changed, but it still fits. */
  rewrite(member: TrackedNode): void;
  /** Hands the changes to the engine. */
  commit(): void;
  dispose(): void;
}
