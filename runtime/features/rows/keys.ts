/** The `row.*` keys of a curve, or of the empty at which a straight row begins. */
import { fail } from '../../common/errors.js';
import { readFlag, readNumber } from '../../common/text.js';
import type { KeyDefinition } from '../../core/markers/keys.js';
import { readName } from '../../core/markers/spec.js';
import type { Object3D } from '../../engine/types.js';
import type { RowOptions } from './options.js';

type RowKeys = Partial<Record<'of' | 'to' | 'count' | 'spacing' | 'fit' | 'turn', unknown>>;

declare module '../../core/markers/keys.js' {
  interface Spec {
    /** As they were typed. They mean something only beside `row.of`, as a scene may have a `row.count` of its own. */
    row?: RowKeys;
  }
}

export const ROW_KEY: KeyDefinition = {
  name: 'row',
  isKeptOnCopies: true,
  claims: (words) => /^(of|to|count|spacing|fit|turn)$/i.test(words.join('.')),
  read(spec, { option, value }) {
    spec.row = { ...spec.row, [option!.toLowerCase()]: value };
  },
};

/** The panel writes 0 and empty text for what is not in use. */
export function readRowKeys(object: Object3D, keys: RowKeys): { archetype: string; options: RowOptions } {
  const numberOf = (option: 'count' | 'spacing') => {
    const value = keys[option];
    return ((typeof value === 'string' && value.trim() ? readNumber(value, `row.${option}`, fail) : value) ||
      undefined) as number;
  };
  const shape = keys.to ? { from: object, to: readName('row.to', keys.to) } : { along: object };
  const options = {
    ...shape,
    count: numberOf('count'),
    spacing: numberOf('spacing'),
    fit: readFlag(keys.fit),
    turn: readFlag(keys.turn),
  };
  return { archetype: readName('row.of', keys.of), options };
}
