import validator from 'gltf-validator';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture, splitGlb, toGlb, wormScene } from '../support/scenes.js';
import { cli, inFolder } from '../support/tools.js';

const withYard = (use) =>
  inFolder((folder) => {
    for (const name of ['yard.gltf', 'yard.bin', 'yard.draco.glb']) writeFileSync(join(folder, name), fixture(name));
    return use((name) => join(folder, name), folder);
  });

test.each(['Draco', 'Meshopt'])('%s changes nothing but geometry, writes valid glTF, and says what to tick', (method) =>
  withYard(async (at) => {
    const flag = `--${method.toLowerCase()}`;
    const printed = cli('compress', at('yard.gltf'), flag);
    expect(printed).toMatch(new RegExp(`Before .*124.5 kB\nAfter .* kB, \\d\\d%\n.*tick ${method}`));
    const rest = (json) => ({
      ...json,
      meshes: json.meshes.map((mesh) => ({ ...mesh, primitives: mesh.primitives.map(({ material }) => material) })),
      ...Object.fromEntries(
        ['accessors', 'bufferViews', 'buffers', 'extensionsUsed', 'extensionsRequired'].map((key) => [key, 0]),
      ),
    });
    const output = readFileSync(at(`yard.${method.toLowerCase()}.glb`));
    expect(rest(splitGlb(output).json)).toEqual(rest(JSON.parse(JSON.stringify(JSON.parse(fixture('yard.gltf'))))));

    writeFileSync(at('worm.glb'), await toGlb(wormScene()));
    cli('compress', at('worm.glb'), flag, '--out', at('small.glb'));
    for (const bytes of [output, readFileSync(at('small.glb'))]) {
      const { messages } = (await validator.validateBytes(new Uint8Array(bytes))).issues;
      expect(messages.filter(({ severity }) => severity === 0)).toEqual([]);
    }
  }),
);

test('it never overwrites its input, and writes nothing for a file that it cannot use', () =>
  withYard((at, folder) => {
    symlinkSync(at('yard.gltf'), at('link.gltf'));
    const json = JSON.parse(fixture('yard.gltf'));
    writeFileSync(at('other.gltf'), JSON.stringify(json));
    writeFileSync(at('lost.gltf'), JSON.stringify({ ...json, buffers: [{ uri: 'lost.bin', byteLength: 9 }] }));
    writeFileSync(at('cut.gltf'), fixture('yard.gltf').subarray(0, 900));
    const before = readdirSync(folder);
    const refuses = (message, ...args) => expect(() => cli('compress', ...args)).toThrow(message);
    refuses('never overwritten', at('yard.gltf'), '--out', at('yard.gltf'));
    refuses('never overwritten', at('yard.gltf'), '--out', at('link.gltf'));
    refuses(/yard.gltf" is part|yard.bin" is part/, at('other.gltf'), '--out', at('yard.gltf'));
    refuses('must end in .glb or .gltf', at('yard.gltf'), '--out', at('yard.fbx'));
    refuses('does not exist', at('none.gltf'));
    refuses(/"lost.bin" could not be read.*Put it beside/, at('lost.gltf'));
    refuses('cut off', at('cut.gltf'));
    refuses('compressed already', at('yard.draco.glb'));
    expect(readdirSync(folder)).toEqual(before);
    expect(readFileSync(at('yard.bin')).equals(fixture('yard.bin'))).toBe(true);
  }));
