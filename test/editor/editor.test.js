import { readFileSync } from 'node:fs';
import {
  archetype,
  block,
  field,
  get,
  list,
  object,
  ours,
  self,
  set,
  store,
  vector,
  workspace,
} from '../../examples/blocks.js';
import { RECIPES } from '../../examples/recipes.js';
import { expect, test } from '../support/editor.js';
import {
  EVERYTHING,
  EVERYTHING_GIVES,
  playConfigurator,
  playCrowd,
  playFirstShooter,
  playRoomPlanner,
  playShooter,
  playSyncPuzzles,
  screenOf,
  stored,
} from '../support/programs.js';
import { playPlanner } from '../support/planner.js';
import { body, world } from '../support/stock.js';
import { edited, OUTLINE } from '../support/scenes.js';
import { newRig } from '../support/sync.js';

const YARD = '/fixtures/yard.quick.gltf';

const rerun = async (page, editor) => {
  await page.evaluate(() => localStorage.clear());
  await editor.run(page);
};

test('our puzzles mix with stock ones, Run twice is clean, and the saved logic runs on 4.12', async ({
  page,
  editor,
}) => {
  const check = async () => {
    await expect.poll(() => stored(page)).toMatchObject(EVERYTHING_GIVES);
    expect(await page.evaluate(() => [pools()['enemy.grunt'].live, pools()['pickup.coin'].live, problems()])).toEqual([
      4,
      6,
      [],
    ]);
  };
  await editor.open(page, YARD, workspace(EVERYTHING));
  await check();
  for (let i = 0; i < 2; i++) {
    await rerun(page, editor);
    await check();
  }
  const { xml, code } = await editor.save(page);
  // Logic without a sync puzzle carries none of that plugin.
  expect(code.includes('joinOrCreate')).toBe(false);
  await page.evaluate(() => localStorage.clear());
  await editor.open(page, YARD, xml);
  await check();
  await page.evaluate(() => localStorage.clear());
  await editor.publish(page, YARD, code);
  await check();
  expect(await page.evaluate(() => v3d.REVISION)).toBe('4.12.0');
});

test('every puzzle is in the toolbox and runs as it comes from there, on a scene that is already loaded', async ({
  page,
  editor,
}) => {
  await editor.open(page, YARD, workspace([]));
  const seen = await page.evaluate(() => {
    const main = Blockly.Workspace.getAll()
      .filter((each) => each.getToolbox?.())
      .at(-1);
    const toolbox = main.getToolbox();
    const blocks = toolbox
      .getToolboxItems()
      .flatMap((item) => (Array.isArray(item.getContents?.()) ? item.getContents() : []))
      .filter(({ type }) => type?.startsWith('Prefab'));
    for (const { blockxml, type } of blocks) if (type !== 'Prefab/define') Blockly.Xml.domToBlock(blockxml, main);
    const defined = Object.keys(Blockly.Blocks).filter((type) => type.startsWith('Prefab'));
    return {
      missing: defined.filter((type) => !blocks.some((each) => each.type === type)),
      count: defined.length,
      chosen: main.getBlocksByType('Prefab/archetype')[0].getFieldValue('NAME'),
    };
  });
  expect(seen).toMatchObject({ missing: [], chosen: 'enemy.grunt' });
  expect(seen.count).toBeGreaterThan(40);
  await editor.run(page);
  await expect(page.locator('.prefab-inspector')).toContainText('pickup.coin');
  expect(await page.evaluate(() => problems().filter(({ code }) => code === 'callback-error'))).toEqual([]);
  expect((await page.request.get(`${editor.server.url}/puzzles/plugins/Prefab/help.html`)).ok()).toBe(true);
});

