import { isZUp } from '../../runtime/engine/graph/props.js';
import type { Object3D } from '../../runtime/index.js';
import { puzzle, type Shadow, type ValueType } from '../definition.js';
import type { Context } from '../glue/context.js';
import { isVector, toDictionary, toNumber, toRotation, toScale, toText } from '../glue/values.js';
import {
  anything,
  archetype,
  branch,
  checkbox,
  choice,
  entity,
  names,
  number,
  place,
  sceneObject,
  text,
  value,
} from '../inputs.js';

const TRUE = { type: 'logic_boolean', fields: { BOOL: 'TRUE' } };
const DICTIONARY: ValueType[] = ['Dictionary', 'Array'];
const ONE_OR_MORE = 'One, a list of them, or a dictionary';

export const parameters = <const N extends string>(name: N) =>
  value(
    name,
    'with parameters',
    DICTIONARY,
    {
      type: 'Prefab/parameterValue',
      fields: { NAME: '' },
      inputs: { VALUE: { type: 'math_number', fields: { NUM: 0 } } },
    },
    ONE_OR_MORE,
  );

const TRAITS = value(
  'TRAITS',
  'and traits',
  DICTIONARY,
  { type: 'Prefab/traitValue', fields: { NAME: '' }, inputs: { VALUE: TRUE } },
  ONE_OR_MORE,
);

const SPAWN_INPUTS = [
  place('AT', 'at', 'An object, whose position and rotation are taken, or a vector'),
  {
    ...number('ROTATION', 'turned by', 0, 'Degrees about the up axis, or a vector of degrees'),
    check: ['Number', 'Array'] as ValueType[],
  },
  { ...number('SCALE', 'scaled by', 1, 'A factor, or a vector of them'), check: ['Number', 'Array'] as ValueType[] },
  parameters('OVERRIDES'),
  TRAITS,
] as const;

/** Reads the inputs now, and returns the function that spawns. That may have to wait for a file. */
function spawner(
  c: Context,
  inputs: Record<(typeof SPAWN_INPUTS)[number]['name'] | 'ARCHETYPE', unknown>,
): () => Object3D | null {
  const { AT, ROTATION } = inputs;
  const name = toText(inputs.ARCHETYPE);
  const scene = c.prefab.app.scene;
  if (!name) return () => null;
  const object = isVector(AT) ? undefined : c.place(AT);
  const position = c.position(object ?? AT);
  const quaternion = object?.quaternion.clone();
  object?.matrixWorld.decompose(object.position.clone(), quaternion!, object.scale.clone());
  const base = Number.isFinite(quaternion?.w) ? quaternion : undefined;
  const yaw = Array.isArray(ROTATION) ? 0 : toNumber(ROTATION, 'The rotation');
  const degrees = isVector(ROTATION) ? ROTATION : yaw ? (isZUp(scene) ? [0, 0, yaw] : [0, yaw, 0]) : undefined;
  const turn = degrees && scene ? toRotation(scene, degrees) : undefined;
  const options = {
    position,
    quaternion: base && turn ? base.multiply(turn) : (base ?? turn),
    scale: toScale(scene, inputs.SCALE),
    overrides: toDictionary(inputs.OVERRIDES),
    traits: toDictionary(inputs.TRAITS),
  };
  return () => c.prefab.spawn(name, options);
}

/** One entry of a dictionary, or none. */
function entry(type: string, of: 'parameters' | 'traits', empty: string, shadow: Shadow, tooltip: string) {
  return puzzle({
    type,
    heading: `${of.slice(0, -1)} with a value`,
    tooltip,
    gives: 'Dictionary',
    inputs: [names(of, empty), anything('VALUE', '=', shadow)],
    run: (_, { NAME, VALUE }) => (NAME && VALUE !== null ? { [NAME]: VALUE } : undefined),
  });
}

export const spawning = [
  puzzle({
    type: 'spawnStatement',
    tooltip:
      'Takes an entity from the pool of an archetype and puts it into the scene. If the archetype is in a file, it waits for that. The puzzles in "then" get the new entity as "this entity".',
    stacked: true,
    inputs: [archetype('spawn archetype'), ...SPAWN_INPUTS, branch('THEN', 'then')],
    run(c, inputs) {
      const spawn = spawner(c, inputs);
      c.whenLoaded([toText(inputs.ARCHETYPE)], () => {
        const entity = spawn();
        if (c.spawned(entity)) c.call(inputs.THEN, entity!);
      });
    },
  }),
  puzzle({
    type: 'spawn',
    tooltip:
      'Spawns an entity and returns it, for a variable or another puzzle. It returns empty text if the pool is full. It cannot wait for a file, so load the archetype first.',
    stacked: true,
    gives: 'Object3D',
    inputs: [archetype('new entity of archetype'), ...SPAWN_INPUTS],
    run: (c, inputs) => c.spawned(spawner(c, inputs)()),
  }),
  entry(
    'parameterValue',
    'parameters',
    'no parameter',
    { type: 'math_number', fields: { NUM: 0 } },
    'One parameter for a spawn. Put several into a list.',
  ),
  entry('traitValue', 'traits', 'no trait', TRUE, 'One trait for a spawn. Put several into a list.'),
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
    heading: 'archetype name',
    tooltip: 'An archetype of the scene. The empty choice means any archetype, where a puzzle allows that.',
    gives: 'String',
    inputs: [names('archetypes', 'any archetype')],
    code: '%NAME',
  }),
  puzzle({
    type: 'define',
    needsIf: [['INSTANCED', 'TRUE', 'instancing']],
    tooltip:
      'Makes an object and its children the template of an archetype, as the prefab property does. The object is hidden.',
    stacked: true,
    inputs: [
      text('ARCHETYPE', 'define archetype', 'crate'),
      sceneObject('OBJECT', 'from object'),
      parameters('DEFAULTS'),
      TRAITS,
      checkbox('INSTANCED', 'instanced', false),
    ],
    run(c, { ARCHETYPE, OBJECT, DEFAULTS, TRAITS, INSTANCED }) {
      const name = toText(ARCHETYPE);
      if (!name) return;
      c.rule(`define ${name}`, () => {
        const object = c.object(OBJECT);
        if (!object) return;
        c.prefab.define(name, object, { defaults: toDictionary(DEFAULTS), traits: toDictionary(TRAITS) });
        if (INSTANCED) c.prefab.instance(object, name);
      });
    },
  }),
];

export const pools = [
  puzzle({
    type: 'prewarm',
    tooltip: 'Builds entities ahead, until this many are idle, so that spawning them later costs almost nothing.',
    inputs: [archetype('prewarm pool'), number('COUNT', 'with', 20)],
    run(c, { ARCHETYPE, COUNT }) {
      const name = toText(ARCHETYPE);
      if (name) c.whenLoaded([name], () => c.prefab.prewarm(name, toNumber(COUNT, 'The count') ?? 0));
    },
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
    run(c, { ARCHETYPE, MAX, WHEN_FULL }) {
      const name = toText(ARCHETYPE);
      const limits = { max: toNumber(MAX, 'The limit') ?? Infinity, whenFull: WHEN_FULL as 'refuse' };
      if (name) c.rule(`limit ${name}`, () => c.prefab.setPool(name, limits));
    },
  }),
  puzzle({
    type: 'count',
    heading: 'number of entities',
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
