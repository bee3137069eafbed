import type { GltfJson, Parser } from '../../engine/gltf/parser.js';

/** Whether a child node may find its name taken. The nodes at the top are named before anything has arrived. */
function hasContestedName({ nodes = [], meshes = [] }: GltfJson): boolean {
  const children = nodes.flatMap((node) => node.children ?? []);
  if (!children.length) return false;
  const claims = new Map<string | undefined, number>();
  for (const { name, mesh } of nodes)
    for (const each of new Set([name, meshes[mesh ?? -1]?.name])) claims.set(each, (claims.get(each) ?? 0) + 1);
  return children.some((child) => nodes[child]?.name && claims.get(nodes[child].name)! > 1);
}

/**
 * The loader tells equal names apart with a suffix, and reaches a node only when its parent's textures are there. Saves
 * and sync know markers and parents by name, so meshes wait for each other, and get the names of a load without delays.
 */
export function nameInOrder(parser: Parser): void {
  const { json, loadMesh } = parser;
  if (!hasContestedName(json)) return;
  let everything: Promise<unknown> | undefined;
  const loadEverything = async () => {
    const used = new Set(json.nodes!.map(({ mesh }) => json.meshes![mesh ?? -1]));
    const loads = [...used]
      .flatMap((mesh) => mesh?.primitives ?? [])
      .flatMap(({ attributes, indices, targets = [], material }) => [
        material === undefined ? undefined : parser.getDependency('material', material),
        ...[attributes, ...targets, { indices }]
          .flatMap(Object.values)
          .map((index?: number) => index === undefined || parser.getDependency('accessor', index)),
      ]);
    await Promise.allSettled(loads);
    // Nodes that have no mesh above them are named first, even if all the data is at hand.
    await new Promise((resolve) => setTimeout(resolve));
  };
  parser.loadMesh = (index) => (everything ??= loadEverything()).then(() => loadMesh.call(parser, index));
}
