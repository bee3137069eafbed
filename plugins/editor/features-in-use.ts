/** Runs in the editor: finds the features that the workspace and the open scene use. */
import { extrasOf } from '../../runtime/engine/graph/props.js';
import { subtree } from '../../runtime/engine/graph/graph.js';
import { Keys } from '../../runtime/core/markers/keys.js';
import { readSpec } from '../../runtime/core/markers/spec.js';
import type { App, Object3D, Prefab } from '../../runtime/index.js';
import { CLAIMS, keysOfClaims } from '../../runtime/placeholders.js';
import type { PluginCode } from '../chunks.js';
import { type Block, blockly } from './blockly.js';

const featuresOfTrait = (name: string) => Object.keys(CLAIMS).filter((each) => CLAIMS[each]!.traits?.includes(name));

function featuresOfBlock(block: Block, needsByType: PluginCode['needs']): string[] {
  const { needs = [], needsIf = [] } = needsByType[block.type] ?? {};
  const chosen = needsIf.filter(([field, value]) => block.getFieldValue(field) === value);
  // A trait's name may be in a drop-down, in a text or in the key of a dictionary, also as "motion.speed".
  const words = block.inputList.flatMap(({ fieldRow }) =>
    fieldRow.flatMap((field) => String(field.getValue()).split(/\W+/)),
  );
  return [...needs, ...chosen.map(([, , feature]) => feature), ...words.flatMap(featuresOfTrait)];
}

function addFeaturesOfScene(used: Set<string>, scene: Object3D, prefab: Partial<Prefab>): void {
  const keys = new Keys(
    Object.entries(CLAIMS).flatMap(([feature, claims]) => keysOfClaims(claims, () => used.add(feature))),
  );
  const scatters = prefab.scatters?.() ?? [];
  let hasCharacters = false;
  let hasShapeKeys = false;
  for (const object of subtree(scene)) {
    const spec = readSpec(keys, object.name, extrasOf(object));
    for (const feature of Object.keys(spec?.traits ?? {}).flatMap(featuresOfTrait)) used.add(feature);
    if ('skeleton' in object) hasCharacters = true;
    if (object.morphTargetInfluences) hasShapeKeys = true;
    // The engine keeps an extension that nobody has read in the object's data.
    if ('EXT_mesh_gpu_instancing' in Object(object.userData.gltfExtensions)) used.add('gpuInstances');
    if (object.isGroup && !scatters.includes(object) && prefab.instanceCount?.(object)) used.add('gpuInstances');
  }
  if (!['instancing', 'auto', 'detail', 'scatter'].some((name) => used.has(name))) return;
  if (hasCharacters) used.add('characters');
  if (hasShapeKeys) used.add('shapeKeys');
}

export interface InUse {
  /** Nothing, if every feature is to be saved: by the choice in "set up prefabs", or as there is no scene to look at. */
  features: Set<string> | undefined;
  /** Whether levels of detail are made, and "include decoders" does not carry the simplifier. */
  needsSimplifier: boolean;
}

export function findInUse(needsByType: PluginCode['needs']): InUse {
  const blocks = blockly()
    .Workspace.getAll()
    .flatMap((workspace) => (workspace.isFlyout ? [] : workspace.getAllBlocks()));
  const hasChoice = (type: string, field: string, value: string) =>
    blocks.some((block) => block.type === type && block.getFieldValue(field) === value);
  const { apps = [], prefab = {} } = (globalThis as { v3d?: { apps?: App[]; prefab?: Partial<Prefab> } }).v3d ?? {};
  const scenes = apps.flatMap(({ scene }) => scene ?? []);

  const used = new Set(blocks.flatMap((block) => featuresOfBlock(block, needsByType)));
  for (const scene of scenes) addFeaturesOfScene(used, scene, prefab);
  // What an earlier run has missed, such as a key in an appended file that has been unloaded since.
  for (const { code, object, message } of prefab.report?.().problems ?? []) {
    if (code === 'missing-feature') used.add(/the feature "(\w+)"/.exec(message)![1]!);
    if (code === 'load-failed' && object === 'Level of detail') used.add('detail');
  }
  const needsSimplifier =
    (used.has('detail') || used.has('scatter')) && !hasChoice('Prefab/includeDecoders', 'SIMPLIFIER', 'TRUE');

  // The files of a catalogue are not open in the editor, and may have any key or trait.
  const withKeys = Object.entries(CLAIMS).flatMap(([feature, { keys, traits }]) => ((keys ?? traits) ? feature : []));
  for (const feature of used.has('catalogue') ? [...withKeys, 'characters', 'shapeKeys'] : []) used.add(feature);
  return {
    features: hasChoice('Prefab/setup', 'FEATURES', 'used') && scenes.length ? used : undefined,
    needsSimplifier,
  };
}
