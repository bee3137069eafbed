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
  for (const object of subtree(scene)) {
    const spec = readSpec(keys, object.name, extrasOf(object));
    for (const feature of Object.keys(spec?.traits ?? {}).flatMap(featuresOfTrait)) used.add(feature);
    if ('skeleton' in object) hasCharacters = true;
    // The engine keeps an extension that nobody has read in the object's data.
    if ('EXT_mesh_gpu_instancing' in Object(object.userData.gltfExtensions)) used.add('gpuInstances');
    if (object.isGroup && !scatters.includes(object) && prefab.instanceCount?.(object)) used.add('gpuInstances');
  }
  if (hasCharacters && ['instancing', 'auto', 'detail', 'scatter'].some((name) => used.has(name)))
    used.add('characters');
}

/** Nothing, if every feature is to be saved: by the choice in "set up prefabs", or as there is no scene to look at. */
export function featuresInUse(needsByType: PluginCode['needs']): Set<string> | undefined {
  const blocks = blockly()
    .Workspace.getAll()
    .flatMap((workspace) => (workspace.isFlyout ? [] : workspace.getAllBlocks()));
  const choices = blocks.filter(({ type }) => type === 'Prefab/setup').map((block) => block.getFieldValue('FEATURES'));
  const { apps = [], prefab = {} } = (globalThis as { v3d?: { apps?: App[]; prefab?: Partial<Prefab> } }).v3d ?? {};
  const scenes = apps.flatMap(({ scene }) => scene ?? []);
  if (!choices.includes('used') || !scenes.length) return undefined;

  const used = new Set(blocks.flatMap((block) => featuresOfBlock(block, needsByType)));
  for (const scene of scenes) addFeaturesOfScene(used, scene, prefab);
  // What an earlier run has missed, such as a key in an appended file that has been unloaded since.
  for (const { code, message } of prefab.report?.().problems ?? [])
    if (code === 'missing-feature') used.add(/the feature "(\w+)"/.exec(message)![1]!);
  // The files of a catalogue are not open in the editor, and may have any key or trait.
  if (used.has('catalogue'))
    for (const [feature, { keys, traits }] of Object.entries(CLAIMS))
      if (keys ?? traits) used.add(feature).add('characters');
  return used;
}
