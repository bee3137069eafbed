/** On a weak or faulty GPU, what cannot be instanced is drawn another way, with a reason. */
import { expect, SLOW, test } from '../support/fixtures.js';
import { NODE_CASES, nodeScene } from '../support/node-materials.js';

const SAME = 50;
const whiteNoise = {
  type: 'TEX_WHITE_NOISE_BL',
  noise_dimension: '3D',
  inputs: [[0, 0, 0], 0],
  outputs: [0, [0, 0, 0, 0]],
  output: 1,
};
const NOISE_CASES = {
  location: [...NODE_CASES['object_info_bl location'], whiteNoise],
  random: [...NODE_CASES['object_info_bl random'], whiteNoise],
};
const CROWD = '/fixtures/crowd.khronos.glb';

/** Opens a page that behaves as `[method of device.js, ...arguments]` says. */
async function openOn(page, open, [method, ...args]) {
  await open();
  await page.evaluate(async (given) => (await import('/support/device.js'))[given.method](...given.args), {
    method,
    args,
  });
}

const DEVICES = {
  'too few varyings': [['limitGpu', 'MAX_VARYING_VECTORS', 4], /needs \d+ varyings, and this device has 4/],
  'too few attributes': [['limitGpu', 'MAX_VERTEX_ATTRIBS', 6], /needs \d+ vertex attributes, and this device has 6/],
  'a driver that fails to link': [['breakShadersWith', '#define USE_INSTANCING\n'], /could not compile/],
  'WebGL 1': [['withoutWebGL2'], /only WebGL 1/],
};

for (const [name, [device, reason]] of Object.entries(DEVICES)) {
  test(`with ${name}, the first frame shows batches and scatters whole`, SLOW, async ({ page, open, server }) => {
    const url = server.serve('/fixtures/info.gltf', nodeScene({ info: NODE_CASES['object_info_bl random'] }));
    await openOn(page, open, device);
    const seen = await page.evaluate(async (scene) => {
      await load(scene);
      lookFrom([0, 6, 11], [0, 0.5, 0]);
      const meshes = app.scene.children.filter((each) => each.name.startsWith('info '));
      const first = picture();
      const batchReasons = prefab.report().instancing.skipped.map((each) => each.reason);
      prefab.configure({ instancing: 'off' });
      const batchChanged = differing(first, picture());

      // A material that the device has not yet refused.
      meshes[0].material = meshes[0].material.clone();
      prefab.define('thing', meshes[0]);
      for (const mesh of meshes) mesh.visible = false;
      const matrices = [-3, 0, 3].map((x) => new v3d.Matrix4().makeRotationY(x).setPosition(x, 1, 2));
      const scatter = prefab.scatter('thing', { matrices, lod: false, name: 'Things' });
      const asleep = picture();
      const { skipped } = prefab.report().instancing;
      (await import('/support/meadow.js')).wakeAll(scatter);
      return { batchChanged, batchReasons, scatterChanged: differing(asleep, picture()), skipped };
    }, url);
    expect(seen.batchChanged).toBeLessThanOrEqual(SAME);
    expect(seen.batchReasons).toEqual(Array(5).fill(expect.stringMatching(reason)));
    expect(seen.scatterChanged).toBeLessThanOrEqual(SAME);
    expect(seen.skipped).toEqual([{ object: 'Things', reason: expect.stringMatching(reason) }]);
  });
}

for (const [name, device, reason] of [
  ['too few attributes', ['limitGpu', 'MAX_VERTEX_ATTRIBS', 7], /vertex attributes/],
  ['pose passes that fail to link', ['breakShadersWith', 'gl_Position=vec4(position,1.)'], /could not compile/],
]) {
  test(`with ${name}, the first frame shows a crowd in its poses`, SLOW, async ({ page, open }) => {
    await openOn(page, open, device);
    const seen = await page.evaluate(async (url) => {
      const { advance, changedPixels, reasons, setUp, walker } = await import('/support/crowd.js');
      await load(url);
      await setUp();
      let told;
      const [changed] = await changedPixels(() => {
        walker(-1, 0, 'Cheer', 0.2);
        walker(1, 0, 'Walk', 0.4);
        const first = advance(0.1);
        told ??= reasons();
        return [first];
      });
      return { changed, told };
    }, CROWD);
    expect(seen.changed).toBeLessThan(100);
    expect(seen.told).toEqual([expect.stringMatching(reason)]);
  });
}

test('UV maps that no shader reads do not keep a character out of its batch', async ({ page, open }) => {
  await open(CROWD);
  const report = await page.evaluate(async () => {
    const walkers = [-1, 1].map((x) => prefab.spawn('walker', { position: [x, 0, 0] }));
    walkers[0].traverse(({ isSkinnedMesh, geometry }) => {
      for (let i = 2; isSkinnedMesh && i < 16; i++)
        geometry.setAttribute(
          `uv${i}`,
          new v3d.BufferAttribute(new Float32Array(geometry.attributes.position.count * 2), 2),
        );
    });
    await prefab.idle();
    app.render();
    return prefab.report().instancing;
  });
  expect(report).toMatchObject({ instanced: 8, skipped: [] });
});

test('no shader has a flat varying, and White Noise of Object Info is even over each copy', async ({
  page,
  open,
  server,
}) => {
  await open();
  const url = server.serve('/fixtures/noise.gltf', nodeScene(NOISE_CASES));
  const seen = await page.evaluate(async (scene) => {
    const sources = (await import('/support/device.js')).recordShaders();
    await load(scene);
    lookFrom([0, 6, 11], [0, 0.5, 0]);
    for (const each of app.scene.children.filter(({ isMesh }) => isMesh)) {
      each.position.z = each.name.startsWith('random') ? -1.7 : 1.3;
      prefab.tint(each, '#ffd0d0');
    }
    const colours = (pixels) => new Set(new Uint32Array(pixels.buffer)).size;
    const [instanced, count] = [picture(), prefab.report().instancing.instanced];
    prefab.configure({ instancing: 'off' });
    return {
      count,
      // The engine's own flat varying is for Random Per Island, and is switched off here.
      flat: sources.filter((source) => /\bflat\s(?!varying int vInstanceID)/.test(source)).length,
      colours: colours(instanced),
      stockColours: colours(picture()),
    };
  }, url);
  expect(seen).toMatchObject({ count: 10, flat: 0 });
  expect(seen.stockColours).toBeGreaterThan(5);
  expect(seen.colours).toBeLessThanOrEqual(seen.stockColours + 2);
});
