import { puzzle } from '../definition.js';
import { toNumber, toText } from '../glue/values.js';
import { animation, checkbox, entity, names, number, statements } from '../inputs.js';

export const animations = [
  puzzle({
    type: 'playAnimation',
    needs: ['animation'],
    tooltip: 'Plays an animation of one entity from its start, leaving the other copies alone.',
    stacked: true,
    inputs: [
      animation('play animation'),
      entity('of'),
      number('SPEED', 'at speed', 1),
      number(
        'FADE',
        'fade seconds',
        0,
        "Above 0, it takes over smoothly from the entity's other animations. At 0 those go on",
      ),
      checkbox('LOOP', 'loop', false),
      statements('when finished'),
    ],
    run(c, { NAME, OBJECT, SPEED, FADE, LOOP, DO }) {
      const options = {
        loop: LOOP === true,
        speed: toNumber(SPEED, 'The speed'),
        fade: toNumber(FADE, 'The fade') || undefined,
      };
      for (const each of c.entitiesOf(OBJECT))
        c.prefab.playAnimation(each, toText(NAME) || undefined, { ...options, onFinish: () => c.fire(DO, each) });
    },
  }),
  puzzle({
    type: 'stopAnimation',
    needs: ['animation'],
    tooltip: 'Stops an animation of one entity.',
    inputs: [animation('stop animation'), entity('of')],
    run(c, { NAME, OBJECT }) {
      for (const each of c.entitiesOf(OBJECT)) c.prefab.stopAnimation(each, toText(NAME) || undefined);
    },
  }),
  puzzle({
    type: 'animation',
    heading: 'animation name',
    tooltip: "An animation of the scene, or all of an entity's.",
    gives: 'String',
    inputs: [names('animations', 'all animations')],
    code: '%NAME',
  }),
];
