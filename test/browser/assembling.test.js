/** Sockets, rows, undo, links and the bill of materials, on the planner's products. */
import { deflateSync } from 'fflate';
import { expect, SLOW, test as base } from '../support/fixtures.js';
import { PRODUCTS, registerProducts } from '../support/planner.js';
import { screenOf } from '../support/programs.js';
import { fixture } from '../support/scenes.js';

const test = base.extend({
  planner: async ({ open, page }, use) => {
    await open('/examples/planner/room.glb');
    await page.evaluate(registerProducts, PRODUCTS);
    await use((...names) => page.evaluate((names) => prefab.load(names), names));
  },
});

test(
  'connected modules move together, are saved, and stay when their holder is released',
  SLOW,
  async ({ planner, page }) => {
    await planner('tall', 'board', 'plant');
    const seen = await page.evaluate(() => {
      const events = [];
      for (const type of ['socketConnected', 'socketDisconnected'])
        prefab.on(type, (entity) => events.push(`${type} ${prefab.archetypeOf(entity)}`));
      const [frame, board, plant, second] = ['tall', 'board', 'plant', 'board'].map((name) => prefab.spawn(name));
      prefab.connect(plant, board);
      prefab.connect(board, prefab.part(frame, 'Slot.2'));
      const refusals = [
        [second, prefab.part(frame, 'Slot.2')],
        [plant, prefab.part(frame, 'Slot.1')],
        [frame, frame],
        [second, find('Floor')],
      ].map((pair) => thrown(() => prefab.connect(...pair)));
      prefab.release(second);
      frame.position.x = 1;
      frame.rotation.y = Math.PI / 2;
      const moved = design();
      const [restoredFrame] = prefab.restore(prefab.save());
      const restored = design();
      prefab.release(restoredFrame);
      tick();
      return { refusals, moved, restored, left: design(), events };
    });
    expect(seen.moved).toEqual([
      'board 1.00 0.45 0.00 Oak Slot.2',
      'plant 1.00 0.47 0.19  Spot.1',
      'tall 1.00 0.00 0.00 Oak',
    ]);
    expect(seen.restored).toEqual(seen.moved);
    expect(seen.left).toEqual(['board 1.00 0.45 0.00 Oak', seen.moved[1]]);
    expect(seen.events).toEqual(['socketConnected plant', 'socketConnected board', 'socketDisconnected board']);
    expect(seen.refusals).toEqual(
      [/is in that socket/, /no plug of that kind/, /its own/, /no socket/].map((each) => expect.stringMatching(each)),
    );
  },
);

test(
  'placing marks the free sockets and snaps to them, fetches its file, and hangs things on a wall',
  SLOW,
  async ({ planner, page }, info) => {
    await planner('tall', 'low', 'board');
    const dots = () => page.evaluate(() => countPixels(picture(), (r, g, b) => r < 110 && g > 160 && b > 120));
    const click = async (point) => page.mouse.click(...(await screenOf(page, point)));
    await page.evaluate(() => void (prefab.spawn('tall'), prefab.startPlacing('board')));
    expect(await dots()).toBeGreaterThan(5 * 40);
    await page.screenshot({ path: info.outputPath('sockets.png') });
    await click([1.5, 0, 0.5]);
    expect(await page.evaluate(() => design().length), 'a board goes only into a socket').toBe(1);
    await click([0.05, 0.82, 0]);
    expect(await dots()).toBe(0);
    await page.evaluate(() => void prefab.startPlacing('low'));
    await click([0.9, 0, 0.1]);
    expect(await page.evaluate(() => prefab.startPlacing('ledge', { grid: 0.1 }))).toBe(null);
    await page.waitForFunction(() => prefab.isLoaded('ledge'));
    await click([-1.2, 1.4, -0.25]);
    expect(await page.evaluate(() => design())).toEqual([
      'board 0.00 0.80 0.00 Oak Slot.3',
      'ledge -1.20 1.40 -0.13 Oak',
      'low 0.80 0.00 0.00 Oak Right',
      'tall 0.00 0.00 0.00 Oak',
    ]);
  },
);

