import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PrefabError } from '../../runtime/common/errors.ts';
import { readSave } from '../../runtime/features/saving/format.ts';
import { decode, encode, reconcile } from '../../runtime/features/saving/values.ts';

const TEXT = readFileSync(new URL('../fixtures/save.v1.json', import.meta.url), 'utf8');
const noVector = () => ({ toArray: () => [0, 0, 0], fromArray() {} });

test('data comes back from its encoding unchanged', () => {
  const key = fc.oneof(fc.constantFrom('$type', '$$type', 'value'), fc.stringMatching(/^[a-z.]{0,4}$/));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.double().map((each) => each + 0),
      fc.string(),
      fc.boolean(),
      fc.constant(null),
      fc.array(tie('value')),
      fc.dictionary(key, tie('value'), { noNullPrototype: true }),
    ),
  }));
  fc.assert(
    fc.property(
      value,
      (data) =>
        void expect(decode(JSON.parse(JSON.stringify(encode(data, '', expect.unreachable))), '', noVector)).toEqual(
          data,
        ),
    ),
    { seed: 1, numRuns: 500 },
  );
});

test('a damaged save is read or refused with a message, and pollutes nothing', () => {
  const junk = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(
      undefined,
      JSON.parse('{"__proto__":{"polluted":1}}'),
      { constructor: { prototype: { polluted: 1 } } },
      { $type: 'Vector3' },
      { $type: 'Number', value: { toString: 1 } },
      { $type: 'constructor' },
    ),
  );
  let refused = 0;
  fc.assert(
    fc.property(fc.array(fc.nat(), { minLength: 1, maxLength: 6 }), junk, (path, value) => {
      const save = JSON.parse(TEXT);
      let [holder, key] = [{ save }, 'save'];
      for (const step of [2, ...path]) {
        const keys = typeof holder[key] === 'object' ? Object.keys(holder[key] ?? {}) : [];
        if (keys.length) [holder, key] = [holder[key], keys[step % keys.length]];
      }
      holder[key] = value;
      try {
        for (const { params, traits } of readSave(JSON.stringify(save)).entities)
          reconcile({ health: { max: 1 } }, decode([params, traits], '', noVector)[0], '');
      } catch (error) {
        expect(error).toBeInstanceOf(PrefabError);
        refused++;
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(refused).toBeGreaterThan(500);
  expect({}.polluted).toBeUndefined();
});

test('a save that is too deep or too long is refused', () => {
  expect(() => decode(JSON.parse('['.repeat(2000) + ']'.repeat(2000)), '', noVector)).toThrow(/nested more than 32/);
  expect(() => readSave({ ...JSON.parse(TEXT), entities: Array(1e9) })).toThrow(/the limit is 200000/);
});
