/**
 * Shape keys in a batch. The engine's own have one set of weights for a draw call, and one copy of the keys for each cell.
 * Here each instance has a row of weights in a texture, and all cells share the keys.
 */
import { shapeKeyOffsets } from '../graph/shape-keys.js';
import type { Engine, Geometry, Shader, Texture } from '../types.js';
import { replace } from './instance-shader.js';
import { linesFor, listTexture, WIDTH } from './pose-passes.js';

/** `prefabRow` and `prefabFetch` come from posing.ts. The numbers are: texels in a row of weights, keys, and texels for a vertex's key. */
const HEAD = `uniform highp sampler2D prefabKeys,prefabWeights;
uniform ivec3 prefabKeyCounts;
vec3 prefabShape(int part){
  vec3 sum=vec3(0.);
  for(int i=0;i<prefabKeyCounts.y&&part<prefabKeyCounts.z;i++){
    float weight=prefabFetch(prefabWeights,prefabRow()*prefabKeyCounts.x+(i>>2))[i&3];
    if(weight!=0.)sum+=weight*prefabFetch(prefabKeys,(gl_VertexID*prefabKeyCounts.y+i)*prefabKeyCounts.z+part).xyz;
  }
  return sum;
}
`;

export class ShapeWeights {
  /** It counts the changes, so that a still shadow can tell. */
  version = 0;
  #uploaded = -1;
  #v3d: Engine;
  #count: number;
  #rowSize: number;
  #values = new Float32Array(0);
  #uniform: { value: Texture | null } = { value: null };
  /** By the geometry of a level. */
  #keys = new Map<Geometry, { texture: Texture; counts: number[] }>();

  constructor(v3d: Engine, count: number) {
    this.#v3d = v3d;
    this.#count = count;
    this.#rowSize = 4 * Math.ceil(count / 4);
  }

  /** Whether a geometry's keys fit into one texture. */
  static fits({ attributes }: Geometry, count: number, maxTextureSize: number): boolean {
    return linesFor(2 * count * attributes.position!.count) <= maxTextureSize;
  }

  reserve(rows: number): void {
    if (rows * this.#rowSize <= this.#values.length) return;
    const values = new Float32Array(linesFor((rows * this.#rowSize) / 2) * WIDTH * 4);
    values.set(this.#values);
    this.#values = values;
    this.#uniform.value?.dispose();
    this.#uniform.value = listTexture(this.#v3d, values);
  }

  write(row: number, weights: readonly number[]): void {
    const values = this.#values;
    let hasChanged = false;
    for (let i = 0, at = row * this.#rowSize; i < this.#count; i++, at++) {
      const weight = Math.fround(weights[i] ?? 0);
      if (values[at] === weight) continue;
      values[at] = weight;
      hasChanged = true;
    }
    if (hasChanged) this.version++;
  }

  upload(): void {
    if (this.#uploaded !== this.version && this.#uniform.value) this.#uniform.value.needsUpdate = true;
    this.#uploaded = this.version;
  }

  #keysOf(geometry: Geometry) {
    const known = this.#keys.get(geometry);
    if (known) return known;
    const parts = [shapeKeyOffsets(geometry, 'position'), shapeKeyOffsets(geometry, 'normal')].filter(
      (keys, i) => !i || keys.length,
    );
    const count = Math.min(this.#count, Math.max(...parts.map(({ length }) => length)));
    const texels = new Float32Array(linesFor(geometry.attributes.position!.count * count * parts.length) * WIDTH * 4);
    parts.forEach((keys, part) =>
      keys
        .slice(0, count)
        .forEach((offsets, key) =>
          offsets.forEach(
            (value, i) => (texels[4 * ((Math.floor(i / 3) * count + key) * parts.length + part) + (i % 3)] = value),
          ),
        ),
    );
    const keys = { texture: listTexture(this.#v3d, texels), counts: [this.#rowSize / 4, count, parts.length] };
    this.#keys.set(geometry, keys);
    return keys;
  }

  /** Gives the declarations, and the vertex shader with the keys added where the engine would add its own. */
  patch(shader: Shader, code: string, geometry: Geometry): [head: string, code: string] {
    const { texture, counts } = this.#keysOf(geometry);
    Object.assign(shader.uniforms, {
      prefabKeys: { value: texture },
      prefabWeights: this.#uniform,
      prefabKeyCounts: { value: counts },
    });
    const withNormals = code.replace(/#ifdef\s+USE_MORPHNORMALS\s+objectNormal/, 'objectNormal+=prefabShape(1);\n$&');
    return [HEAD, replace(withNormals, /#ifdef\s+USE_MORPHTARGETS\s+transformed/, 'transformed+=prefabShape(0);\n$&')];
  }

  dispose(): void {
    this.#uniform.value?.dispose();
    for (const { texture } of this.#keys.values()) texture.dispose();
  }
}
