/** Takes from a file what its archetypes need, and leaves the rest behind. */
import { fail } from '../../common/errors.js';
import type { World } from '../../core/scene/world.js';
import { isProbe } from '../../engine/app/probes.js';
import type { ParsedFile } from '../../engine/gltf/side-loading.js';
import { isWithin, subtree } from '../../engine/graph/graph.js';
import { createSwatch, isSwatch } from '../../engine/graph/swatches.js';
import type { Material, Object3D } from '../../engine/types.js';

const isStage = (object: Object3D) => object.isCamera || 'isLight' in object || isProbe(object);

/** For a file that has no template of the archetype's name: one of all its objects but cameras, lights and probes. */
function wholeFile({ v3d, specs }: World, root: Object3D, name: string): Object3D {
  for (const object of subtree(root).filter(isStage)) {
    for (const child of object.children.slice()) object.parent!.attach(child);
    object.parent!.remove(object);
  }
  const objects = root.children.filter((child) => !isSwatch(child));
  if (!subtree(root).some(({ geometry }) => geometry))
    fail('load-failed', 'It has nothing but cameras and lights. Export the product into it.');
  // The keys of a lone object are meant for the product, whatever name they give it.
  if (objects.length === 1 && specs.unchecked(objects[0]!)) return objects[0]!;
  const group = Object.assign(new v3d.Group(), { name }).add(...objects);
  root.add(group);
  return group;
}

/** The templates of these archetypes, and of the markers inside them that nothing else provides for. */
function templatesIn(world: World, root: Object3D, names: string[]): Map<string, Object3D> {
  const { specs, store } = world;
  const inFile = new Map(subtree(root).map((object) => [specs.unchecked(object)?.prefab, object]));
  const templates = new Map<string, Object3D>();
  let whole: Object3D | undefined;
  for (const name of names) templates.set(name, inFile.get(name) ?? (whole ??= wholeFile(world, root, name)));
  // A map's loop also visits what is added during it.
  for (const template of templates.values()) {
    for (const part of subtree(template)) {
      const { archetype, file } = specs.unchecked(part) ?? {};
      if (archetype === undefined || file || templates.has(archetype) || !inFile.has(archetype)) continue;
      if (!store.archetypes.get(archetype)?.available) templates.set(archetype, inFile.get(archetype)!);
    }
  }
  return templates;
}

/** Cuts the file's scene down to the templates, which it returns by archetype. */
export function keepTemplates(world: World, file: ParsedFile, names: string[]): Map<string, Object3D> {
  const { v3d, specs } = world;
  const root = file.scene;
  root.updateWorldMatrix(false, true);
  const everything = subtree(root);
  const templates = templatesIn(world, root, names);
  const tops = [...new Set(templates.values())].filter(
    (template, _, all) => !all.some((other) => other !== template && isWithin(template, other)),
  );
  const kept = new Set(tops.flatMap(subtree));
  const dropped = everything.filter((object) => object.material && !kept.has(object));

  // A variant may name any material of the file.
  const bound = [...kept].find((part) => specs.unchecked(part)?.bind?.material !== undefined);
  const like = bound && subtree(bound).find(({ isMesh }) => isMesh);
  const swatches = like
    ? dropped.map((each) => (isSwatch(each) ? each : createSwatch(v3d, like, each.material as Material)))
    : [];

  for (const template of tops) if (template.parent !== root) root.attach(template);
  const rest = new v3d.Group();
  for (const child of root.children.filter((each) => !tops.includes(each))) rest.add(child);
  for (const swatch of swatches) root.add(swatch);
  world.letGo(Object.assign(rest, { worldMaterial: file.world?.material }));
  return templates;
}
