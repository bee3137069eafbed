/**
 * Draws the instances of a mesh in the poses that `PosePasses` has made. An instance's matrix is that of its mesh in the
 * rest pose. Its fourth number, which is 0 in any affine matrix, is the instance's row among the poses.
 */
import { substituteMaterials } from '../app/substitutes.js';
import type { Engine, Material, Matrix4, Object3D, Renderer, Shader, Texture } from '../types.js';
import { expand, MAIN, replace } from './instance-shader.js';
import { createView } from './material-view.js';
import { FETCH } from './pose-passes.js';

export const POSE_ROW = 3;

export interface PosingLayout {
  poses: { value: Texture | null };
  /** How many slots a row has, that of the mesh's own matrix, and the first of its skin's, or -1 if it is rigid. */
  slots: [count: number, own: number, skin: number];
  /** From the root's space to the mesh's, in the rest pose. */
  restInverse: Matrix4;
}

const HEAD = `uniform highp sampler2D prefabPoses;
uniform ivec3 prefabSlots;
uniform mat4 prefabRestInverse;
mat4 prefabMatrix;
${FETCH}mat4 prefabPose(int slot){
  int i=(int(instanceMatrix[0][${POSE_ROW}])*prefabSlots.x+slot)*3;
  return transpose(mat4(prefabFetch(prefabPoses,i),prefabFetch(prefabPoses,i+1),prefabFetch(prefabPoses,i+2),vec4(0.,0.,0.,1.)));
}
`;
const BODY = `
mat4 prefabOwn=prefabPose(prefabSlots.y);
prefabMatrix=instanceMatrix;
prefabMatrix[0][${POSE_ROW}]=0.;
prefabMatrix=prefabMatrix*prefabRestInverse*prefabOwn;
`;

function patch(v3d: Engine, material: Material, shader: Shader, { poses, slots, restInverse }: PosingLayout): void {
  Object.assign(shader.uniforms, {
    prefabPoses: poses,
    prefabSlots: { value: slots },
    prefabRestInverse: { value: restInverse },
  });
  let head = HEAD;
  let body = BODY;
  let code = expand(v3d, material, shader.vertexShader)
    .replace(/\binstanceMatrix\b/g, 'prefabMatrix')
    // The engine's way holds only for right angles, and a bone that stretches shears what it carries.
    .replace(/transformedNormal\s*\/=\s*vec3\(\s*dot\(\s*m\[[^;]*;/, 'm=transpose(inverse(m));');
  if (slots[2] >= 0) {
    head += '#define USE_SKINNING\nattribute vec4 skinIndex;\nattribute vec4 skinWeight;\n';
    body += 'bindMatrixInverse=inverse(prefabOwn);\n';
    code = replace(code, /uniform\s+mat4\s+bindMatrix\s*;/, 'const mat4 bindMatrix=mat4(1.);');
    code = replace(code, /uniform\s+(?=mat4\s+bindMatrixInverse)/, '');
    code = replace(code, /getBoneMatrix\(\s*(skinIndex\.\w)\s*\)/g, 'prefabPose(prefabSlots.z+int($1))');
  }
  shader.vertexShader = head + replace(code, MAIN, '$&' + body);
}

const POSING = Symbol('posing');
type Posed = Object3D & { [POSING]?: Posing };

const drawPosed = (object: Posed, material: Material) => object[POSING]?.viewOf(material) ?? material;

/** Whatever material a pass draws its meshes with, such as a shadow's, is given their poses. */
export class Posing {
  #v3d: Engine;
  #layout: PosingLayout;
  #views = new Map<Material, Material>();

  constructor(v3d: Engine, renderer: Renderer, layout: PosingLayout) {
    this.#v3d = v3d;
    this.#layout = layout;
    substituteMaterials(renderer, drawPosed);
  }

  applyTo(mesh: Posed): void {
    mesh[POSING] = this;
  }

  viewOf(material: Material): Material {
    return this.#views.get(material) ?? this.#createView(material);
  }

  #createView(material: Material): Material {
    const key = `posed${this.#layout.slots[2] >= 0}`;
    const view = createView(
      material,
      () => key,
      (shader) => patch(this.#v3d, material, shader, this.#layout),
    );
    this.#views.set(material, view);
    return view;
  }

  dispose(): void {
    for (const view of this.#views.values()) view.dispose();
    this.#views.clear();
  }
}

export function sharePosing(mesh: Posed, gate: Posed): void {
  if (gate[POSING]) mesh[POSING] = gate[POSING];
}

export function posingOf(mesh: Posed): Posing | undefined {
  return mesh[POSING];
}
