import { SLOW, test as base, expect } from '../support/fixtures.js';
import { PRODUCTS, registerProducts } from '../support/planner.js';
import { furniture, place, playSyncPuzzles } from '../support/programs.js';
import { edited } from '../support/scenes.js';

const HTML = `<!doctype html><meta charset="utf-8"><script src="/engine/4.12.0/v3d.js"></script><script src="/dist/verge3d-prefab.js"></script>
  <script src="/dist/verge3d-prefab-sync.js"></script><script type="module" src="/support/page.js"></script><body>`;

const test = base.extend({
  /** Opens the yard as another user, in whose scene the coins' markers are shared, and joins the room. */
  user: async ({ newTab, server }, use) => {
    const scene = edited('yard', ({ json, props }) => {
      // Nothing is drawn here, and filtering the world's colour takes most of a load.
      delete json.scenes[0].extensions.S8S_v3d_scene.worldMaterial;
      for (let i = 0; i < 5; i++)
        Object.assign(props(`Spawn.Coin.${i}`), { 't.network.persistent': true, 't.network.priority': 'Low' });
    });
    const errors = [];
    await use(async (url, token) => {
      const page = await newTab();
      page.on('pageerror', (error) => errors.push(error.stack));
      await page.goto(server.url + server.serve('/sync.html', HTML));
      await page.evaluate(
        async ([path, options]) => {
          const { sync } = (window.prefab = v3d.prefab);
          await load(path);
          const events = [];
          for (const type of ['connected', 'disconnected', 'refused'])
            sync.on(type, (reason) => events.push(reason ?? type));
          const named = (id) => [...prefab.query()].filter((each) => prefab.params(each).id === id);
          const share = (id, network = {}, position = [0, 0, 0], kind = 'enemy.grunt') =>
            void prefab.spawn(kind, { overrides: { id }, position, traits: { network } });
          const shared = () =>
            Object.fromEntries(
              [...prefab.query({ with: ['network'] })]
                .filter((each) => prefab.params(each).id)
                .map((each) => [
                  prefab.params(each).id,
                  named(prefab.params(each).id)
                    .map((replica) => round(replica.position.x))
                    .join(),
                ]),
            );
          Object.assign(window, {
            sync,
            events,
            share,
            shared,
            one: (id) => named(id)[0],
            frames: setInterval(() => tick(0.05), 16),
          });
          await sync.connect(options);
        },
        [server.serve('/fixtures/shared.gltf', scene), { url, room: 'yard', token }],
      );
      return page;
    });
    expect(errors).toEqual([]);
  },
});

const sees = (page, read, wanted) => expect.poll(() => page.evaluate(read)).toEqual(wanted);
const coins = () => [...prefab.query({ archetype: 'pickup.coin' })].map((each) => prefab.params(each).value);

test('spawns, traits, smoothed motion and releases are mirrored through the pools', SLOW, async ({ rig, user }) => {
  const { url } = await rig.server();
  const [ann, bob] = [await user(url), await user(url)];
  await ann.evaluate(() => {
    share('a', { syncTraits: ['transform', 'inventory', 'wet'], syncFrequency: 'immediate' }, [1, 0, 0]);
    prefab.addTrait(one('a'), 'inventory', { capacity: 2 }).add('key');
    for (const name of ['wet', 'secret']) prefab.addTrait(one('a'), name, 3);
  });
  const traits = () =>
    one('a') && [
      prefab.getTrait(one('a'), 'inventory')?.list(),
      prefab.hasTrait(one('a'), 'wet'),
      prefab.hasTrait(one('a'), 'secret'),
    ];
  await sees(bob, traits, [['key'], true, false]);
  expect(await bob.evaluate(() => [shared(), pools()['enemy.grunt'], sync.isMine(one('a'))])).toEqual([
    { a: '1' },
    { live: 4, idle: 23, created: 27 },
    false,
  ]);
  expect(await ann.evaluate(() => sync.isMine(one('a')))).toBe(true);

  await bob.evaluate(() => clearInterval(frames));
  await ann.evaluate(() => ((one('a').position.x = 11), prefab.removeTrait(one('a'), 'wet')));
  await sees(bob, traits, [['key'], false, false]);
  const path = await bob.evaluate(() => Array.from({ length: 90 }, () => (tick(), one('a').position.x)));
  expect(path).toEqual(path.toSorted((a, b) => a - b));
  expect([path[0] > 1, path[0] < 4, path.at(-1)]).toEqual([true, true, 11]);

  await ann.evaluate(() => prefab.release(one('a')));
  await sees(bob, () => [shared(), pools()['enemy.grunt'].idle], [{}, 24]);
});