test('dragging pulls a module from its socket, and snaps it into another', SLOW, async ({ planner, page }) => {
  await planner('low', 'doors');
  await page.evaluate(() => {
    const [first] = [-1, 1].map((x) => prefab.spawn('low', { position: [x, 0, 0] }));
    prefab.connect(prefab.spawn('doors'), first);
    prefab.onDrag({ archetype: 'doors' }, { plane: 'view' });
  });
  const drag = async (from, to) => {
    await page.mouse.move(...(await screenOf(page, from)));
    await page.mouse.down();
    await page.mouse.move(...(await screenOf(page, to)), { steps: 3 });
    await page.mouse.up();
    return page.evaluate(() => design()[0]);
  };
  expect(await drag([-1, 0.3, 0.15], [1, 0.65, 0.15])).toBe('doors 1.00 0.45 0.00 Oak Slot.2');
  expect(await drag([1, 0.65, 0.15], [0, 1.7, 0.15])).toMatch(/Oak$/);
});

test(
  'a row follows its options and its guides, keeps its copies, and is saved and undone',
  SLOW,
  async ({ planner, page }) => {
    await planner();
    const seen = await page.evaluate(async () => {
      const xs = () => prefab.row('pots').entities.map((each) => placeOf(each)[0]);
      const end = Object.assign(new v3d.Object3D(), { name: 'End' });
      app.scene.add(end.translateX(2));
      const row = prefab.repeat('plant', { name: 'pots', from: [0, 0, 0], to: end, spacing: 0.5 });
      await prefab.load('plant');
      const names = row.entities.map(({ name }) => name);
      const seen = { atFirst: xs() };
      prefab.history.record();
      row.set({ spacing: 0.4 });
      seen.closer = xs();
      seen.isKept = names.every((name, i) => row.entities[i].name === name);
      prefab.history.undo();
      seen.undone = xs();
      row.set({ count: 3 });
      end.position.x = 4;
      tick();
      seen.stretched = xs();
      seen.refusal = thrown(() => row.set({ spacing: 1e-9 }));
      prefab.release(row.entities[1]);
      prefab.restore(prefab.pack(prefab.save()));
      row.set({ count: 5 });
      seen.restored = [xs(), prefab.stats('plant').live];
      seen.loop = prefab
        .repeat('plant', {
          along: [
            [0, 0, 0],
            [1, 0, 0],
            [1, 0, 1],
            [0, 0, 1],
            [0, 0, 0],
          ],
          count: 4,
        })
        .entities.map((each) => [...placeOf(each), round(new v3d.Vector3(1, 0, 0).applyQuaternion(each.quaternion).z)]);
      seen.grid = prefab.repeat('plant', { grid: [2, 1, 2], spacing: [1, 1, 3] }).entities.map(placeOf);
      return seen;
    });
    expect(seen).toEqual({
      atFirst: [0, 0.5, 1, 1.5, 2],
      closer: [0, 0.4, 0.8, 1.2, 1.6, 2],
      isKept: true,
      undone: [0, 0.5, 1, 1.5, 2],
      stretched: [0, 2, 4],
      refusal: expect.stringMatching(/row "pots".*limit is 10000/),
      restored: [[0, 2, 3, 4], 4],
      loop: [
        [0, 0, 0, 0],
        [1, 0, 0, 1],
        [1, 0, 1, 0],
        [0, 0, 1, -1],
      ],
      grid: [
        [0, 0, 0],
        [1, 0, 0],
        [0, 0, 3],
        [1, 0, 3],
      ],
    });
  },
);

