import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { refuse, toNames, toText } from '../glue/values.js';
import { archetype, branch, choice, anyTrait, parameter, text } from '../inputs.js';

interface Product {
  name: string;
  file: string;
  defaults?: Record<string, unknown>;
}

const productOf = (file: string): Product => ({ name: file.replace(/^.*\/|\.(glb|gltf)\b.*$/gi, ''), file });

/** A table's row has a file, and perhaps a name. Its other columns are parameters. */
function productsIn(value: unknown): Product[] {
  if (Array.isArray(value)) return value.flatMap(productsIn);
  if (typeof value !== 'object' || !value) return toNames(value).map(productOf);
  const { file, name, ...defaults } = value as Record<string, unknown>;
  if (file !== undefined)
    return toText(file) ? [{ ...productOf(toText(file)), ...(toText(name) && { name: toText(name) }), defaults }] : [];
  return Object.entries(value).map(([key, each]) => ({
    name: key,
    file: toText(each) || refuse('bad-value', `The product ${JSON.stringify(key)} has no file. Give it one as text.`),
  }));
}

const percents = new WeakMap<Context, number>();
const ARCHETYPES = {
  check: ['String', 'Array'] as ['String', 'Array'],
  about: 'An archetype, or a list of them',
  fits: 'one or a list',
};
const archetypesIn = (value: unknown) => [value].flat().map(toText).filter(Boolean);

export const catalogue = [
  puzzle({
    type: 'registerFiles',
    needs: ['catalogue'],
    tooltip:
      'Makes an archetype of each file, and fetches none yet. An archetype is named as its file is, without the ending. A file is fetched when a puzzle or a marker first needs it.',
    init: true,
    stacked: true,
    inputs: [
      {
        ...text('FILES', 'register product files', 'chair.glb, table.glb'),
        check: ['String', 'Array', 'Dictionary'],
        about:
          'Text with commas, a list, a dictionary of names and files, or a list of dictionaries with the keys file, name and any parameters',
      },
      text('FOLDER', 'in folder', 'products'),
    ],
    run({ root }, { FILES, FOLDER }) {
      const folder = toText(FOLDER).replace(/[^/]$/, '$&/');
      for (const { name, file, defaults } of productsIn(FILES))
        root.register(name, { file: /^(\/|[a-z][\w+.-]+:)/i.test(file) ? file : folder + file, defaults });
    },
  }),
  puzzle({
    type: 'loadArchetypes',
    needs: ['catalogue'],
    tooltip:
      'Fetches the files of archetypes ahead of their use. If one cannot be loaded, that is listed as a problem, and the puzzle can be run again.',
    inputs: [
      { ...archetype('load archetype'), ...ARCHETYPES },
      branch('PROGRESS', 'meanwhile'),
      branch('THEN', 'then'),
      branch('FAILED', 'if it fails'),
    ],
    run(c, { ARCHETYPE, PROGRESS, THEN, FAILED }) {
      const onProgress = (percent: number) => {
        percents.set(c, percent);
        c.call(PROGRESS);
      };
      const loading = c.prefab.load(archetypesIn(ARCHETYPE), { onProgress });
      c.after(loading, () => c.call(THEN));
      loading.catch(() => c.call(FAILED));
    },
  }),
  puzzle({
    type: 'percentLoaded',
    title: 'percent of archetypes loaded',
    tooltip: 'From 0 to 100. Use it in "meanwhile" of "load archetype".',
    gives: 'Number',
    inputs: [],
    run: (c) => Math.round(percents.get(c) ?? 0),
  }),
  puzzle({
    type: 'isLoaded',
    heading: 'archetype is loaded',
    needs: ['catalogue'],
    tooltip: 'Whether an archetype can spawn without waiting for its file.',
    gives: 'Boolean',
    inputs: [archetype('is loaded: archetype')],
    run: (c, { ARCHETYPE }) => toText(ARCHETYPE) !== '' && c.prefab.isLoaded(toText(ARCHETYPE)),
  }),
  puzzle({
    type: 'unloadArchetypes',
    needs: ['catalogue'],
    tooltip:
      'Releases the entities of an archetype that came from a file, and frees its memory. It is fetched again when it is next needed.',
    inputs: [{ ...archetype('unload archetype'), ...ARCHETYPES }],
    run(c, { ARCHETYPE }) {
      for (const name of archetypesIn(ARCHETYPE))
        if (!c.prefab.unload(name) && !Object.hasOwn(c.prefab.archetypeFiles(), name))
          refuse(
            'bad-argument',
            `${JSON.stringify(name)} is not in a file of its own, so it cannot be unloaded. Use "release all".`,
          );
    },
  }),
  puzzle({
    type: 'billOfMaterials',
    heading: 'bill of materials',
    needs: ['tally'],
    tooltip:
      'Counts the live entities by archetype. The list has a dictionary for each line, with the keys archetype, count, total and the chosen parameters. The CSV text is safe to open in a spreadsheet.',
    gives: 'any',
    stacked: true,
    inputs: [
      choice('AS', 'bill of materials as', [
        ['a list', 'list'],
        ['CSV text', 'csv'],
        ['its total', 'total'],
      ]),
      anyTrait('of those with'),
      {
        ...parameter('a line for each'),
        name: 'BY',
        check: ['String', 'Array'],
        about: 'A parameter, a list of them, or text with commas',
      },
      { ...parameter('adding up'), name: 'SUM' },
    ],
    run(c, { AS, TRAIT, BY, SUM }) {
      const options = { by: toNames(BY), sum: toText(SUM) || undefined, with: toNames(TRAIT) };
      if (AS === 'csv') return c.prefab.tallyCsv(options);
      const lines = c.prefab.tally(options);
      if (AS === 'list') return lines.map(({ params, ...line }) => ({ ...params, ...line }));
      return Number(lines.reduce((sum, line) => sum + (options.sum ? line.total : line.count), 0).toPrecision(14));
    },
  }),
];
