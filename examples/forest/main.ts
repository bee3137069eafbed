/** A large forest of ordinary objects, from a script. `?trees=50000` plants more. */
import type { Object3D } from '../../runtime/index.js';
import { measureFrames, openScene, setText, showError, v3d } from '../demo/stage.js';

const SPACING = 2.6;
const FALL_SECONDS = 0.9;

/** A tree that tips over, faster and faster. */
class Falling {
  #tree: Object3D;
  #time = 0;

  constructor(tree: Object3D) {
    this.#tree = tree;
  }

  update(dt: number): void {
    const share = Math.min((this.#time += dt) / FALL_SECONDS, 1);
    this.#tree.rotation.z = 1.45 * share * share;
    if (share === 1) v3d.prefab!.removeTrait(this.#tree, 'falling');
  }
}

async function main() {
  const prefab = v3d.prefab!;
  const count = Math.min(Number(new URLSearchParams(location.search).get('trees')) || 10_000, 100_000);
  const app = await openScene('/examples/forest/forest.gltf');
  const scene = app.scene!;

  // Plain clones. They inherit the custom property instKey, and that is all that instancing needs.
  const kinds = ['Fir', 'Birch'].map((name) => scene.getObjectByName(name)!);
  const side = Math.ceil(Math.sqrt(count));
  for (let i = kinds.length; i < count; i++) {
    const tree = kinds[Number(Math.random() < 0.25)]!.clone();
    const [x, z] = [i % side, Math.floor(i / side)].map((at) => (at - side / 2 + Math.random() * 0.8) * SPACING);
    const size = 0.7 + Math.random() * 0.7;
    tree.name = `Tree.${i}`;
    tree.position.set(x!, 0, z!);
    tree.rotation.y = Math.random() * 2 * Math.PI;
    tree.scale.set(size, size, size);
    scene.add(tree);
  }

  let felled = 0;
  let pressed: PointerEvent | undefined;
  app.renderer.domElement.addEventListener('pointerdown', (event) => (pressed = event));
  app.renderer.domElement.addEventListener('pointerup', (event) => {
    if (!pressed || Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 5) return;
    const tree = prefab.pick(event)?.object;
    if (!tree || tree.name === 'Ground' || prefab.getTrait(tree, 'felled')) return;
    prefab.addTrait(tree, 'felled');
    prefab.addTrait(tree, 'falling', new Falling(tree));
    setText('felled', ++felled);
  });

  const toggle = document.getElementById('instancing') as HTMLInputElement;
  toggle.onchange = () => prefab.configure({ instancing: toggle.checked ? 'tagged' : 'off' });
  setText('trees', count);
  measureFrames(app, (calls, ms) => {
    setText('calls', calls);
    setText('ms', `${ms.toFixed(1)} ms`);
  });
  return { app };
}

const ready = main();
ready.catch(showError);
Object.assign(globalThis, { ready });
