/** A forest from Blender (make_forest.py), whose trees and rocks sleep until they are clicked. `?trees=2000` plants fewer. */
import type { Object3D } from '../../runtime/index.js';
import { measureFrames, openScene, setText, showError, v3d } from '../demo/stage.js';

const ARCHETYPES = ['fir', 'birch', 'rock'];
const FALL_SECONDS = 0.9;

/** Tips over, faster and faster, and is then released. */
class Falling {
  #tree: Object3D;
  #time = 0;

  constructor(tree: Object3D) {
    this.#tree = tree;
    tree.rotation.reorder('YZX');
  }

  update(dt: number): void {
    const share = (this.#time += dt) / FALL_SECONDS;
    this.#tree.rotation.z = 1.45 * Math.min(share * share, 1);
    if (share > 3) v3d.prefab!.release(this.#tree);
  }
}

async function main() {
  const prefab = v3d.prefab!;
  prefab.configure({ autoScan: false, maxTriangles: 2e6 });
  const app = await openScene('/examples/forest/forest.glb');
  const count = Number(new URLSearchParams(location.search).get('trees'));
  if (count) Object.assign(app.scene!.getObjectByName('Ground')!.userData.customProps!, { 'scatter.count': count });
  prefab.scan();
  const [forest] = prefab.scatters();
  if (!forest) throw new Error(prefab.report().problems[0]?.message);
  // A hundred thousand trees in full would stall the page, so they wait for their levels.
  forest.visible = false;
  await prefab.idle();
  forest.visible = true;

  let felled = 0;
  let pressed: PointerEvent | undefined;
  app.renderer.domElement.addEventListener('pointerdown', (event) => (pressed = event));
  app.renderer.domElement.addEventListener('pointerup', (event) => {
    if (!pressed || Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 5) return;
    const { object, instanceId } = prefab.pick(event) ?? {};
    const tree = object && instanceId !== undefined && prefab.wake(object, instanceId);
    if (!tree) return;
    prefab.addTrait(tree, 'falling', new Falling(tree));
    setText('felled', ++felled);
  });

  const toggle = document.getElementById('lod') as HTMLInputElement;
  toggle.onchange = () => ARCHETYPES.forEach((name) => prefab.register(name, { lod: toggle.checked }));
  setText('trees', prefab.instanceCount(forest));
  measureFrames(app, (calls, ms, triangles) => {
    setText('calls', calls);
    setText('triangles', triangles);
    setText('ms', `${ms.toFixed(1)} ms`);
  });
  return { app };
}

const ready = main();
ready.catch(showError);
Object.assign(globalThis, { ready });
