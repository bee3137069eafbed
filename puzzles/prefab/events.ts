import type { Object3D } from '../../runtime/index.js';
import { puzzle, type Statements } from '../definition.js';
import type { Context } from '../glue/context.js';
import { toText } from '../glue/values.js';
import { archetype, statements, trait } from '../inputs.js';

/** Runs the puzzles for an entity of the chosen archetype; of any, if none is chosen. */
function handler(c: Context, { ARCHETYPE, DO }: { ARCHETYPE: unknown; DO: Statements }, ownsLife = false) {
  const name = toText(ARCHETYPE);
  return (entity: Object3D | undefined) => {
    if (entity && (!name || c.prefab.archetypeOf(entity) === name))
      c.stock.during(ownsLife ? entity : undefined, () => c.call(DO, entity));
  };
}

const FEATURES_OF_EVENTS = { release: [], placed: ['placing'], cancelled: ['placing'], arrived: ['motion'] } as const;

export function whenEntity(type: string, event: keyof typeof FEATURES_OF_EVENTS, label: string, tooltip: string) {
  return puzzle({
    type,
    needs: FEATURES_OF_EVENTS[event],
    tooltip,
    inputs: [archetype(label), statements()],
    run(c, inputs) {
      const handle = handler(c, inputs);
      c.subscribe(c.prefab.on(event, (entity: Object3D) => c.isFallingAsleep(entity) || handle(entity)));
    },
  });
}

function whenTrait(type: string, event: 'traitAdded' | 'traitRemoved', label: string, tooltip: string) {
  return puzzle({
    type,
    tooltip,
    inputs: [trait(label), statements()],
    run: (c, { TRAIT, DO }) =>
      c.subscribe(
        c.prefab.on(
          event,
          (object, name) =>
            (!toText(TRAIT) || name === toText(TRAIT)) && c.stock.during(undefined, () => c.call(DO, object)),
        ),
      ),
  });
}

export const events = [
  puzzle({
    type: 'whenSpawned',
    tooltip:
      'Runs for each entity of an archetype that spawns, and at once for those that are live already, such as those of markers. Events and timers that are set up inside it end when that entity is released. For a restored entity it runs too, and changes nothing that was saved.',
    inputs: [archetype('when spawned'), statements()],
    run(c, inputs) {
      const handle = handler(c, inputs, true);
      c.subscribe(c.prefab.on('spawn', handle));
      // Markers spawn before the main tab runs.
      for (const entity of c.entities(toText(inputs.ARCHETYPE))) c.settingUp(entity, () => handle(entity));
    },
  }),
  whenEntity(
    'whenReleased',
    'release',
    'when released',
    'Runs just before an entity of an archetype goes back to its pool. It still has its place, parameters and traits.',
  ),
  puzzle({
    type: 'whenClicked',
    needs: ['pointer'],
    tooltip:
      'Runs when any part of an entity of an archetype is clicked or tapped. A scattered copy wakes into an entity first.',
    inputs: [archetype('when clicked on'), statements()],
    run(c, inputs) {
      const handle = handler(c, inputs);
      c.subscribe(c.prefab.onPress(() => handle(c.pickedEntity(toText(inputs.ARCHETYPE)))));
    },
  }),
  whenTrait(
    'whenTraitAdded',
    'traitAdded',
    'when trait added',
    'Runs when an object gains a trait. It does not run for the traits that an entity spawns with.',
  ),
  whenTrait(
    'whenTraitRemoved',
    'traitRemoved',
    'when trait removed',
    'Runs when an object loses a trait. It does not run when an entity is released.',
  ),
];
