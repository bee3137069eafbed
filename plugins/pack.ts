/** Writes a plugin's files from its definitions. */
import type { Puzzle } from '../puzzles/definition.js';
import type { BlockSpec } from './editor/block.js';
import { escapeXml, literal } from './literal.js';
import { type Plugin, puzzlesOf, sectionsOf, sentenceOf } from './toolboxes.js';

/** Bundled scripts, each of which declares the variable `bundle`. */
export interface Bundles {
  runtime: string;
  block: string;
  names: string;
  decoder(file: string): Uint8Array;
}

/** The editor parses these files as HTML, so no tag closes itself. */
function blockXml(plugin: Plugin, { type, inputs, init }: Puzzle): string {
  const values = inputs.map((input) => {
    if (input.kind !== 'value' || !input.shadow) return '';
    const fields = Object.entries(input.shadow.fields ?? {}).map(
      ([name, value]) => `<field name="${name}">${escapeXml(String(value))}</field>`,
    );
    // The editor adds the folder's name to a plugin's own types.
    const shadowType = input.shadow.type.replace(`${plugin.name}/`, '');
    return `<value name="${input.name}"><shadow type="${shadowType}">${fields.join('')}</shadow></value>`;
  });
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

/** The notes on a puzzle's inputs, for the help page and the reference. */
export function notesOf({ inputs }: Puzzle): string[] {
  return inputs.flatMap((input) => (input.kind === 'value' && input.about ? [`${input.label}: ${input.about}.`] : []));
}

/** It ships inside the plugin, so that help works offline and matches the installed version. */
function helpPage(plugin: Plugin): string {
  const entry = (puzzle: Puzzle) =>
    `<section id="${puzzle.type}"><h3>${escapeXml(sentenceOf(puzzle))}</h3>${[puzzle.tooltip, ...notesOf(puzzle)].map((text) => `<p>${escapeXml(text)}</p>`).join('')}</section>`;
  const style = `body{max-width:44em;margin:2em auto;padding:0 1em;font:16px/1.5 system-ui,sans-serif}h3{color:${plugin.colour}}section{padding:1px 1em}:target{background:#fff6d6}`;
  const sections = sectionsOf(plugin).map(([name, puzzles]) => `<h2>${name}</h2>\n${puzzles.map(entry).join('\n')}`);
  return `<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>${plugin.label} puzzles</title><style>${style}</style>\n${sections.join('\n')}\n</html>\n`;
}

/** The plugin's files by name. */
export function packPlugin(plugin: Plugin, bundles: Bundles): Record<string, string> {
  const blocks = puzzlesOf(plugin).map(
    (puzzle) => [`${puzzle.type}.block`, blockFile(plugin, puzzle, bundles)] as const,
  );
  return {
    'init.plug': initPlug(plugin, bundles.runtime),
    'help.html': helpPage(plugin),
    ...Object.fromEntries(blocks),
  };
}
