/** The table of instances that the Blender add-on writes into an export. docs/blender.md has the format. */
import { checkName, isData } from '../../common/data.js';
import { fail, messageOf, PrefabError } from '../../common/errors.js';
import { checkCount, LIMITS } from '../../common/limits.js';
import type { Engine } from '../../engine/types.js';
import { checkLod, type Lod } from '../detail/index.js';
import { fromMatrices } from '../fields/index.js';
import type { Copies } from './spread.js';

const VERSION = 1;
/** How many floats a row has. */
const LAYOUTS = { trs: 10, affine: 12 };

export interface TableField extends Copies {
  name: string;
  archetypes: string[];
  lod: Lod | undefined;
}

export interface InstanceTable {
  fields: TableField[];
  /** The names of objects that the viewport shows only through their instances. */
  hidden: string[];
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
): TableField {
  const parts = groups.map(({ archetype, layout, rows }) => {
    const size = LAYOUTS[layout as keyof typeof LAYOUTS];
    const floats = floatsOf(rows!);
    if (!Number.isInteger(floats.length / size) || !floats.every(Number.isFinite))
      throw new Error('a row is not whole');
    return { archetype: checkName('An archetype', archetype), size, floats };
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
  let id = 0;
  for (const { archetype, size, floats } of parts) {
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
  };
}

export function readTable(v3d: Engine, text: string): InstanceTable {
  try {
    const table: unknown = JSON.parse(text);
    if (!isData(table) || !Number.isInteger(table.version)) throw new Error('it has no version');
    if (table.version !== VERSION)
      fail(
        'bad-value',
        `Its table of instances has version ${table.version}, and this release reads up to ${VERSION}. Update verge3d-prefab.`,
      );
    const { fields, hidden } = table as { fields: Parameters<typeof readField>[1][]; hidden: unknown[] };
    return { fields: fields.map((field) => readField(v3d, field)), hidden: hidden.map(String) };
  } catch (error) {
    if (error instanceof PrefabError) throw error;
    fail('bad-value', `Its table of instances is damaged (${messageOf(error)}). Export the scene again.`);
  }
}
