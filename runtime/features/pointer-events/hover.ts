import type { World } from '../../core/scene/world.js';
import type { Aim } from '../../engine/graph/picking.js';
import type { Object3D } from '../../engine/types.js';
import { Pointer, type PointerChange } from '../pointer/index.js';
import type { Subjects } from '../spatial/index.js';
import { hitAt, type Pointed, subjectAt } from './pointed.js';

type Listener = ((object: Object3D) => void) | undefined;

/** Tells two listeners when the mouse or a controller comes onto an object and leaves it. A finger hovers while it is down. */
export class Hover {
  #world: World;
  #subjects: Subjects;
  #over: Listener;
  #out: Listener;
  /** One for each controller, and one for the mouse or the first finger. */
  #aims = new Map<unknown, Aim>();
  #hovered: Pointed[] = [];
  #stopListening: (() => void) | undefined;

  constructor(world: World, subjects: Subjects, over: Listener, out: Listener) {
    this.#world = world;
    this.#subjects = subjects;
    this.#over = over;
    this.#out = out;
    this.#stopListening = world.get(Pointer).listen({ changed: (change) => this.#pointerChanged(change) });
  }

  #pointerChanged({ type, id, aim, isController, isPrimary, isOnCanvas, isHeld }: PointerChange): void {
    if (type === 'up' || !(isPrimary || isController) || (type === 'out' && !isOnCanvas)) return;
    const key = isController ? id : 'page';
    if (type === 'out' || !isOnCanvas) this.#aims.delete(key);
    else this.#aims.set(key, aim);
    // Handlers run in the next frame, when a dragged object has caught up with the pointer.
    const waits = type === 'move' && (isController || (isHeld && isOnCanvas));
    if (!waits) this.update();
  }

  /** Also runs in each frame, as things move under a pointer that is still. */
  update(): void {
    if (this.#aims.size + this.#hovered.length > 0)
      this.#world.problems.guard('Hovering', 'Waking', () => this.#look());
  }

  #look(): void {
    const before = this.#hovered;
    const now: Pointed[] = [];
    for (const aim of this.#aims.values()) {
      const pointed = subjectAt(this.#world, this.#subjects, hitAt(this.#world, aim));
      if (!pointed || now.some(({ object }) => object === pointed.object)) continue;
      now.push(before.find((known) => known.object === pointed.object && known.holds()) ?? pointed);
    }
    this.#hovered = now;
    for (const pointed of before) if (!now.includes(pointed)) this.#tell(this.#out, pointed);
    for (const pointed of now) if (!before.includes(pointed)) this.#tell(this.#over, pointed);
  }

  #tell(listener: Listener, { object, holds }: Pointed): void {
    if (this.#stopListening && holds())
      this.#world.problems.guard(object.name, 'A hover listener', () => listener?.(object));
  }

  stop(): void {
    this.#stopListening?.();
    this.#stopListening = undefined;
  }
}
