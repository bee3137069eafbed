/** Reads and changes scene objects by reflection, in the page. It knows nothing of how the runtime resets them. */

/** These are the page's, differ between any two objects, or are worked out again for each frame. */
const UNIQUE = [
  'container',
  'uuid',
  'name',
  'parent',
  'matrix',
  'matrixWorld',
  'matrixWorldInverse',
  'matrixWorldNeedsUpdate',
];
/** On an object that is instanced, these are accessors of its class. */
const INHERITED =
  `up animations externVisible disableChildRendering matrixAutoUpdate matrixWorldAutoUpdate renderOrder constraints layers material
  geometry castShadow receiveShadow frustumCulled groupNames objectColor objectAlpha objectIndex internVisible
  position rotation quaternion scale bindMatrixInverse`.split(/\s+/);

const keysOf = (value) =>
  [...new Set([...Object.keys(value), ...(value.isObject3D ? INHERITED.filter((key) => key in value) : [])])]
    .filter((key) => !UNIQUE.includes(key) && value[key] !== undefined)
    .sort();
const isResource = (value) => !value.isObject3D && 'addEventListener' in value;
const isMath = (value) => !value.isObject3D && (value.toArray || 'mask' in value);

/** Everything that can be reached from an object, as plain data. */
export function describe(value, seen = []) {
  if (typeof value === 'function') return 'a function';
  if (Object(value) !== value) return String(value);
  if (value instanceof Element) return `${value.isConnected} ${value.outerHTML}`;
  if (value instanceof GainNode) return value.gain.value;
  if (value instanceof PannerNode) return [value.refDistance, value.rolloffFactor];
  if (value.isWebGLRenderTarget) return [value.width, value.height, value.samples, value.texture.encoding];
  if (isResource(value)) return value.uuid ?? value.constructor.name;
  if (ArrayBuffer.isView(value)) return Array.from(value);
  if (isMath(value)) return value.toArray?.() ?? value.mask;
  if (seen.includes(value) || value.isScene || value.type === 'AudioListener') return 'seen';
  const inside = [...seen, value];
  if (Array.isArray(value)) return value.map((each) => describe(each, inside));
  return Object.fromEntries(keysOf(value).map((key) => [key, describe(value[key], inside)]));
}

/** Changes every field of an object and of what it owns, in place or by putting another value there. */
export function scramble(value, replace, seen = new Set()) {
  if (seen.has(value)) return;
  seen.add(value);
  if (value instanceof Element)
    return void Object.assign(value, { className: 'changed', title: 'changed' }).append('more');
  if (value instanceof GainNode) return void (value.gain.value = 0.25);
  if (value instanceof PannerNode) return void (value.refDistance = 7);
  if (value.isWebGLRenderTarget) return value.setSize(8, 8);
  if (value.isBufferAttribute) return void value.array.fill(3);
  if (isResource(value) || value instanceof AudioBuffer) return;
  if (value.isQuaternion) return value.set(0.5, 0.5, 0.5, 0.5);
  if (value.isEuler) return value.set(1, 2, 3, 'ZYX');
  if (value.isVector3) return value.addScalar(1);
  if (value.isColor) return value.setRGB(0.1, 0.2, 0.3);
  if ('mask' in value) return value.set(5);
  for (const key of Array.isArray(value) ? [...value.keys()] : keysOf(value)) {
    const field = value[key];
    // A class's flags say what it is, and nothing writes to them.
    if (key === 'children' || key === 'type' || /^is[A-Z]/.test(key) || field?.type === 'AudioListener') continue;
    if (typeof field === 'number') value[key] = field + 1;
    else if (typeof field === 'boolean') value[key] = !field;
    else if (typeof field === 'string') value[key] = key === 'sourceType' ? field : `${field}!`;
    else if (typeof field === 'function') value[key] = () => {};
    else if (field == null || (field.isObject3D && field.parent)) continue;
    else if (
      replace &&
      ((isMath(field) && field.clone) || Array.isArray(field)) &&
      Reflect.set(value, key, field.clone?.() ?? [...field])
    )
      scramble(value[key], replace, seen);
    else scramble(field, replace, seen);
  }
  if (!value.isObject3D) return;
  Object.assign(value, { hitPoints: 3, onBeforeRender() {} });
  value.addEventListener('changed', () => {});
}

