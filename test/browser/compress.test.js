import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/site.js';
import { compareCompressed } from '../support/compress.js';
import { expect, matrixUnless, test } from '../support/fixtures.js';
import { toGlb, wormScene } from '../support/scenes.js';
import { inFolder } from '../support/tools.js';

const FIXTURES =
  `yard.gltf street.gltf materials.gltf street.khronos.glb yard.khronos.glb yard.interleaved.glb yard.gpuinst.glb
  tiles.gpuinst.glb swatch.png.glb swatch.etc1s.glb swatch.uastc.glb`.split(/\s+/);

function expectSame(results) {
  expect(results.map(({ same }) => same)).toEqual([true, true]);
  // Of 256,000, on the edges of things.
  expect(Math.max(...results.map(({ changed }) => changed))).toBeLessThan(150);
}

for (const name of FIXTURES) {
  test(
    `${name} has the same objects and picture after "compress"`,
    matrixUnless(name === 'street.gltf'),
    async ({ open, page, server }) => {
      await open();
      expectSame(await compareCompressed(page, server, join(ROOT, 'test/fixtures', name)));
    },
  );
}

test('a character with a shape key moves the same after "compress"', ({ open, page, server }) =>
  inFolder(async (folder) => {
    await open();
    writeFileSync(join(folder, 'worm.glb'), await toGlb(wormScene()));
    expectSame(await compareCompressed(page, server, join(folder, 'worm.glb')));
  }));
