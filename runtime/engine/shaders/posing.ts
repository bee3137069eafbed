/**
 * Draws the instances of a mesh in the poses that `PosePasses` has made, or with their own `ShapeWeights`, or both. An
 * instance's matrix is that of its mesh in the rest pose. Its fourth number, which is 0 in any affine matrix, is the
 * instance's row among the poses and the weights.
 */
import { substituteMaterials } from '../app/substitutes.js';
import type { Engine, Geometry, Material, Matrix4, Object3D, Renderer, Shader, Texture } from '../types.js';
import { cellSource } from './cell-mesh.js';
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

const HEAD = `mat4 prefabMatrix;
${FETCH}int prefabRow(){return int(instanceMatrix[0][${POSE_ROW}]);}
`;
const BODY = `
prefabMatrix=instanceMatrix;
prefabMatrix[0][${POSE_ROW}]=0.;
`;

const POSE_HEAD = `uniform highp sampler2D prefabPoses;
uniform ivec3 prefabSlots;
uniform mat4 prefabRestInverse;
mat4 prefabPose(int slot){
  int i=(prefabRow()*prefabSlots.x+slot)*3;
  return transpose(mat4(prefabFetch(prefabPoses,i),prefabFetch(prefabPoses,i+1),prefabFetch(prefabPoses,i+2),vec4(0.,0.,0.,1.)));
}
`;
const POSE_BODY = `mat4 prefabOwn=prefabPose(prefabSlots.y);
prefabMatrix=prefabMatrix*prefabRestInverse*prefabOwn;
`;

/** What adds shape keys to a vertex shader. */
export interface Shaping {
  readonly version: number;
  patch(shader: Shader, code: string, geometry: Geometry): [head: string, code: string];
}

function patch(
  v3d: Engine,
  material: Material,
  shader: Shader,
  layout: PosingLayout | undefined,
  shape: (code: string) => string[],
): void {
  const [shapeHead, shaped] = shape(expand(v3d, material, shader.vertexShader));
  let head = HEAD + shapeHead;
  let body = BODY;
  let code = shaped!
    .replace(/\binstanceMatrix\b/g, 'prefabMatrix')
    // The engine's way holds only for right angles, and a bone that stretches shears what it carries.
    .replace(/transformedNormal\s*\/=\s*vec3\(\s*dot\(\s*m\[[^;]*;/, 'm=transpose(inverse(m));');
  if (layout) {
    const { poses, slots, restInverse } = layout;
    Object.assign(shader.uniforms, {
      prefabPoses: poses,
      prefabSlots: { value: slots },
      prefabRestInverse: { value: restInverse },
    });
    head += POSE_HEAD;
    body += POSE_BODY;
  }
  if (isSkinned(layout)) {
    head += '#define USE_SKINNING\nattribute vec4 skinIndex;\nattribute vec4 skinWeight;\n';
    body += 'bindMatrixInverse=inverse(prefabOwn);\n';
    code = replace(code, /uniform\s+mat4\s+bindMatrix\s*;/, 'const mat4 bindMatrix=mat4(1.);');
    code = replace(code, /uniform\s+(?=mat4\s+bindMatrixInverse)/, '');
    code = replace(code, /getBoneMatrix\(\s*(skinIndex\.\w)\s*\)/g, 'prefabPose(prefabSlots.z+int($1))');
  }
  shader.vertexShader = head + replace(code, MAIN, '$&' + body);
}

const isSkinned = (layout: PosingLayout | undefined) => layout !== undefined && layout.slots[2] >= 0;

const NO_KEYS = {};
const POSING = Symbol('posing');
type Posed = Object3D & { [POSING]?: Posing };

const drawPosed = (object: Posed, material: Material) =>
  object[POSING]?.viewOf(material, cellSource(object)!) ?? material;

/** Whatever material a pass draws its meshes with, such as a shadow's, is given their poses. */
export class Posing {
  #v3d: Engine;
  #shaping: Shaping | undefined;
  /** Each level of detail has its own shape keys, and so its own views. Without keys, all are under `undefined`. */
  #views = new Map<Geometry | undefined, Map<Material, Material>>();

  constructor(
    v3d: Engine,
    renderer: Renderer,
    readonly layout: PosingLayout | undefined,
    shaping?: Shaping,
  ) {
    this.#v3d = v3d;
    this.#shaping = shaping;
    substituteMaterials(renderer, drawPosed);
  }

  /** It changes when a shape does. Poses are on the GPU alone, so with those there is none. */
  get version(): number | undefined {
    return this.layout ? undefined : this.#shaping?.version;
  }

  applyTo(cell: Posed): void {
    cell[POSING] = this;
    if (this.#shaping) cell.geometry!.morphAttributes = NO_KEYS;
  }

  viewOf(material: Material, geometry: Geometry): Material {
    const key = this.#shaping && geometry;
    const views = this.#views.get(key) ?? this.#views.set(key, new Map()).get(key)!;
    return views.get(material) ?? views.set(material, this.#createView(material, geometry)).get(material)!;
  }

  #createView(material: Material, geometry: Geometry): Material {
    const key = `posed${[this.layout, isSkinned(this.layout), this.#shaping].map(Boolean)}`;
    return createView(
      material,
      () => key,
      (shader) =>
        patch(
          this.#v3d,
          material,
          shader,
          this.layout,
          (code) => this.#shaping?.patch(shader, code, geometry) ?? ['', code],
        ),
    );
  }

  dispose(): void {
    for (const views of this.#views.values()) for (const view of views.values()) view.dispose();
    this.#views.clear();
  }
}

export function sharePosing(mesh: Posed, gate: Posed): void {
  gate[POSING]?.applyTo(mesh);
}

export function posingOf(mesh: Posed): Posing | undefined {
  return mesh[POSING];
}
