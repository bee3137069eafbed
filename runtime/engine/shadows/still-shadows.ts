/** Keeps the shadow map of a light for as long as the light, its view and the casters stay as they are. */
import type { App, Matrix4, Object3D, Renderer } from '../types.js';
import { addCasters, type Viewer } from './casters.js';
import { Snapshot } from './snapshot.js';

type ShadowCamera = Object3D & { projectionMatrix: Matrix4 };

interface Shadow {
  autoUpdate: boolean;
  needsUpdate: boolean;
  camera: ShadowCamera;
  mapSize: object;
  map: object | null;
  /** A sun's shadow follows the viewer. */
  isDirectionalLightShadowCSM?: boolean;
}

interface Light extends Object3D {
  shadow?: Shadow;
  target?: Object3D;
  angle?: number;
  distance?: number;
}

interface ShadowMap {
  enabled: boolean;
  autoUpdate: boolean;
  needsUpdate: boolean;
  render(lights: Light[], scene: Object3D, viewer: Viewer): void;
}

/** What a light's map was drawn from. */
interface Drawn {
  light: Snapshot;
  castersVersion: number;
}

/** A pass that draws the whole scene with one of these materials reads no shadow map. */
const UNLIT = /^Mesh(Depth|Distance|Normal|Basic|Mask)Material$/;

/** A sun's shadow is a list of shadows, in a field whose name differs between builds of the engine. */
function cascadesOf(shadow: Shadow): Shadow[] {
  const isCascades = (value: unknown) => Array.isArray(value) && 'isLightShadow' in Object(value[0]);
  return Object.values(shadow).find(isCascades) ?? [];
}

export class StillShadows {
  isEnabled = false;
  #app: App;
  #renderer: Renderer;
  #casters = new Snapshot();
  #castersVersion = 0;
  #drawn = new WeakMap<Light, Drawn>();

  constructor(app: App, renderer: Renderer) {
    this.#app = app;
    this.#renderer = renderer;
    this.#hook();
    // The engine makes a new shadow pass for a restored context.
    renderer.domElement.addEventListener('webglcontextrestored', () => this.#hook());
  }

  get #shadowMap(): ShadowMap {
    return (this.#renderer as Renderer & { shadowMap: ShadowMap }).shadowMap;
  }

  #hook(): void {
    const shadowMap = this.#shadowMap;
    const { render } = shadowMap;
    shadowMap.render = (lights, scene, viewer) => {
      const isUpdating = shadowMap.enabled && (shadowMap.autoUpdate || shadowMap.needsUpdate) && lights.length > 0;
      if (!isUpdating) return render.call(shadowMap, lights, scene, viewer);
      if (!this.isEnabled || shadowMap.needsUpdate || scene !== this.#app.scene) {
        for (const light of lights) this.#drawn.delete(light);
        return render.call(shadowMap, lights, scene, viewer);
      }
      if (scene.overrideMaterial && UNLIT.test(scene.overrideMaterial.type)) return;
      const outdated = this.#outdatedAmong(lights, scene, viewer);
      render.call(shadowMap, outdated, scene, viewer);
      // Drawing a map changes its camera, so a light is written down afterwards.
      for (const light of outdated) this.#hasLightChanged(light, viewer);
    };
  }

  #outdatedAmong(lights: Light[], scene: Object3D, viewer: Viewer): Light[] {
    this.#casters.begin();
    addCasters(this.#casters, scene, viewer);
    if (this.#casters.end()) this.#castersVersion++;
    return lights.filter((light) => {
      // A script that updates a shadow by hand decides for itself.
      if (!light.shadow?.autoUpdate || light.shadow.needsUpdate) return true;
      return this.#drawn.get(light)?.castersVersion !== this.#castersVersion || this.#hasLightChanged(light, viewer);
    });
  }

  /** Writes a light down, and returns true if it differs from the time before. */
  #hasLightChanged(light: Light, viewer: Viewer): boolean {
    const { shadow, target } = light;
    if (!shadow) return true;
    if (!this.#drawn.has(light)) this.#drawn.set(light, { light: new Snapshot(), castersVersion: 0 });
    const drawn = this.#drawn.get(light)!;
    const snapshot = drawn.light;
    drawn.castersVersion = this.#castersVersion;
    snapshot.begin();
    snapshot.addFields(this.#shadowMap);
    snapshot.addAll(light.matrixWorld.elements);
    snapshot.add(light.angle ?? 0);
    snapshot.add(light.distance ?? 0);
    if (target) snapshot.addAll(target.matrixWorld.elements);
    this.#addShadow(snapshot, shadow);
    if (shadow.isDirectionalLightShadowCSM) {
      snapshot.addAll(viewer.matrixWorld.elements);
      snapshot.addAll((viewer as ShadowCamera).projectionMatrix.elements);
      for (const cascade of cascadesOf(shadow)) this.#addShadow(snapshot, cascade);
    }
    return snapshot.end();
  }

  #addShadow(snapshot: Snapshot, shadow: Shadow): void {
    snapshot.addFields(shadow);
    snapshot.addFields(shadow.mapSize);
    snapshot.addFields(shadow.camera);
    snapshot.addAll(shadow.camera.projectionMatrix.elements);
    // The renderer has a new record of a map that has been disposed, or lost with the context.
    snapshot.addIdentity(shadow.map && this.#renderer.properties.get(shadow.map as never));
  }
}