test('stock puzzles act on instanced objects as they do on others', async ({ page, editor }) => {
  const scene = edited('street', ({ json, node }) => {
    json.scenes[0].extensions.S8S_v3d_scene.postprocessing = [{ type: 'outline', ...OUTLINE }];
    json.cameras[0].extensions.S8S_v3d_camera.controls = 'NONE';
    // An animation that lifts one bollard.
    const keys = Buffer.from(new Float32Array([0, 1, ...node('Bollard.09').translation, 10, 4, 1]).buffer);
    const bufferView =
      json.bufferViews.push({
        buffer:
          json.buffers.push({
            byteLength: 32,
            uri: `data:application/octet-stream;base64,${keys.toString('base64')}`,
          }) - 1,
        byteLength: 32,
      }) - 1;
    const [input, output] = [
      ['SCALAR', 0],
      ['VEC3', 8],
    ].map(
      ([type, byteOffset]) => json.accessors.push({ bufferView, byteOffset, componentType: 5126, type, count: 2 }) - 1,
    );
    const channels = [{ sampler: 0, target: { node: json.nodes.indexOf(node('Bollard.09')), path: 'translation' } }];
    json.animations = [
      {
        name: 'Bollard.09',
        channels,
        samplers: [{ input, output }],
        extensions: { S8S_v3d_animation: { auto: false, loop: 'ONCE', offset: 0 } },
      },
    ];
  });
  const move = (TARGETOBJ, Z) =>
    block('setObjTransform', { MODE: field('position'), OFFSET: field('TRUE'), TARGETOBJ, Z });
  const glow =
    scene.materials[
      scene.meshes[scene.nodes.find(({ name }) => name === 'Instance_Lamp.00_Bulb').mesh].primitives[0].material
    ].name;
  const program = [
    move(object('Crate.00'), 2),
    block('hide', { VALUE: list(object('Crate.01'), object('Crate.02')) }),
    block('show', { VALUE: object('Crate.02') }),
    block('makeParent', { PARENT_WHAT: object('Bollard.03'), PARENT_TO: object('Crate.03') }),
    move(object('Crate.03'), 1),
    move(block('cloneObject', { OBJECTINPUT: object('Crate.04') }), 3),
    block('removeObject', { VALUE: object('Crate.05') }),
    block('outline', { DO_WHAT: field('ENABLE'), TARGET: object('Crate.06') }),
    block('assignMaterial', { VALUE2: glow, VALUE1: object('Crate.07') }),
    block('setMaterialWireframe', { MATERIAL: glow }),
    block('setAnimationFrame', { VALUE: 'Bollard.09', FROM: 12 }),
    block('createPhysicsWorld', { GRAVITY: 9.8, FPS: 60 }),
    move(object('Crate.09'), 3),
    block('createPhysicsBody', { TYPE: field('STATIC'), SHAPE: field('BOX'), OBJECT: object('Crate.08'), MASS: 0 }),
    block('createPhysicsBody', { TYPE: field('DYNAMIC'), SHAPE: field('BOX'), OBJECT: object('Crate.09'), MASS: 1 }),
    block('whenClicked', { VALUE: object('Bollard.05'), DO: [store('clicked', block('pickedObject'))] }),
    block('whenHovered', { VALUE: object('Bollard.06'), DO_OVER: [store('hovered', block('hoveredObject'))] }),
    block('whenDraggedOver', {
      VALUE: object('Bollard.07'),
      DO_MOVE: [block('dragMove', { MODE: field('XY'), TARGETOBJ: object('Bollard.07') })],
    }),
    set('bin', ours('spawn', { ARCHETYPE: archetype('poubelle.légère'), AT: vector(0, -9, 1) })),
    block('createPhysicsBody', { TYPE: field('DYNAMIC'), SHAPE: field('BOX'), OBJECT: get('bin'), MASS: 1 }),
    ours('release', { OBJECT: get('bin') }),
    block('removeObject', { VALUE: ours('spawn', { ARCHETYPE: archetype('poubelle.légère') }) }),
  ];
  editor.server.serve('/fixtures/stock.gltf', scene);

  const outcomes = [];
  for (const mode of ['off', 'tagged']) {
    await editor.open(
      page,
      '/fixtures/stock.gltf',
      workspace(
        program.map((each) => [each]),
        [ours('setup', { INSTANCING: field(mode) })],
      ),
    );
    await page.evaluate(() => localStorage.clear());
    await page.mouse.click(...(await screenOf(page, 'Bollard.05')));
    await page.mouse.move(...(await screenOf(page, 'Bollard.06')));
    const [x, y] = await screenOf(page, 'Bollard.07');
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x, y + 30, { steps: 3 });
    await page.mouse.up();
    await expect.poll(() => page.evaluate(() => find('Crate.09').position.y)).toBeLessThan(-5);
    const seen = await page.evaluate(() => ({
      pixels: [...picture()],
      places: ['Crate.00', 'Bollard.03', 'Bollard.07', 'Bollard.09'].map((name) => placeOf(find(name))),
      bins: pools()['poubelle.légère'],
      bodies: Object.keys(v3d.PL.physics.bodies),
    }));
    outcomes.push({ ...seen, stored: await stored(page) });
  }
  const [{ pixels: stockPixels, ...stock }, { pixels, ...instanced }] = outcomes;
  expect(instanced).toEqual(stock);
  expect(instanced).toMatchObject({
    stored: { clicked: 'Bollard.05', hovered: 'Bollard.06' },
    bins: { live: 3, idle: 1 },
    bodies: ['Crate.08', 'Crate.09'],
  });
  expect(instanced.places.map(([, y, z]) => [y > 1, z > 2])).toEqual([
    [true, false],
    [true, false],
    [false, true],
    [true, false],
  ]);
  expect(
    await page.evaluate((both) => differing(...both.map((each) => Uint8Array.from(each))), [stockPixels, pixels]),
  ).toBeLessThanOrEqual(50);
  expect(await page.evaluate(() => prefab.report().instancing.instanced)).toBeGreaterThan(43);
});

