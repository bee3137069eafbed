import type { App, Object3D, Prefab } from '../../../runtime/index.js';
import { endEventsWithLives, endRenderCallbacksWithLives } from './events.js';
import type { Logic } from './globals.js';
import { hideFromListings } from './listing.js';
import { Lives } from './lives.js';
import { endPhysicsWithLives } from './physics.js';
import { endingTimers } from './timers.js';

/** Registered, as each of our plugins carries its own copy of this code. */
const BRIDGE = Symbol.for('verge3d-prefab stock');

/** Makes the stock puzzles of one run of the logic respect entities' lives, and leave templates alone. */
export class StockBridge {
  #lives: Lives;
  #undo: (() => void)[] = [];
  /** For each app, what takes the hook off its scene. */
  #unhook = new WeakMap<App, () => void>();

  static for(prefab: Prefab, logic: Logic): StockBridge {
    const globals = (logic.globals() ?? {}) as { [BRIDGE]?: StockBridge };
    return (globals[BRIDGE] ??= new StockBridge(prefab, logic));
  }

  private constructor(prefab: Prefab, logic: Logic) {
    const lives = new Lives(prefab, logic);
    this.#lives = lives;
    if (logic.globals()) {
      this.#undo.push(endEventsWithLives(lives));
      endPhysicsWithLives(lives);
    }
    // A logic may have no puzzle of ours outside the init tab.
    this.#undo.push(prefab.on('ready', (_root, app) => this.enter(app)));
    if (prefab.app) this.enter(prefab.app);
  }

  enter(app: App): void {
    const lives = this.#lives;
    if (!lives.apps.has(app)) this.#undo.push(endRenderCallbacksWithLives(lives, app));
    for (const each of lives.apps) if (!each.renderer) lives.apps.delete(each);
    lives.apps.add(app);
    this.#unhook.get(app)?.();
    if (app.scene) this.#unhook.set(app, hideFromListings(lives, app.scene));
  }

  /** Events and timers that `run` sets up end with the entity's life. Without an entity, they last. */
  during(entity: Object3D | undefined, run: () => void): void {
    this.#lives.during(entity, entity ? () => endingTimers(this.#lives, run) : run);
  }

  /** Has `undo` run when the life in scope ends, if there is one. */
  own(undo: () => void): void {
    this.#lives.own([], undo);
  }

  dispose(): void {
    for (const undo of this.#undo.splice(0)) undo();
    for (const app of this.#lives.apps) this.#unhook.get(app)?.();
  }
}