test(
  'random steps are undone and redone one by one, and other entities keep their names',
  SLOW,
  async ({ planner, page }) => {
    await planner('tall', 'low', 'board', 'doors', 'plant');
    const seen = await page.evaluate(async () => {
      const random = (await import('/support/models.js')).randomFrom(5);
      const pick = (items) => [...items][Math.floor(random() * [...items].length)];
      const bystander = prefab.spawn('plant', { traits: { product: false } });
      const { name } = bystander;
      const state = () => JSON.stringify([design(), [...prefab.query({ with: ['tint'] })].length]);
      const spawn = () =>
        prefab.spawn(pick(['tall', 'low', 'board', 'doors', 'plant']), { position: [5 * random(), 0, 5 * random()] });
      const connect = (each) =>
        prefab
          .freeSockets(each)
          .slice(0, 1)
          .forEach((socket) => prefab.connect(each, socket));
      const edits = [
        spawn,
        spawn,
        spawn,
        connect,
        connect,
        connect,
        prefab.disconnect,
        prefab.release,
        (each) => each.translateX(random()).rotateY(1),
        (each) => prefab.setParams(each, { finish: pick(['Sage', 'Walnut']) }),
        (each) => prefab.addTrait(each, 'tint', '#ff0000'),
      ];
      prefab.history.record();
      const states = [state()];
      while (states.length < 80) {
        for (let i = 0; i < 2; i++) pick(edits)(pick(prefab.query({ with: ['product'] })) ?? spawn());
        if (prefab.history.record()) states.push(state());
      }
      const wrong = [];
      for (const round of [1, 2]) {
        for (let i = states.length - 2; i >= 0; i--)
          if (!prefab.history.undo() || state() !== states[i]) wrong.push(`undo to ${i} in round ${round}`);
        for (let i = 1; i < states.length; i++)
          if (!prefab.history.redo() || state() !== states[i]) wrong.push(`redo to ${i} in round ${round}`);
      }
      return {
        wrong,
        connections: design().filter((each) => /Slot|Spot|Right|Left/.test(each)).length,
        isKept: bystander.name === name,
        beyond: prefab.history.redo(),
        problems: problems(),
      };
    });
    expect(seen).toMatchObject({ wrong: [], isKept: true, beyond: false, problems: [] });
    expect(seen.connections).toBeGreaterThan(3);
  },
);

test(
  'undo keeps a bounded number of steps, leaves scatters and bullets alone, and brings back an inventory',
  SLOW,
  async ({ open, page }) => {
    await open('/fixtures/yard.quick.gltf');
    const seen = await page.evaluate(() => {
      prefab.configure({ undoSteps: 3 });
      const [grunt] = prefab.query({ archetype: 'enemy.grunt' });
      const scatter = prefab.scatter('pickup.coin', { on: find('Ground'), count: 10, lod: false });
      prefab.history.record();
      prefab.wake(scatter, 2);
      prefab.spawn('pickup.coin', { traits: { lifetime: 5 } });
      const isStep = prefab.history.record();
      const { x } = grunt.position;
      for (let i = 0; i < 5; i++) {
        grunt.position.x++;
        prefab.history.record();
      }
      let undone = 0;
      while (prefab.history.undo()) undone++;
      const movedBy = round(grunt.position.x - x);
      prefab.addTrait(grunt, 'inventory').add('sword');
      const before = prefab
        .save()
        .entities.map((each) => JSON.stringify(each))
        .sort();
      prefab.release(grunt);
      prefab.history.undo();
      return {
        isStep,
        undone,
        movedBy,
        before,
        after: prefab
          .save()
          .entities.map((each) => JSON.stringify(each))
          .sort(),
      };
    });
    expect(seen).toMatchObject({ isStep: false, undone: 3, movedBy: 2, after: seen.before });
  },
);

/** In the page: 35 entities, of which five frames stand freely. */
function furnish() {
  for (let i = 0; i < 5; i++) {
    const finish = ['Oak', 'Walnut', 'Sage'][i % 3];
    const frame = prefab
      .spawn('tall', { position: [1.234 * i - 2.5, 0, 0.377 * i], overrides: { finish } })
      .rotateY(0.3 * i);
    for (const name of ['drawers', 'doors', 'board', 'board', 'plant', 'books'])
      prefab.connect(
        prefab.spawn(name, { overrides: name.length > 5 || name === 'board' ? { finish } : undefined }),
        frame,
      );
  }
  return design();
}