test('included decoders ride in the saved logic, and the stock "append scene" uses them', async ({ page, editor }) => {
  const ticked = ours('includeDecoders', { DRACO: field('TRUE'), MESHOPT: field('TRUE'), KTX2: field('TRUE') });
  const appends = ['street.khronos', 'yard.meshopt', 'swatch.uastc'].map((name) =>
    block('appendScene', { URL: `/fixtures/${name}.glb` }),
  );
  await editor.open(page, '/fixtures/yard.draco.glb', workspace(appends, [ticked]));
  const { code } = await editor.save(page);
  await page.evaluate(() => localStorage.clear());
  await editor.publish(page, '/fixtures/yard.draco.glb', code);
  await expect
    .poll(() =>
      page.evaluate(() => [
        pools()['enemy.grunt'].live,
        pools()['poubelle.légère']?.live,
        app.scene.getObjectsByProperty('isScene', true).length,
      ]),
    )
    .toEqual([6, 3, 4]);
});

for (const [name, scene, play] of [
  ['shooter', 'arena.gltf', playShooter],
  ['planner', 'room.glb', playPlanner],
  ['crowd', 'crowd.glb', playCrowd],
]) {
  test(`the ${name} example can be played in the editor`, async ({ page, editor }) => {
    await editor.open(page, `/examples/${name}/${scene}`, readFileSync(`examples/${name}/visual_logic.xml`, 'utf8'));
    await play(page);
    await page.screenshot({ path: test.info().outputPath('editor.png') });
  });
}

for (const [name, play] of [
  ['shooter', playFirstShooter],
  ['configurator', playConfigurator],
  ['room-planner', playRoomPlanner],
]) {
  test(`the stored workspace ${name}.v1.xml can be played in the editor`, async ({ page, editor }) => {
    await editor.open(page, `/fixtures/${name}.v1.gltf`, readFileSync(`test/fixtures/${name}.v1.xml`, 'utf8'));
    await play(page);
  });
}

