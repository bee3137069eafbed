import {
  archetype,
  block,
  field,
  get,
  object,
  ours,
  self,
  set,
  store,
  vector,
  workspace,
} from '../../examples/blocks.js';
import { RECIPES } from '../../examples/recipes.js';
import { fixture } from '../support/scenes.js';
import { expect, SLOW, test } from '../support/fixtures.js';
import {
  EVERYTHING,
  EVERYTHING_GIVES,
  playConfigurator,
  playCrowd,
  playFirstShooter,
  playRoomPlanner,
  playShooter,
  screenOf,
  stored,
} from '../support/programs.js';

const YARD = '/fixtures/yard.quick.gltf';
const live = (page) =>
  page.evaluate(() => Object.fromEntries(Object.entries(pools()).map(([name, pool]) => [name, pool.live])));
const draws = (page, on) => page.evaluate((enabled) => void (app.enableRender = enabled), on);

test('the demo spawns and releases grunts, and shows its figures', SLOW, async ({ page, demo }) => {
  await demo({ scene: YARD });
  await expect(page.getByText("stands in for Verge3D's Puzzles editor")).toBeVisible();
  await expect.poll(async () => (await live(page))['enemy.grunt']).toBeGreaterThan(4);
  for (const id of ['live', 'idle', 'calls']) await expect(page.locator(`#${id}`)).toHaveText(/^[1-9]\d*$/);
  await page.mouse.click(...(await screenOf(page, [4, 1, 4])));
  expect(await page.evaluate(() => [prefab.query({ with: ['level'] }).size, problems()])).toEqual([0, []]);
});

test('the puzzles give what they say, and pressing Run again doubles nothing', async ({ page, demo }) => {
  await demo({ scene: YARD, logic: workspace(EVERYTHING) });
  await draws(page, false);
  for (let run = 0; run < 3; run++) {
    expect(await stored(page)).toEqual(EVERYTHING_GIVES);
    expect(await live(page)).toEqual({ 'enemy.grunt': 4, 'pickup.coin': 6, statue: 0 });
    await page.evaluate(() => localStorage.clear());
    await page.click('#run');
  }
  expect(await page.evaluate(() => [problems(), prefab.report().pending])).toEqual([[], ['Spawn.Boss']]);
});

test(
  'the street spawns through puzzles, and drop-downs list its names and keep one that it lacks',
  SLOW,
  async ({ page, demo }) => {
    const logic = workspace([
      ours('whenSpawned', { ARCHETYPE: archetype('from.another.scene') }),
      store('full', ours('list', { TRAIT: ours('trait', { NAME: field('full') }) })),
    ]);
    await demo({ scene: '/fixtures/street.quick.gltf', logic });
    const fields = await page.evaluate(() =>
      ['archetype', 'trait']
        .map((type) => demo.workspace.getBlocksByType(`Prefab/${type}`)[0].getField('NAME'))
        .map((each) => [each.getText(), each.getOptions().map(([, value]) => value)]),
    );
    expect(fields).toEqual([
      ['from.another.scene', ['poubelle.légère', 'from.another.scene', '']],
      ['full', ['full', 'ghostable', 'inventory', 'lifetime', 'motion', 'placeable', '']],
    ]);
    expect((await stored(page)).full).toHaveLength(2);
    expect(await live(page)).toEqual({ 'poubelle.légère': 3 });
  },
);

test('a puzzle dragged from the toolbox runs on the scene that is already loaded', SLOW, async ({ page, demo }) => {
  await demo({ scene: YARD, logic: workspace([]) });
  await draws(page, false);
  expect(await page.evaluate(() => typeof v3d.prefab)).toBe('undefined');
  await page.getByRole('treeitem', { name: 'Spawning' }).last().click();
  const { x, y } = await page
    .locator('.blocklyFlyout text', { hasText: /^spawn.archetype$/ })
    .first()
    .boundingBox();
  await page.mouse.move(x + 5, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + 330, y + 300, { steps: 8 });
  await page.mouse.up();
  await page.click('#run');
  await page.evaluate(() => void (window.prefab = v3d.prefab));
  expect(await live(page)).toEqual({ 'enemy.grunt': 4, 'pickup.coin': 5 });
});

