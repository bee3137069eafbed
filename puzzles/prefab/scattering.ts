import { parseWeights } from '../../runtime/features/scatter/weights.js';
import type { ScatterOptions } from '../../runtime/index.js';
import { puzzle } from '../definition.js';
import { refuse, toNumber, toText } from '../glue/values.js';
import { archetype, entity, number, sceneObject, text } from '../inputs.js';

export const scattering = [
  puzzle({
    type: 'scatter',
    needs: ['scatter'],
    tooltip:
      'Spreads copies of an archetype over a surface. They sleep, which costs almost nothing, and each becomes an entity when a click, touch, hover or drag puzzle of its archetype fires on it. The same seed gives the same places.',
    stacked: true,
    inputs: [
      {
        ...archetype('scatter'),
        check: ['String', 'Array', 'Dictionary'],
        about: 'An archetype, a list of them, or a dictionary of weights',
        fits: 'archetype or list',
      },
      sceneObject('ON', 'on', 'An object, list or group'),
      number('COUNT', 'count', 1000),
      number('SEED', 'seed', 1),
      number('SPACING', 'spacing', 0, 'The least distance between two copies'),
      number('SCALE_FROM', 'scale from', 0.8),
      number('SCALE_TO', 'to', 1.2),
      number('TURN', 'random turn', 360, 'Degrees about the up axis'),
      number('ALIGN', 'follow surface', 0, '0 stands upright, 1 follows the surface'),
      number('MAX_SLOPE', 'steepest slope', 90, 'Degrees from level'),
      text('DENSITY', 'painted density', '', 'The name of a colour attribute or a texture of the surface'),
    ],
    run(c, inputs) {
      const { ARCHETYPE } = inputs;
      const on = c.objects(inputs.ON);
      if (!ARCHETYPE) return;
      if (!on.length) refuse('bad-argument', 'It needs a surface to scatter on. Choose a mesh.');
      const from = toNumber(inputs.SCALE_FROM, 'The scale');
      const to = toNumber(inputs.SCALE_TO, 'The scale');
      const weights = typeof ARCHETYPE === 'string' ? parseWeights(ARCHETYPE) : (ARCHETYPE as string[]);
      const options: ScatterOptions = {
        on,
        count: toNumber(inputs.COUNT, 'The count'),
        seed: toNumber(inputs.SEED, 'The seed'),
        spacing: toNumber(inputs.SPACING, 'The spacing'),
        scale: [from ?? to ?? 1, to ?? from ?? 1],
        turn: toNumber(inputs.TURN, 'The turn'),
        align: toNumber(inputs.ALIGN, 'The alignment'),
        maxSlope: toNumber(inputs.MAX_SLOPE, 'The slope'),
        density: toText(inputs.DENSITY) || undefined,
      };
      c.whenLoaded(Array.isArray(weights) ? weights.map(toText) : Object.keys(weights), () => {
        const scatter = c.prefab.scatter(weights, options);
        c.subscribe(() => {
          // Run starts from the scene as it was loaded, so what has woken goes too.
          for (const entity of c.entities())
            if (c.prefab.markerOf(entity)?.name.startsWith(`${scatter.name}/`)) c.discard(entity);
          scatter.parent?.remove(scatter);
        });
      });
    },
  }),
  puzzle({
    type: 'keepAwake',
    needs: ['scatter'],
    tooltip:
      'Wakes scattered copies as an object comes near, and puts them back to sleep behind it. Give them physics bodies in "when spawned", and a visitor meets solid trees without waking the forest.',
    stacked: true,
    inputs: [archetype('keep awake'), number('WITHIN', 'within', 10), sceneObject('OBJECT', 'of')],
    run(c, { ARCHETYPE, WITHIN, OBJECT }) {
      c.subscribeInEachScene(() => {
        const centre = c.object(OBJECT);
        const filter = { archetype: toText(ARCHETYPE) || undefined };
        return centre && c.prefab.keepAwake(centre, toNumber(WITHIN, 'The distance') ?? 10, filter);
      });
    },
  }),
  puzzle({
    type: 'sleep',
    needs: ['scatter'],
    tooltip:
      'Turns a woken copy back into a sleeping one. "When released" does not run for that. A copy that has been moved or changed stays awake.',
    inputs: [entity('put back to sleep')],
    run(c, { OBJECT }) {
      for (const each of c.entitiesOf(OBJECT))
        if (!c.prefab.sleep(each))
          c.prefab.addProblem(
            'bad-argument',
            each.name,
            'It stays awake, as it has been moved or changed since it woke.',
          );
    },
  }),
];
