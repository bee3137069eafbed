/**
 * The guides of docs/guides/, as steps that can be run. `script` has those in Blender. `init` and `main` are the puzzles of
 * the two tabs. `use` does what a visitor would in the saved app, and checks what the guide promises.
 */
import { expect } from '@playwright/test';
import {
  animation,
  archetype,
  block,
  button,
  field,
  object,
  of,
  on,
  ours,
  parameter,
  trait,
  vector,
} from '../../examples/blocks.js';
import { spawning } from '../../examples/recipes.js';
import { screenOf } from '../../test/support/programs.js';

const TRUE = field('TRUE');
const ANY = archetype('');
const setUp = (inputs) => ours('setup', { MAX_TRIANGLES: 0, ...inputs });
const random = (FROM, TO) => block('math_random_int', { FROM, TO });
const rows = (each) => ({ ...each, attributes: ' inline="false"' });
const live = (page, name) => page.evaluate((each) => prefab.stats(each).live, name);
const click = async (page, point) => page.mouse.click(...(await screenOf(page, point)));

const place = (name) =>
  button(
    name,
    ours('startPlacing', { ARCHETYPE: archetype(name), SURFACES: object('Floor'), GRID: 0.1, TURN: 90, CHECK: true }),
  );
const total = ours('billOfMaterials', {
  AS: field('total'),
  TRAIT: trait(''),
  BY: parameter(''),
  SUM: parameter('price'),
});
const STEP = ours('recordStep');

export const GUIDES = [
  {
    id: 'faster',
    scene: '/bench/product.glb',
    init: [[setUp({ INSTANCING: field('auto') })]],
    main: [[ours('inspector')]],
    async use(page) {
      await page.waitForFunction(() => prefab.report().instancing.drawCallsSaved > 300);
    },
  },
  {
    id: 'first-prefab',
    script: 'first_prefab.py',
    main: [[on('whenClicked', archetype('crate'), of('release'))]],
    async use(page) {
      expect(await live(page, 'crate')).toBe(4);
      await click(page, [0, 0.3, 2]);
      await expect.poll(() => live(page, 'crate')).toBe(3);
    },
  },
  {
    id: 'configurator',
    script: 'configurator.py',
    html: `<p id="price"></p>${['base', 'shelf', 'blue', 'undo', 'share'].map((id) => `<button id="${id}">${id}</button>`).join('')}<input id="link" hidden>`,
    init: [[ours('registerFiles', { FILES: 'base.glb, shelf.glb', FOLDER: 'products' })]],
    main: [
      [place('base')],
      [place('shelf')],
      [
        button(
          'blue',
          rows(
            of(
              'setParameter',
              { KEY: parameter('finish'), VALUE: 'Blue' },
              ours('list', { ARCHETYPE: ANY, TRAIT: trait('') }),
            ),
          ),
        ),
      ],
      [
        block('setInterval', {
          VALUE: 0.2,
          DO: [rows(block('setHTMLElemAttribute', { ATTRIBUTE: field('innerHTML'), VALUE: total, ID: 'price' }))],
        }),
      ],
      [STEP, on('whenPlaced', ANY, STEP), button('undo', ours('undo', { WHICH: field('undo') }))],
      [
        ours('restore', { TEXT: ours('linkedDesign') }),
        button(
          'share',
          rows(block('setHTMLElemAttribute', { ATTRIBUTE: field('value'), VALUE: ours('link'), ID: 'link' })),
        ),
      ],
    ],
    /** The stacks of the main tab that each picture shows. */
    pictures: { placing: [0, 1], price: [2, 3], undo: [4, 5] },
    async use(page) {
      const add = async (name, point, price) => {
        await page.click(`#${name}`);
        await page.waitForFunction(() =>
          [...prefab.query({ with: ['placeable'] })].some((each) => prefab.getTrait(each, 'placeable').placing),
        );
        await click(page, point);
        await expect(page.locator('#price')).toHaveText(String(price));
      };
      await add('base', [-0.5, 0, 0], 49);
      await add('shelf', [-0.5, 0.24, 0], 84);
      await add('shelf', [-0.5, 0.624, 0], 119);
      await page.click('#blue');
      await add('base', [0.5, 0, 0], 168);
      await add('shelf', [0.5, 0.24, 0], 203);
      await add('shelf', [0.5, 0.624, 0], 238);
      await page.click('#undo');
      await expect(page.locator('#price')).toHaveText('203');
      await page.click('#share');
      const link = await page.inputValue('#link');
      await page.goto('about:blank');
      return { link, check: () => expect(page.locator('#price')).toHaveText('203') };
    },
  },
  {
    id: 'forest',
    script: 'forest.py',
    init: [[setUp({ MAX_TRIANGLES: 1000000 })]],
    main: [[on('whenClicked', archetype('fir'), of('release'))]],
    async use(page) {
      await page.evaluate(() => prefab.idle());
      const top = await page.evaluate(() => {
        const [tree] = prefab.near([0, 0, 60], 30, { wake: true, limit: 1 });
        const [x, y, z] = placeOf(tree);
        prefab.sleep(tree);
        prefab.on('release', () => (window.hasFelled = true));
        return [x, y + 3, z];
      });
      await click(page, top);
      await page.waitForFunction(() => window.hasFelled);
    },
  },
  {
    id: 'crowd',
    script: 'crowd.py',
    main: [
      [
        on(
          'whenSpawned',
          archetype('walker'),
          of('walkOn', { ON: object('Ground'), APART: 0.7 }),
          of('playAnimation', { NAME: animation('Walk'), SPEED: 1, FADE: 0.3, LOOP: TRUE }),
          of('moveTo', { TARGET: vector(0, 0, 0), SPEED: 1.5, WITHIN: 0, FACE: TRUE }),
        ),
      ],
      [
        on(
          'whenArrived',
          archetype('walker'),
          of('playAnimation', { NAME: animation('Cheer'), SPEED: 1, FADE: 0.3, LOOP: TRUE }),
        ),
      ],
      [
        block('controls_repeat_ext', {
          TIMES: 200,
          DO: [ours('spawnStatement', spawning(archetype('walker'), rows(vector(random(-15, 15), random(-8, 20), 0))))],
        }),
      ],
    ],
    pictures: { spawn: [2], walk: [0, 1] },
    async use(page) {
      const cheering = await page.evaluate(() => {
        // Software drawing takes a second for a frame, so the crowd is moved on in the steps of a real device.
        app.clock.getDelta = () => 1 / 30;
        for (let i = 0; i < 120; i++) tick(1 / 30);
        return [...prefab.query({ archetype: 'walker' })].filter((each) => prefab.animations(each).Cheer.isRunning())
          .length;
      });
      expect(cheering).toBeGreaterThan(20);
      expect(await page.evaluate(() => prefab.report().instancing)).toMatchObject({ instanced: 800, skipped: [] });
    },
  },
  {
    id: 'phones',
    script: 'phones.py',
    device: { viewport: { width: 400, height: 700 }, isMobile: true, hasTouch: true },
    init: [[ours('limitTextures', { SIZE: 0, BUDGET: 0, PHONE_SIZE: 2048, PHONE_BUDGET: 48 })]],
    main: [[ours('inspector')]],
    async use(page) {
      const { megabytes, saved } = await page.evaluate(() => prefab.report().textures);
      expect([megabytes <= 48, saved > 100]).toEqual([true, true]);
    },
  },
];
