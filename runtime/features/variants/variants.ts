import { cleanName, type Data, valueAt } from '../../common/data.js';
import type { Archetype, Template } from '../../core/entities/archetype.js';
import type { Blueprint } from '../../core/entities/blueprint.js';
import type { Entity } from '../../core/entities/entity.js';
import { readSpec } from '../../core/markers/spec.js';
import type { FeatureState } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import type { Parser } from '../../engine/gltf/parser.js';
import { subtree } from '../../engine/graph/graph.js';
import { sourceOf } from '../../engine/shaders/material-view.js';
import type { Material, Object3D } from '../../engine/types.js';
import { type Binding, bindingsOf } from './bindings.js';
import { readGltfVariants } from './gltf-variants.js';
import { boundParameters } from './keys.js';

/** A template that has `bind.*` keys. */
interface BoundTemplate {
  parameters: string[];
  bindings: Binding[];
  defaults: Data;
}

/** The materials of a template's own file win over those of the rest of the scene. */
function materialsAround(template: Object3D): Map<string, Material> {
  const byName = new Map<string, Material>();
  for (let root: Object3D | null = template; root; root = root.parent) {
    if (root.type !== 'Scene') continue;
    for (const material of subtree(root).flatMap((each) => each.material ?? []))
      if (!byName.has(cleanName(material.name))) byName.set(cleanName(material.name), sourceOf(material));
  }
  return byName;
}

/** Keeps the looks of one app's entities in step with their parameters. */
export class Variants implements FeatureState {
  #world: World;
  #templates = new WeakMap<Blueprint, BoundTemplate>();
  /** The live entities that have bindings, each with the values that it shows. */
  #shown = new Map<Entity, unknown[]>();
  /** By template. They are looked for again when a file has come or gone. */
  #materials = new WeakMap<Object3D, Map<string, Material>>();

  constructor(world: World) {
    this.#world = world;
  }

  parametersOf({ blueprint }: Entity): string[] {
    return (blueprint && this.#templates.get(blueprint)?.parameters) ?? [];
  }

  /** The materials of glTF variants are loaded only for a file that binds any. */
  extendParser(parser: Parser): void {
    const { v3d, definitions } = this.#world;
    const { nodes = [], meshes = [], extensions } = parser.json;
    const binds = ({ extras }: { extras?: unknown }) => readSpec(definitions.keys, '', [extras])?.bind?.material;
    if (extensions?.KHR_materials_variants && [...nodes, ...meshes].some(binds)) readGltfVariants(v3d, parser);
  }

  templateRead({ object, blueprint, partSpecs }: Template): void {
    const { specs, problems } = this.#world;
    const parameters = boundParameters(partSpecs);
    if (!parameters.length) return;
    this.#materials = new WeakMap();
    const bound: BoundTemplate = { parameters, bindings: [], defaults: {} };
    bound.bindings = bindingsOf({
      blueprint,
      specs: blueprint.sources.map((source) => source && specs.unchecked(source)),
      materials: () => this.#materials.get(object) ?? this.#materials.set(object, materialsAround(object)).get(object)!,
      defaults: () => bound.defaults,
      faultOf: (part) => problems.about(part.name),
    });
    this.#templates.set(blueprint, bound);
  }

  /** Sleeping copies are drawn from the blueprint, so that shows the default variant. */
  archetypeChanged({ template, defaults }: Archetype): void {
    const bound = template && this.#templates.get(template.blueprint);
    if (!bound) return;
    bound.defaults = defaults;
    for (const binding of bound.bindings) binding.apply({ parts: template.blueprint.parts }, defaults);
  }

  spawning(entity: Entity): void {
    if (!this.parametersOf(entity).length) return;
    entity.body.derivedLooks = undefined;
    this.#shown.set(entity, []);
    this.#dress(entity, true);
  }

  released(entity: Entity): void {
    if (this.#shown.size) this.#shown.delete(entity);
  }

  paramsChanged(entity: Entity): void {
    if (this.#shown.has(entity)) this.#dress(entity, false);
  }

  /** A script may edit the parameters in place. */
  afterSystems(): void {
    for (const entity of this.#shown.keys()) if (entity.params) this.#dress(entity, false);
  }

  unloaded(): void {
    this.#materials = new WeakMap();
  }

  sceneLoaded(): void {
    this.#materials = new WeakMap();
  }

  /** Applies only what has changed, so that a part which a puzzle has hidden stays hidden. */
  #dress(entity: Entity, isNew: boolean): void {
    const { parameters, bindings } = this.#templates.get(entity.blueprint!)!;
    const params = entity.params ?? entity.archetype.defaults;
    const shown = this.#shown.get(entity)!;
    let changed: string[] | undefined;
    for (let i = 0; i < parameters.length; i++) {
      const value = valueAt(params, parameters[i]!);
      if (isNew || !Object.is(value, shown[i])) (changed ??= []).push(parameters[i]!);
      shown[i] = value;
    }
    if (!changed) return;
    for (const binding of bindings)
      if (binding.parameters.some((name) => changed.includes(name))) binding.apply(entity.body, params);
    if (!isNew) requestFrame(this.#world.app);
  }
}