test('no puzzle throws when its inputs are empty, and a wrong input is a problem that stops nothing', async ({
  page,
  demo,
}) => {
  await demo({ scene: YARD, logic: workspace([]) });
  await draws(page, false);
  const types = await page.evaluate(() =>
    Object.keys(Blockly.Blocks)
      .filter((type) => type.startsWith('Prefab/'))
      .map((type) => [type, Boolean(new Blockly.Workspace().newBlock(type).outputConnection)]),
  );
  expect(types.length).toBeGreaterThan(40);
  const run = (blocks) =>
    page.evaluate(
      (xml) => (demo.open(xml), demo.run(), (window.prefab = v3d.prefab), problems().map(({ message }) => message)),
      workspace(blocks),
    );
  expect(
    await run([...types.map(([type, gives]) => (gives ? set('x', block(type)) : block(type))), store('first', true)]),
  ).toEqual([]);
  expect(await live(page)).toEqual({ 'enemy.grunt': 3, 'pickup.coin': 5 });
  const messages = await run([
    ours('spawnStatement', { ARCHETYPE: 'enemy.grnt' }),
    ours('release', { OBJECT: object('Ground') }),
    ours('release', { OBJECT: 'Nothing' }),
    ours('restore', { TEXT: '{' }),
    store('second', true),
  ]);
  expect(messages).toEqual(
    [/Did you mean "enemy.grunt"/, /"Ground" is not an entity/, /no object "Nothing"/, /not JSON/].map((cause) =>
      expect.stringMatching(cause),
    ),
  );
  expect(await stored(page)).toEqual({ first: true, second: true });
});

test(
  'a stock puzzle finds a new entity without a walk, the name cache stays bounded, and a timer keeps its own entity',
  SLOW,
  async ({ page, demo }) => {
    const move = block('setObjTransform', { MODE: field('position'), TARGETOBJ: get('grunt'), X: 1 });
    const cycle = [
      set('grunt', ours('spawn', { ARCHETYPE: archetype('enemy.grunt'), AT: vector(0, 0, 0) })),
      move,
      ours('release', { OBJECT: get('grunt') }),
    ];
    const later = block('setTimeout', {
      VALUE: 0,
      DO: [
        ours('addTrait', { TRAIT: 'seen', OBJECT: self, VALUE: ours('getParameter', { KEY: 'value', OBJECT: self }) }),
      ],
    });
    await demo({
      scene: YARD,
      logic: workspace([
        block('controls_repeat_ext', { TIMES: 500, DO: cycle }),
        ours('whenSpawned', { ARCHETYPE: archetype('pickup.coin'), DO: [later] }),
      ]),
    });
    const seen = await page.evaluate(async () => {
      app.enableRender = false;
      let walks = 0;
      // Only the scene's own lookups: the drop-downs and the demo's stock puzzles use these two.
      for (const method of ['traverse', 'getObjectByName'])
        app.scene[method] = (...args) => (walks++, v3d.Object3D.prototype[method].apply(app.scene, args));
      demo.run();
      await sleep(50);
      return {
        walks,
        cached: Object.keys(demo.logic().globals.objCache).length,
        seen: [...prefab.query({ with: ['seen'] })].map((coin) => prefab.getTrait(coin, 'seen')),
      };
    });
    // The one walk is the editor's, as it writes the code. The cache has three grunts with a gun each, and five coins.
    expect(seen).toEqual({ walks: 1, cached: 11, seen: [10, 20, 30, 40, 50] });
  },
);