test('a tint and a motion are mirrored, and only the owner moves the entity', SLOW, async ({ rig, user }) => {
  const { url } = await rig.server();
  const [ann, bob] = [await user(url), await user(url)];
  await ann.evaluate(() => {
    share('a');
    prefab.tint(one('a'), [0, 0, 1]);
    prefab.addTrait(one('a'), 'motion', { target: [4, 0, 0], speed: 5 });
  });
  const state = () => {
    const { speed, paused } = (one('a') && prefab.getTrait(one('a'), 'motion')) ?? {};
    return [shared(), one('a') && prefab.getTrait(one('a'), 'tint'), speed, paused];
  };
  await sees(bob, state, [{ a: '4' }, [0, 0, 1], 5, true]);
  await ann.evaluate(() => prefab.tint(one('a'), null));
  await sees(bob, state, [{ a: '4' }, undefined, 5, true]);
});

test('a tab whose timers hardly run mends a dead connection when it is shown again', SLOW, async ({ rig, user }) => {
  const server = await rig.server();
  const line = await rig.line(server.port);
  const [ann, bob] = [await user(line.url), await user(server.url)];
  await ann.evaluate(() => {
    const { setTimeout } = window;
    window.hide = (isHidden) => {
      window.setTimeout = isHidden ? (run) => setTimeout(run, 60_000) : setTimeout;
      if (!isHidden) document.dispatchEvent(new Event('visibilitychange'));
    };
    window.hide(true);
    share('a');
  });
  await sees(bob, () => shared(), { a: '0' });
  line.silence();
  await ann.evaluate(() => ((one('a').position.x = 3), window.hide(false)));
  await expect.poll(() => bob.evaluate(() => shared()), { timeout: 30_000 }).toEqual({ a: '3' });
  expect(await ann.evaluate(() => events)).toEqual(['connected', 'disconnected', 'connected']);
});

test('markers are shared once; late joiners, waiting archetypes, and owners who leave', SLOW, async ({ rig, user }) => {
  const { url } = await rig.server({ args: ['--editors', 'anyone'] });
  const [ann, bob] = [await user(url), await user(url)];
  await bob.evaluate(() => prefab.release([...prefab.query({ archetype: 'pickup.coin' })][1]));
  await sees(ann, coins, [10, 30, 40, 50]);
  await ann.evaluate(() => {
    prefab.register('lamp', { template: 'LoneStatue' });
    share('kept', { persistent: true }, [2, 0, 0]);
    share('passing');
    share('lamp', { persistent: true }, [3, 0, 0], 'lamp');
  });
  await sees(bob, () => shared(), { kept: '2', passing: '0' });
  await bob.evaluate(() => prefab.register('lamp', { template: 'LoneStatue' }));
  await sees(bob, () => shared(), { kept: '2', passing: '0', lamp: '3' });

  // Both move one entity at once, again and again.
  const drag = async (sign) => {
    for (let i = 1; i <= 20; i++) await sleep(15).then(() => (one('kept').position.x = sign * i));
  };
  await Promise.all([ann.evaluate(drag, 1), bob.evaluate(drag, -1)]);
  await expect
    .poll(async () => String(await Promise.all([ann, bob].map((page) => page.evaluate(() => shared().kept)))))
    .toMatch(/^(-?20),\1$/);
  const { kept } = await bob.evaluate(() => shared());

  await ann.close();
  await sees(bob, () => shared(), { kept, lamp: '3' });
  await bob.close();
  const tomorrow = await user(url);
  expect([await tomorrow.evaluate(() => shared()), await tomorrow.evaluate(coins)]).toEqual([
    { kept },
    [10, 30, 40, 50],
  ]);
});

