import type { Engine, Material, Shader } from '../types.js';
import { createView } from './material-view.js';
import { isNodeMaterial } from './materials.js';
import { multiplyColor } from './tint.js';

/**
 * Shaders read the drawn object's matrices and Object Info from uniforms, which in a batch are the
 * batch's. The patch turns each such uniform into a global of the same name that is set per instance,
 * so every node that reads one (for Blender, 3ds Max, Maya or OSL) is covered without being named.
 */

/** In the order in which they are set; the later ones build on the earlier. */
const PER_OBJECT: Record<string, [type: string, value: string]> = {
  modelMatrix: ['mat4', 'transpose(prefabRows)'],
  invModelMatrix: ['mat4', 'inverse(modelMatrix)'],
  modelViewMatrix: ['mat4', 'viewMatrix*modelMatrix'],
  normalMatrix: ['mat3', 'transpose(inverse(mat3(viewMatrix*modelMatrix)))'],
  objectColor: ['vec4', 'vPrefabColor'],
  objectIndex: ['int', 'int(round(vPrefabIndex))'],
  objectRandom: ['float', 'prefabExact.w'],
};

/**
 * No varying is `flat`: Metal and Direct3D would have the browser rewrite the indices for each draw call, and Safari 15
 * has no extension to prevent that. Interpolating a constant can change its last bits, though, and a White Noise node
 * turns that into speckles. So the location and the random value of Object Info travel as two whole numbers of 16 bits.
 */
const SEND_EXACT = `uvec4 prefabBits=floatBitsToUint(vec4(prefabRows[0].w,prefabRows[1].w,prefabRows[2].w,prefabIds.y));\n`;
const RECEIVE_EXACT = `vec4 prefabExact=uintBitsToFloat(uvec4(round(vPrefabHigh))<<16|uvec4(round(vPrefabLow)));
for(int i=0;i<3;i++)prefabRows[i].w=prefabExact[i];
`;
const NAMES = Object.keys(PER_OBJECT).join('|');
const MENTION = new RegExp(`\\b(${NAMES}|nodeTexCoordObjectMatrices)\\b`);
const DECLARATION = new RegExp(`uniform\\s+\\w+\\s+(${NAMES})\\s*;`, 'g');
/** A uniform that is named like a per-object one and is left after the patch. */
const LEFT_OVER = /uniform\s[^;]*\b(object[A-Z]|(inv)?[mM]odel|normalMatrix)\w*[^;]*;/;
const OBJECT_INFO = /\bobject(Color|Index|Random)\b/;
export const MAIN = /void\s+main\s*\(\s*\)\s*\{/;

/** The engine's shader for a material. */
function shaderOf({ ShaderLib }: Engine, { type }: Material): Shader | undefined {
  return ShaderLib[/^(?:Mesh|Line|)(\w+)Material$/.exec(type)?.[1]!.toLowerCase() ?? ''];
}

export function expand(v3d: Engine, material: Material, code: string): string {
  const nodeChunks = isNodeMaterial(material) ? material.nodeChunks : {};
  return code.replace(/^[ \t]*#include +<(\w+)>/gm, (line, name: string) => {
    const chunk = nodeChunks[name] ?? v3d.ShaderChunk[name];
    return chunk === undefined ? line : expand(v3d, material, chunk);
  });
}