test('the init-tab puzzle carries the ticked decoders and no others', SLOW, async ({ page, demo }) => {
  const requests = [];
  page.on('request', (request) => request.url().includes('/decoders/') && requests.push(request.url()));
  const ticked = (DRACO, MESHOPT, KTX2) =>
    workspace([], [ours('includeDecoders', { DRACO: field(DRACO), MESHOPT: field(MESHOPT), KTX2: field(KTX2) })]);
  await demo({ scene: '/fixtures/yard.draco.glb', logic: ticked('TRUE', 'FALSE', 'FALSE') });
  expect(await live(page)).toEqual({ 'enemy.grunt': 3, 'pickup.coin': 5 });
  const carried = await page.evaluate(() => demo.logic().code.match(/[\w.]+(?=":"data:application)/g));
  expect(carried).toEqual(['draco.js', 'draco.wasm']);
  const appendOthers = () =>
    page.evaluate(() =>
      Promise.all(
        ['yard.meshopt', 'swatch.etc1s'].map((name) =>
          append(`/fixtures/${name}.glb`).then(
            () => 'loaded',
            (error) => error.message,
          ),
        ),
      ),
    );
  expect(await appendOthers()).toEqual(
    ['Meshopt', 'KTX2'].map((name) => expect.stringContaining(`"include decoders" in the init tab and tick ${name}`)),
  );
  await page.evaluate((xml) => (demo.open(xml), demo.run()), ticked('FALSE', 'TRUE', 'TRUE'));
  expect(await appendOthers()).toEqual(['loaded', 'loaded']);
  expect(requests).toEqual([]);
});

test("a puzzle reads the clicked GPU instance's attribute, and one loads a texture", async ({ page, demo }) => {
  await demo({ scene: '/fixtures/tiles.gpuinst.glb', logic: workspace([ours('setup')]) });
  const name = await page.evaluate(() => {
    app.controls.enabled = false;
    app.controls.update = () => {};
    lookFrom([0, 14, 18], [0, 1, 0]);
    const cell = app.scene.getObjectByProperty('isInstancedMesh', true);
    cell.material.name = 'Tile';
    return cell.parent.name;
  });
  const logic = workspace([
    block('whenClicked', { VALUE: object(name), DO: [store('id', ours('clickedInstance', { ATTRIBUTE: '_ID' }))] }),
    ours('loadTexture', {
      SLOT: field('map'),
      URL: '/fixtures/swatch.png',
      MATERIAL: 'Tile',
      DO: [store('textured', true)],
    }),
  ]);
  await page.evaluate((xml) => (demo.open(xml), demo.run()), logic);
  await page.mouse.click(...(await screenOf(page, [3, 1, 0])));
  await expect.poll(() => stored(page)).toEqual({ id: 13, textured: true });
  expect(await page.evaluate(() => app.scene.getObjectByProperty('isInstancedMesh', true).material.map.flipY)).toBe(
    false,
  );
});

test('the shooter fits its pane, and can be played', async ({ page, demo }, info) => {
  await demo({ example: 'shooter' });
  const [width, room] = await page.evaluate(() => {
    const { contentWidth, viewWidth } = demo.workspace.getMetrics();
    return [contentWidth, viewWidth];
  });
  await page.screenshot({ path: info.outputPath('shooter.png') });
  expect(width).toBeLessThan(room - 16);
  await playShooter(page);
});

test('a workspace of version 1 opens whole, and can be played', SLOW, async ({ page, demo }) => {
  const logic = String(fixture('shooter.v1.xml'));
  await demo({ scene: '/fixtures/shooter.v1.gltf', logic });
  expect(await page.evaluate(() => demo.workspace.getAllBlocks().length)).toBe(logic.match(/<(block|shadow) /g).length);
  await playFirstShooter(page);
});

test("no example's stacks lie on each other", SLOW, async ({ page, demo }) => {
  await demo({ example: 'shooter' });
  const gaps = await page.evaluate(async () => {
    const gaps = [];
    for (const name of ['yard', 'shooter', 'planner', 'crowd']) {
      demo.open(await (await fetch(`/examples/${name}/visual_logic.xml`)).text());
      const boxes = demo.workspace.getTopBlocks(true).map((each) => each.getBoundingRectangle());
      gaps.push(...boxes.slice(1).map(({ top }, i) => [name, top - boxes[i].bottom]));
    }
    return gaps;
  });
  expect(gaps.length).toBeGreaterThan(8);
  expect(gaps.filter(([, gap]) => gap < 0)).toEqual([]);
});

