/** Meshes that level of detail finds hard, each about 2 across and facing +Z. They are made in the page. */
import * as three from 'three';
import { boulder } from './models.js';

function merged(geometries) {
  const parts = geometries.map((each) => (each.index ? each.toNonIndexed() : each));
  const joined = (name) =>
    new three.Float32BufferAttribute(
      parts.flatMap(({ attributes }) => [...attributes[name].array]),
      3,
    );
  return new three.BufferGeometry()
    .setAttribute('position', joined('position'))
    .setAttribute('normal', joined('normal'));
}

const range = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function plate() {
  const shape = new three.Shape(
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map((corner) => new three.Vector2(...corner)),
  );
  shape.holes = range(16, (i) =>
    new three.Path().absarc(0.45 * (i % 4) - 0.7, 0.45 * (i >> 2) - 0.7, 0.04 + 0.01 * i, 0, 2 * Math.PI, true),
  );
  return new three.ExtrudeGeometry(shape, { depth: 0.05, bevelEnabled: false, curveSegments: 14 });
}

function railing() {
  const posts = range(12, (i) => new three.CylinderGeometry(0.02, 0.02, 1.2, 16).translate(i / 5.5 - 1, 0.1, 0));
  const bolts = range(120, (i) =>
    new three.BoxGeometry(0.006, 0.006, 0.006).translate((i % 12) / 5.5 - 1, Math.floor(i / 12) / 10 - 0.4, 0.025),
  );
  return merged([new three.BoxGeometry(2.2, 0.4, 0.6).translate(0, -0.7, 0), ...posts, ...bolts]);
}

function terrain() {
  const geometry = new three.PlaneGeometry(2, 2, 48, 48);
  const { position } = geometry.attributes;
  const isRoad = (i) => Math.abs(position.getY(i) - 0.5 * Math.sin(3 * position.getX(i))) < 0.09;
  return geometry.setAttribute(
    'color',
    new three.Float32BufferAttribute(range(position.count, (i) => (isRoad(i) ? [0, 0, 0, 1] : [1, 1, 1, 1])).flat(), 4),
  );
}

function panel() {
  const geometry = new three.PlaneGeometry(2, 2, 24, 24);
  const { uv } = geometry.attributes;
  for (let i = 0; i < uv.count; i++)
    uv.setX(i, uv.getX(i) + 0.12 * Math.sin(Math.PI * uv.getX(i)) * Math.sin(2 * Math.PI * uv.getY(i)));
  return geometry;
}

function flag() {
  const geometry = new three.PlaneGeometry(1, 2, 12, 40);
  const { position } = geometry.attributes;
  geometry.morphAttributes.position = [
    new three.Float32BufferAttribute(
      range(position.count, (i) => [0.4 * Math.sin(4 * position.getY(i)), 0, 0]).flat(),
      3,
    ),
  ];
  return Object.assign(geometry, { morphTargetsRelative: true });
}

/** Each is white where it shows, on a black background. */
export function hardMeshes(v3d) {
  const white = (options) => new v3d.MeshBasicMaterial({ side: v3d.DoubleSide, ...options });
  const checks = Uint8Array.from(range(16, (i) => ((i + (i >> 2)) % 2 ? [255, 255, 255, 255] : [0, 0, 0, 255])).flat());
  const map = Object.assign(new v3d.DataTexture(checks, 4, 4), { needsUpdate: true });
  const letter = (i) =>
    new three.RingGeometry(0.08, 0.14, 24, 1, i, 4 + (i % 3)).translate(
      0.33 * (i % 6) - 0.83,
      0.36 * Math.floor(i / 6) - 0.72,
      0,
    );
  // Verge3D lacks some of these geometries.
  const convert = ({ array, itemSize }) => new v3d.BufferAttribute(array, itemSize);
  const meshOf = ({ index, attributes, morphAttributes, morphTargetsRelative }, material) => {
    const geometry = Object.assign(new v3d.BufferGeometry(), { index: index && convert(index), morphTargetsRelative });
    for (const name in attributes) geometry.setAttribute(name, convert(attributes[name]));
    for (const name in morphAttributes) geometry.morphAttributes[name] = morphAttributes[name].map(convert);
    return new v3d.Mesh(geometry, material);
  };
  return {
    'CAD with split vertices': meshOf(merged([new three.TorusKnotGeometry(0.6, 0.12, 120, 12)]), white()),
    'a plate with holes': meshOf(plate(), white()),
    lettering: meshOf(merged(range(30, letter)), white()),
    'a bolted railing': meshOf(railing(), white()),
    'a painted terrain': meshOf(terrain(), white({ vertexColors: true })),
    'a panel with relaxed UVs': meshOf(panel(), white({ map })),
    'a flag with a shape key': Object.assign(meshOf(flag(), white()), { morphTargetInfluences: [1] }),
    'a boulder': meshOf(boulder(three, 50), white()),
  };
}

/** In the page: the zooms of an orthographic camera at which each level has just taken over, as long as the mesh is a few pixels wide. */
export function takeOvers(setZoom) {
  const zooms = [];
  let before;
  for (let zoom = 1; zoom > 0.02; zoom /= 1.04) {
    setZoom(zoom);
    const triangles = trianglesDrawn();
    if (triangles !== before && triangles) zooms.push(zoom);
    before = triangles;
  }
  return zooms;
}
