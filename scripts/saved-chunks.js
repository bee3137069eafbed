/** A Rollup plugin that turns ES chunks into functions, as saved logic is one plain script. See plugins/chunks.ts. */
import { createHash } from 'node:crypto';
import { minify } from './minify.js';

/** Imports become arguments, and exports the returned object. Both are copied once, so no module may export a `let`. */
function toFunction({ fileName, code }, program) {
  const imports = [];
  const parameters = [];
  const exported = [];
  const body = [];
  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') {
      imports.push(node.source.value.replace('./', ''));
      parameters.push(`{${node.specifiers.map(({ imported, local }) => `${imported.name}: ${local.name}`)}}`);
    } else if (node.type === 'ExportNamedDeclaration' && node.source) {
      const module = `$module${imports.length}`;
      imports.push(node.source.value.replace('./', ''));
      parameters.push(module);
      exported.push(...node.specifiers.map((each) => `${each.exported.name}: ${module}.${each.local.name}`));
    } else if (node.type === 'ExportNamedDeclaration') {
      exported.push(...node.specifiers.map((each) => `${each.exported.name}: ${each.local.name}`));
    } else body.push(code.slice(node.start, node.end));
  }
  // A function with destructured parameters cannot declare itself strict, so it reads `arguments`.
  const source = `chunk = function() { 'use strict'; const [${parameters}] = arguments;\n${body.join('\n')}\nreturn {${exported}}; }`;
  return { imports, code: minify(fileName, source).replace(/^chunk=|;$/g, '') };
}

export function savedChunks(outputFile) {
  return {
    name: 'saved-chunks',
    generateBundle(_options, bundle) {
      const chunks = [];
      const numbers = new Map();
      const numberOf = (fileName) => {
        if (!numbers.has(fileName)) {
          const { imports, code } = toFunction(bundle[fileName], this.parse(bundle[fileName].code));
          const chunk = { imports: imports.map(numberOf), code };
          numbers.set(fileName, chunks.push(chunk) - 1);
        }
        return numbers.get(fileName);
      };
      const entryChunks = Object.values(bundle).filter(({ isEntry }) => isEntry);
      const entries = Object.fromEntries(entryChunks.map(({ name, fileName }) => [name, numberOf(fileName)]));
      const buildId = createHash('sha256').update(JSON.stringify(chunks)).digest('hex').slice(0, 12);
      this.emitFile({ type: 'asset', fileName: outputFile, source: JSON.stringify({ buildId, chunks, entries }) });
    },
  };
}
