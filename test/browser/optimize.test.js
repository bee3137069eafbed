/** What "optimize" and "compress --textures" write, in an engine that has no runtime. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { logicWith, readFiles, writeFiles } from '../support/app-folder.js';
import { expect, matrixUnless, test, USUAL_ENGINE } from '../support/fixtures.js';
import { fixture } from '../support/scenes.js';
import { gallery, leaf, paint, photo } from '../support/textured.js';
import { cli, inFolder } from '../support/tools.js';

function serveFolder(server, name, folder) {
  for (const [file, bytes] of Object.entries(readFiles(folder))) server.serve(`/${name}/${file}`, bytes);
}

for (const [format, engine] of [
  ['webp', USUAL_ENGINE],
  ['webp', '4.3.1'],
  ['ktx2', USUAL_ENGINE],
  ['ktx2', '4.3.1'],
]) {
  test(
    `an app with ${format} looks the same, and its logic finds its textures, on ${engine}`,
    matrixUnless(format === 'webp' && engine === USUAL_ENGINE),
    ({ open, page, server }) =>
      inFolder(async (folder) => {
        const wood = await paint(256, 256, photo).png().toBuffer();
        const files = {
          'Oak.png': wood,
          'Pine.png': wood,
          'Seat.png': wood,
          'Leaf.png': await paint(250, 254, leaf).png().toBuffer(),
          'Turned.jpg': await paint(256, 128, photo)
            .withMetadata({ orientation: 6, icc: 'p3' })
            .jpeg({ quality: 100 })
            .toBuffer(),
        };
        const input = writeFiles(join(folder, 'app'), {
          ...files,
          'scene.gltf': gallery(Object.keys(files).map((uri) => ({ name: uri.split('.')[0], uri }))),
          'v3d.js': readFileSync('node_modules/verge3d/build/v3d.js'),
          'visual_logic.js': logicWith(`replaceTexture('Seat', 'Seat', './Leaf.png');`),
        });
        cli('optimize', input, '--out', join(folder, 'web'), '--textures', format);
        for (const name of ['app', 'web']) serveFolder(server, name, join(folder, name));
        await open(undefined, { engine, install: false });
        const seen = await page.evaluate(async () => {
          await load('/app/scene.gltf');
          const before = picture();
          app.unload();
          app.loader.ktx2Loader.setTranscoderPath('/web/');
          await load('/web/scene.gltf.xz');
          const [oak, pine, seat] = ['Oak', 'Pine', 'Seat'].map((name) => find(name).material.map);
          return {
            error: meanError(before, picture()),
            isMerged: oak === pine,
            seat: { name: seat.name, isApart: seat.source !== oak.source, isPlain: !seat.isCompressedTexture },
            isKtx2: oak.isCompressedTexture === true,
          };
        });
        expect(seen).toMatchObject({
          isMerged: true,
          seat: { name: 'Seat', isApart: true, isPlain: true },
          isKtx2: format === 'ktx2',
        });
        expect(seen.error).toBeLessThan(1);
      }),
  );
}

test('"compress --textures" converts embedded images and files, and counts the decoder', ({ open, page, server }) =>
  inFolder(async (folder) => {
    writeFiles(folder, {
      'swatch.glb': fixture('swatch.png.glb'),
      'Oak.png': await paint(256, 256, photo).png().toBuffer(),
      'oak.gltf': gallery([{ name: 'Oak', uri: 'Oak.png' }]),
    });
    const names = ['swatch.glb', 'oak.gltf'];
    const printed = names.map((name) =>
      cli('compress', join(folder, name), '--textures', 'webp', '--out', join(folder, 'out', name)),
    );
    expect(printed[0]).toMatch(/Decoders +0.0 kB +2\d\d.\d kB.*own .xz is the smaller/s);
    expect(Object.keys(readFiles(join(folder, 'out'))).sort()).toEqual([
      'Oak.webp',
      'oak.bin',
      'oak.gltf',
      'swatch.glb',
    ]);
    expect(readFileSync(join(folder, 'out/swatch.glb')).includes('image/webp')).toBe(true);
    serveFolder(server, 'files', folder);
    await open();
    for (const name of names) {
      const error = await page.evaluate(async (file) => {
        const pictures = [];
        for (const url of [`/files/${file}`, `/files/out/${file}`]) {
          if (window.app) app.unload();
          await load(url);
          pictures.push(picture());
        }
        return meanError(...pictures);
      }, name);
      expect(error, name).toBeLessThan(1.5);
    }
  }));
