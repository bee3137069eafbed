import { bitmapOf } from '../../engine/app/resources.js';
import type { Parser } from '../../engine/gltf/parser.js';
import { rememberMeshExtras } from '../../engine/graph/props.js';
import type { Bitmaps } from './bitmaps.js';

/** Takes from a file, while it is parsed, what reading its keys and unloading it need later. */
export function takeNotes(parser: Parser, bitmaps: Bitmaps): void {
  const { nodes = [], meshes = [] } = parser.json;
  const { createNodeMesh, loadImageSource } = parser;

  parser.createNodeMesh = (index) => {
    const extras = meshes[nodes[index]!.mesh ?? -1]?.extras;
    const loading = createNodeMesh.call(parser, index);
    if (!extras || !loading) return loading;
    return loading.then((object) => {
      rememberMeshExtras(object, extras);
      return object;
    });
  };

  parser.loadImageSource = async (index, loader) => {
    const texture = await loadImageSource.call(parser, index, loader);
    const bitmap = bitmapOf(texture);
    if (bitmap) bitmaps.loaded.add(bitmap);
    return texture;
  };
}