test("drop-downs list the scene's names and no entity, and a stock puzzle paints one copy's own material", async ({
  page,
  editor,
}) => {
  const MATERIAL = ours('ownMaterial', { FIELDNAME: field(''), OBJECT: get('grunt') });
  const logic = [
    set('grunt', ours('spawn', { ARCHETYPE: archetype('enemy.grunt') })),
    block('setMaterialWireframe', { MATERIAL }),
    set('owner', ours('entityOf', { OBJECT: ours('part', { NAME: field('Gun'), OBJECT: get('grunt') }) })),
    store('entity', get('owner')),
  ];
  await editor.open(page, YARD, workspace(logic));
  const seen = await page.evaluate(async () => {
    const main = Blockly.Workspace.getAll()
      .filter((each) => each.getToolbox?.())
      .at(-1);
    // The editor fills this list a moment later.
    const objects = main.newBlock('objectList').getField('FIELDNAME');
    await sleep(100);
    const options = (type, name = 'NAME') =>
      main
        .newBlock(type)
        .getField(name)
        .getOptions()
        .map(([, value]) => value);
    const isWired = (grunt) => grunt.getObjectsByProperty('isMesh', true).some(({ material }) => material.wireframe);
    return {
      names: ['parameter', 'part', 'animation'].map((type) => options(`Prefab/${type}`)),
      objects: objects.getOptions().flatMap(([name]) => name.match(/#|^Ground$/) ?? []),
      wired: [...prefab.query({ archetype: 'enemy.grunt' })].map(isWired),
      problems: problems(),
    };
  });
  expect(seen).toEqual({
    names: [expect.arrayContaining(['health.max', 'value']), ['Gun', ''], ['Gun', '']],
    objects: ['Ground'],
    wired: [false, false, false, true],
    problems: [],
  });
  expect((await stored(page)).entity).toMatch(/^enemy.grunt#/);
});

test('the stock animation puzzles play a character in its batch', async ({ page, editor }) => {
  const VALUE = block('getAnimations', { OBJECTINPUT: get('one') });
  const DO = [store('finished', 'yes')];
  const logic = [
    set('one', ours('spawn', { ARCHETYPE: archetype('walker') })),
    ours('stopAnimation', { OBJECT: get('one') }),
    block(
      'playAnimationAdv',
      { VALUE, FROM: 76, TO: 94, SPEED: 1, LOOP: field('LoopOnce'), DO },
      '<mutation advplaybackoptions="true" enablewhenfinished="true"></mutation>',
    ),
  ];
  await editor.open(page, '/examples/crowd/crowd.glb', workspace(logic));
  await expect.poll(async () => (await stored(page)).finished, { timeout: 30_000 }).toBe('yes');
  const seen = await page.evaluate(() => {
    const [one] = prefab.query({ archetype: 'walker' });
    const { instanced, skipped } = prefab.report().instancing;
    return [
      round(prefab.animations(one).Walker.time * 24),
      placeOf(prefab.part(one, 'Walker_Hand.L'))[1] > 1.6,
      instanced,
      skipped,
    ];
  });
  expect(seen).toEqual([94, true, 4, []]);
});

test('a character with a physics body falls in its batch', async ({ page, editor }) => {
  const logic = [
    [world()],
    [set('one', ours('spawn', { ARCHETYPE: archetype('walker'), AT: vector(0, 0, 3) }))],
    [body(get('one'), 'DYNAMIC')],
  ];
  await editor.open(page, '/examples/crowd/crowd.glb', workspace(logic));
  await page.waitForFunction(() => [...prefab.query({ archetype: 'walker' })][0].position.y < 2);
  expect(await page.evaluate(() => [prefab.report().instancing, problems()])).toMatchObject([
    { instanced: 4, skipped: [] },
    [],
  ]);
});

test('every recipe opens and runs in the editor', async ({ page, editor }) => {
  await editor.open(page, YARD, workspace(RECIPES.flatMap(({ stacks }) => stacks.flat().map((each) => [each]))));
  await page.mouse.click(...(await screenOf(page, [4, 1, 4])));
  await expect(page.locator('.prefab-inspector')).toContainText('pickup.coin');
  expect(await page.evaluate(() => problems())).toEqual([]);
});

test('the sync puzzles run in the editor, and as saved logic on 4.12', async ({ page, editor }) => {
  for (const published of [false, true]) {
    const rig = newRig();
    try {
      await playSyncPuzzles(page, rig, async (logic) => {
        // The editor runs what it opens, so the logic to be saved names a room of its own until then.
        await editor.open(page, YARD, published ? logic.replace('>yard<', '>unused-room<') : logic);
        if (!published) return;
        const code = (await editor.save(page)).code.replace('unused-room', 'yard');
        await page.evaluate(() => localStorage.clear());
        await editor.publish(page, YARD, code);
      });
    } finally {
      await rig.close();
    }
  }
});

test('in VR, our click and hover puzzles answer to a controller, as the stock ones do', async ({ page, editor }) => {
  const grunts = archetype('enemy.grunt');
  const note = (name) => [store(name, 'yes')];
  const stockEvents = [
    block('whenClicked', { VALUE: self, DO: note('stockclick') }),
    block('whenHovered', { VALUE: self, DO_OVER: note('stockhover') }),
  ];
  await editor.open(
    page,
    YARD,
    workspace([
      [ours('whenSpawned', { ARCHETYPE: grunts, DO: stockEvents })],
      [ours('whenClicked', { ARCHETYPE: grunts, DO: note('ourclick') })],
      [ours('whenHovered', { SUBJECT: grunts, OVER: note('ourhover') })],
      [
        block('procedures_defnoreturn', {
          NAME: field('enter'),
          STACK: [block('enterVRMode', { REF_SPACE: field('SITTING') })],
        }),
      ],
    ]),
  );
  await page.evaluate(async () => {
    // The editor pauses an app that has no focus.
    app.resume();
    const headset = await (
      await import('/support/headset.js')
    ).enterXr('immersive-vr', () => v3d.PL.procedures.enter());
    const hand = headset.connect();
    hand.aim([0, 0.6, 8], [0, 0.6, 6]);
    for (let i = 0; i < 3; i++) headset.frame();
    hand.press();
    headset.frame();
    hand.release();
    headset.frame();
  });
  expect(await stored(page)).toMatchObject({
    stockclick: 'yes',
    stockhover: 'yes',
    ourclick: 'yes',
    ourhover: 'yes',
  });
});

test('no category has the name of a stock one, and each help link opens the entry of its puzzle', async ({
  page,
  editor,
}) => {
  await editor.open(page, YARD, workspace([]));
  const { names, links } = await page.evaluate(() => {
    const main = Blockly.Workspace.getAll()
      .filter((each) => each.getToolbox?.())
      .at(-1);
    const opened = [];
    window.open = (url) => opened.push(new URL(url, location).href);
    const types = Object.keys(Blockly.Blocks).filter((type) => type.startsWith('Prefab'));
    for (const type of types) main.newBlock(type).showHelp();
    const categories = main.getToolbox().getToolboxItems();
    return {
      names: categories.flatMap((item) => item.getName?.() ?? []),
      links: types.map((type, i) => [type, opened[i]]),
    };
  });
  expect(names).toEqual(expect.arrayContaining(['Events', 'Entity events']));
  expect(names.filter((name, i) => names.indexOf(name) !== i)).toEqual([]);
  for (const [type, link] of links) {
    await page.goto('about:blank');
    await page.goto(link, { waitUntil: 'load' });
    const entry = await page.evaluate(async () => {
      const pictures = [...document.images].map((each) => Object.assign(each, { loading: 'eager' }));
      await Promise.all(pictures.map((each) => each.decode()));
      const section = document.querySelector(':target');
      return { id: section.id, isAtTop: Math.abs(section.getBoundingClientRect().top) < 2 };
    });
    expect(entry, link).toEqual({ id: type.split('/')[1], isAtTop: true });
  }
});
