/** Draws the parts of a merged mesh that a camera sees, in one call where the browser has `WEBGL_multi_draw`. */
import { touchesPlane } from '../app/probes.js';
import type { Frustum } from '../shaders/cell-mesh.js';
import { programFault } from '../shaders/link-guard.js';
import { sourceOf } from '../shaders/material-view.js';
import { refusalOf, refuse } from '../shaders/refusals.js';
import type { App, Engine, Material, Matrix4, Mesh, Object3D, Renderer } from '../types.js';
import { type Part, PartTable } from './part-table.js';
import { type PartList, type Parts, partsOf } from './parts-mesh.js';
import { enableDrawId, PARTS_IN_CALL, partsView } from './parts-shader.js';

type View = Object3D & { projectionMatrix: Matrix4; matrixWorldInverse: Matrix4 };
type Drawn = Mesh & { modelViewMatrix: Matrix4; normalMatrix: { getNormalMatrix(matrix: Matrix4): void } };

/** The last of the 32 texture units that WebGL 2 always has. The engine counts up from the first. */
const UNIT = 31;

export class PartsDrawing {
  readonly table = new PartTable();
  #v3d: Engine;
  #renderer: Renderer;
  #draw: Renderer['renderBufferDirect'];
  #multiDraw: WEBGL_multi_draw | null = null;
  #views = new WeakMap<Material, Material[]>();
  #app: App;
  #slotUniforms = new WeakMap<WebGLProgram, WebGLUniformLocation | null>();
  #frustum: Frustum;
  #viewProjection: Matrix4;
  /** The parts in view, for the call that is being made. */
  #seen: Part[] = [];
  #slots = new Int32Array(PARTS_IN_CALL);
  #counts = new Int32Array(PARTS_IN_CALL);
  #offsets = new Int32Array(PARTS_IN_CALL);

  constructor(v3d: Engine, app: App, renderer: Renderer) {
    this.#app = app;
    this.#v3d = v3d;
    this.#renderer = renderer;
    this.#frustum = new v3d.Frustum();
    this.#viewProjection = new v3d.Matrix4();
    this.#draw = renderer.renderBufferDirect;
    this.#beginContext();
    renderer.domElement.addEventListener('webglcontextrestored', () => this.#beginContext());
    enableDrawId(renderer);
    renderer.renderBufferDirect = (camera, scene, geometry, material, object, group) => {
      const parts = partsOf(object);
      if (parts) this.#drawParts(camera as View, scene, material, object as Mesh, parts);
      else this.#draw.call(renderer, camera, scene, geometry, material, object, group);
    };
  }

  #beginContext(): void {
    this.table.dispose();
    this.#multiDraw = this.#renderer.getContext().getExtension('WEBGL_multi_draw');
  }

  /**
   * A reflection and a mesh that shows one each need another program, and the renderer is slow to switch a material between
   * programs. So each such `use` has a view of its own.
   */
  viewOf(material: Material, use = 0): Material {
    if (!this.#views.has(material)) this.#views.set(material, []);
    const views = this.#views.get(material)!;
    if (!views[use]) {
      views[use] = partsView(this.#v3d, material, this.#multiDraw !== null);
      material.addEventListener('dispose', views[use].dispose);
    }
    return views[use];
  }

  #drawParts(camera: View, scene: unknown, material: Material, mesh: Mesh, parts: Parts): void {
    this.#frustum.setFromProjectionMatrix(
      this.#viewProjection.multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse),
    );
    this.#seen.length = 0;
    // Only the shadow pass gives no scene.
    if (scene) this.#cull(parts.list);
    else for (const list of parts.casters) this.#cull(list);
    if (this.#seen.length && !this.#drawTogether(camera, scene, material, mesh, parts))
      this.#drawOneByOne(camera, scene, material);
    this.#seen.length = 0;
  }

  /** By their bounding spheres, as the engine does. */
  #cull({ items }: PartList): void {
    const { planes } = this.#frustum;
    for (let i = 0; i < items.length; i++) {
      const part = items[i]!;
      let isInside = true;
      for (let side = 0; isInside && side < 6; side++) {
        const { normal, constant } = planes[side]!;
        isInside = !(normal.x * part.x + normal.y * part.y + normal.z * part.z + constant < -part.radius);
      }
      if (isInside) this.#seen.push(part);
    }
  }

