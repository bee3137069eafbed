import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { readPath, refuse, toText } from '../glue/values.js';
import { anything, entity, names, text, trait } from '../inputs.js';
import { adjustMotion } from './motion.js';

export const traits = [
  puzzle({
    type: 'hasTrait',
    heading: 'entity has trait',
    tooltip: 'Whether an object has a trait. A trait that is false or 0 does not count.',
    gives: 'Boolean',
    inputs: [entity(''), trait('has trait')],
    run: (c, { OBJECT, TRAIT }) => c.prefab.hasTrait(c.holders(OBJECT)[0], toText(TRAIT)),
  }),
  puzzle({
    type: 'addTrait',
    tooltip:
      'Gives an object a trait, or changes its value. For lifetime the value is seconds; for other built-in traits, true or a dictionary of parameters.',
    inputs: [
      text('TRAIT', 'add trait', 'burning'),
      entity('to'),
      anything('VALUE', 'with value', { type: 'logic_boolean', fields: { BOOL: 'TRUE' } }),
    ],
    run(c, { TRAIT, OBJECT, VALUE }) {
      const name = toText(TRAIT);
      for (const each of name ? c.holders(OBJECT) : [])
        if (!adjustMotion(c, each, name, VALUE)) c.prefab.addTrait(each, name, VALUE ?? true);
    },
  }),
  puzzle({
    type: 'removeTrait',
    tooltip: 'Takes a trait from an object, along with the traits that require it.',
    inputs: [trait('remove trait'), entity('from')],
    run(c, { TRAIT, OBJECT }) {
      if (toText(TRAIT)) for (const each of c.holders(OBJECT)) c.prefab.removeTrait(each, toText(TRAIT));
    },
  }),
  puzzle({
    type: 'getTrait',
    tooltip: 'The value of a trait. Dots reach inside: inventory.capacity, lifetime.remaining.',
    gives: 'any',
    inputs: [trait('get trait'), entity('of')],
    run(c, { TRAIT, OBJECT }) {
      const [name = '', ...path] = toText(TRAIT).split('.');
      return readPath(c.prefab.getTrait(c.holders(OBJECT)[0], name), path);
    },
  }),
  puzzle({
    type: 'trait',
    heading: 'trait name',
    tooltip:
      'A trait that the scene uses, or a built-in one. The empty choice means any trait, where a puzzle allows that.',
    gives: 'String',
    inputs: [names('traits', 'any trait')],
    code: '%NAME',
  }),
];

function inventoryOf(c: Context, selector: unknown) {
  const [holder] = c.holders(selector);
  if (!holder) return undefined;
  return (
    c.prefab.getTrait(holder, 'inventory') ||
    refuse(
      'missing-trait',
      `${holder.name} has no inventory. Give it the property t.inventory.capacity, or add the trait.`,
    )
  );
}

const item = (label: string) => anything('ITEM', label, { type: 'text', fields: { TEXT: 'key' } });

export const inventory = [
  puzzle({
    type: 'inventoryAdd',
    heading: 'put into an inventory',
    needs: ['inventory'],
    tooltip: 'Puts an item into the inventory of an object, unless it is full.',
    inputs: [item('put'), entity('into inventory of')],
    run: (c, { ITEM, OBJECT }) => ITEM != null && inventoryOf(c, OBJECT)?.add(ITEM),
  }),
  puzzle({
    type: 'inventoryRemove',
    heading: 'take from an inventory',
    needs: ['inventory'],
    tooltip: 'Takes one such item out of the inventory of an object.',
    inputs: [item('take'), entity('from inventory of')],
    run: (c, { ITEM, OBJECT }) => inventoryOf(c, OBJECT)?.remove(ITEM),
  }),
  puzzle({
    type: 'inventoryHas',
    heading: 'inventory holds an item',
    needs: ['inventory'],
    tooltip: 'Whether the inventory of an object holds an item.',
    gives: 'Boolean',
    inputs: [entity('inventory of'), item('holds')],
    run: (c, { ITEM, OBJECT }) => inventoryOf(c, OBJECT)?.has(ITEM),
  }),
  puzzle({
    type: 'inventoryIsFull',
    heading: 'inventory is full',
    needs: ['inventory'],
    tooltip: 'Whether the inventory of an object has reached its capacity.',
    gives: 'Boolean',
    inputs: [entity('is full: inventory of')],
    run: (c, { OBJECT }) => inventoryOf(c, OBJECT)?.isFull,
  }),
  puzzle({
    type: 'inventoryList',
    heading: 'items in an inventory',
    needs: ['inventory'],
    tooltip: 'A list of the items in the inventory of an object.',
    gives: 'Array',
    inputs: [entity('items in inventory of')],
    run: (c, { OBJECT }) => inventoryOf(c, OBJECT)?.list(),
  }),
];
