import type { ClipSpec } from '../../engine/app/animation.js';
import type { App, Engine, Object3D } from '../../engine/types.js';
import { type Bake, bake } from './bake.js';
import type { Character, CharacterModel } from './character.js';
import type { PosedCharacters } from './posed-characters.js';
import { BAKING, TOO_LONG } from './reasons.js';
import { Rig } from './rig.js';

/** Milliseconds of baking at a time. The first slice is longer, so that a usual character is never drawn alone. */
const FIRST_SLICE = 25;
const SLICE = 6;

/** The rig and the baked clips of one blueprint. */
export class RiggedModel implements CharacterModel {
  readonly v3d: Engine;
  readonly app: App;
  readonly rig: Rig;
  bake: Bake | undefined;
  #all: PosedCharacters;
  #refusal: { reason: string | undefined } | undefined;
  #isStarted = false;

  constructor(
    all: PosedCharacters,
    parts: readonly Object3D[],
    readonly specs: readonly ClipSpec[],
  ) {
    this.#all = all;
    this.v3d = all.v3d;
    this.app = all.app;
    this.rig = new Rig(all.v3d, parts, specs);
  }

  get enabled(): boolean {
    return this.#all.enabled;
  }

  get refusal(): string | undefined {
    return (this.#refusal ??= { reason: this.rig.refusal() }).reason;
  }

  joined(character: Character): void {
    this.#all.follow(character);
  }

  leaving(character: Character): void {
    this.#all.leaving.add(character);
    if (!this.app.mixer) queueMicrotask(() => this.#all.handOver());
  }

  left(character: Character): void {
    this.#all.posed.delete(character);
    this.#all.leaving.delete(character);
  }

  requestBake(): string | undefined {
    if (!this.#isStarted) this.#start();
    return this.bake ? undefined : (this.refusal ?? BAKING);
  }

  #start(): void {
    this.#isStarted = true;
    const work = bake(this.v3d, this.rig);
    const finishes = (milliseconds: number) => {
      for (const end = performance.now() + milliseconds; performance.now() < end;) {
        const { done, value } = work.next();
        if (!done) continue;
        this.#finish(value);
        return true;
      }
      return false;
    };
    if (finishes(FIRST_SLICE)) return;
    const job = (async () => {
      do await new Promise((resolve) => setTimeout(resolve));
      while (this.app.renderer && !finishes(SLICE));
    })().finally(() => this.#all.baking.delete(job));
    this.#all.baking.add(job);
  }

  #finish(baked: Bake | undefined): void {
    this.bake = baked;
    if (!baked) this.#refusal = { reason: TOO_LONG };
    for (const character of this.#all.posed.items) {
      if (character.model !== this) continue;
      if (baked) character.regroup();
      else character.leave(TOO_LONG);
    }
  }
}