test('a refused change is rolled back, with the reason', SLOW, async ({ rig, user }) => {
  const { url } = await rig.server({
    hooks: `export const authenticate = (token) => token === 'open sesame';
      export const validate = ({ set }) => (set?.transform?.[0] > 50 ? 'Too far.' : true);`,
  });
  await expect(user(url, 'wrong')).rejects.toThrow(/Cannot join the room "yard".*The token was not accepted/);
  const [ann, bob] = [await user(url, 'open sesame'), await user(url, 'open sesame')];
  await ann.evaluate(() => (share('a', {}, [1, 0, 0]), share('far', {}, [60, 0, 0])));
  for (const page of [ann, bob]) await sees(page, () => shared(), { a: '1' });
  await ann.evaluate(() => (one('a').position.x = 70));
  await sees(ann, () => [shared(), events], [{ a: '1' }, ['connected', 'Too far.', 'Too far.']]);
  await bob.evaluate(() => (one('a').position.x = 5));
  await sees(bob, () => [shared(), events.slice(1)], [{ a: '1' }, ['Only its owner may change it.']]);
  await bob.evaluate(() => prefab.release(one('a')));
  await sees(bob, () => [shared(), events.length], [{ a: '1' }, 3]);
});

test(
  'manual entities wait for flush, priority goes first, and a reconnection doubles nothing',
  SLOW,
  async ({ rig, user }) => {
    const hooks = `export const validate = ({ spawn }) => void (spawn?.params.id && console.log('<' + spawn.params.id + '>'));`;
    const server = await rig.server({ hooks });
    const [ann, bob] = [await user(server.url), await user(server.url)];
    await ann.evaluate(() => {
      for (let i = 0; i < 250; i++) share(`low${i}`, { priority: 'low' }, [0, 0, 0], 'pickup.coin');
      share('manual', { syncFrequency: 'manual', priority: 'high', persistent: true });
      share('passing');
    });
    await sees(bob, () => Object.keys(shared()).length, 252);
    expect(server.output().match(/<\w+>/g).slice(0, 3)).toEqual(['<manual>', '<passing>', '<low0>']);
    await ann.evaluate(() => {
      for (let i = 0; i < 250; i++) prefab.release(one(`low${i}`));
      one('manual').position.x = one('passing').position.x = 4;
    });
    await sees(bob, () => shared(), { manual: '0', passing: '4' });
    await ann.evaluate(() => sync.flush(one('manual')));
    await sees(bob, () => shared(), { manual: '4', passing: '4' });

    // A stopped server takes messages and answers none.
    server.child.kill('SIGSTOP');
    await ann.evaluate(() => (share('unanswered', { persistent: true }), sleep(200)));
    await server.kill();
    await sees(ann, () => sync.connected, false);
    await ann.evaluate(() => (share('offline', { persistent: true }), (one('passing').position.x = 8)));
    await rig.server({ port: server.port });
    for (const page of [ann, bob]) {
      await sees(page, () => [shared(), events], [
        { manual: '4', passing: '8', unanswered: '0', offline: '0' },
        ['connected', 'disconnected', 'connected'],
      ]);
      expect(await page.evaluate(coins)).toEqual([10, 20, 30, 40, 50]);
    }
  },
);

test('every sync puzzle', ({ rig, demo, page }) =>
  playSyncPuzzles(page, rig, (logic) => demo({ scene: '/fixtures/yard.quick.gltf', logic })));

test(
  'with `npm start`, a stored room planner works in two tabs, and is there after a restart',
  SLOW,
  async ({ rig, page }) => {
    const start = (PORT) =>
      rig.run(process.execPath, ['scripts/start.js'], /localhost:(\d+)/, {
        env: { ...process.env, PORT, DATA: rig.data },
      });
    const open = async (tab, port) => {
      await tab.goto(
        `http://127.0.0.1:${port}/?scene=/fixtures/room-planner.v1.gltf&logic=/fixtures/room-planner.v1.xml`,
      );
      await tab.evaluate(async () => void Object.assign(window, { app: (await ready).app, prefab: v3d.prefab }));
      await tab.addScriptTag({ path: 'test/support/page.js', type: 'module' });
      await tab.waitForFunction(() => prefab.sync.connected && window.placeOf);
    };
    const server = await start('0');
    const second = await page.context().newPage();
    for (const tab of [page, second]) await open(tab, server.match[1]);
    await place(second, 'sofa', [-3, 0, 0], true);
    await page.bringToFront();
    await place(page, 'table', [0, 0, 0]);
    const room = ['sofa -3 0 0 90', 'table 0 0 0 0'];
    for (const tab of [page, second]) await expect.poll(() => furniture(tab)).toEqual(room);
    await page.click('#save');
    await page.click('#clear');
    await expect.poll(() => furniture(second)).toEqual([]);
    for (let i = 0; i < 2; i++) await page.click('#restore');
    await expect.poll(() => furniture(second)).toEqual(room);

    await second.close();
    await server.kill();
    await open(page, (await start('0')).match[1]);
    expect([await furniture(page), await page.evaluate(() => problems())]).toEqual([room, []]);
  },
);

