/** Writes the examples' scenes, with the extensions and custom properties that a Blender export has. Run it after changing one. */
import { writeFileSync } from 'node:fs';
import { BoxGeometry, Color, CylinderGeometry, IcosahedronGeometry, Matrix4, Quaternion, Vector3 } from 'three';

const box = (w, h, d, x, y, z) => new BoxGeometry(w, h, d).translate(x, y, z);
const cylinder = (top, bottom, h, y, sides = 16) => new CylinderGeometry(top, bottom, h, sides).translate(0, y, 0);
const ball = (r, y, detail = 1) => new IcosahedronGeometry(r, detail).translate(0, y, 0);
const facing = (from, to = [0, 0, 0]) =>
  new Quaternion()
    .setFromRotationMatrix(new Matrix4().lookAt(new Vector3(...from), new Vector3(...to), new Vector3(0, 1, 0)))
    .toArray();

/** `objects` have a name, `parts` (geometries by colour), and perhaps `props` and `at`. */
function writeScene(path, { camera, target = [0, 0, 0], sky, shadowDistance, objects }) {
  const chunks = [];
  const json = { bufferViews: [], accessors: [], materials: [], meshes: [] };
  const accessor = (values) => {
    const array = new Float32Array(values);
    const byteOffset = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    const range = (pick) => [0, 1, 2].map((axis) => pick(...array.filter((_, i) => i % 3 === axis)));
    chunks.push(Buffer.from(array.buffer));
    const bufferView = json.bufferViews.push({ buffer: 0, byteOffset, byteLength: array.byteLength }) - 1;
    return (
      json.accessors.push({
        bufferView,
        componentType: 5126,
        type: 'VEC3',
        count: array.length / 3,
        min: range(Math.min),
        max: range(Math.max),
      }) - 1
    );
  };
  const primitive = ([colour, geometries]) => {
    const flat = [geometries].flat().map((geometry) => (geometry.index ? geometry.toNonIndexed() : geometry));
    for (const geometry of flat) geometry.computeVertexNormals();
    const join = (name) => accessor(flat.flatMap((geometry) => [...geometry.attributes[name].array]));
    const pbrMetallicRoughness = {
      baseColorFactor: [...new Color(colour).toArray(), 1],
      metallicFactor: 0,
      roughnessFactor: 0.85,
    };
    return {
      attributes: { POSITION: join('position'), NORMAL: join('normal') },
      material: json.materials.push({ name: colour, pbrMetallicRoughness }) - 1,
    };
  };
  const nodes = objects.map(({ name, parts, props, at, castsShadow = true }) => ({
    name,
    translation: at,
    mesh: parts && json.meshes.push({ name, primitives: Object.entries(parts).map(primitive) }) - 1,
    extras: props && { customProps: props },
    extensions: { S8S_v3d_node: { useShadows: true, useCastShadows: castsShadow } },
  }));
  nodes.push({ name: 'Camera', camera: 0, translation: camera, rotation: facing(camera, target) });
  nodes.push({ name: 'Sun', rotation: facing([5, 9, 6]), extensions: { S8S_v3d_lights: { light: 0 } } });

  const none = [0, 0, 0, 0];
  const nodeGraph = {
    edges: [{ fromNode: 1, fromOutput: 0, toNode: 0, toInput: 0 }],
    nodes: [
      { name: 'Output', type: 'OUTPUT_WORLD_BL', inputs: [none, none], outputs: [], is_active_output: true },
      { name: 'Background', type: 'BACKGROUND_BL', inputs: [[...new Color(sky).toArray(), 1], 1], outputs: [none] },
    ],
  };
  const worldMaterial = json.materials.push({ name: 'World', extensions: { S8S_v3d_materials: { nodeGraph } } }) - 1;
  const csm = { count: 1, exponent: 0.8, fade: 0.1, lightMargin: 10, maxDistance: shadowDistance };
  const shadow = {
    enabled: true,
    mapSize: 1024,
    bias: -0.0018,
    slopeScaledBias: 2.5,
    expBias: 2.5,
    radius: 1,
    cameraNear: 0.1,
    cameraFar: 100,
    cameraFov: 0,
    csm,
  };
  const orbit = {
    controls: 'ORBIT',
    orbitTarget: target,
    enablePan: true,
    moveSpeed: 1,
    rotateSpeed: 1,
    orbitMinDistance: 3,
    orbitMaxDistance: 300,
    orbitMinPolarAngle: 0,
    orbitMaxPolarAngle: 1.5,
  };
  const data = Buffer.concat(chunks);
  const file = {
    asset: { version: '2.0', generator: 'verge3d-prefab examples' },
    extensionsUsed: ['camera', 'lights', 'materials', 'node', 'scene'].map((name) => `S8S_v3d_${name}`),
    extensions: {
      S8S_v3d_lights: {
        lights: [
          { name: 'Sun', type: 'directional', profile: 'blender', color: [1, 0.96, 0.9], intensity: 2.2, shadow },
        ],
      },
    },
    scene: 0,
    scenes: [
      {
        name: 'Scene',
        nodes: nodes.map((_, i) => i),
        extras: { coordSystem: 'Z_UP_RIGHT', animFrameRate: 24 },
        extensions: {
          S8S_v3d_scene: {
            worldMaterial,
            iblEnvironmentMode: 'PMREM',
            pmremMaxTileSize: 64,
            physicallyCorrectLights: true,
            shadowMap: { type: 'PCFPOISSON', renderSingleSided: true },
          },
        },
      },
    ],
    nodes,
    cameras: [
      {
        type: 'perspective',
        perspective: { yfov: 0.7, aspectRatio: 1.1, znear: 0.5, zfar: 600 },
        extensions: { S8S_v3d_camera: { ...orbit, viewportFitType: 'AUTO', viewportFitInitialAspect: 1.1 } },
      },
    ],
    ...json,
    buffers: [{ byteLength: data.length, uri: `data:application/octet-stream;base64,${data.toString('base64')}` }],
  };
  writeFileSync(path, JSON.stringify(file) + '\n');
}

