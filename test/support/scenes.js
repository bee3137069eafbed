/** Test scenes: variations of the real exports, and small files written with glTF-Transform. */
import { Document, Logger, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import validator from 'gltf-validator';
import { MeshoptDecoder, MeshoptEncoder } from 'meshoptimizer';
import { readFileSync } from 'node:fs';
import { BoxGeometry } from 'three';

export const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));

/** The JSON of a Verge3D export after `edit`. Serve it from /fixtures/, beside its buffer. */
export function edited(name, edit = () => {}) {
  const json = JSON.parse(fixture(`${name}.gltf`));
  // Filtering the plain world colour at full size takes seconds in software.
  json.scenes[0].extensions.S8S_v3d_scene.pmremMaxTileSize = 64;
  const node = (nodeName) => json.nodes.find((each) => each.name === nodeName);
  const add = (def, parent) => {
    const { props, ...rest } = def;
    const index = json.nodes.push({ ...rest, ...(props && { extras: { customProps: props } }) }) - 1;
    (parent ? (node(parent).children ??= []) : json.scenes[0].nodes).push(index);
  };
  edit({ json, node, add, props: (nodeName) => node(nodeName).extras.customProps });
  return json;
}

let io;

export async function getIO() {
  await Promise.all([MeshoptEncoder.ready, MeshoptDecoder.ready]);
  return (io ??= new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies({
    'draco3d.encoder': await draco.createEncoderModule(),
    'draco3d.decoder': await draco.createDecoderModule(),
    'meshopt.encoder': MeshoptEncoder,
    'meshopt.decoder': MeshoptDecoder,
  }));
}

export function newScene() {
  const document = new Document().setLogger(new Logger(Logger.Verbosity.ERROR));
  const buffer = document.createBuffer();
  const scene = document.createScene('Scene');
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const material = (colour) =>
    document
      .createMaterial()
      .setBaseColorFactor([...colour, 1])
      .setMetallicFactor(0);
  const primitive = ({ attributes, index } = new BoxGeometry(), colour = [0.8, 0.3, 0.1]) =>
    document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', attributes.position.array))
      .setAttribute('NORMAL', accessor('VEC3', attributes.normal.array))
      .setIndices(accessor('SCALAR', index.array))
      .setMaterial(material(colour));
  const mesh = (name, ...primitives) =>
    primitives.reduce((all, each) => all.addPrimitive(each), document.createMesh(name));
  const node = (name, extras = {}, parent = scene) => {
    const made = document.createNode(name).setExtras(extras);
    parent.addChild(made);
    return made;
  };
  const animate = (name, target, path, values) => {
    const output = accessor({ rotation: 'VEC4', weights: 'SCALAR' }[path] ?? 'VEC3', new Float32Array(values));
    const sampler = document
      .createAnimationSampler()
      .setInput(accessor('SCALAR', new Float32Array([0, 1])))
      .setOutput(output);
    document
      .createAnimation(name)
      .addSampler(sampler)
      .addChannel(document.createAnimationChannel().setSampler(sampler).setTargetNode(target).setTargetPath(path));
  };
  return { document, accessor, primitive, mesh, node, animate };
}

/** The GLB of a document, which the Khronos validator must accept. */
export async function toGlb(document) {
  const bytes = await (await getIO()).writeBinary(document);
  const errors = (await validator.validateBytes(bytes)).issues.messages.filter(({ severity }) => severity === 0);
  if (errors.length) throw new Error(`The test file is not valid glTF: ${JSON.stringify(errors)}`);
  return bytes;
}

/** A GLB as `.gltf` JSON with its buffer apart, so that a test can damage either. */
export function splitGlb(bytes) {
  const data = Buffer.from(bytes);
  const end = 20 + data.readUInt32LE(12);
  return { json: JSON.parse(data.subarray(20, end)), bin: data.subarray(end + 8) };
}

