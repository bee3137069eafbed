/** Opens a whole Verge3D app, with its own page, engine and puzzles, and measures it from outside. */
import { chromium } from '@playwright/test';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import sirv from 'sirv';
import { launchOptions } from '../../scripts/browser.js';
import { ROOT } from '../../scripts/site.js';

/** The benchmark's own product viewer, from make_product.py. */
export const PRODUCT_SCENE = {
  name: 'The product scene',
  folder: join(ROOT, 'test/bench'),
  page: 'product.html',
  engine: join(ROOT, 'node_modules/verge3d/build/v3d.js'),
};

/** The apps in the subfolders of `parent`. An app is a folder with `v3d.js` and a page that loads it. */
export function appsIn(parent) {
  return readdirSync(parent).flatMap((name) => {
    const folder = join(parent, name);
    const engine = join(folder, 'v3d.js');
    if (!existsSync(engine)) return [];
    const pages = readdirSync(folder).filter(
      (file) => file.endsWith('.html') && readFileSync(join(folder, file), 'utf8').includes('v3d.js'),
    );
    if (!pages.length) throw new Error(`${folder} has v3d.js, but no page that loads it.`);
    return { name, folder, engine, page: pages.includes('index.html') ? 'index.html' : pages[0] };
  });
}

/** Runs in the page. It notes when the first frame is on the screen, and stops the app's own loop soon after. */
function watchFirstFrames() {
  const request = requestAnimationFrame;
  window.requestAnimationFrame = (callback) =>
    request((time) => {
      if (window.app?.frame > 2) return;
      callback(time);
      const drawn = window.v3d?.apps?.find((each) => each.scene?.visible && each.camera && each.frame > 0);
      if (!drawn || window.app) return;
      const gl = drawn.renderer.getContext();
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
      window.firstFrameAt = performance.now();
      window.app = drawn;
    });
}

/** Runs in the page. It keeps the size of each vertex and index buffer. */
function watchBuffers() {
  const { prototype } = WebGL2RenderingContext;
  const { bufferData, deleteBuffer } = prototype;
  window.bufferSizes = new Map();
  prototype.bufferData = function (target, data, ...rest) {
    const binding = target === this.ARRAY_BUFFER ? this.ARRAY_BUFFER_BINDING : this.ELEMENT_ARRAY_BUFFER_BINDING;
    window.bufferSizes.set(this.getParameter(binding), data.byteLength ?? data);
    bufferData.call(this, target, data, ...rest);
  };
  prototype.deleteBuffer = function (buffer) {
    window.bufferSizes.delete(buffer);
    deleteBuffer.call(this, buffer);
  };
}

/** Runs in the page. It counts one frame, and then empties the draw calls, which software WebGL would take long over. */
async function countAndEmptyDraws() {
  const { info } = app.renderer;
  const gl = app.renderer.getContext();
  app.render();
  await v3d.prefab?.idle();
  info.autoReset = false;
  info.reset();
  // A sun's shadows follow the view, so the counted frame is one in which the view turns.
  app.camera.translateX(0.002).rotateY(0.002);
  app.render();
  const { calls, triangles } = info.render;
  const countArguments = { drawElements: 1, drawArrays: 2, drawElementsInstanced: 1, drawArraysInstanced: 2 };
  for (const [name, count] of Object.entries(countArguments)) {
    const draw = gl[name];
    gl[name] = (...args) => {
      args[count] = 0;
      draw.apply(gl, args);
    };
  }
  const multiDraw = gl.getExtension('WEBGL_multi_draw');
  const drawMany = multiDraw.multiDrawElementsWEBGL;
  const noCounts = new Int32Array(1024);
  multiDraw.multiDrawElementsWEBGL = (mode, _counts, ...rest) => drawMany.call(multiDraw, mode, noCounts, ...rest);
  const geometry = [...window.bufferSizes.values()].reduce((sum, size) => sum + size, 0);
  return { calls, triangles, geometry, programs: info.programs.length, firstFrame: window.firstFrameAt };
}

