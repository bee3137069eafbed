/** Undo and redo of spawns, releases, moves, connections and parameters. */
import { checkCount } from '../../common/limits.js';
import { checkFunction } from '../../common/options.js';
import { defineFeature } from '../../core/api/feature.js';
import { groupedAs, type Section } from '../../core/api/section.js';
import type { Object3D } from '../../engine/types.js';
import { saving } from '../saving/index.js';
import { Steps } from './steps.js';

export interface History {
  /**
   * Makes all changes since the last call one step. The first call marks the beginning. Returns false if there was no change.
   *
   * @example
   * prefab.history.record();
   * prefab.spawn('chair');
   * prefab.history.undo();
   */
  record(): boolean;
  /** Each returns false if there is no step to take. A step that needs a file is taken when that has loaded. */
  undo(): boolean;
  redo(): boolean;
  /** Whether there is a recorded step to take. */
  canUndo(): boolean;
  canRedo(): boolean;
  /** Forgets all steps, and records nothing until the next `record`. */
  clear(): void;
  /** Leaves out the entities for which `test` is true. Returns a function that stops that. */
  ignore(test: (entity: Object3D) => boolean): () => void;
}

const historyApi: Section<History> = {
  methods: {
    record() {
      return this.get(Steps).record();
    },
    undo() {
      return this.get(Steps).go('before');
    },
    redo() {
      return this.get(Steps).go('after');
    },
    canUndo() {
      return this.get(Steps).count('before') > 0;
    },
    canRedo() {
      return this.get(Steps).count('after') > 0;
    },
    clear() {
      this.get(Steps).clear();
    },
    ignore(test) {
      checkFunction('The argument of history.ignore', test);
      const { ignored } = this.get(Steps).journal;
      ignored.add(test);
      return () => void ignored.delete(test);
    },
  },
  withoutApp: { undo: () => false, redo: () => false, canUndo: () => false, canRedo: () => false, clear() {} },
};

export const history = defineFeature({
  name: 'history',
  requires: [saving],
  state: Steps,
  api: /* @__PURE__ */ groupedAs('history', historyApi),
  settings: { undoSteps: (name, value) => checkCount(name, value, 10_000) },
});
