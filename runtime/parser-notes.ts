import { buildTreeOnce } from './engine/geometry.js';
import { type Parser, replaceLoaded } from './engine/gltf.js';
import { rememberMeshExtras } from './engine/props.js';
import { bitmapOf } from './engine/resources.js';
import type { Engine } from './engine/types.js';
import { watcherFor } from './engine/watch.js';
import type { Bitmaps } from './janitor.js';
import { readSpec } from './markers/spec.js';
import type { Settings } from './settings.js';

/** Takes from a file, while it is parsed, what markers, instancing and unloading need later. */
export function takeNotes(v3d: Engine, parser: Parser, { instancing }: Settings, bitmaps: Bitmaps): void {
  const { nodes = [], meshes = [] } = parser.json;
  const { createNodeMesh, loadMesh, loadImageSource } = parser;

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

  const isTagged = ({ name = '', extras }: { name?: string; extras?: unknown }) =>
    readSpec(String(name), [extras])?.instKey !== undefined;
  if (instancing === 'off' || (instancing === 'tagged' && !nodes.some(isTagged) && !meshes.some(isTagged))) return;
  // The loader clones a mesh for each node that has it. Clones of a watched mesh are built watched, which is cheaper.
  const users = new Uint32Array(meshes.length);
  for (const { mesh } of nodes) if (mesh !== undefined) users[mesh]!++;
  parser.loadMesh = async (index) => {
    const mesh = await loadMesh.call(parser, index);
    if (users[index]! < 2) return mesh;
    mesh.traverse(({ geometry }) => geometry && buildTreeOnce(geometry));
    return replaceLoaded(parser, mesh, (object) => watcherFor(v3d).rebuild(object));
  };
}
