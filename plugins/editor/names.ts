/** Runs in the editor: the drop-downs of names from the scene. */
import { extrasOf } from '../../runtime/engine/graph/props.js';
import { type Data, isData } from '../../runtime/common/data.js';
import type { App, Object3D, Prefab } from '../../runtime/index.js';
import { Keys } from '../../runtime/core/markers/keys.js';
import { readSpec } from '../../runtime/core/markers/spec.js';
import type { NamesField } from './block.js';
import { blockly, type Options } from './blockly.js';

type Kind = Parameters<NamesField>[0];

const KEYS = new Keys();
const BUILT_IN_TRAITS = ['ghostable', 'inventory', 'lifetime', 'motion', 'placeable'];
/** The puzzles that bring in a name by text, and their input. */
const TYPED: Partial<Record<Kind, [type: string, input: string]>> = {
  archetypes: ['Prefab/define', 'ARCHETYPE'],
  traits: ['Prefab/addTrait', 'TRAIT'],
  parameters: ['Prefab/setParameter', 'KEY'],
};

/** The dotted names of the values in nested data. */
const pathsOf = (data: Data): string[] =>
  Object.entries(data).flatMap(([key, value]) =>
    isData(value) ? pathsOf(value).map((path) => `${key}.${path}`) : key,
  );

/** Read from the scene itself, as the runtime is not installed until the logic has run once. */
function sceneNames(of: Kind): string[] {
  const { apps = [], prefab } = (globalThis as { v3d?: { apps?: App[]; prefab?: Prefab } }).v3d ?? {};
  const names =
    of === 'archetypes' ? (prefab?.archetypeNames() ?? []) : of === 'traits' ? (prefab?.traitNames() ?? []) : [];
  if (of === 'archetypes') names.push(...Object.keys(prefab?.archetypeFiles?.() ?? {}));
  if (of === 'animations')
    names.push(
      ...apps
        .flatMap(({ actions }) => actions.map((action) => action.getClip().name))
        .filter((name) => !/#\d+$/.test(name)),
    );
  const visit = (object: Object3D, inTemplate: boolean) => {
    if (prefab?.archetypeOf(object) !== undefined) return;
    const spec = readSpec(KEYS, object.name, extrasOf(object));
    const isTemplate = inTemplate || spec?.prefab !== undefined || prefab?.standsFor(object) !== undefined;
    if (of === 'archetypes') names.push(spec?.prefab ?? '');
    else if (of === 'traits') names.push(...Object.keys(spec?.traits ?? {}));
    else if (of === 'parameters') names.push(...pathsOf(spec?.params ?? {}));
    else if (of === 'animations' && isTemplate) names.push(...Object.keys(spec?.clips ?? {}));
    else if (of === 'materials' && isTemplate) names.push(...[object.material ?? []].flat().map(({ name }) => name));
    else if (of === 'parts' && inTemplate && !object.isMaterialGeneratedMesh) names.push(object.name);
    for (const child of object.children) visit(child, isTemplate);
  };
  for (const { scene } of apps) if (scene) visit(scene, false);
  // Those that only code or a puzzle has given.
  for (const archetype of (of === 'parameters' && prefab?.archetypeNames()) || []) {
    const [first] = prefab!.query({ archetype });
    if (first) names.push(...pathsOf(prefab!.params(first)));
  }
  return names;
}

let cached: { of: Kind; names: string[] } | undefined;

function namesOf(of: Kind): string[] {
  // Blockly asks several times for each field, and a workspace has many.
  if (cached?.of === of) return cached.names;
  const [type, input] = TYPED[of] ?? ['', ''];
  const typed = blockly()
    .Workspace.getAll()
    .flatMap((workspace) => (workspace.isFlyout ? [] : workspace.getBlocksByType(type)))
    .map((block) => block.getInputTargetBlock(input)?.getFieldValue('TEXT')?.trim() ?? '');
  const builtIn = of === 'traits' ? BUILT_IN_TRAITS : [];
  const own = [...new Set([...sceneNames(of), ...typed])].filter((name) => name && !builtIn.includes(name));
  cached = { of, names: [...own.sort(), ...builtIn] };
  queueMicrotask(() => (cached = undefined));
  return cached.names;
}

export const namesField: NamesField = (of, empty) => {
  let chosen = '';
  const options = (): Options => {
    const names = [...new Set([...namesOf(of), chosen])].filter(Boolean);
    return [...names.map((name): Options[number] => [name, name]), [empty, '']];
  };
  const field = new (blockly().FieldDropdown)(options);
  chosen = field.getValue() ?? '';
  // Blockly drops a saved value that is not on the list, as it is not until the scene has loaded, or once it has lost that name.
  field.doClassValidation_ = (value) => {
    if (typeof value !== 'string') return null;
    chosen = value;
    field.getOptions(false);
    return value;
  };
  return field;
};
