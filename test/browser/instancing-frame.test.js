/** Whatever happens before or during a frame, it is drawn as it would be without instancing. */
import { ENGINES, expect, matrixUnless, test, USUAL_ENGINE } from '../support/fixtures.js';

const SAME = 30;

/** Opens a lit scene. `row()` adds instanced boxes to it, and `both(play)` plays once with and once without instancing. */
async function openStage({ open, page }, engine) {
  await open('/fixtures/swatch.png.glb', { engine });
  await page.evaluate(() => {
    light();
    lookFrom([2, 4, 12]);
    const stage = new v3d.Group();
    const box = new v3d.BoxGeometry(1, 2, 1.5);
    app.scene.add(stage);
    window.row = (material = new v3d.MeshStandardMaterial({ color: 0xff8800 }), count = 4) => {
      const meshes = Array.from({ length: count }, () => new v3d.Mesh(box, material));
      meshes.forEach((mesh, i) => mesh.position.set(i * 0.7 - 1, 1, i % 2 ? 1 : -1));
      stage.add(...meshes);
      prefab.instance(meshes);
      return meshes;
    };
    window.both = (play) =>
      ['tagged', 'off'].map((instancing) => {
        stage.clear();
        prefab.configure({ instancing });
        return play(stage);
      });
  });
}

test('a material whose picture depends on the order of drawing falls back, or keeps its turn', async ({
  open,
  page,
}) => {
  await openStage({ open, page });
  const seen = await page.evaluate(() => {
    const standard = (settings) => new v3d.MeshStandardMaterial({ color: 0x3388ff, ...settings });
    const additive = () => standard({ transparent: true, depthWrite: false, blending: v3d.AdditiveBlending });
    const wall = (stage, material) => stage.add(new v3d.Mesh(new v3d.BoxGeometry(6, 5, 0.1), material));
    const CASES = {
      depthTest: () => row(standard({ depthTest: false })),
      depthWrite: () => row(standard({ depthWrite: false })),
      depthFunc: () => row(standard({ depthFunc: v3d.AlwaysDepth })),
      stencil: () => row(standard({ stencilWrite: true })),
      multiply: () => row(standard({ blending: v3d.MultiplyBlending })),
      overlay: (stage) => (row(), wall(stage, standard({ depthTest: false }))),
      additive: () => row(additive()),
      additiveAndGlass: (stage) => (row(additive()), wall(stage, standard({ transparent: true, opacity: 0.7 }))),
    };
    return Object.entries(CASES).map(([name, build]) => {
      const [ours, stock] = both((stage) => (build(stage), { pixels: picture(), ...prefab.report().instancing }));
      return [name, differing(ours.pixels, stock.pixels), ours.skipped[0]?.reason.split('.')[0] ?? ours.instanced];
    });
  });
  const ordered = 'Its material depends on the order of drawing';
  expect(seen.filter(([, changed]) => changed > SAME)).toEqual([]);
  expect(seen.map(([, , outcome]) => outcome)).toEqual([
    ...Array(5).fill(ordered),
    4,
    4,
    expect.stringContaining('additive'),
  ]);
});

