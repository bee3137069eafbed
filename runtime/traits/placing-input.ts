import { rayAt, type ScreenPoint } from '../engine/graph/picking.js';
import type { App, Object3D } from '../engine/types.js';
import { enclosingEntity } from '../entities/entity.js';
import type { Host } from '../entities/trait-holder.js';

export interface Placed {
  readonly movable: boolean;
  start(): void;
  follow(point: ScreenPoint): void;
  turn(steps: number): void;
  place(): boolean;
  cancel(): void;
}

/** A press that moves further than this many pixels is a drag of the camera. */
const CLICK_RADIUS = 6;

const inputs = new WeakMap<App, PlacingInput>();

/** The mouse, touch and keys of one app, for all its placeable entities. It listens only while there are any. */
export class PlacingInput {
  readonly all = new Map<Object3D, Placed>();
  #host: Host;
  #active: Placed | undefined;
  #listening: AbortController | undefined;
  #controls: { enabled: boolean } | undefined;
  /** The press that is under way, and what was being placed when it began. */
  #press: { at: ScreenPoint; active: Placed | undefined } | undefined;

  static of(host: Host): PlacingInput {
    if (!inputs.has(host.app)) inputs.set(host.app, new PlacingInput(host));
    return inputs.get(host.app)!;
  }

  constructor(host: Host) {
    this.#host = host;
  }

  add(object: Object3D, placed: Placed): void {
    this.all.set(object, placed);
    const canvas = this.#host.app.renderer?.domElement;
    if (this.#listening || !canvas) return;
    const options = { signal: (this.#listening = new AbortController()).signal, passive: false };
    canvas.addEventListener('pointerdown', (event) => this.#down(event), options);
    canvas.addEventListener('pointermove', (event) => this.#active?.follow(event), options);
    canvas.addEventListener('pointerup', (event) => this.#up(event), options);
    // Left alone, a moving finger would scroll the page and the pointer would be cancelled.
    canvas.addEventListener('touchmove', (event) => this.#active && event.preventDefault(), options);
    canvas.ownerDocument.addEventListener('keydown', (event) => this.#key(event), options);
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
    const { controls } = this.#host.app;
    if (!controls?.enabled) return;
    this.#controls = controls;
    controls.enabled = false;
  }

  end(placed: Placed): void {
    if (this.#active !== placed) return;
    if (this.#controls) this.#controls.enabled = true;
    this.#active = this.#controls = undefined;
  }

  #down(event: PointerEvent): void {
    this.#press = event.isPrimary && event.button === 0 ? { at: event, active: this.#active } : undefined;
    this.#active?.follow(event);
  }

  #up(event: PointerEvent): void {
    const press = this.#press;
    this.#press = undefined;
    // The click that started the placing must not also end it.
    if (!press || press.active !== this.#active) return;
    if (this.#active) {
      this.#active.follow(event);
      this.#active.place();
      return;
    }
    if (Math.hypot(event.clientX - press.at.clientX, event.clientY - press.at.clientY) > CLICK_RADIUS) return;
    const { v3d, app, spatial } = this.#host;
    const ray = rayAt(v3d, app, event);
    const entity = enclosingEntity(ray && spatial.firstHit(ray)?.object);
    const placed = entity && this.all.get(entity.object);
    // Later, so that the controls, which ignore events while they rest, see the button go up.
    if (placed?.movable) setTimeout(() => !this.#active && this.all.get(entity!.object) === placed && placed.start());
  }

  #key(event: KeyboardEvent): void {
    const typing = (event.target as Element).closest?.('input, textarea, [contenteditable]');
    if (event.key === 'Escape') this.#active?.cancel();
    else if (event.code === 'KeyR' && !typing && !event.ctrlKey && !event.metaKey)
      this.#active?.turn(event.shiftKey ? -1 : 1);
  }
}