test('a scattered copy that is felled in one browser is gone in the others', SLOW, async ({ rig, user }) => {
  const { url } = await rig.server({ args: ['--editors', 'anyone'] });
  const forester = async () => {
    const page = await user(url);
    await page.evaluate(() => {
      prefab.register('tree', { template: 'LoneStatue', traits: { network: { persistent: true } } });
      window.wood = prefab.scatter('tree', { on: 'Ground', count: 50, name: 'Wood' });
    });
    return page;
  };
  const state = () => [
    prefab.save().scatters?.Wood,
    [...prefab.query({ archetype: 'tree' })].map((each) => round(each.position.y)),
  ];
  const [ann, bob] = [await forester(), await forester()];
  await ann.evaluate(() => {
    prefab.release(prefab.wake(wood, 3));
    prefab.wake(wood, 5).position.y = 7;
  });
  await sees(bob, state, [[3, 5], [7]]);
  await bob.evaluate(() => prefab.release(prefab.wake(wood, 5)));
  await sees(ann, state, [[3, 5], []]);
  await sees(await forester(), state, [[3, 5], []]);
});

test("a replica plays its owner's clip, and follows its parameters where syncTraits asks for them", async ({
  user,
  rig,
}) => {
  const { url } = await rig.server();
  const [owner, guest] = [await user(url), await user(url)];
  await owner.evaluate(() => {
    share('told', { syncTraits: 'transform, params' });
    share('quiet');
  });
  await expect.poll(() => guest.evaluate(() => Object.keys(shared()).sort())).toEqual(['quiet', 'told']);
  await owner.evaluate(() => {
    for (const id of ['quiet', 'told']) prefab.setParams(one(id), { 'health.max': 7 });
    prefab.playAnimation(one('quiet'), undefined, { loop: true, speed: 0.25 });
    prefab.stopAnimation(one('told'));
  });
  const look = () =>
    ['quiet', 'told'].map((id) => ({
      isHurt: prefab.params(one(id)).health.max === 7,
      speeds: prefab.playingClips(one(id)).map(({ speed }) => speed),
    }));
  const wanted = [
    { isHurt: false, speeds: [0.25] },
    { isHurt: true, speeds: [] },
  ];
  await expect.poll(() => guest.evaluate(look)).toEqual(wanted);
  await guest.evaluate(async () => {
    prefab.playAnimation(one('told'));
    await sleep(300);
  });
  expect(await guest.evaluate(() => problems()), 'a clip of its own is not sent').toEqual([]);
});

test(
  'a room fetches its files, and shares variants and connections, and undo leaves others alone',
  SLOW,
  async ({ rig, user }) => {
    const { url } = await rig.server({ args: ['--editors', 'anyone'] });
    const join = async () => {
      const page = await user(url);
      await page.evaluate(registerProducts, PRODUCTS);
      return page;
    };
    const [first, second] = [await join(), await join()];
    const seenBy = (page) => page.evaluate(() => (tick(1), design()));
    const agree = async (wanted, pages = [first, second]) => {
      for (const page of pages) await expect.poll(() => seenBy(page)).toEqual(wanted);
    };
    await second.evaluate(() => prefab.history.record());
    await first.evaluate(async () => {
      await prefab.load(['tall', 'board']);
      [window.one, window.frame] = ['board', 'tall'].map((name) => prefab.spawn(name, { traits: { network: true } }));
      prefab.connect(one, prefab.part(frame, 'Slot.2'));
    });
    await agree(['board 0.00 0.45 0.00 Oak Slot.2', 'tall 0.00 0.00 0.00 Oak']);
    await first.evaluate(() => {
      frame.position.x = 2;
      prefab.setParams(one, { finish: 'Sage' });
    });
    const moved = ['board 2.00 0.45 0.00 Sage Slot.2', 'tall 2.00 0.00 0.00 Oak'];
    await agree(moved, [first, second, await join()]);
    expect(await second.evaluate(() => prefab.history.undo())).toBe(false);
    await first.evaluate(() => void (prefab.disconnect(one), (one.position.z = 1)));
    await agree(['board 2.00 0.45 1.00 Sage', moved[1]]);
    for (const page of [first, second]) expect(await page.evaluate(() => problems())).toEqual([]);
  },
);
