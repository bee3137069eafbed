/** Draws the instances of a cell with a draw call each, on a device that cannot draw them in one. */
import type { Engine, InstancedMesh, Material, Mesh, Object3D, Renderer, Shader } from '../types.js';
import { cellSource, drawLike } from './cell-mesh.js';
import { expand } from './instance-shader.js';
import { sourceOf, viewsInTurn } from './material-view.js';
import { multiplyColor } from './tint.js';

const uniforms = { prefabTint: { value: [1, 1, 1, 1] }, prefabRandom: { value: 0 } };

/** The engine has no uniform for a tint, and takes Object Info's random value from a UUID, which an instance lacks. */
function readOwnValues(shader: Shader, material: Material, v3d: Engine): void {
  Object.assign(shader.uniforms, uniforms);
  const fragment = expand(v3d, material, shader.fragmentShader).replace(/\bobjectRandom\b/g, 'prefabRandom');
  shader.fragmentShader = 'uniform highp vec4 prefabTint;\n' + multiplyColor(fragment, 'prefabTint');
}

export class OneByOne {
  #renderer: Renderer;
  /** Stands at each instance in turn. */
  #mesh: Mesh;
  #nextViewOf: (material: Material) => Material;

  constructor(v3d: Engine, renderer: Renderer) {
    this.#renderer = renderer;
    this.#mesh = new v3d.Mesh();
    this.#nextViewOf = viewsInTurn('alone', (shader, material) => readOwnValues(shader, material, v3d));
  }

  /** `material` is the cell's own, or that of a pass, such as a shadow's. `draw` makes one draw call. */
  draw(
    cell: InstancedMesh,
    material: Material,
    camera: Object3D,
    draw: (mesh: Mesh, material: Material) => void,
  ): void {
    const { receiveShadow, groupNames, morphTargetInfluences, instanceMatrix } = cell;
    const geometry = cellSource(cell)!;
    const mesh = Object.assign(this.#mesh, { geometry, receiveShadow, groupNames, morphTargetInfluences });
    drawLike(mesh, cell);
    this.#renderer.updateGeometry(mesh);
    const { prefabColor, prefabIds, prefabTint } = cell.geometry.attributes;
    const hasOwnValues = material === cell.material && (prefabIds ?? prefabTint) !== undefined;
    const plain = sourceOf(material);

    for (let i = 0; i < cell.count; i++) {
      // Gaps and hidden copies have matrices of no size.
      if (mesh.matrixWorld.fromArray(instanceMatrix.array, i * 16).getMaxScaleOnAxis() === 0) continue;
      mesh.matrixWorld.premultiply(cell.matrixWorld);
      mesh.modelViewMatrix.multiplyMatrices(camera.matrixWorldInverse!, mesh.matrixWorld);
      mesh.normalMatrix.getNormalMatrix(mesh.modelViewMatrix);
      if (prefabColor && prefabIds) {
        mesh.objectColor.fromArray(prefabColor.array, i * 4);
        mesh.objectAlpha = prefabColor.getW(i);
        mesh.objectIndex = prefabIds.getX(i);
        uniforms.prefabRandom.value = prefabIds.getY(i);
      }
      for (let n = 0; n < 4; n++) uniforms.prefabTint.value[n] = prefabTint?.array[i * 4 + n] ?? 1;
      draw(mesh, hasOwnValues ? this.#nextViewOf(plain) : plain);
    }
  }
}
