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