/** A template `worm`: a skinned column with a shape key, whose upper bone bends. */
export function wormScene() {
  const { document, accessor, primitive, mesh, node, animate } = newScene();
  const geometry = new BoxGeometry(0.6, 2, 0.6, 1, 4, 1).translate(0, 1, 0);
  const { count, array } = geometry.attributes.position;
  const perVertex = (size, value) =>
    Array.from({ length: count * size }, (_, i) => value(Math.floor(i / size), i % size));
  const body = primitive(geometry)
    .setAttribute(
      'JOINTS_0',
      accessor('VEC4', new Uint8Array(perVertex(4, (vertex, i) => Number(i === 0 && array[vertex * 3 + 1] > 1)))),
    )
    .setAttribute('WEIGHTS_0', accessor('VEC4', new Float32Array(perVertex(4, (_, i) => Number(i === 0)))))
    .addTarget(
      document
        .createPrimitiveTarget()
        .setAttribute(
          'POSITION',
          accessor('VEC3', new Float32Array(perVertex(3, (vertex, i) => (i ? 0 : array[vertex * 3])))),
        ),
    );

  const rig = node('Rig', { prefab: 'worm' });
  const lower = node('Lower', {}, rig);
  const upper = node('Upper', {}, lower).setTranslation([0, 1, 0]);
  const inverses = [0, -1].flatMap((y) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, y, 0, 1]);
  const skin = document
    .createSkin()
    .addJoint(lower)
    .addJoint(upper)
    .setInverseBindMatrices(accessor('MAT4', new Float32Array(inverses)));
  node('Skin', {}, rig)
    .setMesh(mesh('Skin', body).setWeights([0.5]))
    .setSkin(skin);
  animate('Bend', upper, 'rotation', [0, 0, 0, 1, 0, 0, Math.SQRT1_2, Math.SQRT1_2]);
  for (const x of [-2, 2]) node(`At${x}`, { archetype: 'worm' }).setTranslation([x, 0, 0]);
  return document;
}

/** The settings of a thick yellow outline. */
export const OUTLINE = {
  edgeStrength: 5,
  edgeGlow: 0,
  edgeThickness: 1,
  pulsePeriod: 0,
  visibleEdgeColor: [1, 1, 0, 1],
  hiddenEdgeColor: [1, 0, 0, 1],
  renderHiddenEdge: true,
};

/** What Verge3D's exporters write for each node. */
export const nodeSettings = (settings = {}) => ({
  S8S_v3d_node: { frustumCulling: true, groupNames: [], hidden: false, renderOrder: 0, useShadows: true, ...settings },
});

/** Adds an accessor of floats, with a buffer of its own, to an export's JSON. */
export function addAccessor(json, type, values, more) {
  const bytes = Buffer.from(new Float32Array(values).buffer);
  const uri = `data:application/octet-stream;base64,${bytes.toString('base64')}`;
  const buffer = json.buffers.push({ byteLength: bytes.length, uri }) - 1;
  const bufferView = json.bufferViews.push({ buffer, byteLength: bytes.length }) - 1;
  const count = values.length / { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4 }[type];
  return json.accessors.push({ bufferView, componentType: 5126, type, count, ...more }) - 1;
}

/** Gives a node of an export an animation of one second, from the first half of `values` to the second. */
export function addKeyframes(json, name, path, values, { auto = true, extras } = {}) {
  const input = addAccessor(json, 'SCALAR', [0, 1], { min: [0], max: [1] });
  const output = addAccessor(json, { 2: 'SCALAR', 6: 'VEC3', 8: 'VEC4' }[values.length], values);
  json.animations.push({
    name,
    samplers: [{ input, output }],
    channels: [{ sampler: 0, target: { node: json.nodes.findIndex((node) => node.name === name), path, extras } }],
    extensions: { S8S_v3d_animation: { auto, loop: 'REPEAT', offset: 0, repeatCount: 1, repeatInfinite: true } },
  });
}

/**
 * The yard with more templates: "lamp" (a mesh with a pulsing light and a camera), "torch" (a spot light alone), "bob"
 * (a turned, stretched mesh with keyframes of its own), "turret" (Track To), "cutaway" (a mesh with a clipping plane)
 * and "mirror" (two reflection probes).
 */