test('a link of 35 entities is short, restores the design, and is read as it was recorded', async ({
  planner,
  page,
}) => {
  await planner(...PRODUCTS);
  const made = await page.evaluate(furnish);
  const link = await page.evaluate(() => prefab.pack(prefab.save()));
  expect(made).toHaveLength(35);
  expect(link).toMatch(/^p1-[\w-]{50,597}$/);
  for (const text of [link, `https://shop.example/?a=1#design=${String(fixture('link.v1.txt')).trim()}`]) {
    const restored = await page.evaluate(
      async ([text, names]) => {
        names.forEach(prefab.unload);
        await prefab.load({ save: text });
        prefab.restore(text);
        return design();
      },
      [text, PRODUCTS],
    );
    expect(restored).toEqual(made);
  }
});

/** A link as a stranger could write it. */
function forged(json, numbers = []) {
  const deflated = deflateSync(Buffer.concat([Buffer.from(JSON.stringify(json)), Buffer.from([0, ...numbers])]));
  const sum = deflated.reduce((total, byte) => (31 * total + byte) % 65521, deflated.length);
  return `p1-${Buffer.from([sum >> 8, sum & 255, ...deflated]).toString('base64url')}`;
}

test('a link that is damaged, huge or names a URL is refused, and changes nothing', SLOW, async ({ planner, page }) => {
  await planner('tall');
  const entities = (count) => [0, 1, 2, 2, 0, 0, 0, 0, 0].flatMap((value) => new Array(count).fill(value));
  const links = [
    [forged([0, {}, ['tall', {}, {}]], entities(1)).slice(0, -3), /cut off or damaged/],
    ['p2-AAAA', /version 2/],
    [forged([0, {}, ['x'.repeat(5e6)]]), /unpacks to more/],
    [forged([0, {}, ['tall', { text: 'x'.repeat(1e5) }, {}]], entities(100)), /unpacks to more/],
    [forged([0, {}, ['tall', { finish: ' ht\ttps://127.0.0.1/a' }, {}]], entities(1)), /never holds a URL/],
    [forged([0, {}, ['/examples/planner/products/low.glb', {}, {}]], entities(1)), /There is no archetype/],
  ];
  const seen = await page.evaluate(
    (texts) => {
      const { name } = prefab.spawn('tall');
      return { messages: texts.map((text) => thrown(() => prefab.restore(text))), isKept: Boolean(find(name)) };
    },
    links.map(([text]) => text),
  );
  expect(seen).toEqual({ messages: links.map(([, message]) => expect.stringMatching(message)), isKept: true });
});

test(
  'the bill of materials counts by variant, leaves out a ghost, and writes no formula',
  SLOW,
  async ({ planner, page }) => {
    await planner('board');
    const seen = await page.evaluate(() => {
      for (const note of ['=1+1', '=1+1', ' @a;-b "c"']) prefab.spawn('board', { overrides: { note, price: 0.1 } });
      prefab.spawn('board', { overrides: { price: -5 } });
      prefab.startPlacing('board');
      return {
        lines: prefab.tally({ by: ['note'], sum: 'price' }),
        csv: prefab.tallyCsv({ by: 'note', sum: 'price' }),
      };
    });
    expect(seen.lines).toContainEqual({ archetype: 'board', params: { note: '=1+1' }, count: 2, total: 0.2 });
    expect(seen.csv.split('\r\n').sort()).toEqual([
      '',
      '"archetype","note","count","price"',
      '"board","",1,-5',
      `"board","' @a;'-b ""c""",1,0.1`,
      `"board","'=1+1",2,0.2`,
    ]);
  },
);
