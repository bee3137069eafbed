import { cleanName, type Data } from '../../common/data.js';
import { show } from '../../common/errors.js';
import { mergeData } from '../../common/merge.js';
import { conceal } from '../../engine/graph/conceal.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import type { Archetype, Template } from '../entities/archetype.js';
import { Blueprint } from '../entities/blueprint.js';
import { entityRecord } from '../entities/entity.js';
import type { Store } from '../entities/store.js';
import type { Host } from '../entities/trait-holder.js';
import type { Spec } from '../markers/keys.js';
import { withoutAuthoringKeys } from '../markers/spec.js';
import type { FeatureState, FeatureStates } from './feature-state.js';
import type { Specs } from './specs.js';

/** A part of a template that is a marker, or has traits of its own. */
export interface InnerSpec {
  part: number;
  name: string;
  spec: Spec;
}

/** Turns scene objects into the templates of archetypes. */
export class Templates {
  #host: Host;
  #store: Store;
  #specs: Specs;
  #states: FeatureStates;
  #byObject = new WeakMap<Object3D, Template>();
  /** Templates that are not in use, as another of their name came first. */
  #spares = new Map<Object3D, string>();
  #inner = new WeakMap<Blueprint, InnerSpec[]>();

  constructor(host: Host, store: Store, specs: Specs, states: FeatureStates) {
    this.#states = states;
    this.#host = host;
    this.#store = store;
    this.#specs = specs;
  }

  innerSpecs(blueprint: Blueprint | undefined): InnerSpec[] | undefined {
    return blueprint && this.#inner.get(blueprint);
  }

  /** Makes `object` the template of an archetype. Returns false if a `prefab` key has claimed the name and `replace` is not set. */
  assign(name: string, object: Object3D, replace: boolean, extra?: { defaults?: Data; traits?: Data }): boolean {
    const archetype = this.#store.declare(name);
    const before = archetype.template?.object;
    if (before && before !== object && !replace) {
      const message = `It and ${show(before.name)} are both the template of ${show(name)}; ${show(before.name)} is used. Rename one prefab, or make this one a marker with "archetype".`;
      // Levels or products in files of their own often carry the same template.
      if (fileOf(before) === fileOf(object)) this.#host.problems.add('duplicate-template', object.name, message);
      this.#template(name, object);
      this.#spares.set(object, name);
      return false;
    }
    const template = this.#template(name, object);
    const params = extra?.defaults
      ? mergeData(
          mergeData({}, template.params, () => {}),
          extra.defaults,
          this.#host.problems.about(name),
        )
      : template.params;
    archetype.template = { ...template, params, traits: { ...template.traits, ...extra?.traits } };
    archetype.compose();
    return true;
  }

  #template(name: string, object: Object3D): Template {
    let template = this.#byObject.get(object);
    if (template) return template;
    const specs = new Map<Object3D | undefined, Spec | undefined>();
    const placeholders = new Set<Object3D | null>();
    const blueprint = new Blueprint(
      this.#host,
      object,
      (source) => {
        const spec = this.#specs.checked(source);
        specs.set(source, spec);
        if (source !== object && (spec?.archetype !== undefined || placeholders.has(source.parent)))
          placeholders.add(source);
        const userData = withoutAuthoringKeys(this.#host.definitions.keys, source.userData);
        delete userData.__traits;
        return { userData, collider: spec?.collider === true, hidden: placeholders.has(source), clips: spec?.clips };
      },
      this.#host.problems.about(object.name),
    );

    const inner = blueprint.sources.flatMap((source, part) => {
      const spec = source === object ? undefined : specs.get(source);
      return spec && (spec.archetype !== undefined || spec.traits) ? [{ part, name: source!.name, spec }] : [];
    });
    if (inner.length) this.#inner.set(blueprint, inner);
    const spec = specs.get(object) ?? {};
    const partSpecs = [...specs.values()].filter((each) => each !== undefined);
    template = { object, blueprint, params: spec.params, traits: spec.traits, spec, partSpecs };
    this.#byObject.set(object, template);
    this.#states.tell('templateRead', template);
    // An entity may serve as a template too, and lives on.
    if (entityRecord(object)) return template;
    for (const source of placeholders) {
      const archetype = specs.get(source!)?.archetype;
      if (archetype !== undefined) conceal(source!, { archetype, role: 'marker' });
    }
    conceal(object, { archetype: name, role: 'template' });
    return template;
  }

  /** Reads the keys of all templates again, for features that have come since. `added` are those features' states. */
  reread(added: FeatureState[]): void {
    const inUse = [...this.#store.archetypes.values()].flatMap(({ template }) => template ?? []);
    const originals = new Set(inUse.map(({ object }) => this.#byObject.get(object)!));
    for (const template of [...inUse, ...originals]) {
      template.spec = this.#specs.checked(template.object) ?? {};
      template.partSpecs = template.blueprint.sources.flatMap(
        (source) => (source && this.#specs.checked(source)) ?? [],
      );
    }
    for (const template of originals) for (const state of added) state.templateRead?.(template);
  }

  /** The object that code has named as an archetype's template, if it is there. */
  wantedByCode(name: string): Object3D | undefined {
    const template = this.#host.definitions.archetypes.get(name)?.template;
    if (typeof template !== 'string') return template;
    const { scene } = this.#host.app;
    return (
      scene?.getObjectByName(template) ??
      scene?.getObjectByName(cleanName(template)) ??
      scene?.getObjectByName(template.normalize('NFD'))
    );
  }

  /** Forgets the templates below `root`, or all. A spare one takes the place of each. Returns the archetypes that have none. */
  forget(root?: Object3D): Archetype[] {
    const isGone = (object: Object3D) => !root || isWithin(object, root);
    for (const object of this.#spares.keys()) if (isGone(object)) this.#spares.delete(object);
    const lost = [...this.#store.archetypes.values()].filter(({ template }) => template && isGone(template.object));
    for (const archetype of lost) {
      const [spare] = [...this.#spares].find(([, name]) => name === archetype.name) ?? [];
      if (spare) this.#spares.delete(spare);
      archetype.template = spare && this.#byObject.get(spare);
      archetype.compose();
    }
    return lost.filter(({ template }) => !template);
  }
}

/** The root of the loaded or appended file that an object came with. */
function fileOf(object: Object3D): Object3D {
  return object.type === 'Scene' || !object.parent ? object : fileOf(object.parent);
}
