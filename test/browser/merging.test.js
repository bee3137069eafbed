/** The 'auto' mode on a product viewer: unlike parts in one draw call, and shadow maps that are kept. */
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { ENGINES, expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { NODE_CASES, nodeScene } from '../support/node-materials.js';
import { EDITS } from '../support/product.js';
import { edited } from '../support/scenes.js';

/** So many pixels may differ, on edges, as the GPU multiplies a part's matrices in another order. */
const SAME = 12;

async function openProduct({ open, page, server }, { engine, before } = {}) {
  server.serve('/product.glb', readFileSync('test/bench/product.glb'));
  await open(undefined, { engine });
  if (before) await page.evaluate(before);
  await page.evaluate(async () => {
    await (await import('/support/product.js')).openProduct();
    prefab.configure({ instancing: 'auto' });
    picture();
  });
}

function differingIn(first, second) {
  const [a, b] = [first, second].map((text) => Buffer.from(text, 'base64'));
  expect(new Set(a).size).toBeGreaterThan(50);
  let count = 0;
  for (let i = 0; i < a.length; i += 4) if ([0, 1, 2].some((c) => Math.abs(a[i + c] - b[i + c]) > 8)) count++;
  return count;
}

// The product was exported for Verge3D 4.9.
for (const engine of ENGINES.filter((each) => !['4.3.1', '4.5.0'].includes(each))) {
  test(
    `unlike parts draw the same in a fraction of the calls, on ${engine}`,
    matrixUnless(engine === USUAL_ENGINE),
    async ({ open, page, server }) => {
      await openProduct({ open, page, server }, { engine });
      const seen = await page.evaluate(() => {
        const callsWhileTurning = () => app.camera.translateX(0.001) && drawCalls();
        const calls = callsWhileTurning();
        const { instanced } = prefab.report().instancing;
        const changed = againstStock('off');
        return { calls, instanced, changed, stockCalls: callsWhileTurning(), problems: problems() };
      });
      expect(seen.instanced).toBeGreaterThan(40);
      expect(seen.calls).toBeLessThan(seen.stockCalls / 8);
      expect(seen.changed).toBeLessThanOrEqual(SAME);
      expect(seen.problems).toEqual([]);
    },
  );
}

test(
  'after any edits, each frame is that of a page without the runtime',
  SLOW,
  async ({ open, page, server, newTab }) => {
    test.slow();
    await openProduct({ open, page, server });
    const stock = await newTab();
    await stock.goto(
      server.url +
        server.serve(
          '/stock.html',
          `<!doctype html><body style="margin:0"><script src="/engine/${USUAL_ENGINE}/v3d.js"></script><script type="module" src="/support/page.js"></script>`,
        ),
    );
    await stock.evaluate(async () => {
      await (await import('/support/product.js')).openProduct();
      picture();
    });
    const edit = fc.tuple(
      fc.constantFrom(...Object.keys(EDITS)),
      fc.nat(47),
      fc.nat(11),
      fc.integer({ min: -10, max: 10 }),
    );
    const apply = async ([name, part, number, tenths]) => {
      const { EDITS, packedPicture } = await import('/support/product.js');
      EDITS[name](window.parts[part], number, tenths / 10);
      return packedPicture();
    };
    let last;
    const shown = new Set();
    // The edits build on each other, so that a stale map or slot shows in a later frame.
    for (const [step, each] of fc.sample(edit, { seed: 25, numRuns: 120, unbiased: true }).entries()) {
      const [ours, theirs] = await Promise.all([page, stock].map((tab) => tab.evaluate(apply, each)));
      expect(differingIn(ours, theirs), `step ${step}: ${each}`).toBeLessThanOrEqual(SAME);
      if (last && differingIn(last, theirs) > 2 * SAME) shown.add(each[0]);
      last = theirs;
    }
    expect([...shown]).toEqual(
      expect.arrayContaining(['move', 'hide', 'assignMaterial', 'changeNodeValue', 'moveLamp']),
    );
  },
);

test(
  'a shadow map is drawn again only when its light, its view or a caster has changed',
  SLOW,
  async ({ open, page, server }) => {
    await openProduct({ open, page, server });
    const drawnAfter = await page.evaluate(() => {
      const { renderer } = app;
      const { setRenderTarget } = renderer;
      const lamps = new Set();
      renderer.setRenderTarget = (target, ...rest) => {
        lamps.add(/^(\w+)\.shadowMap/.exec(target?.texture.name)?.[1]);
        setRenderTarget.call(renderer, target, ...rest);
      };
      const after = (edit) => {
        edit();
        lamps.clear();
        app.render();
        return [...lamps].filter(Boolean).sort().join(' ');
      };
      const sheet = new v3d.Mesh(new v3d.PlaneGeometry(), new v3d.MeshBasicMaterial());
      sheet.castShadow = true;
      const video = new v3d.VideoTexture(document.createElement('video'));
      return {
        nothing: after(() => {}),
        camera: after(() => app.camera.translateX(0.01)),
        lamp: after(() => find('Key').translateX(0.1)),
        lampColor: after(() => find('Key').color.set('red')),
        lostMap: after(() => find('Fill').shadow.map.dispose()),
        part: after(() => window.parts[0].translateX(0.1)),
        newCaster: after(() => app.scene.add(sheet)),
        stillAgain: after(() => {}),
        cutOut: after(() => Object.assign(sheet.material, { alphaTest: 0.5, map: video })),
        video: after(() => {}),
      };
    });
    const all = 'Fill Key Sun';
    expect(drawnAfter).toEqual({
      nothing: '',
      camera: 'Sun',
      lamp: 'Key',
      lampColor: '',
      lostMap: 'Fill',
      part: all,
      newCaster: all,
      stillAgain: '',
      cutOut: all,
      video: all,
    });
  },
);

test("a character's shadow follows its clip", async ({ open, page }) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const geometry = new v3d.BoxGeometry(3, 3, 3);
    const { count } = geometry.attributes.position;
    geometry.setAttribute('skinIndex', new v3d.Uint16BufferAttribute(new Uint16Array(4 * count), 4));
    geometry.setAttribute('skinWeight', new v3d.Float32BufferAttribute(new Float32Array(4 * count), 4));
    const body = new v3d.SkinnedMesh(geometry, new v3d.MeshBasicMaterial());
    const bone = new v3d.Bone();
    body.add(bone).bind(new v3d.Skeleton([bone]));
    body.castShadow = true;
    app.scene.add(body);
    prefab.configure({ instancing: 'auto' });
    const before = picture();
    bone.position.y = 3;
    return { moved: differing(before, picture()), changed: againstStock('auto') };
  });
  expect(seen.moved).toBeGreaterThan(500);
  expect(seen.changed).toBeLessThanOrEqual(50);
});

