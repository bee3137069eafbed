/** Writes a plugin's files from its definitions. */
import type { Puzzle, Shadow } from '../puzzles/definition.js';
import { ALL_FEATURES } from '../runtime/all-features.js';
import { type Chunk, type PluginCode, withImports } from './chunks.js';
import type { BlockSpec } from './editor/block.js';
import { escapeXml, literal } from './literal.js';
import { type Plugin, PLUGINS, puzzlesOf } from './toolboxes.js';

/** What the build has made of the source. */
export interface Bundles {
  /** The code for the saved logic. `entries` has the chunk of each plugin and of each feature, by name. */
  saved: { buildId: string; chunks: Chunk[]; entries: Record<string, number> };
  /** Scripts for the editor, each of which declares the variable `bundle`. */
  init: string;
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

function dataUrlsOf(files: readonly string[], { decoder }: Bundles): Record<string, string> {
  const urlOf = (file: string) =>
    `data:application/octet-stream;base64,${Buffer.from(decoder(file)).toString('base64')}`;
  return Object.fromEntries(files.map((file) => [file, urlOf(file)]));
}

function codeOf({ name, variable, always }: Plugin, bundles: Bundles): PluginCode {
  const { buildId, chunks, entries } = bundles.saved;
  const features = Object.fromEntries(ALL_FEATURES.map((feature) => [feature.name, entries[feature.name]!]));
  const entry = entries[name]!;
  const numbers = withImports(chunks, [entry, ...Object.values(features)]);
  const needs = PLUGINS.flatMap((plugin) =>
    puzzlesOf(plugin).map(({ type, needs, needsIf }) => [`${plugin.name}/${type}`, { needs, needsIf }] as const),
  );
  return {
    variable,
    buildId,
    chunks: Object.fromEntries(numbers.map((number) => [number, chunks[number]!])),
    entry,
    features,
    simplifier: dataUrlsOf(name === 'Prefab' ? ['simplifier.js'] : [], bundles),
    always,
    needs: Object.fromEntries(needs),
  };
}

function initPlug(plugin: Plugin, bundles: Bundles): string {
  const { label, colour, top, categories } = plugin;
  const blocks = (puzzles: Puzzle[]) => puzzles.map((puzzle) => blockXml(plugin, puzzle)).join('\n');
  const nested = categories.map(
    ([name, puzzles]) => `<category name="${name}" colour="${colour}">\n${blocks(puzzles)}\n</category>`,
  );
  return [
    `<category name="${label}" color="${colour}">`,
    blocks(top),
    ...nested,
    '</category>',
    '<script>',
    'function code() {',
    `  return ${evaluated(bundles.init)}.code(${literal(codeOf(plugin, bundles))});`,
    '}',
    '</script>\n',
  ].join('\n');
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
    files: dataUrlsOf(carried, bundles),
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
    'init.plug': initPlug(plugin, bundles),
    ...Object.fromEntries(blocks),
  };
}
