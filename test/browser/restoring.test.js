/** A restore gives back what was saved, whatever else the app does. */
import { readFileSync } from 'node:fs';
import { archetype, of, on, ours, vector, workspace } from '../../examples/blocks.js';
import { spawning } from '../../examples/recipes.js';
import { expect, SLOW, test } from '../support/fixtures.js';
import { fixture } from '../support/scenes.js';

const YARD = '/fixtures/yard.quick.gltf';

test('a spawn listener changes nothing that was saved, and what it spawns is not doubled', async ({ open, page }) => {
  await open(YARD);
  const seen = await page.evaluate(() => {
    prefab.releaseAll();
    const restored = [];
    prefab.on('spawn', (entity) => {
      if (prefab.archetypeOf(entity) !== 'enemy.grunt') return;
      restored.push(prefab.isRestored(entity));
      prefab.addTrait(entity, 'inventory').add('sword');
      prefab.addTrait(entity, 'fresh');
      prefab.setParams(entity, { 'health.max': 1 });
      entity.position.x += 1;
      prefab.part(entity, 'Gun').visible = true;
      prefab.spawn('pickup.coin', { parent: entity });
    });
    const grunt = prefab.spawn('enemy.grunt');
    prefab.getTrait(grunt, 'inventory').add('coin');
    prefab.removeTrait(grunt, 'fresh');
    prefab.setParams(grunt, { 'health.max': 70 });
    prefab.part(grunt, 'Gun').visible = false;
    const saved = prefab.save();
    prefab.restore(saved);
    return { saved, again: prefab.save(), restored, problems: problems() };
  });
  expect(seen.saved.entities).toHaveLength(2);
  expect(seen.again).toEqual(seen.saved);
  expect(seen).toMatchObject({ restored: [false, true], problems: [] });
});

test(
  'hidden parts and assigned materials come back, and a material that cannot is reported',
  SLOW,
  async ({ open, page }) => {
    await open(YARD);
    const seen = await page.evaluate(() => {
      const [first, second, third] = prefab.query({ archetype: 'enemy.grunt' });
      const plain = picture();
      prefab.part(first, 'Gun').visible = false;
      for (const mesh of second.resolveMultiMaterial()) mesh.material = find('Ground').material;
      const [before, saved] = [picture(), prefab.save()];
      prefab.ownMaterials(third);
      prefab.save();
      const reported = problems().map(({ code }) => code);
      prefab.restore(JSON.stringify(saved));
      return {
        version: saved.version,
        effect: differing(plain, before),
        changed: differing(before, picture()),
        reported,
      };
    });
    expect(seen.effect).toBeGreaterThan(50);
    expect(seen).toMatchObject({ version: 3, changed: 0, reported: expect.arrayContaining(['not-saved']) });
  },
);

test('a character goes on with its clip from where it was, and a fade counts as over', async ({
  open,
  page,
  server,
}) => {
  await open(server.serve('/crowd.glb', readFileSync('examples/crowd/crowd.glb')));
  const seen = await page.evaluate(() => {
    prefab.releaseAll();
    const [walker, cheerer, idler] = [0, 1, 2].map((x) => prefab.spawn('walker', { position: [x, 0, 0] }));
    prefab.playAnimation(walker, 'Walk', { loop: true, speed: 0.5, fade: 10 });
    prefab.playAnimation(cheerer, 'Cheer', { loop: false, fade: 0, speed: 100 });
    tick(0.2);
    const saved = prefab.save();
    const before = [walker, cheerer, idler].map((each) => prefab.playingClips(each));
    const after = prefab.restore(JSON.stringify(saved)).map((each) => prefab.playingClips(each));
    return { before, after, isIdlerPlain: !('clips' in saved.entities[2]) };
  });
  expect(seen.before[0]).toMatchObject([{ name: 'Walk', speed: 0.5, weight: 1, loop: 'repeat', state: 'playing' }]);
  expect(seen.before[1]).toMatchObject([{ name: 'Cheer', state: 'ended' }]);
  expect(seen.after.slice(0, 2)).toEqual(seen.before.slice(0, 2));
  expect(seen.isIdlerPlain).toBe(true);
});

