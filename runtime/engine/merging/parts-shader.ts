/** Has a shader for instances take each part's values from the part table, in place of the instance attributes. */
import { expand, MAIN, replace } from '../shaders/instance-shader.js';
import { createView } from '../shaders/material-view.js';
import type { Engine, Material, Renderer, Shader } from '../types.js';
import { PARTS_IN_ROW, TEXELS, TEXELS_IN_PART } from './part-table.js';

/** How many parts one draw call takes. Their slots fill 64 of the 256 uniform vectors that WebGL 2 always has. */
export const PARTS_IN_CALL = 256;

const MULTI_DRAW = '#define PREFAB_DRAW gl_DrawID\n';
const SINGLE_DRAW = '#define PREFAB_DRAW 0\n';

const HEAD = `uniform highp sampler2D prefabParts;
uniform ivec4 prefabPartSlots[${PARTS_IN_CALL / 4}];
mat4 prefabMatrix;
vec4 prefabColor,prefabTint;
vec2 prefabIds;
vec4 prefabPart(int texel){
  int slot=prefabPartSlots[PREFAB_DRAW>>2][PREFAB_DRAW&3];
  return texelFetch(prefabParts,ivec2(slot%${PARTS_IN_ROW}*${TEXELS_IN_PART}+texel,slot/${PARTS_IN_ROW}),0);
}
`;
const BODY = `
prefabMatrix=transpose(mat4(prefabPart(0),prefabPart(1),prefabPart(2),vec4(0.,0.,0.,1.)));
prefabColor=prefabPart(${TEXELS.color});
prefabIds=prefabPart(${TEXELS.ids}).xy;
prefabTint=prefabPart(${TEXELS.tint});
`;
const BOX = 'varying highp vec3 boundingBoxMin;\nvarying highp vec3 boundingBoxMax;\n';
const SEND_BOX = `boundingBoxMin=prefabPart(${TEXELS.boxMin}).xyz;\nboundingBoxMax=prefabPart(${TEXELS.boxMax}).xyz;\n`;

function patch(v3d: Engine, material: Material, shader: Shader, hasMultiDraw: boolean): void {
  const hasBox = (material as { needsBoundingBox?: boolean }).needsBoundingBox === true;
  const vertex = expand(v3d, material, shader.vertexShader)
    .replace(/\binstanceMatrix\b/g, 'prefabMatrix')
    .replace(/attribute \w+ prefab(Color|Ids|Tint);/g, '');
  const head = (hasMultiDraw ? MULTI_DRAW : SINGLE_DRAW) + HEAD + (hasBox ? BOX : '');
  shader.vertexShader = head + replace(vertex, MAIN, '$&' + BODY + (hasBox ? SEND_BOX : ''));
  if (hasBox)
    shader.fragmentShader =
      BOX + expand(v3d, material, shader.fragmentShader).replace(/uniform\s+vec3\s+boundingBoxM(in|ax)\s*;/g, '');
}

/** `material` is a view for instances, or the material of a pass, such as a shadow's. */
export function partsView(v3d: Engine, material: Material, hasMultiDraw: boolean): Material {
  return createView(
    material,
    () => `parts${hasMultiDraw}`,
    (shader) => patch(v3d, material, shader, hasMultiDraw),
  );
}

/** An extension must be named before any code, and the engine starts a shader with code of its own. */
export function enableDrawId(renderer: Renderer): void {
  const gl = renderer.getContext();
  const { shaderSource } = gl;
  gl.shaderSource = (shader, source) =>
    shaderSource.call(
      gl,
      shader,
      source.includes(MULTI_DRAW) ? source.replace('\n', '\n#extension GL_ANGLE_multi_draw : require\n') : source,
    );
}