test('the crowd walks to a click, and cheers there', SLOW, async ({ page, demo }, info) => {
  await demo({ example: 'crowd' });
  await playCrowd(page);
  await page.screenshot({ path: info.outputPath('crowd.png') });
});

test('a stored configurator can be used', SLOW, async ({ page, demo }, info) => {
  await demo({ scene: '/fixtures/configurator.v1.gltf', logic: String(fixture('configurator.v1.xml')) });
  await playConfigurator(page);
  await page.screenshot({ path: info.outputPath('configurator.png') });
});

test('each recipe runs on the yard without a problem, and those of shooting hit', SLOW, async ({ page, demo }) => {
  await demo({ scene: YARD, logic: workspace([ours('setup')]) });
  await page.evaluate(() => app.disableRendering() ?? app.pause());
  const run = (...ids) =>
    page.evaluate(
      (xml) => (demo.open(xml), demo.run()),
      workspace(RECIPES.filter(({ id }) => ids.includes(id)).flatMap(({ stacks }) => stacks)),
    );
  const frames = () => page.evaluate(() => Array.from({ length: 5 }, () => tick(0.02)));
  const before = await page.evaluate(() => prefab.params([...prefab.query({ with: ['level'] })][0]).health.max);
  await run('shoot', 'hit');
  await page.mouse.click(...(await screenOf(page, [4, 1, 4])));
  await frames();
  const health = await page.evaluate(() =>
    [...prefab.query({ with: ['level'] })].map((each) => prefab.params(each).health.max),
  );
  expect(health).toEqual([before - 25]);
  for (const { id } of RECIPES) {
    await run(id);
    await page.mouse.click(...(await screenOf(page, [4, 1, 4])));
    await frames();
    expect([id, await page.evaluate(() => problems())]).toEqual([id, []]);
  }
});

test(
  "a spawn takes a turn, a scale and one parameter, and a template's part means the entity's own",
  SLOW,
  async ({ page, demo }) => {
    const [GRUNT, COIN] = ['enemy.grunt', 'pickup.coin'].map(archetype);
    const OVERRIDES = ours('parameterValue', { NAME: field('value'), VALUE: 7 });
    await demo({
      scene: YARD,
      logic: workspace([
        ours('releaseAll', { ARCHETYPE: archetype('') }),
        ours('whenSpawned', {
          ARCHETYPE: GRUNT,
          DO: [ours('spawnStatement', { ARCHETYPE: COIN, AT: object('Gun'), OVERRIDES })],
        }),
        ours('spawnStatement', { ARCHETYPE: GRUNT, AT: vector(5, 0, 0), ROTATION: 90, SCALE: vector(1, 2, 3) }),
        ours('spawnStatement', { ARCHETYPE: COIN, AT: object('Gun') }),
      ]),
    });
    const seen = await page.evaluate(() => {
      const [grunt, coin] = prefab.query({ with: ['transform'] });
      return [
        round(grunt.rotation.y),
        grunt.scale.toArray(),
        prefab.params(coin).value,
        Math.abs(coin.position.x - 5) < 3,
        problems(),
      ];
    });
    expect(seen).toEqual([
      1.571,
      [1, 3, 2],
      7,
      true,
      [expect.objectContaining({ object: 'Gun', message: expect.stringContaining('part … of entity') })],
    ]);
  },
);

test('a stored room planner can be played', SLOW, async ({ page, demo }) => {
  await demo({ scene: '/fixtures/room-planner.v1.gltf', logic: String(fixture('room-planner.v1.xml')) });
  await playRoomPlanner(page);
});

test(
  'an entity that was placed with the "true" of the toolbox is saved without a problem',
  SLOW,
  async ({ page, demo }) => {
    const placing = ours('startPlacing', {
      ARCHETYPE: archetype('pickup.coin'),
      SURFACES: object('Ground'),
      CHECK: true,
    });
    await demo({ scene: YARD, logic: workspace([placing]) });
    await page.mouse.click(...(await screenOf(page, [0, 0, 2])));
    await expect.poll(async () => (await live(page))['pickup.coin']).toBe(6);
    expect(await page.evaluate(() => (prefab.save(), problems()))).toEqual([]);
  },
);
