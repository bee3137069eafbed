/** One node graph for each of the engine's node shaders that reads a per-object uniform. */
import { edited, fixture } from './scenes.js';

const V = [0, 0, 0];
const C = [0, 0, 0, 0];
const M = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const [RED, GREEN, BLUE] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const UV_PLACE = [0, 0, 1, 1, 0];
const MAX_MAP = { mapping: 'PLANAR_OBJECT_XYZ', axis: 'XY', clampToEdgeNoExtend: [false, false], uvIndex: 0 };
const objectCoords = { type: 'TEX_COORD_BL', object: -1, outputs: [V, V, V, V, V, V, V], output: 3 };
const objectInfo = (output) => ({ type: 'OBJECT_INFO_BL', outputs: [V, C, 0, 0, 0, 0], output });
const subTransform = (type) => ({ type, coordSpace: 'COORD_OBJECT_SPACE', inputs: [[1, 1, 1], V, V], outputs: [V, V] });

/** Each is a chain of nodes: the `output` of one feeds the `input` of the next, and the last is shown as emission. */
export const NODE_CASES = {
  'object_info_bl location': [objectInfo(0)],
  'object_info_bl colour': [objectInfo(1)],
  'object_info_bl alpha': [objectInfo(2)],
  'object_info_bl index': [objectInfo(3)],
  'object_info_bl random': [objectInfo(5)],
  'tex_coord_bl normal': [{ ...objectCoords, output: 1 }],
  'tex_coord_bl other object': [{ ...objectCoords, object: 0 }],
  new_geometry_bl: [{ type: 'NEW_GEOMETRY_BL', outputs: [V, V, V, V, V, V, 0, 0, 0], output: 2 }],
  tangent_bl: [{ type: 'TANGENT_BL', directionType: 'RADIAL', axis: 'Z', outputs: [V] }],
  vect_transform_bl: [
    {
      type: 'VECT_TRANSFORM_BL',
      vectorType: 'VECTOR',
      convertFrom: 'OBJECT',
      convertTo: 'CAMERA',
      inputs: [[1, 0.5, 0]],
      outputs: [V],
    },
  ],
  normal_map_bl: [{ type: 'NORMAL_MAP_BL', inputs: [1, [1, 0.5, 0.6, 1]], outputs: [V] }],
  tex_image_bl: [
    objectCoords,
    {
      type: 'TEX_IMAGE_BL',
      texture: 0,
      projection: 'BOX',
      projectionBlend: 0.2,
      alphaMode: 'NONE',
      inputs: [V],
      outputs: [C, 0],
    },
  ],
  osl: [
    {
      type: 'OSL_NODE',
      shaderName: 'inObjectSpace',
      globalVariables: ['P'],
      fragCode: 'void inObjectSpace(vec3 P, out vec3 Out) { Out = oslTransform(OSL_WORLD, OSL_OBJECT, vec4(P, 1.0)); }',
      initializers: [],
      outputs: [V],
    },
  ],
  bitmap_mx: [
    {
      type: 'BITMAP_MX',
      texture: 0,
      ...MAX_MAP,
      alphaAsMono: false,
      alphaAsRGB: false,
      inputs: UV_PLACE,
      outputs: [C],
    },
  ],
  gradient_mx: [
    {
      type: 'GRADIENT_MX',
      color2Pos: 0.5,
      gradientType: 4,
      ...MAX_MAP,
      inputs: [RED, GREEN, BLUE, ...UV_PLACE],
      outputs: [C],
    },
  ],
  gradient_ramp_mx: [
    {
      type: 'GRADIENT_RAMP_MX',
      gradientData: Array.from({ length: 1536 }, (_, i) => ((i * (1 + (i % 3))) % 1536) / 1536),
      gradientType: 4,
      ...MAX_MAP,
      inputs: [C, ...UV_PLACE],
      outputs: [C],
    },
  ],
  noise_mx: [
    {
      type: 'NOISE_MX',
      noiseType: 0,
      coordType: 0,
      inputs: [RED, BLUE, 0.3, 0, 1, 3, 0, V, [1, 1, 1], V],
      outputs: [C],
    },
  ],
  normal_bump_mx: [{ type: 'NORMAL_BUMP_MX', flip: [false, false], inputs: [[1, 0.5, 0.6, 1], V, 1, 0], outputs: [V] }],
  sub_transform_mx: [subTransform('SUB_TRANSFORM_MX')],
  sub_transform_my: [subTransform('SUB_TRANSFORM_MY')],
  bump_2d_my: [{ type: 'BUMP_2D_MY', bumpInterp: 1, inputs: [1, [1, 0.5, 0.6]], outputs: [V] }],
  sampler_info_my: [
    { type: 'SAMPLER_INFO_MY', inputs: [V], outputs: [0, false, M, V, [0, 0], V, V, V, V, V, [0, 0]], output: 6 },
  ],
  transform_my: [{ type: 'TRANSFORM_MY', outputs: [V, M, M, M, M, M, M, M] }],
  uv_projection_ar: [
    {
      type: 'UV_PROJECTION_AR',
      projectionType: 'TEX_PROJ_PLANAR',
      coordSpace: 'COORD_OBJECT_SPACE',
      inputs: [V, 180, 90, M],
      outputs: [[0, 0]],
    },
    { type: 'FILE_MY', texture: 0, rgbToAlpha: false, inputs: [[0, 0]], outputs: [0, V, [0, 0], V], output: 1 },
  ],
};

