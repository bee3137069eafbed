/** What the demo's pages share: an app in `#v3d-container`, and the figures below it. */
import type { App, Prefab } from '../../runtime/index.js';

export interface DemoApp extends App {
  elapsed: number;
  renderer: NonNullable<App['renderer']> & { info: { render: { calls: number; triangles: number } } };
  loadScene(url: string, onLoad: () => void, onProgress: null, onError: (error: unknown) => void): void;
  addEventListener(type: string, listener: () => void): void;
  enableControls(): void;
  run(): void;
}

export const v3d = (globalThis as unknown as { v3d: { App: new (container: string) => DemoApp; prefab?: Prefab } }).v3d;

export async function openScene(url: string): Promise<DemoApp> {
  const app = new v3d.App('v3d-container');
  await new Promise<void>((resolve, reject) => app.loadScene(url, resolve, null, reject));
  app.enableControls();
  app.run();
  return app;
}

export function setText(id: string, text: string | number): void {
  document.getElementById(id)!.textContent = typeof text === 'number' ? text.toLocaleString('en') : text;
}

/** Calls `show` a few times a second with the draw calls of a frame, the main thread's mean time for one, and its triangles. */
export function measureFrames(app: DemoApp, show: (calls: number, ms: number, triangles: number) => void): void {
  const { render } = app;
  let frames = 0;
  let spent = 0;
  let shownAt = 0;
  app.render = () => {
    // The renderer's counters are never reset.
    const counters = app.renderer.info.render;
    const { calls, triangles } = counters;
    const start = performance.now();
    render.call(app);
    spent += performance.now() - start;
    frames++;
    if (start - shownAt < 250) return;
    show(counters.calls - calls, spent / frames, counters.triangles - triangles);
    frames = 0;
    spent = 0;
    shownAt = start;
  };
}

export function showError(error: unknown): void {
  setText('message', error instanceof Error ? error.message : String(error));
  console.error(error);
}
