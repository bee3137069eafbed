import { IntrusiveSet } from '../../common/intrusive-set.js';
import { hookMixer } from '../../engine/app/animation.js';
import type { App, Engine, Mixer } from '../../engine/types.js';
import type { Character } from './character.js';

const POSED = Symbol('posed');

/** The characters of one app. It reads their actions after each update of the mixer. */
export class PosedCharacters {
  enabled = true;
  readonly posed = new IntrusiveSet<Character>(POSED);
  readonly leaving = new Set<Character>();
  readonly baking = new Set<Promise<void>>();
  #mixers = new WeakSet<Mixer>();

  constructor(
    readonly v3d: Engine,
    readonly app: App,
  ) {}

  setEnabled(enabled: boolean): void {
    if (enabled === this.enabled) return;
    this.enabled = enabled;
    if (enabled) return;
    for (const character of this.posed.items) this.leaving.add(character);
    this.handOver((dt) => this.app.mixer?.update(dt));
  }

  follow(character: Character): void {
    const { mixer } = this.app;
    this.posed.add(character);
    if (!mixer || this.#mixers.has(mixer)) return;
    this.#mixers.add(mixer);
    hookMixer(mixer, (update, dt) => {
      if (this.leaving.size) this.handOver(update);
      update(dt);
      const { items } = this.posed;
      for (let i = 0; i < items.length; i++) items[i]!.capture();
    });
  }

  /** The mixer writes a value only when it changes. So what a script wrote lasts, if it is put back after a first update. */
  handOver(update?: (dt: number) => void): void {
    const restores = [...this.leaving].map((character) => character.handOver());
    if (restores.length) update?.(0);
    for (const restore of restores) restore();
  }
}
