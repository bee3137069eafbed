import { substituteMaterials } from '../app/substitutes.js';
import type { Material, Object3D, Renderer } from '../types.js';
import { CHANGED } from '../watching/chunk.js';
import { WATCH, type Watched } from '../watching/traps.js';
import { viewsInTurn } from './material-view.js';

/** Red, green and blue (linear), and the opacity. */
export type Tint = readonly number[];

const tints = new WeakMap<Object3D, Tint>();

export const tintOf = (mesh: Object3D) => tints.get(mesh);

/** Has a fragment shader, whose chunks may be unexpanded, multiply its colour by the `vec4` of this name. */
export function multiplyColor(fragment: string, name: string): string {
  const nodes = /gl_FragColor\s*=\s*vec4\(\s*outgoingLight\s*\)\s*;/;
  const plain = /vec4\s+diffuseColor\s*=[^;]+;/;
  if (nodes.test(fragment)) return fragment.replace(nodes, `$&\ngl_FragColor*=${name};`);
  if (plain.test(fragment)) return fragment.replace(plain, `$&\ndiffuseColor*=${name};`);
  return fragment.includes('gl_FragColor') ? fragment.replace(/\}\s*$/, `\ngl_FragColor*=${name};}`) : fragment;
}

const uniform: { value: Tint } = { value: [1, 1, 1, 1] };
const nextTintedView = viewsInTurn('tint', (shader) => {
  shader.uniforms.prefabTint = uniform;
  shader.fragmentShader = 'uniform highp vec4 prefabTint;\n' + multiplyColor(shader.fragmentShader, 'prefabTint');
});

function drawTinted(object: Object3D, material: Material): Material {
  const tint = tints.get(object);
  const own = tint && object.material;
  if (own !== material && !(Array.isArray(own) && own.includes(material))) return material;
  uniform.value = tint!;
  return nextTintedView(material);
}

/** A batch reads the tint from here. A mesh that is drawn alone gets it as a uniform. */
export function setTint(renderer: Renderer | null, mesh: Watched, tint: Tint | undefined): void {
  if (tints.get(mesh) === tint) return;
  if (tint) tints.set(mesh, tint);
  else tints.delete(mesh);
  if (renderer) substituteMaterials(renderer, drawTinted);
  mesh[WATCH]?.mark(CHANGED);
}
