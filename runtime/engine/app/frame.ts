import { drawing } from '../shaders/gate.js';
import { drawsInstances } from '../shaders/materials.js';
import { refusals } from '../shaders/refusals.js';
import type { App, Engine, Object3D } from '../types.js';
import { settleSubtree } from '../watching/traps.js';
import { walksBeforeDrawing } from './hooks.js';
import { wrapScriptPasses } from './passes.js';
import { followHead } from './xr.js';

export interface Frame {
  /** Puts the batches in. `walks` is how often the engine would update the matrices. Returns true if that is done. */
  begin(walks: number): boolean;
  /** Whether something that the batches draw has changed since `begin`. */
  isOutdated(): boolean;
  /** Puts the batches back in after an `end`. */
  resume(): void;
  /** Restores the real scene graph. */
  end(): void;
}

/** Objects make their matrices late, so they must do so before a script stops the scene from updating them. */
function settleOnFreeze(scene: Object3D): void {
  let value = scene.matrixWorldAutoUpdate;
  Object.defineProperty(scene, 'matrixWorldAutoUpdate', {
    get: () => value,
    set(next: boolean) {
      if (value && !next) settleSubtree(scene);
      value = next;
    },
  });
}

/** Whether the frame that has just ended must be drawn again. That can be so only once for each refusal. */
function takeSpoiledFrame(): boolean {
  const isSpoiled = refusals.spoiledFrame;
  refusals.spoiledFrame = false;
  return isSpoiled;
}

/**
 * Brackets the engine's drawing of the app's scene: after the `beforeRender` listeners and before the
 * `afterRender` ones, so that they see the real scene graph, and around a direct `renderer.render`.
 * A pass that batches would get wrong is drawn from the real graph.
 */
export function hookFrame(v3d: Engine, app: App, frame: Frame): void {
  const { render, dispatchEvent, renderer } = app;
  let inFrame = false;
  /** Whether the batches are in the scene. */
  let batched = false;
  /** The engine's updates of the matrices that `begin` has done for it. */
  let skips = 0;
  const hooked = new WeakSet<Object3D>();

  const hookScene = (scene: Object3D) => {
    hooked.add(scene);
    settleOnFreeze(scene);
    const { updateMatrixWorld } = scene;
    scene.updateMatrixWorld = function (force) {
      if (skips && this === app.scene) skips--;
      else updateMatrixWorld.call(this, force);
    };
  };
  const begin = (earlierWalks: number) => {
    const { scene } = app;
    if (inFrame || !scene) return;
    inFrame = true;
    drawing.frame++;
    followHead(app);
    const walks = earlierWalks + Number(scene.matrixWorldAutoUpdate);
    // An app that updates the matrices itself turns that flag off, so there it is no script's wish.
    batched = frame.begin(Math.max(walks, walksBeforeDrawing(v3d)));
    if (!batched) return;
    skips = walks;
    if (!hooked.has(scene)) hookScene(scene);
    wrapScriptPasses(v3d, app, unbatched);
  };
  const leave = () => {
    frame.end();
    batched = false;
    skips = 0;
  };
  const end = () => {
    if (inFrame) leave();
    inFrame = false;
  };
  /** For the rest of the frame, as later passes walk the scene to hide things before they draw it. */
  const leaveIfOutdated = () => batched && frame.isOutdated() && leave();
  const unbatched = (run: () => void) => {
    if (!batched) return run();
    frame.end();
    batched = false;
    run();
    batched = !frame.isOutdated();
    if (batched) frame.resume();
  };

  app.dispatchEvent = function (event) {
    if (event.type === 'afterRender') end();
    dispatchEvent.call(this, event);
    if (event.type === 'beforeRender') begin(walksBeforeDrawing(v3d));
  };
  app.render = function () {
    try {
      render.call(this);
    } finally {
      end();
    }
    if (takeSpoiledFrame()) this.render();
  };
  if (!renderer) return;

  const draw = renderer.render;
  /** The scene's own callback runs inside the pass, and may prepare the scene for its camera. */
  const drawWatchingCallback = (scene: Object3D, camera: Object3D) => {
    const { onBeforeRender } = scene;
    const watching = (scene.onBeforeRender = (...args) => {
      onBeforeRender.apply(scene, args);
      leaveIfOutdated();
    });
    try {
      draw.call(renderer, scene, camera);
    } finally {
      if (scene.onBeforeRender === watching) scene.onBeforeRender = onBeforeRender;
    }
  };
  const drawUnbatched = (scene: Object3D, camera: Object3D) => unbatched(() => draw.call(renderer, scene, camera));

  renderer.render = function (scene, camera) {
    const isOutermost = !inFrame;
    const outer = drawing.renderer;
    drawing.renderer = this;
    try {
      if (scene !== app.scene) {
        if (isOutermost && !outer) drawing.frame++;
        return draw.call(this, scene, camera);
      }
      begin(0);
      leaveIfOutdated();
      if (scene.overrideMaterial && !drawsInstances(v3d, scene.overrideMaterial)) drawUnbatched(scene, camera);
      else if (Object.hasOwn(scene, 'onBeforeRender')) drawWatchingCallback(scene, camera);
      else draw.call(this, scene, camera);
      leaveIfOutdated();
    } finally {
      drawing.renderer = outer;
      if (isOutermost) end();
    }
    if (isOutermost && takeSpoiledFrame()) this.render(scene, camera);
  };
}
