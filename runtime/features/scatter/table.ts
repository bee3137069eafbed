/** The table of instances that the Blender add-on writes into an export. docs/formats.md has the format. */
import { checkName, isData } from '../../common/data.js';
import { fail, messageOf, PrefabError } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import type { Engine } from '../../engine/types.js';
import { checkLod, type Lod } from '../detail/index.js';
import { fromMatrices } from '../fields/index.js';
import type { CopyColors } from './colors.js';
import type { Copies } from './spread.js';

const VERSION = 2;
/** How many floats a row has. */
const LAYOUTS = { trs: 10, affine: 12 };

export interface TableField extends Copies {
  name: string;
  archetypes: string[];
  lod: Lod | undefined;
  colors: CopyColors | undefined;
}

export interface InstanceTable {
  fields: TableField[];
  /** The names of objects that the viewport does not show, such as the sources of instances. */
  hidden: string[];
  /** The names of placed collections. Their members are shown, although they have the names of hidden sources. */
  placed: string[];
  /** The object that the fields belong to. A table of version 1 names none. */
  instancer: string | undefined;
  /** Whether the instancer shows only through its instances. */
  undrawn: boolean;
}

function floatsOf(base64: string): Float32Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

function readField(
  v3d: Engine,
  { name, lod, groups }: { name: unknown; lod?: unknown; groups: Record<string, string>[] },
  colorsAre: unknown,
): TableField {
  const parts = groups.map(({ archetype, layout, rows, colors }) => {
    const size = LAYOUTS[layout as keyof typeof LAYOUTS];
    const floats = floatsOf(rows!);
    if (!Number.isInteger(floats.length / size) || !floats.every(Number.isFinite))
      throw new Error('a row is not whole');
    const rgba = colors === undefined ? undefined : floatsOf(colors);
    if (rgba && (rgba.length !== (4 * floats.length) / size || !rgba.every(Number.isFinite)))
      throw new Error('a colour is missing');
    return { archetype: checkName('An archetype', archetype), size, floats, rgba };
  });
  const count = checkCount(
    'The number of instances',
    parts.reduce((sum, { floats, size }) => sum + floats.length / size, 0),
    LIMITS.instances,
  );
  const archetypes = [...new Set(parts.map(({ archetype }) => archetype))];
  const matrices = new Float32Array(count * 16);
  const kinds = new Uint16Array(count);
  const { position, quaternion, scale, matrix } = new v3d.Object3D();
  const values = parts.some(({ rgba }) => rgba) ? new Float32Array(count * 4).fill(NaN) : undefined;
  let id = 0;
  for (const { archetype, size, floats, rgba } of parts) {
    if (rgba) values!.set(rgba, id * 4);
    kinds.fill(archetypes.indexOf(archetype), id, id + floats.length / size);
    for (let at = 0; at < floats.length; at += size) {
      if (size === LAYOUTS.trs)
        matrix.compose(
          position.fromArray(floats, at),
          quaternion.fromArray(floats, at + 3),
          scale.fromArray(floats, at + 7),
        );
      else for (let i = 0; i < size; i++) matrix.elements[i + Math.floor(i / 3)] = floats[at + i]!;
      matrices.set(matrix.elements, id++ * 16);
    }
  }
  return {
    name: checkName('A name', name),
    archetypes,
    transforms: fromMatrices(matrices),
    kinds,
    lod: lod == null ? undefined : checkLod('lod', lod),
    colors: values && { values, areTints: colorsAre === 'tint' },
  };
}

export function readTable(v3d: Engine, text: string): InstanceTable {
  try {
    const table: unknown = JSON.parse(text);
    if (!isData(table) || !Number.isInteger(table.version)) throw new Error('it has no version');
    if (table.version !== 1 && table.version !== VERSION)
      fail(
        'bad-value',
        `Its table of instances has version ${table.version}, and this release reads up to ${VERSION}. Update verge3d-prefab.`,
      );
    const { fields, hidden = [], placed = [] } = table as Record<string, unknown[]>;
    return {
      fields: (fields as Parameters<typeof readField>[1][]).map((field) => readField(v3d, field, table.colorsAre)),
      hidden: hidden.map(String),
      placed: placed.map(String),
      instancer: typeof table.instancer === 'string' ? table.instancer : undefined,
      undrawn: table.undrawn === true,
    };
  } catch (error) {
    if (error instanceof PrefabError) throw error;
    fail('bad-value', `Its table of instances is damaged (${messageOf(error)}). Export the scene again.`);
  }
}