  /** Returns false if this material, or this device, cannot. */
  #drawTogether(camera: View, scene: unknown, material: Material, mesh: Mesh, { page, table }: Parts): boolean {
    const renderer = this.#renderer;
    const { wireframe, transparent } = material as Material & { wireframe?: boolean };
    const own = sourceOf(mesh.material);
    if (wireframe || transparent || refusalOf(own)) return false;
    const isOtherView = camera !== (this.#app.camera as Object3D);
    const view = this.viewOf(material, isOtherView ? 2 : Number(touchesPlane(mesh)));
    this.#draw.call(renderer, camera, scene, page.geometry, view, mesh, null);
    const fault = programFault(renderer, view);
    if (fault) {
      refuse(own, fault, false);
      return false;
    }
    table.bind(renderer, UNIT);
    const slotUniform = this.#slotUniformOf(renderer.properties.get(view).currentProgram!.program!);
    const most = this.#multiDraw ? PARTS_IN_CALL : 1;
    for (let first = 0; first < this.#seen.length; first += most)
      this.#call(slotUniform, first, Math.min(most, this.#seen.length - first), page.hasWideIndices);
    return true;
  }

  #slotUniformOf(program: WebGLProgram): WebGLUniformLocation | null {
    if (!this.#slotUniforms.has(program)) {
      const gl = this.#renderer.getContext();
      gl.uniform1i(gl.getUniformLocation(program, 'prefabParts'), UNIT);
      this.#slotUniforms.set(program, gl.getUniformLocation(program, 'prefabPartSlots'));
    }
    return this.#slotUniforms.get(program)!;
  }

  #call(slotUniform: WebGLUniformLocation | null, first: number, count: number, hasWideIndices: boolean): void {
    const gl = this.#renderer.getContext() as WebGL2RenderingContext;
    const type = hasWideIndices ? gl.UNSIGNED_INT : gl.UNSIGNED_SHORT;
    let indices = 0;
    for (let i = 0; i < count; i++) {
      const { slot, range } = this.#seen[first + i]!;
      this.#slots[i] = slot;
      this.#counts[i] = range.count;
      this.#offsets[i] = range.start * (hasWideIndices ? 4 : 2);
      indices += range.count;
    }
    gl.uniform4iv(slotUniform, this.#slots, 0, 4 * Math.ceil(count / 4));
    if (this.#multiDraw)
      this.#multiDraw.multiDrawElementsWEBGL(gl.TRIANGLES, this.#counts, 0, type, this.#offsets, 0, count);
    else gl.drawElements(gl.TRIANGLES, indices, type, this.#offsets[0]!);
    this.#renderer.info.update(indices, gl.TRIANGLES, 1);
  }

  /**
   * The engine uploads a geometry once for each frame number, and by now it has counted on to the next frame's. Under that
   * number, this upload would make it miss an edit of the vertices in the next frame.
   */
  #upload(mesh: Mesh): void {
    const { render } = this.#renderer.info;
    render.frame -= 0.5;
    this.#renderer.updateGeometry(mesh);
    render.frame += 0.5;
  }

  #drawOneByOne(camera: View, scene: unknown, material: Material): void {
    for (const part of this.#seen) {
      const mesh = part.mesh as Drawn;
      mesh.modelViewMatrix.multiplyMatrices(camera.matrixWorldInverse, mesh.matrixWorld);
      mesh.normalMatrix.getNormalMatrix(mesh.modelViewMatrix);
      this.#upload(mesh);
      this.#draw.call(this.#renderer, camera, scene, mesh.geometry, sourceOf(material), mesh, null);
    }
  }
}