// Every later release must open this.
test('a save of version 3 opens whole', async ({ open, page }) => {
  await open(YARD);
  const saved = JSON.parse(fixture('save.v3.json'));
  const again = await page.evaluate(
    (data) => (prefab.restore(data), { ...prefab.save(), problems: problems() }),
    saved,
  );
  expect(again).toEqual({ ...saved, problems: [] });
});

test('a placing rule and a surface that is an entity come back, and a rule from another page is reported', async ({
  open,
  page,
}) => {
  await open(YARD);
  const seen = await page.evaluate(() => {
    prefab.releaseAll();
    const shelf = prefab.spawn('enemy.grunt', { position: [0, 2, 6] });
    const check = (coin) => coin.position.x < 5;
    prefab.addTrait(prefab.spawn('pickup.coin'), 'placeable', { surfaces: [shelf], check });
    const text = JSON.stringify(prefab.save());
    const [newShelf, coin] = prefab.restore(text);
    const { options } = prefab.getTrait(coin, 'placeable');
    const here = {
      hasRule: options.check === check,
      isOnShelf: options.surfaces[0] === newShelf,
      problems: problems(),
    };
    prefab.restore(text.replace(/"checkId":"/, '$&other'));
    return { here, elsewhere: problems() };
  });
  expect(seen.here).toEqual({ hasRule: true, isOnShelf: true, problems: [] });
  expect(seen.elsewhere).toMatchObject([{ code: 'not-saved', message: expect.stringContaining('"only where"') }]);
});

test('a touch that was going on does not begin again, and still ends', async ({ open, page }) => {
  await open(YARD);
  const events = await page.evaluate(() => {
    const seen = [];
    prefab.releaseAll();
    const subjects = [{ archetype: 'pickup.coin' }, { archetype: 'enemy.grunt' }];
    prefab.onTouch(...subjects, () => seen.push('begin'));
    prefab.onTouchEnd(...subjects, () => seen.push('end'));
    for (const name of ['pickup.coin', 'enemy.grunt']) prefab.spawn(name);
    tick();
    const [coin] = prefab.restore(prefab.save());
    tick();
    seen.push('restored');
    coin.position.x = 9;
    tick();
    tick();
    return seen;
  });
  expect(events).toEqual(['begin', 'restored', 'end']);
});

test('in Puzzles, Run after a restore doubles nothing', SLOW, async ({ demo, page }) => {
  const GRUNT = archetype('enemy.grunt');
  const logic = workspace([
    [ours('spawnStatement', spawning(GRUNT, vector(0, 0, 5))), ours('restore', { TEXT: ours('save') })],
  ]);
  await demo({ scene: YARD, logic });
  const seen = await page.evaluate(() => {
    const count = () => prefab.stats('enemy.grunt').live;
    const first = count();
    demo.run();
    demo.run();
    return { first, afterRuns: count() };
  });
  expect(seen).toEqual({ first: 4, afterRuns: 4 });
});

test(
  'in Puzzles, a "when spawned" that comes after the restore spares the restored entities too',
  SLOW,
  async ({ demo, page }) => {
    const GRUNT = archetype('enemy.grunt');
    const stack = [
      ours('restore', { TEXT: ours('save') }),
      on('whenSpawned', GRUNT, of('addTrait', { TRAIT: 'late', VALUE: true })),
    ];
    await demo({ scene: YARD, logic: workspace([stack]) });
    const seen = await page.evaluate(() => ({
      restored: prefab.query({ with: ['late'] }).size,
      fresh: prefab.hasTrait(prefab.spawn('enemy.grunt'), 'late'),
    }));
    expect(seen).toEqual({ restored: 0, fresh: true });
  },
);
