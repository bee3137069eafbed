/** Instanced characters among features that were not written for them. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/site.js';
import { expect, SLOW, test } from '../support/fixtures.js';

test.beforeEach(async ({ open, page }) => {
  await open('/examples/crowd/crowd.glb');
  await page.evaluate(async () => Object.assign(window, await import('/support/crowd.js')).setUp());
});

test(
  "a lamp's shadows, an outline, ambient occlusion, a ghost and a pass of one's own draw the pose",
  SLOW,
  async ({ page }) => {
    const changed = await page.evaluate(async () => {
      const lamp = new v3d.PointLight(0xffffff, 30);
      lamp.position.set(0, 1.5, 2);
      const all = {
        lamp() {
          app.scene.add(Object.assign(lamp, { castShadow: true }));
        },
        ghost(one) {
          lamp.removeFromParent();
          prefab.addTrait(one, 'ghostable').show();
        },
        normals: () => (app.scene.overrideMaterial = new v3d.MeshNormalMaterial()),
        lambert: () => (app.scene.overrideMaterial = new v3d.MeshLambertMaterial()),
        outline(one) {
          app.scene.overrideMaterial = null;
          const outline = {
            edgeStrength: 5,
            edgeGlow: 0,
            edgeThickness: 2,
            pulsePeriod: 0,
            visibleEdgeColor: [1, 0, 0, 1],
            hiddenEdgeColor: [0, 0, 1, 1],
            renderHiddenEdge: true,
          };
          app.enablePostprocessing([{ type: 'outline', ...outline }]);
          app.postprocessing.outlinePass.selectedObjects.push(prefab.part(one, 'Clothes'));
        },
        occlusion() {
          app.enablePostprocessing([
            { type: 'gtao', distance: 0.5, factor: 1, precision: 0.25, bentNormals: true, bounceApprox: false },
          ]);
        },
      };
      const changed = {};
      for (const [name, change] of Object.entries(all))
        [changed[name]] = await changedPixels(() => {
          const [one] = [walker(-0.4, 0, 'Cheer', 0.1), walker(0.2, 0.8, 'Walk', 0.3)];
          advance(0.1);
          change(one);
          return [advance(0.1)];
        });
      return changed;
    });
    expect(Object.entries(changed).filter(([, count]) => count > 40)).toEqual([]);
  },
);

test(
  'a clone keeps the pose that it was made in, a hidden part stays hidden, and a rider follows its bone',
  SLOW,
  async ({ page }) => {
    const changed = await page.evaluate(() =>
      changedPixels(() => {
        const [one, horse] = [walker(-1.5, 0, 'Cheer', 0.1), walker(1, 0, 'Walk')];
        advance(0.1);
        const sword = prefab.part(one, 'Sword').clone();
        app.scene.add(sword);
        sword.position.set(0, 1, 2);
        const arm = boneOf(one, 'Arm.R').clone();
        app.scene.add(arm);
        arm.position.set(-0.5, 1, 2);
        prefab.part(one, 'Body').visible = false;
        const rider = walker(0, 0, 'Cheer', 0, { parent: boneOf(horse, 'Hand.L'), scale: [0.5, 0.5, 0.5] });
        const pictures = [advance(0.1), advance(0.2)];
        prefab.release(rider);
        app.scene.remove(sword, arm);
        horse.position.z += 1;
        return [...pictures, advance(0.1)];
      }),
    );
    expect(
      changed.filter((count) => count > 40),
      String(changed),
    ).toEqual([]);
  },
);

test('a swung sword touches, and characters wake from a scatter into their batch', SLOW, async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const bell = new v3d.Mesh(new v3d.BoxGeometry(3, 0.1, 3));
    bell.position.y = 2.1;
    app.scene.add(bell);
    const frames = await bothWays(() => {
      const one = walker(0, 0, 'Idle');
      let [frame, first] = [0];
      prefab.onTouch(prefab.part(one, 'Sword'), bell, () => (first ??= frame));
      prefab.playAnimation(one, 'Cheer', { fade: 1 });
      for (; frame < 30; frame++) tick(0.05);
      return first;
    });
    prefab.releaseAll('walker');
    const field = prefab.scatter('walker', {
      matrices: [-1, 1].map((x) => new v3d.Matrix4().setPosition(x, 0, 0)),
      lod: false,
    });
    const asleep = picture();
    prefab.wake(field, 0);
    return {
      frames,
      changed: differing(asleep, picture()),
      instanced: prefab.report().instancing.instanced,
      reasons: reasons(),
    };
  });
  expect(seen.frames[0]).toBeGreaterThan(3);
  expect(seen).toMatchObject({ frames: [seen.frames[1], seen.frames[1]], instanced: 4, reasons: [] });
  expect(seen.changed).toBeLessThan(40);
});

test('a crowd that is split into cells, shrinks, and loses its context keeps each pose', SLOW, async ({ page }) => {
  const changed = await page.evaluate(() =>
    changedPixels(async (instanced) => {
      const shown = [0, 1, 2].map((i) => walker(i - 1, 0, 'Cheer', i / 5));
      const others = Array.from({ length: instanced ? 4200 : 0 }, (_, i) =>
        walker(200 + (i % 70) * 3, Math.floor(i / 70) * 3),
      );
      shown.push(walker(2, 0));
      advance(0.1);
      for (const each of shown) each.position.z += 0.5;
      const pictures = [advance(0.1)];
      others.forEach((each) => prefab.release(each));
      prefab.release(shown[0]);
      walker(-2, 0, 'Walk', 0.5);
      pictures.push(advance(0.1));

      const canvas = app.renderer.domElement;
      const extension = app.renderer.getContext().getExtension('WEBGL_lose_context');
      const after = (type) =>
        new Promise((resolve) => canvas.addEventListener(type, () => setTimeout(resolve), { once: true }));
      await (extension.loseContext(), after('webglcontextlost'));
      await (extension.restoreContext(), after('webglcontextrestored'));
      return [...pictures, advance(0.1)];
    }),
  );
  expect(
    changed.filter((count) => count > 40),
    String(changed),
  ).toEqual([]);
});

/** The scene, with its JSON edited. */
function editedCrowd(edit) {
  const file = readFileSync(join(ROOT, 'examples/crowd/crowd.glb'));
  const end = 20 + file.readUInt32LE(12);
  const json = JSON.parse(file.subarray(20, end));
  json.buffers[0].uri = `data:application/octet-stream;base64,${file.subarray(end + 8).toString('base64')}`;
  edit((name) => json.nodes.find((node) => node.name === name));
  return JSON.stringify(json);
}

