import { bitmapOf } from '../../engine/app/resources.js';
import { noteColorLayers } from '../../engine/gltf/color-layers.js';
import { type GltfJson, type Parser, replaceLoaded } from '../../engine/gltf/parser.js';
import { subtree } from '../../engine/graph/graph.js';
import { rememberMeshExtras } from '../../engine/graph/props.js';
import type { Engine, Material } from '../../engine/types.js';
import { buildTreeOnce } from '../../engine/watching/geometry.js';
import { watcherFor } from '../../engine/watching/watcher.js';
import { ALWAYS_ENOUGH } from '../../features/instancing/repeats.js';
import { hasInstanceKey } from '../markers/spec.js';
import type { Bitmaps } from './bitmaps.js';
import type { Settings } from './settings.js';

/** Takes from a file, while it is parsed, what markers, instancing and unloading need later. */
export function takeNotes(v3d: Engine, parser: Parser, { instancing }: Settings, bitmaps: Bitmaps): void {
  const { nodes = [], meshes = [] } = parser.json;
  const { createNodeMesh, loadMesh: loadPlain, loadImageSource } = parser;

  const loadMesh = (parser.loadMesh = async (index) => {
    const mesh = await loadPlain.call(parser, index);
    noteColorLayers(meshes[index]!, mesh);
    return mesh;
  });

  parser.createNodeMesh = (index) => {
    const extras = meshes[nodes[index]!.mesh ?? -1]?.extras;
    const loading = createNodeMesh.call(parser, index);
    return extras && loading ? loading.then((object) => (rememberMeshExtras(object, extras), object)) : loading;
  };

  parser.loadImageSource = async (index, loader) => {
    const texture = await loadImageSource.call(parser, index, loader);
    const bitmap = bitmapOf(texture);
    if (bitmap) bitmaps.loaded.add(bitmap);
    return texture;
  };

  if (instancing === 'off') return;
  const uses = countUses(parser.json);
  parser.loadMesh = async (index) => {
    const mesh = await loadMesh(index);
    const { all, tagged } = uses[index]!;
    if (all < 2) return mesh;
    mesh.traverse(({ geometry }) => geometry && buildTreeOnce(geometry));
    // The loader clones a mesh for each node that has it. Clones of a watched mesh are built watched, which is cheaper
    // than converting each. But the engine draws a watched mesh more slowly, so most copies must be bound for a batch.
    const isBlended = subtree(mesh).some(({ material }) => (material as Material | undefined)?.transparent);
    const willBeBatched = 2 * tagged >= all || (instancing === 'auto' && all > ALWAYS_ENOUGH && !isBlended);
    return willBeBatched ? replaceLoaded(parser, mesh, (object) => watcherFor(v3d).rebuild(object)) : mesh;
  };
}

/** For each mesh of a file: how many nodes show it, and how many of those have or inherit a key for instancing. */
function countUses({ nodes = [], meshes = [] }: GltfJson): { all: number; tagged: number }[] {
  const hasKey = ({ name = '', extras }: { name?: string; extras?: unknown }) => hasInstanceKey(String(name), extras);
  const taggedNodes = new Set(nodes.filter(hasKey));
  // A set's loop also visits what is added during it, so this reaches all descendants.
  for (const { children = [] } of taggedNodes)
    for (const child of children) if (nodes[child]) taggedNodes.add(nodes[child]);
  const uses = meshes.map((mesh) => ({ all: 0, tagged: 0, hasKey: hasKey(mesh) }));
  for (const node of nodes) {
    const use = uses[node.mesh ?? -1];
    if (!use) continue;
    use.all++;
    if (use.hasKey || taggedNodes.has(node)) use.tagged++;
  }
  return uses;
}
