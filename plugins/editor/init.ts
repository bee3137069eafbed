/** Runs in the editor, inside `init.plug`: writes the code that comes before any puzzle's. */
import { type PluginCode, withImports } from '../chunks.js';
import { literal } from '../literal.js';
import { findInUse } from './features-in-use.js';
import { keepFresh } from './fresh-code.js';

/** Both variables are declared by the editor's own code, further down in the logic. */
const LOGIC =
  "{ globals: function() { return typeof _pGlob === 'undefined' ? null : _pGlob; }, " +
  "api: function() { return typeof PL === 'undefined' ? undefined : PL; } }";

function writeCode(plugin: PluginCode): string {
  const { features: used, needsSimplifier } = findInUse(plugin.needs);
  const files = needsSimplifier ? plugin.simplifier : {};
  const features = Object.entries(plugin.features).filter(
    ([name]) => !used || used.has(name) || plugin.always.includes(name),
  );
  const numbers = withImports(plugin.chunks, [plugin.entry, ...features.map(([, number]) => number)]);
  const runChunk = (number: number) => {
    const { code, imports } = plugin.chunks[number]!;
    return `chunks[${number}] = chunks[${number}] || (${code})(${imports.map((each) => `chunks[${each}]`).join(', ')});`;
  };
  const list = features.map(([name, number]) => `chunks[${number}].${name}`).join(', ');
  return [
    `var ${plugin.variable} = (function() {`,
    `var key = Symbol.for(${literal(`verge3d-prefab ${plugin.buildId}`)});`,
    'var chunks = globalThis[key] = globalThis[key] || [];',
    ...numbers.map(runChunk),
    `return chunks[${plugin.entry}].start(v3d, ${LOGIC}, [${list}], ${literal(files)});`,
    '})();\n',
  ].join('\n');
}

export function code(plugin: PluginCode): string {
  return keepFresh(() => writeCode(plugin));
}