function nodeCode(v3d: Engine, material: Material, stage: 'vertex' | 'fragment'): string {
  if (!isNodeMaterial(material)) return '';
  // Every lit node has this call, but it is compiled only for a mesh that a reflection plane reaches.
  return expand(v3d, material, `#include <node_pars_${stage}>\n#include <node_${stage}>`).replace(
    /computePlaneReflection\(.*/g,
    '',
  );
}

export function replace(code: string, pattern: RegExp, replacement: string): string {
  if (!pattern.test(code)) throw new Error(`The shader has no ${pattern.source}`);
  return code.replace(pattern, replacement);
}

/** Of the plain materials, only these read an object's matrices per pixel. */
function plainReadsMatrices(material: Material): boolean {
  const { normalMapType, transmission } = material as { normalMapType?: number; transmission?: number };
  return normalMapType === 1 || (transmission ?? 0) > 0;
}

/** Throws, leaving `shader` as it was, if the engine's shaders are not as expected. */
function patch(v3d: Engine, material: Material, shader: Shader, tinted: boolean): void {
  let vertex = expand(v3d, material, shader.vertexShader);
  let fragment = expand(v3d, material, shader.fragmentShader);
  const nodes = nodeCode(v3d, material, 'fragment');
  if (MENTION.test(nodeCode(v3d, material, 'vertex')) || !vertex.includes('instanceMatrix'))
    throw new Error('Unknown vertex shader');
  // The engine applies the instance's matrix to normals, but not to tangents.
  if (vertex.includes('transformedTangent')) {
    vertex = replace(
      vertex,
      /modelViewMatrix\s*\*\s*vec4\(\s*objectTangent/,
      'modelViewMatrix*instanceMatrix*vec4(objectTangent',
    );
  }

  if (shader.planeReflProbe) vertex = replace(vertex, /planeReflTextureMatrix\s*\*\s*modelMatrix/, '$&*instanceMatrix');

  let varyings = '';
  let attributes = '';
  let send = '';
  let globals = '';
  let receive = '';
  const pass = (type: string, name: string, value = 'prefab' + name) => {
    varyings += `varying highp ${type} vPrefab${name};\n`;
    if (value === 'prefab' + name) attributes += `attribute ${type} ${value};\n`;
    send += `vPrefab${name}=${value};\n`;
  };

  if (MENTION.test(nodes) || plainReadsMatrices(material) || shader.planeReflProbe) {
    send += 'mat4 prefabRows=transpose(modelMatrix*instanceMatrix);\n';
    for (const row of [0, 1, 2]) pass('vec4', `Row${row}`, `prefabRows[${row}]`);
    receive += 'mat4 prefabRows=mat4(vPrefabRow0,vPrefabRow1,vPrefabRow2,vec4(0.,0.,0.,1.));\n';
    const hasInfo = OBJECT_INFO.test(nodes);
    if (hasInfo) {
      attributes += 'attribute vec2 prefabIds;\n';
      send += SEND_EXACT;
      receive += RECEIVE_EXACT;
      pass('vec4', 'Color');
      pass('float', 'Index', 'prefabIds.x');
      pass('vec4', 'High', 'vec4(prefabBits>>16)');
      pass('vec4', 'Low', 'vec4(prefabBits&65535u)');
    }
    for (const [name, [type, value]] of Object.entries(PER_OBJECT)) {
      globals += `${type} ${name};\n`;
      if (hasInfo || !OBJECT_INFO.test(name)) receive += `${name}=${value};\n`;
    }
    const targets = isNodeMaterial(material) ? material.nodeTexCoordObject : [];
    fragment = fragment
      .replace(DECLARATION, '')
      .replace(/nodeTexCoordObjectMatrices\s*\[\s*(\d+)\s*\]/g, (use, i: string) =>
        targets[Number(i)] ? use : 'invModelMatrix',
      );
  }
  if (LEFT_OVER.test(globals ? fragment : nodes)) throw new Error('Unknown per-object uniform');

  if (tinted) {
    pass('vec4', 'Tint');
    fragment = multiplyColor(fragment, 'vPrefabTint');
  }
  vertex = varyings + attributes + replace(vertex, MAIN, '$&\n' + send);
  shader.fragmentShader = varyings + globals + replace(fragment, MAIN, '$&\n' + receive);
  shader.vertexShader = vertex;
}

/** What a material needs in order to be drawn per instance. */
export type Shading = 'matrices' | 'object-info' | 'island-random' | 'unknown';

const analyses = new WeakMap<Material, { chunks: string | undefined; shading: Shading }>();
const byShader = new Map<string, Shading>();

export function shadingOf(v3d: Engine, material: Material): Shading {
  // Not the hash: it is too large for a small integer, so each reading of it would allocate.
  const chunks = isNodeMaterial(material) ? material.nodeChunks.node_fragment : '';
  const known = analyses.get(material);
  return known && known.chunks === chunks ? known.shading : classify(v3d, material, chunks);
}

function classify(v3d: Engine, material: Material, chunks: string | undefined): Shading {
  // It is fed from gl_InstanceID, which is 0 for an object that is drawn alone.
  const islands = material.defines?.USE_INSTANCE_ID !== undefined;
  const key = [
    v3d.REVISION,
    material.type,
    isNodeMaterial(material) && material.nodeChunksHash,
    islands,
    plainReadsMatrices(material),
  ].join();
  if (!byShader.has(key)) byShader.set(key, islands ? 'island-random' : analyse(v3d, material));
  analyses.set(material, { chunks, shading: byShader.get(key)! });
  return byShader.get(key)!;
}

function analyse(v3d: Engine, material: Material): Shading {
  try {
    const shader = shaderOf(v3d, material)!;
    const planeReflProbe = shader.vertexShader.includes('plane_reflection_vertex');
    patch(v3d, material, { ...shader, planeReflProbe }, false);
  } catch {
    return 'unknown';
  }
  return OBJECT_INFO.test(nodeCode(v3d, material, 'fragment')) ? 'object-info' : 'matrices';
}

/** A view of `material` for batches. A tinted one multiplies its colour by the `prefabTint` attribute. */
export function instancedView(v3d: Engine, material: Material, tinted = false): Material {
  const ownCoordinates = () =>
    isNodeMaterial(material) ? material.nodeTexCoordObject.map((target) => Number(!target)).join('') : '';
  return createView(
    material,
    () => `prefab${tinted}${ownCoordinates()}`,
    (shader) => {
      // A stock puzzle may assign the view to an ordinary mesh.
      if (shader.instancing && shadingOf(v3d, material) !== 'unknown') patch(v3d, material, shader, tinted);
    },
  );
}

/** One step of the engine's hash of a text: djb2, from the end. */
export function continueHash(hash: number, charCode: number): number {
  return Math.imul(hash, 33) ^ charCode;
}

export function hashText(text: string): number {
  let hash = 5381;
  for (let i = text.length - 1; i >= 0; i--) hash = continueHash(hash, text.charCodeAt(i));
  return hash;
}

/** The Random output of Object Info. */
export function objectRandom(uuid: string): number {
  return (hashText(uuid) >>> 0) / 2 ** 32;
}
