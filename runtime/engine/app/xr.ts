import type { Aim } from '../graph/picking.js';
import type { App, Engine, Object3D } from '../types.js';

export function isInXr({ renderer }: App): boolean {
  return renderer !== null && renderer.xr.enabled && renderer.xr.isPresenting;
}

/**
 * In VR and AR the engine moves the camera to the head only once it has begun to draw. This moves it at once, so that
 * what is parented to the camera, or follows it, is not a frame late.
 */
export function followHead(app: App): void {
  const { camera } = app;
  if (!camera || !isInXr(app) || !app.renderer!.xr.cameraAutoUpdate) return;
  camera.parent?.updateWorldMatrix(true, false);
  app.renderer!.xr.updateCamera(camera);
}

const NONE: Object3D[] = [];

/** The controllers that the stock puzzles answer to: the hands in VR, or the finger on the screen in AR. */
export function controllersOf(app: App): Object3D[] {
  return (isInXr(app) && app.xrControllers) || NONE;
}

/** A controller points along its negative Z axis. */
export function aimOf(v3d: Engine, controller: Object3D): Aim {
  const origin = controller.getWorldPosition(new v3d.Vector3());
  return { origin, direction: new v3d.Vector3(0, 0, -1).transformDirection(controller.matrixWorld) };
}
