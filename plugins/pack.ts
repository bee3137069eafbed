/** Writes a plugin's files from its definitions. */
import type { Puzzle, Shadow } from '../puzzles/definition.js';
import type { BlockSpec } from './editor/block.js';
import { escapeXml, literal } from './literal.js';
import { type Plugin, puzzlesOf } from './toolboxes.js';

/** Bundled scripts, each of which declares the variable `bundle`. */
export interface Bundles {
  runtime: string;
  block: string;
  names: string;
  decoder(file: string): Uint8Array;
}

/** The editor parses these files as HTML, so no tag closes itself. */
function socketXml(plugin: Plugin, name: string, { type, fields = {}, inputs = {} }: Shadow): string {
  const inner = [
    ...Object.entries(fields).map(([key, value]) => `<field name="${key}">${escapeXml(String(value))}</field>`),
    ...Object.entries(inputs).map(([key, shadow]) => socketXml(plugin, key, shadow)),
  ];
  // The editor adds the folder's name to a plugin's own types.
  return `<value name="${name}"><shadow type="${type.replace(`${plugin.name}/`, '')}">${inner.join('')}</shadow></value>`;
}

function blockXml(plugin: Plugin, { type, inputs, init }: Puzzle): string {
  const values = inputs.map((input) =>
    input.kind === 'value' && input.shadow ? socketXml(plugin, input.name, input.shadow) : '',
  );
  return `<block type="${type}"${init ? ' allow-init="true"' : ''}>${values.join('')}</block>`;
}

function initPlug(plugin: Plugin, runtime: string): string {
  const { label, colour, variable, top, categories } = plugin;
  const blocks = (puzzles: Puzzle[]) => puzzles.map((puzzle) => blockXml(plugin, puzzle)).join('\n');
  const nested = categories.map(
    ([name, puzzles]) => `<category name="${name}" colour="${colour}">\n${blocks(puzzles)}\n</category>`,
  );
  const logic =
    "{ globals: function() { return typeof _pGlob === 'undefined' ? null : _pGlob; }, " +
    "api: function() { return typeof PL === 'undefined' ? undefined : PL; } }";
  const code = `var ${variable} = (function() {\n${runtime}\nreturn bundle;\n})().start(v3d, ${logic});\n`;
  return `<category name="${label}" color="${colour}">\n${[blocks(top), ...nested].join('\n')}\n</category>\n<script>\nfunction code() {\n  return ${literal(code)};\n}\n</script>\n`;
}

/** As text, since a minifier may write "<!--" or "</script" in many ways that all mean code. */
function evaluated(bundle: string): string {
  return `new Function(${literal(`${bundle}\nreturn bundle;`)})()`;
}

function blockFile(plugin: Plugin, puzzle: Puzzle, bundles: Bundles): string {
  const carried = puzzle.inputs.flatMap((input) => (input.kind === 'checkbox' ? (input.carries ?? []) : []));
  const spec: BlockSpec = {
    puzzle,
    variable: plugin.variable,
    colour: plugin.colour,
    help: `/puzzles/plugins/${plugin.name}/help.html#${puzzle.type}`,
    files: Object.fromEntries(
      carried.map((file) => [
        file,
        `data:application/octet-stream;base64,${Buffer.from(bundles.decoder(file)).toString('base64')}`,
      ]),
    ),
  };
  const hasNames = puzzle.inputs.some(({ kind }) => kind === 'names');
  return [
    '<script>',
    `var spec = ${literal(spec)};`,
    `var kit = ${evaluated(bundles.block)};`,
    `var namesField = ${hasNames ? `${evaluated(bundles.names)}.namesField` : 'undefined'};`,
    'function template(block) { kit.template(spec, block, namesField); }',
    'function code(block) { return kit.code(spec, block); }',
    '</script>\n',
  ].join('\n');
}

/** The plugin's files by name. */
export function packPlugin(plugin: Plugin, bundles: Bundles): Record<string, string> {
  const blocks = puzzlesOf(plugin).map(
    (puzzle) => [`${puzzle.type}.block`, blockFile(plugin, puzzle, bundles)] as const,
  );
  return {
    'init.plug': initPlug(plugin, bundles.runtime),
    ...Object.fromEntries(blocks),
  };
}