writeScene('examples/shooter/arena.gltf', {
  camera: [0, 19, 17],
  sky: '#6f86a8',
  shadowDistance: 45,
  objects: [
    { name: 'Ground', parts: { '#39455a': box(16, 0.4, 22, 0, -0.2, -1), '#3ecfb4': box(16, 0.05, 0.15, 0, 0.02, 6) } },
    {
      name: 'Turret',
      at: [0, 0, 7.5],
      parts: {
        '#3ecfb4': [cylinder(0.7, 0.9, 0.5, 0.25), ball(0.55, 0.7)],
        '#e8ecf2': box(0.24, 0.24, 1.4, 0, 0.75, -0.8),
      },
    },
    {
      name: 'Enemy',
      props: {
        prefab: 'enemy',
        'a.speed': 1.2,
        't.enemy': 1,
        't.motion.velocity': [0, -1.2, 0],
        instKey: 'enemy',
        'pool.size': 12,
        'pool.prewarm': 1,
      },
      parts: {
        '#e5484d': ball(0.8, 0.8),
        '#ffffff': [-1, 1].map((side) => box(0.22, 0.26, 0.2, side * 0.27, 1.15, 0.62)),
      },
    },
    {
      name: 'Bullet',
      props: {
        prefab: 'bullet',
        'a.speed': 14,
        't.lifetime': 2,
        'pool.size': 10,
        'pool.prewarm': 1,
        instKey: 'bullet',
      },
      parts: { '#ffd34d': ball(0.22, 0.75) },
    },
    { name: 'Goal', at: [0, 0, 7], parts: { '#2b3546': box(16, 0.3, 0.3, 0, 0.15, 2.8) } },
    ...[-4, 0, 4].map((x, i) => ({ name: `Start.${i}`, at: [x, 0, -7 - i], props: { archetype: 'enemy' } })),
  ],
});
