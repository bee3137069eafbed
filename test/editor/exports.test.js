/** The exports that come with the installation at VERGE3D_HOME. */
import { join } from 'node:path';
import { compareCompressed } from '../support/compress.js';
import { expect, test } from '../support/fixtures.js';

for (const program of ['blender', 'max', 'maya']) {
  test(`an export from ${program} has the same objects and picture after "compress"`, async ({
    open,
    page,
    server,
  }) => {
    // Later engines cannot compile the node materials of this version's exports.
    await open(undefined, { engine: '4.3.1' });
    const file = join(process.env.VERGE3D_HOME, 'manager/templates/Standard Light', program, 'template.gltf');
    for (const { same, changed } of await compareCompressed(page, server, file)) {
      expect(same).toBe(true);
      expect(changed).toBeLessThan(150);
    }
  });
}
