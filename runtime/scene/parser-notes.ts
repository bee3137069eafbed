import { bitmapOf } from '../engine/app/resources.js';
import { noteColorLayers } from '../engine/gltf/color-layers.js';
import { type Parser, replaceLoaded } from '../engine/gltf/parser.js';
import { rememberMeshExtras } from '../engine/graph/props.js';
import type { Engine } from '../engine/types.js';
import { buildTreeOnce } from '../engine/watching/geometry.js';
import { watcherFor } from '../engine/watching/watcher.js';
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

  const isTagged = ({ name = '', extras }: { name?: string; extras?: unknown }) => hasInstanceKey(String(name), extras);
  if (instancing === 'off' || (instancing === 'tagged' && !nodes.some(isTagged) && !meshes.some(isTagged))) return;
  // The loader clones a mesh for each node that has it. Clones of a watched mesh are built watched, which is cheaper.
  const users = new Uint32Array(meshes.length);
  for (const { mesh } of nodes) if (mesh !== undefined) users[mesh]!++;
  parser.loadMesh = async (index) => {
    const mesh = await loadMesh(index);
    if (users[index]! < 2) return mesh;
    mesh.traverse(({ geometry }) => geometry && buildTreeOnce(geometry));
    return replaceLoaded(parser, mesh, (object) => watcherFor(v3d).rebuild(object));
  };
}
