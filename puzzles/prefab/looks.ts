import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { refuse, toNumber, toText } from '../glue/values.js';
import { entity, names, number, text } from '../inputs.js';

/** A part stands for itself here. The hidden templates among a group's members are passed over. */
function copiesOf(c: Context, selector: unknown) {
  return c.objects(selector).filter((each) => typeof selector === 'string' || c.prefab.standsFor(each) === undefined);
}

export const looks = [
  puzzle({
    type: 'tint',
    needs: ['tint'],
    tooltip:
      'Multiplies the colour of one entity, part or instanced object, with any material. It stays instanced and clickable. Light materials show a tint best.',
    inputs: [
      entity('tint'),
      {
        ...text('COLOR', 'with', '#ff8800', 'A CSS colour, or a list of red, green and blue. Empty for none'),
        check: ['String', 'Color', 'Array'],
      },
      number('OPACITY', 'opacity', 1, 'From 0 to 1. It shows on materials with hashed or blended alpha'),
    ],
    run(c, { OBJECT, COLOR, OPACITY }) {
      for (const each of copiesOf(c, OBJECT)) {
        // A scene object outlasts the run.
        if (!c.prefab.entityOf(each))
          c.keepOnce(each, 'tint', () => {
            const before = c.prefab.getTrait(each, 'tint');
            return () => (before === undefined ? c.prefab.tint(each, null) : c.prefab.addTrait(each, 'tint', before));
          });
        c.prefab.tint(each, (Array.isArray(COLOR) ? (COLOR as number[]) : toText(COLOR)) || null, {
          opacity: toNumber(OPACITY, 'The opacity'),
        });
      }
    },
  }),
  puzzle({
    type: 'ownMaterials',
    heading: 'give own materials',
    needs: ['tint'],
    tooltip:
      'Gives one entity materials of its own until it is released, so that the stock material puzzles can change it alone. It costs a draw call; for a colour, use "tint".',
    inputs: [entity('give own materials to')],
    run: (c, { OBJECT }) => copiesOf(c, OBJECT).forEach((each) => c.prefab.ownMaterials(each)),
  }),
  puzzle({
    type: 'ownMaterial',
    heading: 'own material of an entity',
    needs: ['tint'],
    tooltip:
      "One entity's own copy of a material, for the stock material puzzles. The entity gets its own materials if it has none yet.",
    gives: 'Material',
    // The stock material puzzles list the colours and values of the material in a field of this name.
    inputs: [{ ...names('materials', 'the first', 'own material'), name: 'FIELDNAME' }, entity('of')],
    run(c, { FIELDNAME: NAME, OBJECT }) {
      const object = c.object(OBJECT);
      if (!object) return '';
      const all = c.prefab.ownMaterials(object).map(({ name }) => name);
      const shared = all.map((name) => toText(name.replace(/#\d+$/, '')));
      return (
        all[NAME ? shared.indexOf(toText(NAME)) : 0] ??
        refuse(
          'unknown-object',
          `${object.name} has no material ${JSON.stringify(NAME)}. It has: ${shared.join(', ') || 'none'}.`,
        )
      );
    },
  }),
];