/** One object of each class that the engine exports or that its loader makes, with settings that are not the defaults. */
export function oneOfEach(v3d, app, loaded) {
  const box = () => [new v3d.BoxGeometry(), new v3d.MeshBasicMaterial()];
  const listener = new v3d.AudioListener();
  const elsewhere = new v3d.Scene();
  const lit = (Light) => Object.assign(new Light(), { name: 'Lit' });
  const ARGUMENTS = {
    Annotation: () => [app.container, '1', 'Text'],
    AnnotationControl: () => [app.container],
    Audio: () => [listener],
    PositionalAudio: () => [listener],
    Box3Helper: () => [new v3d.Box3()],
    BoxHelper: () => [new v3d.Mesh(...box())],
    CameraHelper: () => [new v3d.PerspectiveCamera()],
    CubeCamera: () => [1, 10, new v3d.WebGLCubeRenderTarget(8)],
    CubeReflectionProbe: () => [16],
    DirectionalLightHelper: () => [lit(v3d.DirectionalLight)],
    DirectionalLightCSMHelper: () => [lit(v3d.DirectionalLight)],
    HemisphereLightHelper: () => [lit(v3d.HemisphereLight)],
    PointLightHelper: () => [lit(v3d.PointLight)],
    SpotLightHelper: () => [lit(v3d.SpotLight)],
    InstancedMesh: () => [...box(), 2],
    Mesh: box,
    PlaneHelper: () => [new v3d.Plane()],
    SkeletonHelper: () => [new v3d.Bone().add(new v3d.Bone())],
    SkinnedMesh() {
      const [geometry, material] = box();
      geometry.setAttribute('skinWeight', new v3d.BufferAttribute(new Float32Array(96), 4));
      return [geometry, material];
    },
  };
  // A scene is no part of another, and there is one listener for all sounds. The engine cannot construct the last.
  const names = Object.keys(v3d).filter(
    (name) =>
      (v3d[name] === v3d.Object3D || v3d[name]?.prototype instanceof v3d.Object3D) &&
      !/^(Scene|AudioListener|Visualizer|CubeTextureHelper)$/.test(name),
  );
  const all = Object.fromEntries(names.map((name) => [name, new v3d[name](...(ARGUMENTS[name]?.() ?? []))]));
  // What a helper shows is an object of the scene, and no part of the helper.
  for (const { object, light, camera, root } of Object.values(all))
    for (const shown of [object, light, camera, root]) if (shown) elsewhere.add(shown);
  // It is a view of that light's shadow.
  Object.defineProperty(all.DirectionalLightCSMHelper ?? {}, 'csm', { enumerable: false });
  // It takes its transform from its plane.
  all.PlaneHelper.updateMatrixWorld();
  for (const object of loaded) all[object.type] = object;

  all.LOD.addLevel(new v3d.Mesh(...box()), 0).addLevel(new v3d.Mesh(...box()), 9, 0.1);
  if (v3d.ControlSettings) all.PerspectiveCamera.controlSettings = new v3d.ControlSettings();
  all.PerspectiveCamera.setViewOffset(2, 2, 0, 0, 1, 1);
  all.Annotation.fadeObscured = false;
  all.PositionalAudio.setRefDistance(3).gain.gain.value = 0.5;
  all.LineHTML.offset = 9;
  for (const light of [all.SpotLight, all.PointLight, all.DirectionalLight]) light.shadow.normalBias = 0.2;
  all.Group.constraints.push(Object.assign(new v3d.LimitLocationConstraint(), { name: 'Limit', mute: false }));
  all.Mesh.onAfterRender = () => {};
  all.Mesh.addEventListener('hit', () => {});
  return all;
}

/** The paths at which two descriptions differ. */
export function differences(a, b, path = '') {
  if (Object(a) !== a || Object(b) !== b)
    return a === b ? [] : [`${path}: ${JSON.stringify(a)} is not ${JSON.stringify(b)}`];
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].flatMap((key) =>
    differences(a[key], b[key], `${path}.${key}`),
  );
}