test(
  'hiding, moving and re-dressing a part uploads no vertices, and the part can be picked',
  SLOW,
  async ({ open, page, server }) => {
    await openProduct({ open, page, server });
    const seen = await page.evaluate(() => {
      const gl = app.renderer.getContext();
      const { bufferData } = gl;
      const part = window.parts.findLast((each) => each.visible && prefab.pick(screenOf(each))?.object === each);
      let bytes = 0;
      gl.bufferData = (target, data, usage) => {
        bytes += data.byteLength;
        bufferData.call(gl, target, data, usage);
      };
      const edits = [
        () => (part.visible = false),
        () => (part.visible = true),
        () => part.translateX(0.01),
        ...window.finishes.map((each) => () => (part.material = each)),
      ];
      for (const edit of edits) {
        edit();
        app.render();
      }
      return { bytes, isPicked: prefab.pick(screenOf(part))?.object === part };
    });
    expect(seen).toEqual({ bytes: 0, isPicked: true });
  },
);

test('a tint shows on one merged part', SLOW, async ({ open, page, server }) => {
  await openProduct({ open, page, server });
  const seen = await page.evaluate(() => {
    const before = picture();
    const { instanced } = prefab.report().instancing;
    for (const part of window.parts.slice(0, 6)) prefab.tint(part, '#ff0000');
    return {
      effect: differing(before, picture()),
      left: instanced - prefab.report().instancing.instanced,
      changed: againstStock('auto'),
    };
  });
  expect(seen.effect).toBeGreaterThan(100);
  expect(seen.left).toBe(0);
  expect(seen.changed).toBeLessThanOrEqual(SAME);
});

