import type { Blueprint } from '../../core/entities/blueprint.js';
import { type GltfJson, type Parser, replaceLoaded } from '../../engine/gltf/parser.js';
import { subtree } from '../../engine/graph/graph.js';
import type { Engine, Material } from '../../engine/types.js';
import { buildTreeOnce } from '../../engine/watching/geometry.js';
import { isWatched } from '../../engine/watching/traps.js';
import { watcherFor } from '../../engine/watching/watcher.js';
import { ALWAYS_ENOUGH } from './census.js';

type HasKey = (def: { name?: string; extras?: unknown }) => boolean;

/**
 * The loader clones a mesh for each node that has it. Clones of a watched mesh are built watched, which is cheaper than
 * converting each. But the engine draws a watched mesh more slowly, so this is only for meshes that are bound for a batch.
 */
export function loadCopiesWatched(v3d: Engine, parser: Parser, isAuto: boolean, hasKey: HasKey): void {
  const { loadMesh } = parser;
  const uses = countUses(parser.json, hasKey);
  parser.loadMesh = async (index) => {
    const mesh = await loadMesh.call(parser, index);
    const { all, tagged } = uses[index]!;
    if (all < 2) return mesh;
    mesh.traverse(({ geometry }) => geometry && buildTreeOnce(geometry));
    const isBlended = subtree(mesh).some(({ material }) => (material as Material | undefined)?.transparent);
    const willBeBatched = 2 * tagged >= all || (isAuto && all > ALWAYS_ENOUGH && !isBlended);
    return willBeBatched ? replaceLoaded(parser, mesh, (object) => watcherFor(v3d).rebuild(object)) : mesh;
  };
}

/** For each mesh of a file: how many nodes show it, and how many of those have or inherit a key for instancing. */
function countUses({ nodes = [], meshes = [] }: GltfJson, hasKey: HasKey): { all: number; tagged: number }[] {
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

/** Copies of watched objects are built watched, which is cheaper than converting each. */
export function watchBlueprint(v3d: Engine, blueprint: Blueprint): void {
  const { root, parts } = blueprint;
  const wasWatched = isWatched(root);
  const watches = parts.map((part) => watcherFor(v3d).watch(part));
  // An object that was converted is slow to read, and a skeleton has many. A copy of it is compact.
  if (!wasWatched && parts.some(({ skeleton }) => skeleton) && watches.every(Boolean)) blueprint.copyFromCopy();
}
