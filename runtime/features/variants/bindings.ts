/** Turns the `bind.*` keys of a template into functions that dress a copy of it. */
import { cleanName, type Data, valueAt } from '../../common/data.js';
import { didYouMean, type Fault, show } from '../../common/errors.js';
import type { Blueprint } from '../../core/entities/blueprint.js';
import type { EntityParts } from '../../core/entities/parts.js';
import type { Spec } from '../../core/markers/keys.js';
import { subtree } from '../../engine/graph/graph.js';
import type { Material, Object3D } from '../../engine/types.js';
import { variantsOf } from './gltf-variants.js';
import { type Condition, holds } from './keys.js';

/** An entity's body, or the blueprint's own parts. */
export type Dressed = Pick<EntityParts, 'derivedLooks'> & { parts: readonly Object3D[] };

export interface Binding {
  /** It is applied again when one of these changes. */
  parameters: string[];
  apply(body: Dressed, params: Data): void;
}

export interface TemplateView {
  blueprint: Blueprint;
  /** For each part of a copy. */
  specs: (Spec | undefined)[];
  /** The materials that a parameter may name. */
  materials(): Map<string, Material>;
  /** The archetype's parameters, before any override. */
  defaults(): Data;
  faultOf(part: Object3D): Fault;
}

function setLook(body: Dressed, part: number, look: { visible: boolean } | { material: Material }): void {
  body.derivedLooks ??= new Map();
  body.derivedLooks.set(part, { ...body.derivedLooks.get(part), ...look });
  Object.assign(body.parts[part]!, look);
}

/** Verge3D does not hide an object's children with it, so each part follows the conditions of all parts above it. */
function bindVisibility({ blueprint: { parts }, specs }: TemplateView): Binding[] {
  return parts.flatMap((part, index) => {
    const conditions: Condition[] = [];
    let isInHiddenChoice = false;
    for (let at: Object3D | null = part; at; at = at.parent) {
      const condition = specs[parts.indexOf(at)]?.bind?.visible;
      if (condition) conditions.push(condition);
      if (condition && !at.visible) isInHiddenChoice = true;
    }
    // An artist may hide a choice to see another. A part that is hidden for any other reason stays hidden.
    const canShow = part.visible || (isInHiddenChoice && part.layers.mask !== 0 && !specs[index]?.collider);
    if (!conditions.length || !canShow) return [];
    const apply: Binding['apply'] = (body, params) =>
      setLook(body, index, { visible: conditions.every((each) => holds(each, valueAt(params, each.parameter))) });
    return { parameters: conditions.map(({ parameter }) => parameter), apply };
  });
}

const nameOf = (value: unknown) => cleanName(String(value ?? ''));

function bindMaterial(view: TemplateView, bound: Object3D, parameter: string): Binding {
  const { parts } = view.blueprint;
  const boundBy = (part: Object3D): Object3D =>
    view.specs[parts.indexOf(part)]?.bind?.material === undefined ? boundBy(part.parent!) : part;
  const slots = subtree(bound)
    .filter((part) => part.isMesh && !Array.isArray(part.material) && boundBy(part) === bound)
    .map((mesh) => ({ mesh, index: parts.indexOf(mesh), material: mesh.material as Material }));
  const ownSlots = slots.filter(({ mesh }) => bound.resolveMultiMaterial().includes(mesh));
  const gltfNames = slots.flatMap(({ mesh }) => [...(variantsOf(mesh)?.keys() ?? [])]);

  /** The slots that have the default's material. If none has, those of the part itself, or all below an empty. */
  const targets = () => {
    const usual = nameOf(valueAt(view.defaults(), parameter));
    const matching = slots.filter(({ material }) => cleanName(material.name) === usual);
    return [matching, ownSlots].find(({ length }) => length) ?? slots;
  };

  const apply: Binding['apply'] = (body, params) => {
    const name = nameOf(valueAt(params, parameter));
    const isGltfVariant = gltfNames.includes(name);
    const named = name && !isGltfVariant ? view.materials().get(name) : undefined;
    if (name && !isGltfVariant && !named) {
      const cure =
        didYouMean(name, [...gltfNames, ...view.materials().keys()]) ||
        ' The exporter leaves out a material that no object has, so give it to one.';
      view.faultOf(bound)(
        'unknown-object',
        `Its parameter ${parameter} names the material ${show(name)}, which is not there.${cure}`,
      );
    }
    const chosen = targets();
    for (const slot of slots) {
      const variant = variantsOf(slot.mesh)?.get(name)?.material;
      const isChanged = named && chosen.includes(slot) && cleanName(slot.material.name) !== name;
      const material = variant ?? (isChanged ? named : slot.material);
      // A copy may have a material of its own, which stays until the parameter names another.
      if (material !== slot.material || body.derivedLooks?.get(slot.index)?.material)
        setLook(body, slot.index, { material });
    }
  };
  return { parameters: [parameter], apply };
}

function bindShape(view: TemplateView, bound: Object3D, shape: string, parameter: string): Binding[] {
  const fault = view.faultOf(bound);
  const shapesOf = (mesh: Object3D) => Object.entries(mesh.morphTargetDictionary ?? {});
  const targets = subtree(bound).flatMap((mesh) =>
    shapesOf(mesh).flatMap(([name, key]) =>
      cleanName(name) === shape ? { part: view.blueprint.parts.indexOf(mesh), key } : [],
    ),
  );
  if (!targets.length) {
    const names = subtree(bound).flatMap((mesh) => shapesOf(mesh).map(([name]) => name));
    fault(
      'bad-key',
      `It has no shape key ${show(shape)}.${didYouMean(shape, names) || ' Add it, or remove the bind.shape key.'}`,
    );
    return [];
  }
  const apply: Binding['apply'] = ({ parts }, params) => {
    const value = valueAt(params, parameter);
    const weight = Number(value ?? 0);
    if (!Number.isFinite(weight))
      return fault(
        'bad-value',
        `Its parameter ${parameter} drives a shape key, so it must be a number, not ${show(value)}.`,
      );
    for (const { part, key } of targets) parts[part]!.morphTargetInfluences![key] = weight;
  };
  return [{ parameters: [parameter], apply }];
}

export function bindingsOf(view: TemplateView): Binding[] {
  const others = view.specs.flatMap((spec, index) => {
    const part = view.blueprint.parts[index]!;
    const { material, shapes = {} } = spec?.bind ?? {};
    if (spec?.bind && spec.archetype !== undefined && spec.prefab === undefined)
      view.faultOf(part)(
        'bad-key',
        "It is a marker, so its bind keys do nothing. Put them on the parts of that archetype's template.",
      );
    return [
      ...(material === undefined ? [] : [bindMaterial(view, part, material)]),
      ...Object.entries(shapes).flatMap(([shape, parameter]) => bindShape(view, part, shape, parameter)),
    ];
  });
  return [...bindVisibility(view), ...others];
}
