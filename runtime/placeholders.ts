/**
 * What an app says when it meets a key, trait, option, glTF extension or save that needs a feature which was left out. The
 * core names no feature, so this table is apart from it. A feature that is added replaces its placeholders.
 */
import { fail, needsFeature } from './common/errors.js';
import type { Feature, FeatureTrait } from './core/api/feature.js';
import type { KeyDefinition } from './core/markers/keys.js';
import type { FeatureState } from './core/scene/feature-state.js';
import type { World } from './core/scene/world.js';
import type { Parser } from './engine/gltf/parser.js';

export interface Claims {
  keys?: string[];
  /** If the feature has only some keys of those names: what follows the name and a dot in them. */
  afterKey?: RegExp;
  /** A key's value may also be in an object's name, where this finds it. */
  inName?: RegExp;
  traits?: string[];
  /** Options of `configure` and of `register`. */
  settings?: string[];
  archetypeOptions?: string[];
  /** Parts of the names of glTF extensions. */
  extensions?: RegExp;
  saveKey?: string;
}

/** By the name of a feature. A test holds this against the features themselves. */
export const CLAIMS: Record<string, Claims> = {
  loading: { extensions: /draco|meshopt/, settings: ['decoderPath', 'decoderFiles'] },
  textures: { settings: ['maxTextureSize', 'textureBudget'] },
  instancing: {
    keys: ['instKey'],
    inName: /\[\s*inst\s*=/i,
    settings: ['instancing'],
    archetypeOptions: ['instanced'],
  },
  gpuInstances: { extensions: /gpu_instancing/ },
  detail: { keys: ['lod'], settings: ['lod', 'maxTriangles'], archetypeOptions: ['lod'] },
  scatter: { keys: ['scatter', 'instanceTable'], saveKey: 'scatters' },
  motion: { traits: ['motion'] },
  tint: { traits: ['tint'] },
  placing: { traits: ['ghostable', 'placeable'] },
  inventory: { traits: ['inventory'] },
  catalogue: { keys: ['prefab'], afterKey: /^file$/i, archetypeOptions: ['file'] },
  variants: { keys: ['bind'], afterKey: /^(visible|material|shape\..+)$/i },
  sockets: { keys: ['socket', 'plug'], afterKey: /^$/, settings: ['snapDistance'] },
  rows: { keys: ['row'], afterKey: /^of$/i, saveKey: 'prefabRows' },
  history: { settings: ['undoSteps'] },
};

/** Definitions that do nothing but call `onRead` with the key's name. */
export function keysOfClaims({ keys = [], afterKey, inName }: Claims, onRead: (name: string) => void): KeyDefinition[] {
  return keys.map((name) => ({
    name,
    isKeptOnCopies: true,
    claims: afterKey && ((words) => afterKey.test(words.join('.'))),
    findInName: inName && ((objectName) => inName.exec(objectName)?.[0]),
    read: (_spec, { key }) => onRead(afterKey ? key : name),
  }));
}

function placeholdersFor(feature: string, claims: Claims): Feature {
  const { traits = [], settings = [], archetypeOptions = [], extensions, saveKey } = claims;
  const refuse = (subject: string) => fail('missing-feature', needsFeature(subject, feature));
  const refusing = (names: string[]) => Object.fromEntries(names.map((name) => [name, refuse]));
  const reporting = (trait: string): FeatureTrait => ({
    changed(holder) {
      const { definitions, problems } = holder.host;
      // A program may have defined a trait of this name for itself.
      if (holder.has(trait) && !definitions.traits.has(trait))
        problems.add('missing-feature', holder.object.name, needsFeature(`The trait "${trait}"`, feature));
    },
  });

  class ExtensionCheck implements FeatureState {
    constructor(readonly world: World) {}

    extendParser({ json }: Parser): void {
      const used = json.extensionsUsed?.find((name) => extensions!.test(name));
      if (used && !this.world.shared.features.has(feature))
        this.world.problems.add('missing-feature', 'A glTF file', needsFeature(`Its extension ${used}`, feature));
    }
  }

  return {
    name: `placeholders for ${feature}`,
    state: extensions && ExtensionCheck,
    keys: keysOfClaims(claims, (name) => refuse(`The key "${name}"`)),
    traits: Object.fromEntries(traits.map((name) => [name, reporting(name)])),
    settings: refusing(settings),
    archetypeOptions: refusing(archetypeOptions),
    save: saveKey
      ? { key: saveKey, write: () => undefined, prepare: (_, saved) => (saved ? refuse(`Its "${saveKey}"`) : () => {}) }
      : undefined,
  };
}

/** They must be installed before the features that replace them. */
export const PLACEHOLDERS = /* @__PURE__ */ Object.keys(CLAIMS).map((name) => placeholdersFor(name, CLAIMS[name]!));