for (const engine of ENGINES) {
  const matrix = matrixUnless(engine === USUAL_ENGINE);

  test(
    `passes, cameras and constraints see instanced objects as they are at that moment, on ${engine}`,
    matrix,
    async ({ open, page }) => {
      await openStage({ open, page }, engine);
      const seen = await page.evaluate(() => {
        const { scene, renderer } = app;
        const byPosition = new v3d.ShaderMaterial({
          vertexShader:
            'varying vec3 at; void main() { at = (modelMatrix * vec4(position, 1.)).xyz; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.); }',
          fragmentShader: 'varying vec3 at; void main() { gl_FragColor = vec4(fract(at / 3.) + .2, 1.); }',
        });
        const overridden = (material) => () => {
          row();
          scene.overrideMaterial = material;
          return () => (scene.overrideMaterial = null);
        };
        const CASES = {
          shader: overridden(byPosition),
          normals: overridden(new v3d.MeshNormalMaterial()),
          noDepth: overridden(new v3d.MeshNormalMaterial({ depthTest: false })),
          sceneCallback() {
            const [first] = row();
            scene.onBeforeRender = () => (first.visible = false);
            scene.onAfterRender = () => (first.visible = true);
            return () => delete scene.onBeforeRender && delete scene.onAfterRender;
          },
          // A monitor that shows an object which the main camera does not.
          secondCamera(stage) {
            const [first] = row();
            first.visible = false;
            const target = new v3d.WebGLRenderTarget(128, 128);
            const screen = new v3d.Mesh(
              new v3d.PlaneGeometry(4, 4),
              new v3d.MeshBasicMaterial({ map: target.texture }),
            );
            screen.position.set(-4, 1, 0);
            screen.onBeforeRender = () => {
              [first.visible, screen.visible] = [true, false];
              first.position.y += 2;
              renderer.setRenderTarget(target);
              renderer.render(scene, app.camera);
              renderer.setRenderTarget(null);
              first.position.y -= 2;
              [first.visible, screen.visible] = [false, true];
            };
            stage.add(screen);
          },
          levels(stage) {
            const [near, far] = [row(), row(new v3d.MeshStandardMaterial({ color: 0x00ff00 }))];
            near.forEach((mesh, i) => stage.add(new v3d.LOD().addLevel(mesh, 0).addLevel(far[i], 20)));
            lookFrom([0, 0, 40]);
            app.render();
            lookFrom([2, 4, 12]);
          },
          constraints(stage) {
            const [sword, first, second, third] = row();
            const bone = new v3d.Bone().add(sword);
            stage.add(bone, first, second, third);
            app.render();
            // Each is opened to the engine's walk after the one that follows it.
            for (const [owner, target] of [
              [third, second],
              [second, first],
              [first, sword],
            ]) {
              owner.constraints.push(Object.assign(new v3d.CopyLocationConstraint(target), { useZ: false }));
              app.render();
            }
            sword.getWorldPosition(new v3d.Vector3());
            bone.position.set(2, 1, 0);
          },
          scriptPass() {
            const [first] = row();
            const { material } = first;
            const pass = Object.assign(new v3d.Pass(), {
              render() {
                scene.traverse((object) => object === first && (object.material = byPosition));
                renderer.setRenderTarget(null);
                renderer.render(scene, app.camera);
                first.material = material;
              },
            });
            app.postprocessing = { composer: new v3d.EffectComposer(renderer) };
            app.postprocessing.composer.addPass(pass);
            return () => (app.postprocessing = null);
          },
        };
        return Object.entries(CASES).map(([name, build]) => {
          const pictures = both((stage) => {
            const undo = build(stage);
            const pixels = picture();
            undo?.();
            return pixels;
          });
          return [name, differing(...pictures)];
        });
      });
      expect(seen.filter(([, changed]) => changed > SAME)).toEqual([]);
    },
  );

  test(
    `every way to write or freeze a transform moves an instance as it does a plain object, on ${engine}`,
    matrix,
    async ({ open, page }) => {
      await openStage({ open, page }, engine);
      const seen = await page.evaluate(async () => {
        const { drawnMatrix, freezes, mutations } = await import('/support/transforms.js');
        // Only the matrices matter here.
        app.renderer.setSize(8, 8);
        // Shaders are compiled once.
        const material = new v3d.MeshBasicMaterial();
        const ways = [...mutations(v3d), ...freezes(v3d, app.scene)];
        const faults = [];
        for (const [name, write] of ways) {
          for (const warmUp of [0, 4]) {
            const [ours, stock] = both((stage) => {
              const [mesh, other] = row(material, 2);
              other.position.x = 1000;
              const parent = new v3d.Group().add(mesh);
              stage.add(parent);
              mesh.rotation.set(0.3, 0.2, 0.1);
              mesh.frustumCulled = other.frustumCulled = false;
              // After a few moves it is drawn by another path.
              for (let i = 0; i <= warmUp; i++) app.render((mesh.position.y += 0.1));
              const undo = write(mesh, parent);
              // The engine overwrites that matrix in each frame, and an instanced object only when it moves.
              const drawn = [
                drawnMatrix(app, mesh),
                name.endsWith('then matrixWorld') ? [] : mesh.matrixWorld.elements,
              ].flat();
              undo?.();
              return drawn;
            });
            if (ours.some((value, i) => Math.abs(value - stock[i]) > 1e-4)) faults.push(name);
          }
        }
        return { faults, names: ways.map(([name]) => name) };
      });
      expect(seen.faults).toEqual([]);
      expect(seen.names.length).toBeGreaterThan(140);
      expect(seen.names).toEqual(
        expect.arrayContaining(['quaternion.fromBufferAttribute', 'rotation.reorder', 'lookAt']),
      );
    },
  );
}

test('GPU instances count in boxes, and come back from an export with their order, mirror and attributes', async ({
  open,
  page,
}) => {
  await open('/fixtures/tiles.gpuinst.glb');
  const seen = await page.evaluate(async () => {
    const look = () => {
      const tiles = find('Tiles');
      // The tiles are white, and unlit.
      app.scene.fog = new v3d.Fog(0x0000ff, 5, 25);
      lookFrom([0, 8, 12]);
      for (const { geometry } of tiles.children) geometry.computeBoundingBox();
      const spans = [false, true]
        .map((precise) => new v3d.Box3().setFromObject(tiles, precise))
        .map(({ min, max }) => [min.x, max.x].map(round));
      const ids = [0, 1, 2, 3, 4].map((id) => prefab.instanceAttribute(tiles, id, '_ID'));
      return [picture(), { spans, ids, picked: prefab.pick(screenOf([3, 1, 0]))?.instanceId }];
    };
    const [before, facts] = look();
    const file = await new v3d.GLTFExporter().parseAsync(find('Tiles'), { binary: true });
    const stays = differing(before, picture());
    // That exporter takes no unlit material.
    for (const cell of find('Tiles').children) cell.material = new v3d.MeshStandardMaterial();
    const usdz = new TextDecoder().decode(await new v3d.USDZExporter().parse(find('Tiles')));
    const camera = app.camera.clone();
    app.unload();
    await load(URL.createObjectURL(new Blob([file])));
    app.setCamera(camera);
    const [after, again] = look();
    return {
      facts,
      again,
      changed: [stays, differing(before, after)],
      inUsdz: usdz.match(/def Xform "Object_/g).length,
    };
  });
  expect(seen.facts).toEqual({
    spans: [
      [-7, 6.5],
      [-7, 6.5],
    ],
    ids: [10, 11, 12, 13, 14],
    picked: 3,
  });
  expect(seen).toMatchObject({ again: seen.facts, changed: [0, 0], inUsdz: 5 });
});
