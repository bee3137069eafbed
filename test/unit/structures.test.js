import fc from 'fast-check';
import { expect, test } from 'vitest';
import { literal } from '../../plugins/literal.ts';
import { Bucket } from '../../runtime/common/bucket.ts';
import { IntrusiveSet } from '../../runtime/common/intrusive-set.ts';
import { cellAt, partition } from '../../runtime/features/instancing/math/partition.ts';
import { intersect } from '../../runtime/features/spatial/boxes.ts';
import { eachOverlap } from '../../runtime/features/touch/overlaps.ts';

test('a walk of a bucket visits, in order, exactly the items that have not left since it began', () => {
  const edits = fc.array(fc.array(fc.tuple(fc.constantFrom('add', 'delete'), fc.nat(12)), { maxLength: 4 }));
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(12)), edits, fc.boolean(), (items, steps, withCallback) => {
      const bucket = new Bucket();
      for (const item of items) bucket.add(item);
      let due = items;
      let step = 0;
      const visit = (item) => {
        expect(item).toBe(due[0]);
        due = due.slice(1);
        for (const [method, other] of steps[step++] ?? []) {
          bucket[method](other);
          if (method === 'delete') due = due.filter((each) => each !== other);
        }
      };
      if (withCallback) bucket.each(visit);
      else for (const item of bucket) visit(item);
      expect(due).toEqual([]);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('an intrusive set holds what a Set would, in the same order, and leaves alone the arrays that it has given out', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('add', 'delete', 'read'), fc.nat(5)), {
    maxLength: 2000,
    size: 'max',
  });
  fc.assert(
    fc.property(steps, (all) => {
      const objects = Array.from({ length: 6 }, (_, id) => ({ id }));
      const [intrusive, set] = [new IntrusiveSet(Symbol()), new Set()];
      const given = [];
      for (const [method, i] of all) {
        if (method === 'read') given.push([intrusive.items, [...set]]);
        else for (const each of [intrusive, set]) each[method](objects[i]);
      }
      const ids = (items) => items.map(({ id }) => id).join();
      expect(intrusive.size).toBe(set.size);
      expect(given.map(([items]) => ids(items))).toEqual(given.map(([, wanted]) => ids(wanted)));
    }),
    { seed: 1 },
  );
});

test('a partition puts each point into one cell, and finds that cell again', () => {
  const points = new Float32Array(30_000).map((_, i) => Math.sin(i * i) * [100, 2, 100][i % 3]);
  const { split, cells } = partition(points);
  expect(cells).toHaveLength(128);
  expect(new Set(cells.flatMap((cell) => [...cell])).size).toBe(10_000);
  const misplaced = cells.flatMap((cell, index) =>
    [...cell].filter((id) => cellAt(split, [...Array(12), ...points.subarray(id * 3, id * 3 + 3)]) !== index),
  );
  expect(misplaced.length).toBeLessThan(5);
  expect(partition(new Float32Array(300_000)).cells).toHaveLength(128);
});

test('any text survives as a literal in generated code, and cannot end a script', () => {
  fc.assert(
    fc.property(
      fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('</script><!--', '`${x}`\\', '\u2028')),
      (text) => {
        expect(new Function(`return ${literal(text)}`)()).toBe(text);
        expect(literal(text)).toMatch(/^[^<>&\n]*$/);
      },
    ),
    { seed: 1 },
  );
});

test('the grid finds the overlaps that testing all pairs does, among boxes of any size and place', () => {
  const size = fc.oneof(
    { weight: 20, arbitrary: fc.integer({ min: 0, max: 4 }) },
    fc.constantFrom(30, 1000, Infinity, -Infinity, NaN),
  );
  const place = fc.oneof({ weight: 30, arbitrary: fc.integer({ min: -9, max: 9 }) }, fc.constant(1e15));
  const boxes = fc
    .array(fc.tuple(place, place, place, size), { maxLength: 120, size: 'max' })
    .map((all) => Float64Array.from(all.flatMap(([x, y, z, side]) => [x, y, z, x + side, y + side / 2, z + side])));
  fc.assert(
    fc.property(boxes, boxes, (a, b) => {
      const [aIds, bIds] = [a, b].map(({ length }) => Array.from({ length: length / 6 }, (_, i) => i));
      const found = [];
      eachOverlap(a, aIds, b, bIds, (i, j) => found.push(`${i} ${j}`));
      const wanted = aIds.flatMap((i) => bIds.flatMap((j) => (intersect(a, i * 6, b, j * 6) ? `${i} ${j}` : [])));
      expect(found.sort()).toEqual(wanted.sort());
    }),
  );
});
