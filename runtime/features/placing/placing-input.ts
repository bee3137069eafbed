import { enclosingEntity } from '../../core/entities/entity.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { type Aim, rayAt } from '../../engine/graph/picking.js';
import type { Object3D } from '../../engine/types.js';
import { Pointer, type PointerChange } from '../pointer/index.js';
import { Spatial } from '../spatial/index.js';

export interface Placed {
  readonly movable: boolean;
  start(): void;
  follow(aim: Aim): void;
  turn(steps: number): void;
  place(): boolean;
  cancel(): void;
}

/** A press that moves further than this many pixels is a drag of the camera. */
const CLICK_RADIUS = 6;

function isCameraDrag(from: Aim, to: Aim): boolean {
  if ('direction' in from || 'direction' in to) return false;
  return Math.hypot(to.clientX - from.clientX, to.clientY - from.clientY) > CLICK_RADIUS;
}

/** The pointer and keys of one app, for all its placeable entities. It listens only while there are any. */
export class PlacingInput implements FeatureState {
  readonly all = new Map<Object3D, Placed>();
  /** Counts the calls of `startPlacing`, so that one which waits for a file gives way to a later one. */
  requests = 0;
  #world: World;
  #whenRestored = new WeakMap<Placed, () => void>();
  #active: Placed | undefined;
  #listening: AbortController | undefined;
  #controls: { enabled: boolean } | undefined;
  /** The press that is under way, and what was being placed when it began. */
  #press: { at: Aim; active: Placed | undefined } | undefined;

  constructor(world: World) {
    this.#world = world;
  }

  restored(): void {
    for (const placed of this.all.values()) this.#whenRestored.get(placed)!();
  }

  add(object: Object3D, placed: Placed, whenRestored: () => void): void {
    this.all.set(object, placed);
    this.#whenRestored.set(placed, whenRestored);
    const canvas = this.#world.app.renderer?.domElement;
    if (this.#listening || !canvas) return;
    this.#listening = new AbortController();
    const { signal } = this.#listening;
    canvas.ownerDocument.addEventListener('keydown', (event) => this.#key(event), { signal });
    const stop = this.#world.get(Pointer).listen({
      // Placing must note its current entity before a click handler starts placing another.
      isFirst: true,
      holdsTouch: () => this.#active !== undefined,
      changed: (change) => this.#pointerChanged(change),
    });
    signal.addEventListener('abort', stop);
  }

  delete(object: Object3D, placed: Placed): void {
    if (this.all.get(object) === placed) this.all.delete(object);
    if (this.all.size) return;
    this.#listening?.abort();
    this.#listening = undefined;
  }

  /** One entity is placed at a time. The camera's controls rest meanwhile. */
  begin(placed: Placed): void {
    this.#active?.cancel();
    this.#active = placed;
    const { controls } = this.#world.app;
    if (!controls?.enabled) return;
    this.#controls = controls;
    controls.enabled = false;
  }

  end(placed: Placed): void {
    if (this.#active !== placed) return;
    if (this.#controls) this.#controls.enabled = true;
    this.#active = this.#controls = undefined;
  }

  #pointerChanged({ type, aim, isOnCanvas, isPrimary, isMainButton, isController, isCancelled }: PointerChange): void {
    if (!isOnCanvas || type === 'out' || (isController && !isPrimary)) return;
    if (type === 'down') this.#press = isPrimary && isMainButton ? { at: aim, active: this.#active } : undefined;
    if (type !== 'up') this.#active?.follow(aim);
    else if (!isCancelled) this.#up(aim);
  }

  #up(aim: Aim): void {
    const press = this.#press;
    this.#press = undefined;
    // The click that started the placing must not also end it.
    if (!press || press.active !== this.#active) return;
    if (this.#active) {
      this.#active.follow(aim);
      this.#active.place();
      return;
    }
    if (isCameraDrag(press.at, aim)) return;
    const { v3d, app } = this.#world;
    const ray = rayAt(v3d, app, aim);
    const entity = enclosingEntity(ray && this.#world.get(Spatial).firstHit(ray)?.object);
    const placed = entity && this.all.get(entity.object);
    // Placing disables the camera's controls. It starts a moment later, so that they still see the button go up.
    const pickUp = () => !this.#active && this.all.get(entity!.object) === placed && placed!.start();
    if (placed?.movable) setTimeout(() => this.#world.problems.guard(entity!.object.name, 'Picking it up', pickUp));
  }

  #key(event: KeyboardEvent): void {
    const typing = (event.target as Element).closest?.('input, textarea, [contenteditable]');
    if (event.key === 'Escape') this.#active?.cancel();
    else if (event.code === 'KeyR' && !typing && !event.ctrlKey && !event.metaKey)
      this.#active?.turn(event.shiftKey ? -1 : 1);
  }
}
