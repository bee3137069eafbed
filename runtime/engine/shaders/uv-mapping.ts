/** Which UV map a material reads a texture with, and how it transforms the coordinates. */
import type { Material, Texture } from '../types.js';
import { attributeOfTexture } from './uv-channels.js';

/** One of Blender's Mapping nodes. The rotation is in radians. */
export interface Mapping {
  type: string;
  location: number[];
  rotation: number[];
  scale: number[];
}

export interface UvMapping {
  /** The name of the geometry's attribute. */
  attribute: string;
  /** For a node material, in the order in which they apply. Their V runs upwards, against that of the attribute. */
  nodes: Mapping[];
  /** For any other: the texture's 3 by 3 matrix, by columns. */
  matrix?: number[];
}

interface NodeData {
  type: string;
  texture?: Texture;
  uvLayer?: string;
  vectorType?: string;
  inputs: number[][];
  outputs: (number | number[])[];
}

interface Graph {
  edges: Record<string, { from(): number; to(): number; connections: { from: number; to: number }[] }>;
  node(index: number): { originData: NodeData };
}

/** The output of a Texture Coordinate node that gives UVs. */
const UV_OUTPUT = 2;

function trace(graph: Graph, aliases: Record<string, string>, texture: Texture): UvMapping | undefined {
  const edges = Object.values(graph.edges);
  const dataOf = (node: number) => graph.node(node).originData;
  const linkInto = (node: number, input: number) => {
    const edge = edges.find((each) => each.to() === node && each.connections.some(({ to }) => to === input));
    return edge && { node: edge.from(), output: edge.connections.find(({ to }) => to === input)!.from };
  };
  const constantAt = (node: number, input: number) => {
    const link = linkInto(node, input);
    if (!link) return dataOf(node).inputs[input];
    return dataOf(link.node).type === 'VALUE_BL'
      ? Array<number>(3).fill(dataOf(link.node).outputs[0] as number)
      : undefined;
  };

  const nodes: Mapping[] = [];
  const reader = edges.find(
    (edge) => dataOf(edge.to()).texture === texture && dataOf(edge.to()).type === 'TEX_IMAGE_BL',
  );
  for (let link = reader && linkInto(reader.to(), 0); link; link = linkInto(link.node, 0)) {
    const { type, uvLayer = '', vectorType = 'POINT' } = dataOf(link.node);
    if (type === 'UVMAP_BL') return { attribute: aliases[uvLayer] ?? 'uv', nodes };
    if (type === 'TEX_COORD_BL' && link.output === UV_OUTPUT) break;
    if (type === 'REROUTE_BL') continue;
    const [location, rotation, scale] = [1, 2, 3].map((input) => constantAt(link!.node, input));
    if (type !== 'MAPPING_BL' || vectorType === 'NORMAL' || !location || !rotation || !scale) return undefined;
    nodes.unshift({ type: vectorType, location, rotation, scale });
  }
  return { attribute: 'uv', nodes };
}

/** Nothing, if the coordinates come from other nodes than a UV map and Mapping nodes with fixed values. */
export function uvMappingOf(material: Material, texture: Texture): UvMapping | undefined {
  const { nodeGraph, nodeUVAliases = {} } = material as { nodeGraph?: Graph; nodeUVAliases?: Record<string, string> };
  if (nodeGraph) return trace(nodeGraph, nodeUVAliases, texture);
  if (texture.matrixAutoUpdate) texture.updateMatrix();
  return { attribute: attributeOfTexture(texture), nodes: [], matrix: texture.matrix.elements };
}