export const workshop = (edit = () => {}) =>
  edited('yard', (tools) => {
    const { json, node, add } = tools;
    const { lights } = json.extensions.S8S_v3d_lights;
    lights[0].shadow.enabled = false;
    json.scenes[0].extensions.S8S_v3d_scene.aaMethod = 'NONE';
    json.cameras[0].extensions.S8S_v3d_camera.controls = 'NONE';
    node('Grunt').extensions.S8S_v3d_node.groupNames = ['Enemies'];
    const lit = (light) => ({
      ...nodeSettings(),
      S8S_v3d_lights: {
        light: lights.push({ color: [1, 1, 1], profile: 'blender', distance: 20, decay: 2, ...light }) - 1,
      },
    });
    const template = (name, x, more) =>
      add({ name, translation: [x, 6, 0], props: { prefab: name.toLowerCase() }, extensions: nodeSettings(), ...more });

    template('Lamp', 6, { mesh: 5 });
    add({ name: 'Bulb', translation: [0, 2, 0], extensions: lit({ type: 'point', intensity: 50 }) }, 'Lamp');
    addKeyframes(json, 'Bulb', 'power', [0, 1000]);
    const camera = json.cameras.push(structuredClone(json.cameras[0])) - 1;
    add({ name: 'Eye', camera, translation: [0, 2, 9], extensions: nodeSettings() }, 'Lamp');
    const down = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];
    template('Torch', 8, {
      rotation: down,
      extensions: lit({ type: 'spot', intensity: 200, angle: 0.5, penumbra: 0.1 }),
    });

    const tipped = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
    template('Bob', 10, { mesh: 5, rotation: tipped, scale: [2, 1, 1] });
    addKeyframes(json, 'Bob', 'translation', [10, 6, 0, 10, 7, 0], { auto: false });
    add({
      name: 'StillBob',
      mesh: 5,
      translation: [8, 1, 9],
      rotation: tipped,
      scale: [2, 1, 1],
      extensions: nodeSettings(),
    });

    const target = json.nodes.indexOf(node('RockCollider'));
    const constraints = [{ mute: false, name: 'Track To', target, trackAxis: 'Z', type: 'trackTo', upAxis: 'Y' }];
    template('Turret', 12, { mesh: 6, extensions: nodeSettings({ constraints }) });

    template('Cutaway', 14, { mesh: 6, extensions: nodeSettings({ groupNames: ['Cut'] }) });
    json.extensions.S8S_v3d_clipping_planes = {
      clippingPlanes: [
        {
          name: 'Knife',
          clippingGroup: 'Cut',
          negated: true,
          clipShadows: true,
          clipIntersection: false,
          crossSection: true,
          color: [1, 0, 1],
          opacity: 1,
          renderSide: 'DOUBLE',
          size: 3,
        },
      ],
    };
    add({ name: 'Knife', extensions: { ...nodeSettings(), S8S_v3d_clipping_planes: { clippingPlane: 0 } } }, 'Cutaway');

    template('Mirror', 16);
    const probe = { influenceDistance: 2, clipStart: 0.1, visibilityGroup: null, visibilityGroupInv: false };
    json.extensions.S8S_v3d_light_probes = {
      lightProbes: [
        {
          ...probe,
          type: 'CUBEMAP',
          influenceType: 'ELIPSOID',
          parallaxType: 'ELIPSOID',
          parallaxDistance: 2,
          clipEnd: 40,
          intensity: 1,
          influenceGroup: null,
          influenceGroupInv: false,
        },
        { ...probe, type: 'PLANAR', falloff: 0.3, planeSize: [2, 3] },
      ],
    };
    for (const [lightProbe, name] of ['Ball', 'Pane'].entries())
      add({ name, extensions: { ...nodeSettings(), S8S_v3d_light_probes: { lightProbe } } }, 'Mirror');
    json.extensionsUsed.push('S8S_v3d_clipping_planes', 'S8S_v3d_light_probes');
    edit(tools);
  });
