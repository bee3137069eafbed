import { expect, test } from 'vitest';
import { evaluate } from '../../.build/runtime/engine/shaders/preprocessor.js';
import { countAttributes, countVaryings } from '../../.build/runtime/engine/shaders/shader-inputs.js';

test.each([
  ['1 + 2 * 3', 7],
  ['(1 + 2) * 3 == 9', 1],
  ['defined(LIGHTS) && !defined SHADOWS', 1],
  ['TWICE > 5 || UNKNOWN', 1],
  ['LIGHTS - 4 >= 0', 0],
])('the preprocessor takes %s for %i', (expression, value) => {
  const macros = new Map(Object.entries({ LIGHTS: '3', TWICE: '(LIGHTS * 2)' }));
  expect(evaluate(expression, macros)).toBe(value);
});

test('only the attributes that are compiled and read count, and a matrix counts as its columns', () => {
  const shader = `#define USE_INSTANCING
    attribute vec3 position;
    attribute vec2 unread; // unread
    varying vec3 vOut;
    #if defined(USE_SKINNING)
      #ifdef USE_INSTANCING
      attribute vec4 skin;
      #endif
    #elif defined(USE_INSTANCING)
      attribute mat4 instanceMatrix;
    #else
      attribute vec4 other;
    #endif
    void main() { vOut = (instanceMatrix * vec4(position, 1.)).xyz + skin.xyz + other.xyz; }`;
  expect(countAttributes(shader)).toBe(5);
});

test.each([
  [['vec4 a[COUNT]'], 3],
  [['vec3 a', 'float b'], 1],
  [['highp vec2 a', 'vec2 b', 'vec2 c', 'float d', 'float e'], 2],
  [['vec4 a', 'float b'], 2],
])('the varyings %j take %i vectors', (declarations, vectors) => {
  const lines = declarations.map((each) => `varying ${each};`).join('\n');
  expect(countVaryings(`#define COUNT 3\n${lines}\nvoid main() { use(a, b, c, d, e); }`)).toBe(vectors);
});