/** The materials scene, with a row of five turned and stretched spheres for each case in the place of its own objects. */
export function nodeScene(cases) {
  return edited('materials', ({ json, node, add }) => {
    const source = json.meshes[node('uv.0').mesh].primitives[0];
    json.scenes[0].nodes = ['Camera', 'Sun'].map((name) => json.nodes.indexOf(node(name)));
    json.images = [{ uri: `data:image/png;base64,${fixture('swatch.png').toString('base64')}` }];
    json.textures = [{ source: 0 }];

    const { count } = json.accessors[source.attributes.POSITION];
    const tangents = Buffer.from(new Float32Array(count * 4).map((_, i) => [0.6, 0, 0.8, 1][i % 4]).buffer);
    const buffer =
      json.buffers.push({
        byteLength: tangents.length,
        uri: `data:application/octet-stream;base64,${tangents.toString('base64')}`,
      }) - 1;
    const TANGENT =
      json.accessors.push({
        bufferView: json.bufferViews.push({ buffer, byteLength: tangents.length }) - 1,
        componentType: 5126,
        type: 'VEC4',
        count,
      }) - 1;

    Object.entries(cases).forEach(([name, chain]) => {
      const all = [
        ...chain,
        { type: 'EMISSION_BL', inputs: [C, 0.6], outputs: [C] },
        { type: 'OUTPUT_MATERIAL_BL', inputs: [C, C, V, 0], outputs: [], is_active_output: true },
      ];
      const nodes = all.map((each, i) => ({
        name: `Node${i}`,
        inputs: [],
        ...each,
        input: undefined,
        output: undefined,
      }));
      const edges = all
        .slice(1)
        .map((to, i) => ({ fromNode: i, fromOutput: all[i].output ?? 0, toNode: i + 1, toInput: to.input ?? 0 }));
      const material =
        json.materials.push({ name, extensions: { S8S_v3d_materials: { nodeGraph: { nodes, edges } } } }) - 1;
      const mesh =
        json.meshes.push({
          name,
          primitives: [{ ...source, material, attributes: { ...source.attributes, TANGENT } }],
        }) - 1;
      for (let i = 0; i < 5; i++) {
        const rotation = [0.5, 0.7, 0.5099]
          .map((axis) => axis * Math.sin(i * 0.5 + 0.3))
          .concat(Math.cos(i * 0.5 + 0.3));
        const own = { objectColor: [i / 4, 1 - i / 4, 0.5, 0.2 + i / 5], objectIndex: i };
        add({
          name: `${name} ${i}`,
          mesh,
          props: { instKey: name },
          translation: [i * 1.6 - 3.2, 0.5, 0],
          rotation,
          scale: [i > 2 ? -1 : 1, 1.2, 0.8],
          extensions: { S8S_v3d_node: own },
        });
      }
    });
  });
}