/** Runs in the page. It gives the main-thread time of each of some frames, while a visitor turns the view. */
function timeTurningFrames([frames, edit]) {
  const parts = [];
  if (edit)
    app.scene.traverse(
      (object) => object.isMesh && object.visible && !object.material.transparent && parts.push(object),
    );
  const edits = {
    hide: (part) => (part.visible = !part.visible),
    move: (part, step) => part.translateX(step),
    dress: (part, step) => (part.material = parts.at(step > 0 ? 20 : -20).material),
  };
  const gl = app.renderer.getContext();
  return Array.from({ length: frames }, (_, frame) => {
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    // An orbit camera is turned back to its target by a constraint, so it must move too.
    const step = frame % 2 ? 0.002 : -0.002;
    app.camera.translateX(step).rotateY(step);
    const start = performance.now();
    // Each part is edited in two frames, there and back.
    if (edit) edits[edit](parts[(37 * (frame >> 1) + 50) % parts.length], step);
    for (const callback of app.renderCallbacks) callback(0, 0);
    app.render();
    return performance.now() - start;
  });
}

/** Serves the app. With `settings`, the runtime is appended to its engine, and configured with them. */
async function serveApp({ folder, engine }, settings) {
  const scripts = [readFileSync(engine, 'utf8')];
  if (settings) {
    scripts.push(readFileSync(join(ROOT, 'dist/verge3d-prefab.js'), 'utf8'));
    scripts.push(`v3d.prefab.configure(${JSON.stringify({ decoderPath: '/dist/decoders/', ...settings })})`);
  }
  const appFiles = sirv(folder, { dev: true });
  const projectFiles = sirv(ROOT, { dev: true });
  const server = createServer((request, response) => {
    // Isolation gives the page a clock of 5 microseconds, not 100.
    response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
    response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
    if (request.url.startsWith('/dist/')) return projectFiles(request, response);
    if (request.url.split('?')[0] !== '/v3d.js') return appFiles(request, response);
    response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(scripts.join('\n;'));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return server;
}

/**
 * Opens an app in a browser of its own, so that no shader is cached, and waits for its first frames. Without `settings`
 * the page never has the runtime. The page can reach nothing but its own server.
 */
export async function openApp(description, settings, { viewport = { width: 160, height: 100 }, before } = {}) {
  const server = await serveApp(description, settings);
  const origin = `http://127.0.0.1:${server.address().port}`;
  const browser = await chromium.launch(launchOptions('--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'));
  const close = async () => {
    await browser.close();
    server.closeAllConnections();
    server.close();
  };
  try {
    const page = await browser.newPage({ viewport });
    const errors = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text().slice(0, 300)));
    await page.route(
      (url) => url.protocol.startsWith('http') && url.origin !== origin,
      (route) => route.abort(),
    );
    await page.addInitScript(watchFirstFrames);
    await page.addInitScript(watchBuffers);
    if (before) await page.addInitScript(before);
    const fetched = new Set();
    page.on(
      'response',
      (response) =>
        response.ok() &&
        response.url().startsWith(origin) &&
        fetched.add(decodeURIComponent(new URL(response.url()).pathname)),
    );
    await page.goto(`${origin}/${encodeURIComponent(description.page)}`, { waitUntil: 'commit' });
    await page
      .waitForFunction(() => window.app?.frame > 2, null, { timeout: 120_000, polling: 200 })
      .catch((cause) => {
        throw new Error(`${description.name} drew no frame. Its errors: ${errors.join('; ')}`, { cause });
      });
    return {
      page,
      close,
      fetched,
      count: () => page.evaluate(countAndEmptyDraws),
      timeFrames: (frames, edit) => page.evaluate(timeTurningFrames, [frames, edit]),
    };
  } catch (error) {
    await close();
    throw error;
  }
}
