/**
 * Version 1 of a packed save, from the inside. The JSON is a list: the decimals of the positions, the save's other top-level
 * keys, and a table of distinct values. The numbers are columns, each with one number for each entity.
 */
import { type Data, isData } from '../../common/data.js';
import { fail } from '../../common/errors.js';
import { FORMAT, type SavedEntity } from '../saving/index.js';
import { damaged, fromText, toText } from './bytes.js';

/** Archetype, parameters, traits, all other fields, the distance to the parent entity, the turn, and x, y and z. */
const COLUMNS = 9;
/** A turn about the up axis is a whole number of these parts of a circle. Any other rotation is among the other fields. */
const TURNS = 14_400;
const MOST_ENTITIES = 5000;
/** Entities share the table's values, so a short link could stand for a huge save. */
const MOST_UNPACKED = 4_000_000;

const rounded = (value: number, decimals: number) => Math.round(value * 10 ** decimals) / 10 ** decimals + 0;

/** Positions are kept to a millimetre, and more finely in a design that is smaller than a metre. */
function decimalsFor(entities: SavedEntity[]): number {
  const values = entities.flatMap(({ position }) => position);
  const extent = values.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-4);
  const finest = Math.max(3, 3 - Math.floor(Math.log10(extent)));
  let decimals = 0;
  while (decimals < finest && values.some((value) => Math.abs(rounded(value, decimals) - value) > 0.1 ** (finest + 1)))
    decimals++;
  return decimals;
}

export function pack(entities: SavedEntity[], sections: Data): string {
  if (entities.length > MOST_ENTITIES)
    fail('limit', `A link holds up to ${MOST_ENTITIES} entities. Store the save instead.`);
  const table = new Map<string, number>();
  const indexOf = (value: unknown) => {
    const json = JSON.stringify(value);
    return table.get(json) ?? table.set(json, table.size).size - 1;
  };
  const decimals = decimalsFor(entities);
  const rows = entities.map(
    ({ archetype, params, traits, parent, position, quaternion, scale, visible, ...others }, index) => {
      const [x, y, z, w] = quaternion as [number, number, number, number];
      const isUpright = Math.abs(x) + Math.abs(z) < 1e-5;
      const { entity: parentIndex = index, ...named } = parent ?? {};
      const rest = {
        ...others,
        parent: parent && ((named.object ?? named.part) === undefined ? undefined : named),
        quaternion: isUpright ? undefined : quaternion.map((value) => rounded(value, 5)),
        scale: scale.every((value) => Math.abs(value - 1) < 1e-5)
          ? undefined
          : scale.map((value) => Number(value.toPrecision(5))),
        visible: visible ? undefined : false,
      };
      const turn = isUpright ? (Math.round((Math.atan2(y, w) / Math.PI) * TURNS) + TURNS) % TURNS : 0;
      const steps = position.map((value) => Math.round(value * 10 ** decimals));
      const signless = steps.map((step) => (step < 0 ? -2 * step - 1 : 2 * step));
      return [...[archetype, params, traits, rest].map(indexOf), index - parentIndex, turn, ...signless];
    },
  );
  const numbers = Array.from({ length: COLUMNS }, (_, column) => rows.map((row) => row[column]!)).flat();
  return toText([decimals, sections, [...table.keys()].map((json) => JSON.parse(json) as unknown)], numbers);
}

/** Gives a save whose fields have not been checked. */
export function unpack(text: string): Data {
  const { json, numbers } = fromText(text);
  const [decimals, sections, table] = (Array.isArray(json) ? json : []) as unknown[];
  const count = numbers.length / COLUMNS;
  if (typeof decimals !== 'number' || !isData(sections) || !Array.isArray(table) || !Number.isInteger(count)) damaged();
  const sizes = table.map((value) => JSON.stringify(value).length);
  const size = numbers.slice(0, 4 * count).reduce((sum, index) => sum + (sizes[index] ?? damaged()), 0);
  if (count > MOST_ENTITIES || size > MOST_UNPACKED) fail('limit', 'The link unpacks to more than a link may hold.');

  const entities = Array.from({ length: count }, (_, index) => {
    const row = Array.from({ length: COLUMNS }, (__, column) => numbers[column * count + index]!);
    const [archetype, params, traits, rest] = row.slice(0, 4).map((at) => table[at] as Data);
    const [toParent, turn, ...signless] = row.slice(4) as [number, number, ...number[]];
    const half = (turn / TURNS) * Math.PI;
    return {
      quaternion: [0, Math.sin(half), 0, Math.cos(half)],
      scale: [1, 1, 1],
      visible: true,
      ...rest,
      archetype,
      params,
      traits,
      parent:
        rest?.parent === null ? null : { ...(rest?.parent as Data), ...(toParent && { entity: index - toParent }) },
      position: signless.map((number) => (number % 2 ? -(number + 1) / 2 : number / 2) / 10 ** decimals),
    };
  });
  return { ...sections, format: FORMAT, version: 3, entities };
}
