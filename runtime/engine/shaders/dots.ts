import type { Disposable, Engine, Geometry, Material, Object3D, Vector3 } from '../types.js';

const VERTEX = `uniform float size;
void main() { gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); gl_PointSize = size; }`;
const FRAGMENT = `void main() {
  float radius = 2.0 * length(gl_PointCoord - 0.5);
  gl_FragColor = vec4(mix(vec3(0.1, 0.7, 0.55), vec3(1.0), smoothstep(0.6, 0.7, radius)), 1.0 - smoothstep(0.9, 1.0, radius));
}`;
const CSS_PIXELS = 16;

type WithPoints = Engine & { Points: new (geometry: Geometry, material: Material) => Object3D };

/** Round marks of one size on the screen, in front of everything, which cannot be picked. */
export function showDots(v3d: Engine, scene: Object3D, canvas: HTMLCanvasElement, places: Vector3[]): Disposable {
  const geometry = new v3d.BufferGeometry();
  geometry.attributes.position = new v3d.BufferAttribute(
    Float32Array.from(places.flatMap((each) => each.toArray())),
    3,
  );
  const material = new v3d.ShaderMaterial({
    uniforms: { size: { value: (CSS_PIXELS * canvas.width) / (canvas.clientWidth || canvas.width) } },
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
    transparent: true,
    depthTest: false,
    depthWrite: false,
  });
  const dots = Object.assign(new (v3d as WithPoints).Points(geometry, material), { renderOrder: 1e6, raycast() {} });
  scene.add(dots);
  return {
    dispose() {
      dots.parent?.remove(dots);
      geometry.dispose();
      material.dispose();
    },
  };
}
