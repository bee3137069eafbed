import type { App, Engine, Object3D } from '../types.js';

export type LoadKind = 'loadScene' | 'appendScene';

export interface AppHooks {
  /** Before a file is requested. */
  willLoad(app: App): void;
  /** A scene is ready; the user's callback comes next. */
  loaded(app: App, root: Object3D, kind: LoadKind): void;
  /** Without `unload`, the scene is being replaced, and the engine frees nothing. */
  unload(app: App, root: Object3D, unload?: () => void): void;
  dispose(app: App): void;
  /** A frame begins. This is how an app that was made before `install` is found. */
  render(app: App): void;
}

type Callback = ((value: never) => void) | null | undefined;

type Loading = App & Record<LoadKind, (this: App, url: string, ...rest: unknown[]) => unknown>;
interface Loader {
  load(url: string, onLoad: (gltf: unknown) => void, onProgress: Callback, onError: (error: unknown) => void): void;
}

/** Puts overlapping `loadScene` calls of one app in order, so that the last one asked for stays. */
class LoadOrder {
  #asked = 0;
  #shown = 0;
  /** How many scenes have become ready. */
  finished = 0;
  #preparing = false;
  #waiting: (() => void)[] = [];

  ticket(): number {
    return ++this.#asked;
  }

  /** The engine reads `app.scene` again after compiling shaders, so two scenes must not be in that step at once. */
  arrive(ticket: number, show: () => void, drop: () => void): void {
    if (ticket < this.#shown) drop();
    else if (this.#preparing) this.#waiting.push(() => this.arrive(ticket, show, drop));
    else {
      this.#shown = ticket;
      show();
    }
  }

  begin(): void {
    this.#preparing = true;
  }

  end(): void {
    this.#preparing = false;
    // Later, so that the caller can finish with the scene that it has.
    for (const retry of this.#waiting.splice(0)) setTimeout(retry);
  }
}

const orders = new WeakMap<App, LoadOrder>();

function orderOf(app: App): LoadOrder {
  let order = orders.get(app);
  if (!order) {
    order = new LoadOrder();
    orders.set(app, order);
  }
  return order;
}

/** Runs `start`, and stands between the parsed file and the engine's handler for the one load that it makes. */
function interceptLoad(
  app: App,
  start: () => unknown,
  arrived: (show: () => void, fail: (e: unknown) => void) => void,
) {
  const loader = (app as App & { loader?: Loader | null }).loader;
  if (!loader) return start();
  const load = loader.load;
  loader.load = (url, onLoad, onProgress, onError) => {
    loader.load = load;
    const onParsed = (gltf: unknown) =>
      arrived(() => {
        if (!app.renderer) return;
        // The engine calls its handler from a promise that nobody catches.
        try {
          onLoad(gltf);
        } catch (error) {
          orderOf(app).end();
          onError(error);
        }
      }, onError);
    loader.load(url, onParsed, onProgress, onError);
  };
  try {
    return start();
  } finally {
    loader.load = load;
  }
}

const appWalks = new WeakMap<Engine, number>();

/** How often `app.render` updates the matrices before the renderer does: once from Verge3D 4.9 on. */
export function walksBeforeDrawing(v3d: Engine): number {
  return appWalks.get(v3d) ?? 0;
}

export function hookApp(v3d: Engine, hooks: AppHooks): void {
  const proto = v3d.App.prototype as Loading;
  const { unload, dispose, render } = proto;
  appWalks.set(v3d, Number(String(render).includes('updateMatrixWorld')));

  for (const kind of ['loadScene', 'appendScene'] as const) {
    const original = proto[kind];
    proto[kind] = function (url, ...[onLoad, ...rest]) {
      hooks.willLoad(this);
      const order = kind === 'loadScene' ? orderOf(this) : undefined;
      const ticket = order?.ticket() ?? 0;
      const finishedBefore = order?.finished;
      const loaded = (root: Object3D) => {
        if (order) order.finished++;
        order?.end();
        hooks.loaded(this, root, kind);
        (onLoad as Callback)?.(root as never);
      };
      return interceptLoad(
        this,
        () => original.call(this, url, loaded, ...rest),
        (show, fail) => {
          if (!order) return show();
          const replace = () => {
            // The caller had no chance to unload a scene that became ready after this call.
            if (this.scene && order.finished !== finishedBefore) this.unload();
            else if (this.scene) hooks.unload(this, this.scene);
            order.begin();
            show();
          };
          order.arrive(ticket, replace, () =>
            fail(new Error(`"${url}" was dropped: a later loadScene finished first.`)),
          );
        },
      );
    };
  }

  proto.unload = function (root) {
    const target = root ?? this.scene;
    if (!target) return unload.call(this, root);
    if (target === this.scene) orders.get(this)?.end();
    hooks.unload(this, target, () => unload.call(this, root));
  };
  proto.dispose = function () {
    if (this.scene) this.unload();
    hooks.dispose(this);
    dispose.call(this);
  };
  proto.render = function () {
    hooks.render(this);
    render.call(this);
  };
}

/** Gives every app a computed property. An app that assigns one of that name keeps its own. */
export function defineAppGetter(v3d: Engine, name: string, get: (app: App) => unknown): void {
  Object.defineProperty(v3d.App.prototype, name, {
    configurable: true,
    get(this: App) {
      return this === v3d.App.prototype ? undefined : get(this);
    },
    set(this: App, value: unknown) {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    },
  });
}

/** The apps that already exist. Only the script build keeps such a list. */
export function knownApps(v3d: Engine): App[] {
  const apps = (globalThis as { v3d?: { apps?: App[] } }).v3d?.apps ?? [];
  return apps.filter((app) => Object.prototype.isPrototypeOf.call(v3d.App.prototype, app));
}

/** The engine keeps a scene hidden until its shaders are compiled. */
export function isSceneReady(scene: Object3D): boolean {
  return scene.visible || !scene.disableChildRendering;
}
