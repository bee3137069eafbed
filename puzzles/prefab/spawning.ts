import { puzzle } from '../definition.js';
import type { Context } from '../glue/context.js';
import { isVector, toDictionary, toNumber, toText } from '../glue/values.js';
import { archetype, choice, entity, number, OBJECTS, sceneObject, text, value } from '../inputs.js';

const SPAWN_INPUTS = [
  archetype('spawn archetype'),
  value('AT', 'at', OBJECTS, undefined, 'An object, whose position and rotation are taken, or a vector'),
  value('OVERRIDES', 'with parameters', ['Dictionary'], undefined, 'Dotted keys work: health.max'),
  value('TRAITS', 'and traits', ['Dictionary']),
] as const;

function spawn(
  c: Context,
  { ARCHETYPE, AT, OVERRIDES, TRAITS }: Record<(typeof SPAWN_INPUTS)[number]['name'], unknown>,
): string | undefined {
  const name = toText(ARCHETYPE);
  if (!name) return undefined;
  const object = isVector(AT) ? undefined : c.object(AT);
  const position = c.position(object ?? AT);
  const quaternion = object?.quaternion.clone();
  object?.matrixWorld.decompose(object.position.clone(), quaternion!, object.scale.clone());
  const turn = Number.isFinite(quaternion?.w) ? quaternion : undefined;
  return c.spawned(
    c.prefab.spawn(name, {
      position,
      quaternion: turn,
      overrides: toDictionary(OVERRIDES),
      traits: toDictionary(TRAITS),
    }),
  );
}

export const spawning = [
  puzzle({
    type: 'spawnStatement',
    tooltip: 'Takes an entity from the pool of an archetype and puts it into the scene.',
    stacked: true,
    inputs: SPAWN_INPUTS,
    run: spawn,
  }),
  puzzle({
    type: 'spawn',
    tooltip:
      'Takes an entity from the pool of an archetype, puts it into the scene and gives it. Gives empty text if the pool is full.',
    stacked: true,
    gives: 'Object3D',
    inputs: SPAWN_INPUTS,
    run: spawn,
  }),
  puzzle({
    type: 'release',
    tooltip: 'Takes an entity, or a list or group of them, out of the scene and keeps it for the next spawn.',
    inputs: [entity('release to pool')],
    run(c, { OBJECT }) {
      for (const each of c.entitiesOf(OBJECT)) c.prefab.release(each);
    },
  }),
  puzzle({
    type: 'releaseAll',
    tooltip: 'Releases every live entity of an archetype, or of all archetypes.',
    inputs: [archetype('release all')],
    run: (c, { ARCHETYPE }) => ARCHETYPE != null && c.prefab.releaseAll(toText(ARCHETYPE) || undefined),
  }),
  puzzle({
    type: 'archetype',
    tooltip: 'An archetype of the scene. The empty choice means any archetype, where a puzzle allows that.',
    gives: 'String',
    inputs: [{ kind: 'names', name: 'NAME', label: '', of: 'archetypes' }],
    code: '%NAME',
  }),
  puzzle({
    type: 'define',
    tooltip:
      'Makes an object and its children the template of an archetype, as the prefab property does. The object is hidden.',
    stacked: true,
    inputs: [
      text('ARCHETYPE', 'define archetype', 'crate'),
      sceneObject('OBJECT', 'from object'),
      value('DEFAULTS', 'with parameters', ['Dictionary']),
      value('TRAITS', 'and traits', ['Dictionary']),
    ],
    run(c, { ARCHETYPE, OBJECT, DEFAULTS, TRAITS }) {
      const [name, object] = [toText(ARCHETYPE), c.object(OBJECT)];
      if (name && object)
        c.prefab.define(name, object, { defaults: toDictionary(DEFAULTS), traits: toDictionary(TRAITS) });
    },
  }),
];

export const pools = [
  puzzle({
    type: 'prewarm',
    tooltip: 'Builds entities ahead, until this many are idle, so that spawning them later costs almost nothing.',
    inputs: [archetype('prewarm pool'), number('COUNT', 'with', 20)],
    run: (c, { ARCHETYPE, COUNT }) =>
      toText(ARCHETYPE) && c.prefab.prewarm(toText(ARCHETYPE), toNumber(COUNT, 'The count') ?? 0),
  }),
  puzzle({
    type: 'setPoolLimits',
    tooltip: 'Limits how many entities of an archetype may be live at once. An empty number means no limit.',
    inputs: [
      archetype('limit pool'),
      number('MAX', 'to', 100),
      choice('WHEN_FULL', 'when full', [
        ['recycle the oldest', 'recycle-oldest'],
        ['spawn nothing', 'refuse'],
      ]),
    ],
    run: (c, { ARCHETYPE, MAX, WHEN_FULL }) =>
      toText(ARCHETYPE) &&
      c.prefab.setPool(toText(ARCHETYPE), {
        max: toNumber(MAX, 'The limit') ?? Infinity,
        whenFull: WHEN_FULL as 'refuse',
      }),
  }),
  puzzle({
    type: 'count',
    tooltip: 'How many entities of an archetype, or of all, are live, idle, or have been built.',
    gives: 'Number',
    inputs: [
      choice('WHICH', 'number of', [
        ['live', 'live'],
        ['idle', 'idle'],
        ['built', 'created'],
      ]),
      archetype(''),
    ],
    run(c, { WHICH, ARCHETYPE }) {
      const name = toText(ARCHETYPE);
      const names = name ? [name] : c.prefab.archetypeNames();
      return names.reduce((sum, each) => sum + c.prefab.stats(each)[WHICH as 'live'], 0);
    },
  }),
];
