/** Runs in the editor: the drop-downs of archetypes and traits. */
import { extrasOf } from '../../runtime/engine/graph/props.js';
import type { Object3D, Prefab } from '../../runtime/index.js';
import { readSpec } from '../../runtime/markers/spec.js';
import type { NamesField } from './block.js';
import { blockly, type Options } from './blockly.js';

type Kind = Parameters<NamesField>[0];

const BUILT_IN_TRAITS = ['ghostable', 'inventory', 'lifetime', 'placeable'];
/** The puzzles that bring in a name by text, and their input. */
const TYPED: Record<Kind, [type: string, input: string]> = {
  archetypes: ['Prefab/define', 'ARCHETYPE'],
  traits: ['Prefab/addTrait', 'TRAIT'],
};

/** Read from the scene itself, as the runtime is not installed until the logic has run once. */
function sceneNames(of: Kind): string[] {
  const { apps = [], prefab } =
    (globalThis as { v3d?: { apps?: { scene: Object3D | null }[]; prefab?: Prefab } }).v3d ?? {};
  const names = of === 'archetypes' ? (prefab?.archetypeNames() ?? []) : (prefab?.traitNames() ?? []);
  for (const { scene } of apps) {
    scene?.traverse((object) => {
      const spec = readSpec(object.name, extrasOf(object));
      if (of === 'traits') names.push(...Object.keys(spec?.traits ?? {}));
      else if (spec?.prefab) names.push(spec.prefab);
    });
  }
  return names;
}

let cached: { of: Kind; names: string[] } | undefined;

function namesOf(of: Kind): string[] {
  // Blockly asks several times for each field, and a workspace has many.
  if (cached?.of === of) return cached.names;
  const [type, input] = TYPED[of];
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

export const namesField: NamesField = (of) => {
  let chosen = '';
  const options = (): Options => {
    const names = [...new Set([...namesOf(of), chosen])].filter(Boolean);
    return [
      ...names.map((name): Options[number] => [name, name]),
      [of === 'traits' ? 'any trait' : 'any archetype', ''],
    ];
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
