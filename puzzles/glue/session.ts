import type { Prefab } from '../../runtime/index.js';
import type { Puzzle } from '../definition.js';
import { Context } from './context.js';
import type { Logic } from './stock/globals.js';
import { StockBridge } from './stock/index.js';

/** What a value puzzle gives when an input is empty or wrong. */
const NOTHING: Record<string, (() => unknown) | undefined> = {
  Object3D: () => '',
  String: () => '',
  Number: () => 0,
  Boolean: () => false,
  Array: () => [],
};

type Call = (app: object | null, inputs: Record<string, unknown>) => unknown;

/** One run of the generated logic: a function for each puzzle, which never throws. */
export function createSession(plugin: string, root: Prefab, puzzles: Puzzle[], logic: Logic): Record<string, Call> {
  const contexts = new Map<object | null, Context>();
  const stock = StockBridge.for(root, logic);
  let ended = false;
  const end = () => {
    ended = true;
    for (const context of contexts.values()) context.dispose();
    contexts.clear();
    stock.dispose();
  };
  // Before it runs the logic again, the editor removes the listeners in this list.
  const listeners = logic.globals()?.eventListeners;
  listeners?.push({ target: { removeEventListener: end }, type: plugin });
  const LAST_RUN = Symbol.for(`verge3d-prefab ${plugin}`);

  const contextFor = (app: object | null) => {
    let context = contexts.get(app);
    if (context) return context;
    // In an editor without that list, a run ends the one before it.
    if (app && !listeners) {
      (Reflect.get(app, LAST_RUN) as typeof end | undefined)?.();
      Reflect.set(app, LAST_RUN, end);
    }
    context = new Context(root, app, logic, stock);
    contexts.set(app, context);
    return context;
  };

  const session: Record<string, Call> = {};
  for (const { type, title, inputs: parts, gives, run } of puzzles) {
    session[type] = (app, inputs) => {
      let result: unknown;
      // Stock timers outlive their run.
      const context = ended ? undefined : contextFor(app);
      try {
        result = context && run?.(context, inputs as never);
      } catch (error) {
        context!.report(`The puzzle "${title ?? parts.find(({ label }) => label)?.label}"`, error);
      }
      return result ?? NOTHING[gives ?? '']?.();
    };
  }
  return session;
}
