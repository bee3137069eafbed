import type { App, Object3D } from '../types.js';

export interface Frame {
  /** Returns true if it has updated the scene's matrices. */
  begin(): boolean;
  end(): void;
}

/**
 * Brackets the engine's drawing of the app's scene: after the `beforeRender` listeners and before the
 * `afterRender` ones, so that they see the real scene graph, and around a direct `renderer.render`.
 */
export function hookFrame(app: App, frame: Frame): void {
  const { render, dispatchEvent, renderer } = app;
  let drawing = false;
  let frozen: Object3D | undefined;
  const skipping = new WeakSet<Object3D>();

  const skipWhileFrozen = (scene: Object3D) => {
    skipping.add(scene);
    const { updateMatrixWorld } = scene;
    scene.updateMatrixWorld = function (force) {
      if (frozen !== this) updateMatrixWorld.call(this, force);
    };
  };
  const begin = () => {
    const { scene } = app;
    if (drawing || !scene) return;
    drawing = true;
    if (!frame.begin()) return;
    // The engine would update the matrices again: once in 4.12, and for each pass in 4.3.
    frozen = scene;
    if (!skipping.has(scene)) skipWhileFrozen(scene);
  };
  const end = () => {
    if (drawing) frame.end();
    drawing = false;
    frozen = undefined;
  };

  app.dispatchEvent = function (event) {
    if (event.type === 'afterRender') end();
    dispatchEvent.call(this, event);
    if (event.type === 'beforeRender') begin();
  };
  app.render = function () {
    try {
      render.call(this);
    } finally {
      end();
    }
  };
  if (!renderer) return;
  const draw = renderer.render;
  renderer.render = function (scene, camera) {
    if (drawing || scene !== app.scene) return draw.call(this, scene, camera);
    try {
      begin();
      draw.call(this, scene, camera);
    } finally {
      end();
    }
  };
}
