/** The steps of the engine's `appendScene`, apart. That method also shows the file, and compiles the whole scene again. */
import { isProbe } from '../app/probes.js';
import { subtree } from '../graph/graph.js';
import { isNodeMaterial } from '../shaders/materials.js';
import type { App, Clip, Engine, Material, Object3D, Texture } from '../types.js';
import { loaders } from './download.js';
import { loaderOf } from './loader.js';
import type { Parser } from './parser.js';

export interface ParsedFile {
  scene: Object3D;
  parser: Parser & { sourceCache: Record<number, Promise<Texture>> };
  world?: { material?: Material | null };
  animations?: { clip: Clip; nodeId: number; loop: number; repetitions: number; startAt: number; auto: boolean }[];
}

interface LoadingApp extends App {
  useHDR: boolean;
  postprocessing?: App['postprocessing'] & { composer?: { renderTarget1: never } };
  assignClippingPlanes(root: Object3D): void;
  updateConstraints(root: Object3D): void;
}

/** `onProgress` is given percent. The engine's cache is left without the file's bytes, which it would keep for ever. */
export function parseFile(v3d: Engine, app: App, url: string, onProgress: (percent: number) => void) {
  const parsing = new Promise<ParsedFile>((resolve, reject) =>
    loaderOf(app)!.load(url, resolve as never, onProgress, reject),
  );
  return parsing
    .then((file) => {
      for (const { uri } of file.parser.json.buffers ?? [])
        for (const ending of uri ? ['', '.xz'] : []) v3d.Cache.remove(urlIn(v3d, file.parser, uri!) + ending);
      return file;
    })
    .finally(() => v3d.Cache.remove(url));
}

export function urlIn(v3d: Engine, parser: Parser, uri: string): string {
  return loaders(v3d).LoaderUtils.resolveURL(uri, parser.options.path);
}

/** Adds a file's scene to the app's, with the clips of the objects that it still has. */
export function addFile(v3d: Engine, given: App, { scene: root, animations = [] }: ParsedFile): void {
  const app = given as LoadingApp;
  const objects = subtree(root);
  app.scene!.add(root);
  root.updateWorldMatrix(true, true);
  for (const { material, geometry, isMesh, morphTargetInfluences } of objects) {
    if (material && app.useHDR) prepareForHdr(v3d, app, material as Material);
    if (isMesh && !morphTargetInfluences && !geometry!.boundsTree) geometry!.computeBoundsTree?.({ verbose: false });
  }
  for (const { clip, nodeId, loop, repetitions, auto } of animations) {
    if (!objects.some(({ id }) => id === nodeId)) continue;
    app.mixer ??= new v3d.AnimationMixer(app.scene!);
    const action = app.mixer.clipAction(clip, root).setLoop(loop, repetitions, true);
    Object.assign(action, { clampWhenFinished: true, paused: !auto });
    app.actions.push(auto ? action.play() : action);
  }
  app.assignClippingPlanes(app.scene!);
  app.updateConstraints(root);
}

function prepareForHdr(v3d: Engine, app: App, material: Material): void {
  const { Detector } = v3d as Engine & { Detector: { checkFloatTex(renderer: unknown, linear: boolean): boolean } };
  if ((material as { toneMapped?: boolean }).toneMapped === false) return;
  Object.assign(material, { toneMapped: false, useFloatTex: Detector.checkFloatTex(app.renderer, true) });
  if (isNodeMaterial(material))
    (material as Material & { updateNodeGraph?(all: boolean): void }).updateNodeGraph!(true);
}

const SLICE_MS = 16;

/** Compiles the shaders of these meshes, for the lights that the scene has now. Frames go on meanwhile. */
export async function compileMeshes(given: App, meshes: Object3D[]): Promise<void> {
  const { scene, renderer, camera, postprocessing } = given as LoadingApp;
  if (!scene || !renderer || !camera) return;
  const lighting = subtree(scene).filter((each) => each.visible && ('isLight' in each || isProbe(each)));
  const linking: Promise<void>[] = [];
  let sliceEnd = performance.now() + SLICE_MS;
  for (const mesh of meshes) {
    if (given.scene !== scene) break;
    const traverse = (visit: (object: Object3D) => void) => [...lighting, mesh].forEach((each) => visit(each));
    const only = Object.create(scene, { traverse: { value: traverse } }) as Object3D;
    // A shader depends on the target. The engine compiles its first mesh in a microtask, so no frame comes in between.
    const target = renderer.getRenderTarget();
    renderer.setRenderTarget(postprocessing?.composer?.renderTarget1 ?? null);
    linking.push(
      new Promise((resolve) => renderer.compileAsync(only, camera, (share: number) => share >= 1 && resolve())),
    );
    await Promise.resolve();
    renderer.setRenderTarget(target);
    if (performance.now() < sliceEnd) continue;
    await new Promise((resolve) => setTimeout(resolve));
    sliceEnd = performance.now() + SLICE_MS;
  }
  await Promise.all(linking);
}
