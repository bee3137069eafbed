import { cleanName } from '../../common/data.js';
import { didYouMean, fail, type Fault, show } from '../../common/errors.js';
import { collectResources } from '../../engine/app/resources.js';
import { colorLayersOf } from '../../engine/gltf/color-layers.js';
import { floatReader } from '../../engine/gltf/components.js';
import { type UvMapping, uvMappingOf } from '../../engine/shaders/uv-mapping.js';
import { fullImageOf } from '../../engine/textures/images.js';
import type { BufferAttribute, Mesh, Texture } from '../../engine/types.js';
import { uvTransformOf } from './uv-transform.js';

/** How much of the full density a point has. It is given by a triangle's vertices, and its shares of the second and third. */
export type Density = (a: number, b: number, c: number, u: number, v: number) => number;

const bare = (name: string) => cleanName(name).replace(/\.\w+$/, '');

function interpolator(
  attribute: BufferAttribute,
  valueOf: (read: (i: number) => number, at: number) => number,
): Density {
  const read = floatReader(attribute);
  const values = new Float32Array(attribute.count).map((_, i) => valueOf(read, i * attribute.itemSize));
  return (a, b, c, u, v) => values[a]! * (1 - u - v) + values[b]! * u + values[c]! * v;
}

function fromColor(attribute: BufferAttribute): Density {
  return interpolator(attribute, (read, at) =>
    attribute.itemSize < 3 ? read(at) : (read(at) + read(at + 1) + read(at + 2)) / 3,
  );
}

function pixelsOf(texture: Texture): { data: ArrayLike<number>; width: number; height: number } {
  const { name } = texture;
  // A seed gives the same places whatever the texture budget.
  const image = fullImageOf(texture);
  const { data, width = 0, height = 0 } = Object(image) as Partial<ImageData>;
  if (data?.length === width * height * 4) return { data, width, height };
  try {
    const context = Object.assign(document.createElement('canvas'), { width, height }).getContext('2d', {
      willReadFrequently: true,
    })!;
    context.drawImage(image as CanvasImageSource, 0, 0);
    return context.getImageData(0, 0, width, height);
  } catch {
    fail(
      'bad-value',
      `The texture ${show(name)} cannot be read as a density. Save it as a PNG, and turn its compression off.`,
    );
  }
}

const CLAMP = 1001;
const MIRROR = 1002;

/** The column or row of a coordinate. */
function texelOf(value: number, size: number, wrap: number | undefined): number {
  const share = value - Math.floor(value);
  const isMirrored = wrap === MIRROR && Math.floor(value) % 2 !== 0;
  const place = wrap === CLAMP ? Math.max(0, value) : isMirrored ? 1 - share : share;
  return Math.min(size - 1, Math.floor(place * size));
}

function fromTexture(texture: Texture, uv: BufferAttribute, mapping: UvMapping): Density {
  const { data, width, height } = pixelsOf(texture);
  const transform = uvTransformOf(mapping);
  const [across, down] = [0, 1].map((axis) =>
    interpolator(uv, (read, at) => (transform ? transform(read(at), read(at + 1))[axis]! : read(at + axis))),
  ) as [Density, Density];
  // Plain UVs always repeat, as the places that a seed gives depend on that.
  const { wrapS, wrapT } = transform ? texture : ({} as Partial<Texture>);
  return (a, b, c, u, v) => {
    const row = texelOf(down(a, b, c, u, v), height, wrapT);
    const at = ((texture.flipY ? height - 1 - row : row) * width + texelOf(across(a, b, c, u, v), width, wrapS)) * 4;
    return (data[at]! + data[at + 1]! + data[at + 2]!) / 765;
  };
}

/** For each of a surface's meshes, the density that its colour attribute or a texture of that name paints. */
export function densitiesOf(meshes: Mesh[], name: string, surface: string, fault: Fault): Density[] {
  const texturesOf = (mesh: Mesh) => [...collectResources(mesh)].filter((each) => 'isTexture' in each) as Texture[];
  const isWanted = (texture: Texture) => bare(texture.name) === bare(name);
  const textures = meshes.flatMap(texturesOf);
  const texture = textures.find(isWanted);
  const painted = meshes.find((mesh) => texturesOf(mesh).includes(texture!));
  const traced = texture && uvMappingOf([painted!.material].flat()[0]!, texture);
  const mapping = traced ?? { attribute: 'uv', nodes: [] };
  if (texture && !traced)
    fault(
      'bad-value',
      `The density ${show(name)} is read with the first UV map, which is not how its material shows it. Give its node a UV map, with or without Mapping nodes.`,
    );
  return meshes.map(({ geometry }) => {
    const { attributes } = geometry;
    const layers = colorLayersOf(geometry);
    const named = [layers.get(name), name, `_${name.toLowerCase()}`].find(
      (key) => key && Object.hasOwn(attributes, key),
    );
    if (named) return fromColor(attributes[named]!);
    const uv = attributes[mapping.attribute] ?? attributes.uv;
    if (texture && uv) return fromTexture(texture, uv, mapping);
    // Most exporters write a colour attribute without its name.
    if (attributes.color && !layers.size) return fromColor(attributes.color);
    fail(
      'unknown-object',
      `${show(surface)} has no colour attribute, and no texture with UVs, named ${show(name)}.${didYouMean(name, [...layers.keys(), ...textures.map((each) => bare(each.name))]) || ' Use it in the material, so that it is exported.'}`,
    );
  });
}
