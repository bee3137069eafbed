import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fail } from '../../runtime/common/errors.ts';
import { mergeData } from '../../runtime/common/merge.ts';
import { ALL_FEATURES } from '../../runtime/all-features.ts';
import { Keys } from '../../runtime/core/markers/keys.ts';
import { readSpec } from '../../runtime/core/markers/spec.ts';

const KEYS = new Keys(ALL_FEATURES.flatMap(({ keys = [] }) => keys));

/** What a marker with these properties gives over these defaults. */
function read(props, defaults = {}, name = 'Marker') {
  const faults = [];
  const fault = (code) => faults.push(code);
  const spec = readSpec(KEYS, name, [{ customProps: props }], fault);
  return {
    ...spec,
    params: mergeData(defaults, spec?.params, fault),
    traits: mergeData({}, spec?.traits, fault),
    faults,
  };
}

test('two underscores stand for a dot, as Maya needs', () => {
  const typed = { a__health__max: 5, a__top_speed: 2, T__burn__rate: 3, pool__size: 8, my__note: 1, 'a.x__y': 4 };
  expect(read(typed)).toEqual({
    params: { health: { max: 5 }, top_speed: 2, x__y: 4 },
    traits: { burn: { rate: 3 } },
    pool: { size: 8 },
    faults: [],
  });
});

describe('values', () => {
  test.each([
    ['12', 0, 12],
    [' 3,5 ', 0, 3.5],
    ['0,125', 0, 0.125],
    ['1e3', 0, 1000],
    ['007', '', '007'],
    ['TRUE', false, true],
    ['0', true, false],
    [1, false, true],
    ['-1.5', undefined, -1.5],
    ['2,5', undefined, 2.5],
    ['False', undefined, false],
    ['1e3', undefined, '1e3'],
    ['12345678901234567890', undefined, '12345678901234567890'],
    [' le\u0301ger ', undefined, 'léger'],
    ['[1, 2.5, 3]', [0, 0, 0], [1, 2.5, 3]],
  ])('%j over the default %j is %j', (value, base, wanted) => {
    expect(read({ 'a.v': value }, { v: base })).toMatchObject({ params: { v: wanted }, faults: [] });
  });

  test.each([
    ['1,000', 5],
    ['many', 5],
    ['', 5],
    ['yes', true],
    [3, [1, 2]],
    [3, { max: 1 }],
  ])('%j over the default %j is a problem, and the default stands', (value, base) => {
    const { params, faults } = read({ 'a.v': value }, { v: base });
    expect([params.v, faults.length]).toEqual([base, 1]);
  });

  test('x, y, z and w set an element of a list, with no axis swapped', () => {
    expect(read({ 'a.at.y': '2', 'a.at.W': 4 }, { at: [9, 9, 9, 9] }).params.at).toEqual([9, 2, 9, 4]);
    expect(read({ 'a.at.w': 4 }, { at: [9, 9, 9] }).faults).toEqual(['bad-key']);
  });

  test('merging leaves the defaults alone', () => {
    const defaults = { health: { max: 1, regen: [2] } };
    mergeData(defaults, { 'health.max': 5 }, fail).health.regen.push(3);
    expect(defaults).toEqual({ health: { max: 1, regen: [2] } });
  });
});

describe('keys', () => {
  test('spaces and the case of reserved words do not matter; names keep theirs', () => {
    expect(
      read({ '\ufeff ARCHETYPE ': ' Враг ', 'A. Health .Max': 1, 'POOL . Size': '4', 'Pool.PreWarm': '', INSTKEY: 7 }),
    ).toMatchObject({
      archetype: 'Враг',
      params: { Health: { Max: 1 } },
      pool: { size: 4 },
      prewarm: true,
      instKey: '7',
      faults: [],
    });
  });

  test('the object wins over its mesh data, for both exporters', () => {
    expect(
      readSpec(KEYS, '', [
        { instKey: 'mesh', collider: 1, prefab: 'p' },
        { customProps: { InstKey: 'object', Collider: 'false' } },
      ]),
    ).toEqual({ instKey: 'object', prefab: 'p' });
  });

  test.each(['[inst=rock] Rock', 'Rock [ INST = rock ].001'])('the name %j is a tag', (name) =>
    expect(read({}, {}, name).instKey).toBe('rock'),
  );

  test.each([
    [{ collider: '' }, true],
    [{ 'Physics.mass': 2 }, true],
    [{ rigidbody: 1, collision: 0 }, true],
    [{ collision: 'False' }, undefined],
  ])('%j makes collider %j', (props, wanted) => {
    expect(read(props).collider).toBe(wanted);
  });

  test('a flag may stand beside the parameters of its trait, in either order', () => {
    for (const order of [(entries) => entries, (entries) => entries.toReversed()]) {
      const traits = (flag) =>
        read(
          Object.fromEntries(
            order([
              ['t.burn', flag],
              ['t.burn.rate', 2],
            ]),
          ),
        );
      expect(traits('')).toMatchObject({ traits: { burn: { rate: 2 } }, faults: [] });
      expect(Boolean(traits(0).traits.burn)).toBe(false);
      expect(
        read(
          Object.fromEntries(
            order([
              ['a.health', 1],
              ['a.health.max', 2],
            ]),
          ),
        ),
      ).toMatchObject({ params: { health: { max: 2 } }, faults: ['key-conflict'] });
    }
  });

  test.each(['archtype', 'prefap', 'perfab', 'inst_key', 'pool.sizes', 'poolsize'])('%j is taken for a typo', (key) =>
    expect(read({ [key]: 'x' }).faults).toEqual(['unknown-key']),
  );
  test.each(['prefix', 'type', 'architect', 'pool', 'a', 'name', 'key'])('%j is left to the user', (key) =>
    expect(read({ [key]: 'x' }).faults).toEqual([]),
  );
  test('a key that is too deep is refused', () =>
    expect(read({ ['a' + '.b'.repeat(5000)]: 1 }).faults).toEqual(['limit']));
});

test('no properties can make the reader throw, or pollute a prototype', () => {
  const part = fc.oneof(
    fc.constantFrom(
      'a',
      't',
      'pool',
      'size',
      'prewarm',
      'prefab',
      'archetype',
      'x',
      'v',
      'list',
      '__proto__',
      'constructor',
      'prototype',
      'toString',
      'polluted',
      '',
      ' ',
    ),
    fc.string({ unit: 'grapheme' }),
  );
  const key = fc.array(part, { minLength: 1, maxLength: 5 }).map((parts) => parts.join('.'));
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 3 }),
    fc.dictionary(part, fc.dictionary(part, fc.integer())),
    fc.constantFrom('1,000', '[1,2]', 'true', ''),
  );
  const before = Object.getOwnPropertyNames(Object.prototype);
  fc.assert(
    fc.property(fc.dictionary(key, value), fc.string(), (props, name) => {
      const { params } = read(props, { v: 1, list: [1, 2], x: { v: true } }, name);
      expect(Object.getPrototypeOf(params)).toBe(Object.prototype);
      expect(Object.keys(params)).not.toContain('constructor');
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect([Object.getOwnPropertyNames(Object.prototype), Object.keys(Object.prototype.toString)]).toEqual([before, []]);
});
