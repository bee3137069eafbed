import type { App } from '../types.js';

interface DrawingApp extends App {
  enableRender: boolean;
  /** How many more frames it draws before it stops, or 0. */
  disableRenderTrigger: number;
  frameRateDivider: number;
  enableRendering(): void;
  disableRendering(afterFrames: number): void;
}

/** Has an app that draws only on demand draw once more, as the engine does after a resize. */
export function requestFrame(given: App): void {
  const app = given as DrawingApp;
  if (!app.renderer || (app.enableRender && !app.disableRenderTrigger)) return;
  const frames = Math.max(app.disableRenderTrigger, app.frameRateDivider);
  app.enableRendering();
  app.disableRendering(frames);
}
