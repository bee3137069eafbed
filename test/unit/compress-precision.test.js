/** Rounding never damages a scene in silence. */
import { Document } from '@gltf-transform/core';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { getIO } from '../support/scenes.js';
import { cli, inFolder } from '../support/tools.js';

const square = (size, height, x = 0) => ({
  POSITION: [-1, -1, 1, -1, 1, 1, -1, -1, 1, 1, -1, 1].flatMap((side, i) =>
    i % 2 ? [height, size * side] : x + size * side,
  ),
});

/** Each node is `{ primitives, ...transform }`. Gives the result's attributes, by node and primitive. */
const compressed = (flag, nodes) =>
  inFolder(async (folder) => {
    const document = new Document();
    const buffer = document.createBuffer();
    const scene = document.createScene();
    for (const [i, { primitives, translation = [0, 0, 0], scale = [1, 1, 1] }] of nodes.entries()) {
      const mesh = document.createMesh(`Mesh ${i}`);
      for (const { mode = 4, ...attributes } of primitives) {
        const primitive = document.createPrimitive().setMode(mode);
        for (const [name, values] of Object.entries(attributes)) {
          const type = name.startsWith('TEXCOORD') ? 'VEC2' : 'VEC3';
          primitive.setAttribute(
            name,
            document.createAccessor('', buffer).setType(type).setArray(Float32Array.from(values)),
          );
        }
        mesh.addPrimitive(primitive);
      }
      scene.addChild(document.createNode().setMesh(mesh).setTranslation(translation).setScale(scale));
    }
    const io = await getIO();
    await io.write(join(folder, 'in.glb'), document);
    const printed = cli('compress', join(folder, 'in.glb'), flag, '--out', join(folder, 'out.glb'));
    const meshes = (await io.read(join(folder, 'out.glb'))).getRoot().listMeshes();
    const read = (mesh, primitive, name) => [...meshes[mesh].listPrimitives()[primitive].getAttribute(name).getArray()];
    return {
      printed,
      read,
      heights: (mesh, primitive) => read(mesh, primitive, 'POSITION').filter((_, i) => i % 3 === 1),
    };
  });

/** The furthest that any of `values` is from the nearest of `wanted`. */
const drift = (wanted, values) =>
  Math.max(...wanted.map((each) => Math.min(...values.map((value) => Math.abs(value - each)))));

describe.each(['--draco', '--meshopt'])('%s', (flag) => {
  test('a marking stays above the road of its own mesh', async () => {
    const { heights } = await compressed(flag, [{ primitives: [square(2, 0.0018), square(250, 0)] }]);
    expect(Math.min(...heights(0, 0)) - Math.max(...heights(0, 1))).toBeGreaterThan(0.001);
  });

  test('a road stays below a marking that is another object, under any scale', async () => {
    const road = { primitives: [square(2.5, 0.01006), square(0.5, 0, 10)], scale: [100, 100, 100] };
    const { heights } = await compressed(flag, [road, { primitives: [square(2, 0)], translation: [0, 1.0075, 0] }]);
    expect(Math.abs(100 * Math.max(...heights(0, 0)) - 1.006)).toBeLessThan(0.0005);
  });

  test.each([
    ['TEXCOORD_0', 2, -1e5, 1 / 8192],
    ['TEXCOORD_0', 2, 1e30, 1 / 8192],
    ['COLOR_0', 3, 1e6, 1 / 2048],
    ['POSITION', 3, 1e7, 1 / 100],
  ])('a stray value in %s leaves the others precise', async (name, size, stray, allowed) => {
    const values = Array.from({ length: 6 * size }, (_, i) => (i ? (i * 0.377) % 1 : stray));
    const { read } = await compressed(flag, [{ primitives: [{ ...square(1, 0), [name]: values }] }]);
    expect(drift(values.slice(1), read(0, 0, name))).toBeLessThan(allowed);
  });

  test('a primitive that is left uncompressed is named', async () => {
    const { printed } = await compressed(flag, [{ primitives: [square(1, 0), { ...square(1, 1), mode: 1 }] }]);
    expect(printed.match(/^Left uncompressed.*/gm)).toEqual([
      'Left uncompressed: primitive 2 of the mesh "Mesh 0", because it is not a list of triangles.',
    ]);
  });
});

test('thousands of triangles in one place, as under a scale of 0, are compressed too', async () => {
  const POSITION = Array(15_000).fill(square(1, 0).POSITION).flat();
  const { printed } = await compressed('--meshopt', [{ primitives: [{ POSITION }], scale: [0, 0, 0] }]);
  expect(printed).toContain('tick Meshopt');
});
