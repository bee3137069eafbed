import type { Lives } from './lives.js';

const active = new WeakSet<Lives>();

type Start = (this: unknown, callback: unknown, ...rest: unknown[]) => number;

/**
 * While `run` runs, the stock timer puzzles start timers that end with the life in scope. They keep no record of them,
 * so the window's functions stand in. Stock code calls those on `window`; the engine and the runtime call them bare.
 */
export function endingTimers<T>(lives: Lives, run: () => T): T {
  if (active.has(lives)) return run();
  const { setTimeout, setInterval } = window;
  const owned = (start: Start, repeats: boolean): Start =>
    function (callback, ...rest) {
      if (this !== window || !lives.inScope || typeof callback !== 'function')
        return start.call(window, callback, ...rest);
      const again = lives.bind((...args: unknown[]) => endingTimers(lives, () => callback(...args) as unknown));
      const fire = (...args: unknown[]) => {
        if (!repeats) forget?.();
        again(...args);
      };
      const id = start.call(window, fire, ...rest);
      const forget = lives.own([], () => clearTimeout(id));
      return id;
    };
  active.add(lives);
  Object.assign(window, {
    setTimeout: owned(setTimeout as Start, false),
    setInterval: owned(setInterval as Start, true),
  });
  try {
    return run();
  } finally {
    active.delete(lives);
    Object.assign(window, { setTimeout, setInterval });
  }
}