async function reopen(page, url) {
  await page.evaluate(async (url) => (app.unload(), await load(url), setUp()), url);
}

test('the key on one mesh is enough for that mesh', SLOW, async ({ page, server }) => {
  const scene = editedCrowd((node) => {
    delete node('Walker').extras.customProps.instKey;
    node('Body').extras = { customProps: { instKey: 'body' } };
  });
  await reopen(page, server.serve('/fixtures/keyed.gltf', scene));
  const seen = await page.evaluate(async () => {
    let instanced;
    const changed = await changedPixels(() => {
      for (const x of [-1, 1]) walker(x, 0, 'Cheer', x / 5);
      const pictures = [advance(0.1), advance(0.2)];
      instanced ??= prefab.report().instancing.instanced;
      return pictures;
    });
    return { instanced, changed: Math.max(...changed) };
  });
  expect(seen.instanced).toBeGreaterThanOrEqual(2);
  expect(seen.changed).toBeLessThan(40);
});

test("the artist's own levels are posed", SLOW, async ({ page, server }) => {
  const scene = editedCrowd((node) => {
    node('Walker').extras.customProps.lod = 1000;
    node('Body').name = 'Walker_LOD0';
    node('Clothes').name = 'Walker_LOD1';
  });
  await reopen(page, server.serve('/fixtures/levelled.gltf', scene));
  const [changed, skipped] = await page.evaluate(async () => {
    let skipped;
    const changed = await changedPixels((instanced) => {
      const one = walker(0, 0, 'Cheer', 0.1);
      prefab.part(one, 'Sword').visible = false;
      if (!instanced) prefab.part(one, 'Walker_LOD0').visible = false;
      const pixels = advance(0.1);
      skipped ??= reasons();
      return [pixels];
    });
    return [changed[0], skipped];
  });
  expect(skipped).toEqual([]);
  expect(changed).toBeLessThan(40);
});
