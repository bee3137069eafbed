/** The mouse, the fingers and the VR or AR controllers of one app, as one stream of events. */
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { aimOf, controllersOf, isInXr } from '../../engine/app/xr.js';
import type { Aim } from '../../engine/graph/picking.js';
import type { App, Engine, Object3D } from '../../engine/types.js';

export interface PointerChange {
  /** A finger is "out" once it is lifted, and a controller once it is no longer tracked. */
  type: 'down' | 'move' | 'up' | 'out';
  /** Tells the fingers and controllers apart. */
  id: number | Object3D;
  aim: Aim;
  isController: boolean;
  /** The mouse, the first finger, or the controller that was last pressed. */
  isPrimary: boolean;
  isOnCanvas: boolean;
  /** False for the mouse's right and middle buttons. */
  isMainButton: boolean;
  isHeld: boolean;
  /** For "up": the browser or the headset has taken the pointer away, so it is no click. */
  isCancelled: boolean;
}

export interface PointerListener {
  changed(change: PointerChange): void;
  /** Whether it hears of a change before the listeners that do not ask for this. */
  isFirst?: boolean;
  /** While this gives true, a moving finger does not scroll the page, which would cancel the pointer. */
  holdsTouch?(): boolean;
}

interface Controller {
  isTracked: boolean;
  isHeld: boolean;
  /** A tap in AR has no place until the next frame, so each press is announced then. */
  hasUntoldPress: boolean;
}

const TYPES = { pointermove: 'move', pointerup: 'up', pointercancel: 'up', pointerout: 'out' } as const;

export class Pointer implements FeatureState {
  /** Where the last press was aimed, on the canvas or not. */
  lastPress: Aim | undefined;
  #v3d: Engine;
  #app: App;
  #listeners: PointerListener[] = [];
  #controllers = new Map<Object3D, Controller>();
  #primaryController: Object3D | undefined;
  #lifetime = new AbortController();
  /** Presses are always noted. All other events are followed only while somebody listens. */
  #following: AbortController | undefined;

  constructor({ v3d, app }: World) {
    this.#v3d = v3d;
    this.#app = app;
    // In the capture phase, so that a listener can turn the camera's controls off before they see the press.
    const options = { signal: this.#lifetime.signal, capture: true };
    app.renderer?.domElement.ownerDocument.addEventListener(
      'pointerdown',
      (event) => this.#fromPage('down', event),
      options,
    );
    app.renderer?.xr.addEventListener('sessionstart', this.#followControllers);
  }

  /** Returns a function that removes the listener. */
  listen(listener: PointerListener): () => void {
    this.#listeners = listener.isFirst ? [listener, ...this.#listeners] : [...this.#listeners, listener];
    this.#following ??= this.#followPage();
    const canvas = this.#app.renderer?.domElement;
    const holdTouch = (event: TouchEvent) => event.cancelable && listener.holdsTouch!() && event.preventDefault();
    if (listener.holdsTouch) canvas?.addEventListener('touchmove', holdTouch, { passive: false });
    return () => {
      canvas?.removeEventListener('touchmove', holdTouch);
      this.#listeners = this.#listeners.filter((other) => other !== listener);
      if (this.#listeners.length) return;
      this.#following?.abort();
      this.#following = undefined;
    };
  }

  #followPage(): AbortController {
    const following = new AbortController();
    const page = this.#app.renderer?.domElement.ownerDocument;
    for (const [name, type] of Object.entries(TYPES))
      page?.addEventListener(name, (event) => this.#fromPage(type, event as PointerEvent), {
        signal: following.signal,
        capture: true,
      });
    return following;
  }

  #fromPage(type: PointerChange['type'], event: PointerEvent): void {
    // In AR, a tap on a page's overlay also comes as a press of a controller.
    if (event.pointerType === 'touch' && isInXr(this.#app)) return;
    if (type === 'down') this.lastPress = event;
    this.#tell({
      type,
      id: event.pointerId,
      aim: event,
      isController: false,
      isPrimary: event.isPrimary,
      isOnCanvas: event.composedPath()[0] === this.#app.renderer?.domElement,
      isMainButton: event.button === 0,
      isHeld: event.buttons !== 0,
      isCancelled: event.type === 'pointercancel',
    });
  }

  #tell(change: PointerChange): void {
    // A listener that an earlier one has removed is not called.
    for (const listener of this.#listeners) if (this.#listeners.includes(listener)) listener.changed(change);
  }

  /** By now the engine has moved the controllers. */
  beginFrame(): void {
    const present = controllersOf(this.#app);
    if (present.length + this.#controllers.size === 0) return;
    this.#followControllers();
    for (const [object, controller] of this.#controllers) {
      if (present.includes(object) && object.visible) {
        controller.isTracked = true;
        if (!this.#primaryController?.visible) this.#primaryController = object;
        this.#fromController('move', object);
        this.#announcePress(object, controller);
      } else if (controller.isTracked) this.#lose(object, controller);
    }
  }

  #followControllers = (): void => {
    for (const object of controllersOf(this.#app)) if (!this.#controllers.has(object)) this.#followController(object);
  };

  /** The engine keeps its controller objects from one session to the next. */
  #followController(object: Object3D): void {
    const controller = { isTracked: false, isHeld: false, hasUntoldPress: false };
    this.#controllers.set(object, controller);
    const listeners = {
      selectstart: () => {
        controller.hasUntoldPress = true;
        this.lastPress = aimOf(this.#v3d, object);
      },
      selectend: () => {
        this.#announcePress(object, controller);
        this.#letGo(object, controller, false);
      },
    };
    for (const [type, listener] of Object.entries(listeners)) {
      object.addEventListener(type, listener);
      this.#lifetime.signal.addEventListener('abort', () => object.removeEventListener(type, listener));
    }
  }

  #announcePress(object: Object3D, controller: Controller): void {
    if (!controller.hasUntoldPress) return;
    controller.hasUntoldPress = false;
    controller.isHeld = true;
    this.#primaryController = object;
    this.#fromController('down', object);
  }

  #letGo(object: Object3D, controller: Controller, isCancelled: boolean): void {
    if (!controller.isHeld) return;
    controller.isHeld = false;
    this.#fromController('up', object, isCancelled);
  }

  #lose(object: Object3D, controller: Controller): void {
    controller.isTracked = false;
    this.#letGo(object, controller, true);
    this.#fromController('out', object);
  }

  #fromController(type: PointerChange['type'], object: Object3D, isCancelled = false): void {
    const aim = aimOf(this.#v3d, object);
    if (type === 'down') this.lastPress = aim;
    this.#tell({
      type,
      id: object,
      aim,
      isController: true,
      isPrimary: object === this.#primaryController,
      isOnCanvas: true,
      isMainButton: true,
      isHeld: this.#controllers.get(object)!.isHeld,
      isCancelled,
    });
  }

  dispose(): void {
    this.#lifetime.abort();
    this.#following?.abort();
  }
}
