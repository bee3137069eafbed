import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cli, inFolder } from './tools.js';

/** Compresses a file in both ways, and gives for each how many pixels change, and whether the objects stay the same. */
export const compareCompressed = (page, server, input) =>
  inFolder(async (folder) => {
    const id = folder.slice(-6);
    const outputs = { draco: ['scene.glb.xz'], meshopt: ['scene.gltf.xz', '--meshopt'] };
    const copy = join(folder, basename(input));
    for (const name of readdirSync(dirname(input), { withFileTypes: true }))
      if (name.isFile()) copyFileSync(join(dirname(input), name.name), join(folder, name.name));
    // Filtering the world's colour at full size takes seconds in software.
    if (copy.endsWith('.gltf'))
      writeFileSync(
        copy,
        readFileSync(copy, 'utf8').replace(/("pmremMaxTileSize": *)\d+/, (_, key) => `${key}64`),
      );
    for (const [name, ...flags] of Object.values(outputs))
      cli('compress', copy, '--out', join(folder, 'out', name), ...flags);
    for (const name of readdirSync(folder, { recursive: true }))
      if (name !== 'out') server.serve(`/${id}/${name}`, readFileSync(join(folder, name)));
    const urls = [basename(input), ...Object.values(outputs).map(([name]) => `out/${name}`)];
    return page.evaluate(
      async (files) => {
        const seen = [];
        for (const url of files) {
          if (window.app) app.unload();
          await load(url);
          if (!app.scene.getObjectByProperty('isLight', true)) light();
          // The tiles are white, and unlit.
          if (files[0].includes('tiles')) {
            const map = new v3d.DataTexture(new Uint8Array([255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255]), 3, 1);
            app.scene.overrideMaterial = new v3d.MeshBasicMaterial({ map: Object.assign(map, { needsUpdate: true }) });
          }
          const objects = [];
          app.scene.traverse((object) => {
            const { name, type, material, userData, groupNames } = object;
            const size =
              object.geometry && new v3d.Box3().setFromObject(object).getSize(new v3d.Vector3()).length().toFixed(1);
            objects.push(
              JSON.stringify([
                name.replace(/#\d+/, '#'),
                type,
                material?.type,
                material?.name,
                userData,
                groupNames,
                placeOf(object),
                size,
              ]),
            );
          });
          tick(0.3);
          seen.push({ pixels: picture(), facts: JSON.stringify([objects.sort(), app.actions.length]) });
        }
        return seen
          .slice(1)
          .map(({ pixels, facts }) => ({ changed: differing(seen[0].pixels, pixels), same: facts === seen[0].facts }));
      },
      urls.map((url) => `/${id}/${url}`),
    );
  });
