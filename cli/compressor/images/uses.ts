/** What a scene does with each of its images. */
import { type Json, walkJson } from '../asset.js';

/** Each use is more sensitive to errors than the one before. Pixel art must stay exact. */
export const USES = ['colour', 'data', 'normals', 'exact'] as const;
export type Use = (typeof USES)[number];

export type TextureDef = NonNullable<Json['textures']>[number];

interface Graph {
  nodes: { type: string; texture?: number }[];
  edges: { fromNode: number; fromOutput: number; toNode: number; toInput: number }[];
}

const GL_NEAREST = 9728;

/** Exporters before Verge3D 4 gave this extension a longer name. */
export function verge3dPartOf({ extensions = {} }: TextureDef): { source?: number; colorSpace?: string } | undefined {
  return (extensions.S8S_v3d_texture ?? extensions.S8S_v3d_texture_data) as object | undefined;
}

export function texturesOf({ textures = [] }: Json, image: number): TextureDef[] {
  const sourcesOf = (texture: TextureDef) => [texture, ...Object.values(texture.extensions ?? {})] as TextureDef[];
  return textures.filter((texture) => sourcesOf(texture).some(({ source }) => source === image));
}

function graphsIn(value: unknown): Graph[] {
  const graphs: Graph[] = [];
  walkJson(
    value,
    (object) => Array.isArray(object.nodes) && Array.isArray(object.edges) && graphs.push(object as never),
  );
  return graphs;
}

/** The nodes that a node's output reaches, by the edges that `passes`. */
function downstreamOf(graph: Graph, node: number, passes: (edge: Graph['edges'][number]) => boolean = () => true) {
  const reached = new Set([node]);
  for (const from of reached)
    for (const edge of graph.edges) if (edge.fromNode === from && passes(edge)) reached.add(edge.toNode);
  return [...reached].flatMap((index) => graph.nodes[index] ?? []);
}

/** The most sensitive use of each image. Images that no texture has are left out. */
export function usesOf(json: Json): Map<number, Use> {
  const byTexture = new Map<TextureDef | undefined, Use[]>();
  const note = (index: unknown, use: Use) => {
    const texture = json.textures?.[index as number];
    byTexture.set(texture, [...(byTexture.get(texture) ?? []), use]);
  };
  json.textures?.forEach((texture, index) => {
    note(index, /^(non-color|linear)/.test(verge3dPartOf(texture)?.colorSpace ?? '') ? 'data' : 'colour');
    if (json.samplers?.[texture.sampler ?? -1]?.magFilter === GL_NEAREST) note(index, 'exact');
  });
  walkJson(json.materials, (object) => {
    for (const [slot, value] of Object.entries(object)) {
      const use = /normal/i.test(slot) ? 'normals' : /color|emissive|diffuse/i.test(slot) ? 'colour' : 'data';
      if (slot.endsWith('Texture')) note((value as { index?: number } | null)?.index, use);
    }
  });
  for (const graph of graphsIn(json.materials)) {
    graph.nodes.forEach(({ texture }, node) => {
      // The slope of a height map shows its errors as much as a normal map does.
      if (texture !== undefined && downstreamOf(graph, node).some(({ type }) => /NORMAL_MAP|BUMP/.test(type)))
        note(texture, 'normals');
    });
  }
  const uses = new Map<number, Use>();
  json.images?.forEach((_, image) => {
    const found = texturesOf(json, image).flatMap((texture) => byTexture.get(texture) ?? []);
    if (found.length) uses.set(image, USES[Math.max(...found.map((use) => USES.indexOf(use)))]!);
  });
  return uses;
}

/** Whether a camera sees this node of a world. The first of a Mix's two inputs is hidden where Is Camera Ray is the factor. */
function showsToCamera(graph: Graph, node: number): boolean {
  const isCameraRay = (mix: number) =>
    graph.edges.some(
      ({ fromNode, fromOutput, toNode, toInput }) =>
        toNode === mix && toInput === 0 && fromOutput === 0 && graph.nodes[fromNode]?.type === 'LIGHT_PATH_BL',
    );
  const reached = downstreamOf(
    graph,
    node,
    ({ toNode, toInput }) => !(toInput === 1 && graph.nodes[toNode]?.type.startsWith('MIX_') && isCameraRay(toNode)),
  );
  return reached.some(({ type }) => /OUTPUT|SKYDOME/.test(type));
}

/** The width of an environment image that the scene's lighting samples. Infinity if the image also shows as it is. */
export function sampledWidthOf(json: Json, image: number, hasBackground: boolean): number {
  const { worldMaterial = -1, pmremMaxTileSize } = Object.assign(
    {},
    ...(json.scenes ?? []).flatMap(({ extensions = {} }) => Object.values(extensions)),
  ) as { worldMaterial?: number; pmremMaxTileSize?: number };
  const textures = texturesOf(json, image);
  const [world] = graphsIn(json.materials?.[worldMaterial]);
  const isShown = graphsIn(json.materials).some((graph) =>
    graph.nodes.some(
      ({ texture = -1 }, node) =>
        textures.includes(json.textures![texture]!) &&
        (graph !== world || (hasBackground && showsToCamera(graph, node))),
    ),
  );
  // The lighting is filtered from a cube, and four of its faces go around.
  return world && pmremMaxTileSize && !isShown ? 4 * pmremMaxTileSize : Infinity;
}
