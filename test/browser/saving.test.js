import { expect, test } from '../support/fixtures.js';
import { fixture } from '../support/scenes.js';

test.beforeEach(async ({ page, open }) => {
  await open('/fixtures/yard.khronos.glb');
  await page.evaluate(() => {
    prefab.register('pickup.coin', { defaults: { spin: new v3d.Vector3(0, 1, 0) } });
    prefab.defineTrait('burn', {
      defaults: { rate: 1 },
      create: (entity, { rate }) => ({
        entity,
        rate,
        damage: 0,
        update(dt) {
          this.damage += this.rate * dt;
        },
      }),
    });
    window.snapshot = () => JSON.stringify(prefab.save());
  });
});

test('a restore gives exactly the saved entities: markers are not doubled, and released ones stay gone', async ({
  page,
}) => {
  const seen = await page.evaluate(async () => {
    light();
    const [first, second] = prefab.query({ archetype: 'enemy.grunt' });
    prefab.release(first);
    const coin = prefab.spawn('pickup.coin', {
      position: [1, 1, 0],
      overrides: { 'spin.x': 2, limit: Infinity, $type: 'mine' },
      traits: { burn: { rate: 2 }, 'inventory.capacity': 3, lifetime: 60 },
    });
    second.getObjectByName('Gun').add(coin);
    prefab.getTrait(coin, 'inventory').add('key');
    prefab.spawn('pickup.coin', {
      parent: app.scene.add(new v3d.Group().translateY(3)).children.at(-1),
      position: [2, 0, 0],
    }).visible = false;
    app.renderCallbacks.forEach((callback) => callback(0.5));
    const [text, before] = [window.snapshot(), picture()];

    await load('/fixtures/yard.khronos.glb');
    light();
    prefab.restore(text);
    const restored = prefab.restore(JSON.parse(text));
    const [again] = prefab.query({ with: ['burn'] });
    return {
      same: window.snapshot() === text,
      changed: differing(before, picture()),
      counts: [restored.length, pools()['enemy.grunt'].live, pools()['pickup.coin'].live],
      coin: [
        again.parent.name.split('#')[0],
        prefab.params(again).spin.isVector3,
        String(prefab.params(again).limit),
        prefab.params(again).$type,
      ],
      traits: [
        prefab.getTrait(again, 'burn').damage,
        prefab.getTrait(again, 'inventory').list(),
        prefab.getTrait(again, 'lifetime').remaining,
      ],
      problems: problems(),
    };
  });
  expect(seen).toMatchObject({
    same: true,
    changed: 0,
    counts: [9, 2, 7],
    coin: ['Gun', true, 'Infinity', 'mine'],
    traits: [1, ['key'], 59.5],
    problems: [],
  });
});

// Every later release must open this file as it is.
test('a version 1 save opens whole, also as people retype it', async ({ page }) => {
  const text = String(fixture('save.v1.json'));
  const retyped = [
    text,
    `\ufeff \r\n${text.replaceAll('\n', '\r\n')}`,
    text
      .replace('"version": 1', '"version": "1"')
      .replaceAll('"enemy.grunt"', '" enemy.grunt "')
      .replaceAll('"max": 100', '"max": "100"')
      .replaceAll('"speed": 2.5', '"speed": "2,5"')
      .replace(/("\$type": "Vector3",\s+"value": \[\s*)([\d.]+)/, '$1"$2"')
      .replace(/("position": \[\s+\S+\s+)0\.5/, '$1"0,5"'),
  ];
  const saves = await page.evaluate((texts) => texts.map((each) => (prefab.restore(each), prefab.save())), retyped);
  for (const save of saves) expect(save.entities).toEqual(JSON.parse(text).entities);
});

test('bad, newer or unknown data changes nothing, and names the cause', async ({ page }) => {
  const seen = await page.evaluate(() => {
    prefab.setPool('enemy.grunt', { max: 3 });
    const good = window.snapshot();
    const names = () => [...prefab.query()].map(({ name }) => name).join();
    const before = names();
    const attempt = (damage) => {
      const save = JSON.parse(good);
      const last = save.entities.at(-1);
      const data = damage(save, last);
      return thrown(() => prefab.restore(typeof data === 'string' && data.startsWith('{') ? data : save));
    };
    const messages = [
      () => good.slice(0, 100),
      (save) => (save.version = 4),
      (save) => delete save.format,
      (_, last) => (last.archetype = 'pickup.con'),
      (_, last) => (last.position = [1, 2]),
      (_, last) => (last.parent = { object: 'Attic' }),
      (_, last) => (last.parent = { entity: 99 }),
      (_, last) => (last.traits.frozen = { params: {} }),
      (_, last) => (last.params = { Value: 1 }),
      (_, last) => (last.params.value = '1,000'),
      (_, last) => (last.params = JSON.parse('{"a":{"__proto__":{"polluted":1}}}')),
      (_, last) => (last.traits = JSON.parse('{"__proto__":{"value":{"polluted":1}}}')),
      (save) => save.entities.push(save.entities[0]),
    ].map(attempt);
    const untouched = names() === before;
    const late = attempt((_, last) => (last.traits.inventory = { params: {}, state: { capacity: 1, items: 5 } }));
    return { messages, untouched, late, rolledBack: window.snapshot() === good, polluted: {}.polluted };
  });
  const causes = [
    /not JSON/,
    /version 4.*Update/,
    /not a save/,
    /Did you mean "pickup.coin"/,
    /position must be a list of 3/,
    /parent "Attic"/,
    /earlier entity/,
    /defineTrait\("frozen"\)/,
    /"Value" where "value"/,
    /"1,000"/,
    /__proto__/,
    /__proto__/,
    /pool.max/,
  ];
  expect(seen).toEqual({
    messages: causes.map((cause) => expect.stringMatching(cause)),
    untouched: true,
    late: expect.stringContaining('inventory.items must be a list'),
    rolledBack: true,
    polluted: undefined,
  });
});

test('what cannot be saved is a problem, not a silent loss', async ({ page }) => {
  const messages = await page.evaluate(() => {
    prefab.spawn('pickup.coin', { overrides: { target: find('Ground') }, traits: { adHoc: { update() {} } } });
    prefab.save();
    return problems().map(({ code, message }) => `${code} ${message}`);
  });
  expect(messages).toEqual([
    expect.stringMatching(/^not-saved .*"adHoc".*defineTrait/),
    expect.stringMatching(/^not-saved params.target/),
  ]);
});