function withoutMultiDraw() {
  const { prototype } = WebGL2RenderingContext;
  const { getExtension } = prototype;
  prototype.getExtension = function (name) {
    return name === 'WEBGL_multi_draw' ? null : getExtension.call(this, name);
  };
}

for (const [device, before, isMerged] of [
  ['has no WEBGL_multi_draw', withoutMultiDraw, true],
  [
    'cannot compile the shader',
    async () => (await import('/support/device.js')).breakShadersWith('prefabParts'),
    false,
  ],
]) {
  test(`the picture is right on a device that ${device}`, SLOW, async ({ open, page, server }) => {
    await openProduct({ open, page, server }, { before });
    if (!isMerged) page.removeAllListeners('console');
    const seen = await page.evaluate(() => ({
      instanced: prefab.report().instancing.instanced,
      changed: againstStock('auto'),
    }));
    expect(seen.instanced > 40).toBe(isMerged);
    expect(seen.changed).toBeLessThanOrEqual(SAME);
  });
}

test(
  'merged parts and their shadows come back with a restored context, and go with their scene',
  SLOW,
  async ({ open, page, server }) => {
    await openProduct({ open, page, server });
    const seen = await page.evaluate(async () => {
      const { renderer } = app;
      const happens = (type) => new Promise((resolve) => renderer.domElement.addEventListener(type, resolve));
      const lose = renderer.getContext().getExtension('WEBGL_lose_context');
      lose.loseContext();
      await happens('webglcontextlost');
      await sleep(0);
      lose.restoreContext();
      await happens('webglcontextrestored');
      picture();
      const changed = againstStock('auto');
      const withScene = (picture(), renderer.info.memory.geometries);
      prefab.configure({ instancing: 'off' });
      return { changed, freed: withScene - renderer.info.memory.geometries };
    });
    expect(seen.changed).toBeLessThanOrEqual(SAME);
    expect(seen.freed).toBeGreaterThan(0);
  },
);

test(
  'every node that reads a per-object value gets the right one for a merged part',
  SLOW,
  async ({ open, page, server }) => {
    const scene = nodeScene(NODE_CASES);
    const text = typeof scene === 'string' ? scene : JSON.stringify(scene);
    await open();
    const url = server.serve('/fixtures/nodes.gltf', text.replaceAll('"instKey"', '"note"'));
    const seen = await page.evaluate(async (file) => {
      const shaders = (await import('/support/device.js')).recordShaders();
      prefab.configure({ instancing: 'auto' });
      await load(file);
      const changed = againstStock('auto');
      return { changed, merged: shaders.filter((source) => source.includes('prefabParts')).length };
    }, url);
    expect(seen.merged).toBeGreaterThan(10);
    expect(seen.changed).toBeLessThanOrEqual(50);
  },
);

test(
  'the inspector shows the draw calls before and after, and what keeps the rest apart',
  SLOW,
  async ({ open, page, server }) => {
    await openProduct({ open, page, server });
    await page.evaluate(() => {
      Object.assign(window.parts[0].material, { transparent: true });
      prefab.showInspector();
    });
    const callsIn = async (name) =>
      Number(await page.getByRole('row', { name }).getByRole('cell').last().textContent());
    expect(await callsIn(/^Before/)).toBeGreaterThan(4 * (await callsIn(/^After/)));
    expect(await callsIn(/: Its material is blended/)).toBe(1);
  },
);

for (const engine of ENGINES) {
  test(
    `an untagged street is merged, and draws the same while a part moves, on ${engine}`,
    SLOW,
    async ({ open, page, server }) => {
      await open(undefined, { engine });
      const url = server.serve(
        '/fixtures/untagged.gltf',
        JSON.stringify(edited('street')).replaceAll('"instKey"', '"note"'),
      );
      const seen = await page.evaluate(async (file) => {
        const shaders = (await import('/support/device.js')).recordShaders();
        prefab.configure({ instancing: 'auto' });
        await load(file);
        picture();
        find('Bollard.08').position.y += 2;
        return { changed: againstStock('auto'), isMerged: shaders.some((source) => source.includes('prefabParts')) };
      }, url);
      expect(seen.isMerged).toBe(true);
      expect(seen.changed).toBeLessThanOrEqual(50);
    },
  );
}
