/** The parts of Verge3D that the runtime uses. The npm package ships no types. */

export interface Vector2 {
  x: number;
  y: number;
  fromArray(values: number[]): this;
}

export interface Vector3 {
  normalize(): this;
  x: number;
  y: number;
  z: number;
  set(x: number, y: number, z: number): this;
  copy(v: Vector3): this;
  clone(): Vector3;
  add(v: Vector3): this;
  sub(v: Vector3): this;
  multiply(v: Vector3): this;
  length(): number;
  multiplyScalar(factor: number): this;
  transformDirection(m: Matrix4): this;
  dot(v: Vector3): number;
  lerp(v: Vector3, t: number): this;
  equals(v: Vector3): boolean;
  distanceTo(v: Vector3): number;
  applyMatrix4(m: Matrix4): this;
  applyQuaternion(q: Quaternion): this;
  setFromMatrixPosition(m: Matrix4): this;
  fromArray(values: ArrayLike<number>, offset?: number): this;
  toArray(): number[];
  toArray(array: Float64Array, offset: number): unknown;
}

export interface Quaternion {
  x: number;
  y: number;
  z: number;
  w: number;
  set(x: number, y: number, z: number, w: number): this;
  copy(q: Quaternion): this;
  clone(): Quaternion;
  equals(q: Quaternion): boolean;
  invert(): this;
  normalize(): this;
  multiply(q: Quaternion): this;
  premultiply(q: Quaternion): this;
  slerp(q: Quaternion, t: number): this;
  setFromEuler(euler: Euler, notify: boolean): this;
  setFromAxisAngle(axis: Vector3, radians: number): this;
  fromArray(values: ArrayLike<number>, offset?: number): this;
  toArray(): number[];
  toArray(array: Float64Array, offset: number): unknown;
}

export interface Euler {
  x: number;
  y: number;
  z: number;
  order: string;
  reorder(order: string): this;
  setFromQuaternion(q: Quaternion, order: string | undefined, notify: boolean): this;
}

export interface Color {
  r: number;
  g: number;
  b: number;
  set(color: string | number | Color): this;
  copy(color: Color): this;
  clone(): Color;
  equals(color: Color): boolean;
  convertSRGBToLinear(): this;
  fromArray(values: ArrayLike<number>, offset?: number): this;
}

export interface Matrix4 {
  toArray(target: number[]): number[];
  elements: number[];
  copy(m: Matrix4): this;
  clone(): Matrix4;
  invert(): this;
  multiply(m: Matrix4): this;
  premultiply(m: Matrix4): this;
  multiplyMatrices(a: Matrix4, b: Matrix4): this;
  transpose(): this;
  determinant(): number;
  getMaxScaleOnAxis(): number;
  setPosition(x: number, y: number, z: number): this;
  compose(position: Vector3, quaternion: Quaternion, scale: Vector3): this;
  decompose(position: Vector3, quaternion: Quaternion, scale: Vector3): this;
  fromArray(values: ArrayLike<number>, offset?: number): this;
}

export interface Sphere {
  clone(): Sphere;
  getBoundingBox(target: Box3): Box3;
  union(sphere: Sphere): this;
  isEmpty(): boolean;
  applyMatrix4(m: Matrix4): this;
  copy(sphere: Sphere): this;
  center: Vector3;
  radius: number;
}

export interface Box3 {
  min: Vector3;
  max: Vector3;
  copy(box: Box3): this;
  distanceToPoint(point: Vector3): number;
  containsBox(box: Box3): boolean;
  union(box: Box3): this;
  isEmpty(): boolean;
  makeEmpty(): this;
  clone(): Box3;
  applyMatrix4(m: Matrix4): this;
  expandByPoint(point: Vector3): this;
  expandByObject(object: Object3D, precise?: boolean): this;
  scale(factors: Vector3): this;
  getSize(target: Vector3): Vector3;
  getBoundingSphere(target: Sphere): Sphere;
}

export interface Layers {
  mask: number;
}

export type TypedArray = Float32Array | Int8Array | Uint8Array | Int16Array | Uint16Array | Uint32Array;

export interface BufferAttribute {
  array: TypedArray;
  itemSize: number;
  count: number;
  normalized: boolean;
  version: number;
  updateRange: { offset: number; count: number };
  isInstancedBufferAttribute?: boolean;
  getX(index: number): number;
  getY(index: number): number;
  getZ(index: number): number;
  getW(index: number): number;
}

export interface Disposable {
  dispose(): void;
}

export interface Geometry extends Disposable {
  id: number;
  index: BufferAttribute | null;
  attributes: Record<string, BufferAttribute>;
  morphAttributes: Record<string, BufferAttribute[] | undefined>;
  morphTargetsRelative: boolean;
  drawRange: { start: number; count: number };
  groups: object[];
  boundingBox: Box3 | null;
  boundingSphere: Sphere | null;
  boundsTree?: unknown;
  isInstancedBufferGeometry?: boolean;
  copy(source: Geometry): this;
  clone(): Geometry;
  applyMatrix4(m: Matrix4): this;
  computeBoundingSphere(): void;
  computeBoundingBox(): void;
  computeBoundsTree?(options?: object): unknown;
  disposeBoundsTree?(): void;
}

export interface Texture extends Disposable {
  isTexture: true;
  name: string;
  image: unknown;
  encoding: number;
  flipY: boolean;
  wrapS: number;
  wrapT: number;
  rotation: number;
  offset: Vector2;
  repeat: Vector2;
  matrix: { elements: number[]; set(...rows: number[]): unknown };
  matrixAutoUpdate: boolean;
  updateMatrix(): void;
  needsUpdate: boolean;
  clone(): Texture;
}

export interface Shader {
  vertexShader: string;
  fragmentShader: string;
  uniforms: Record<string, { value: unknown }>;
  instancing?: boolean;
  /** Whether a reflection plane reaches the mesh. */
  planeReflProbe?: unknown;
}

export interface Material extends Disposable {
  uuid: string;
  id: number;
  name: string;
  type: string;
  addEventListener(type: 'dispose', listener: (event: { target: Material }) => void): void;
  version: number;
  visible: boolean;
  transparent: boolean;
  opacity: number;
  alphaTest: number;
  blending: number;
  depthWrite: boolean;
  depthTest: boolean;
  depthFunc: number;
  colorWrite: boolean;
  stencilWrite: boolean;
  clippingPlanes?: object[] | null;
  needsUpdate: boolean;
  defines?: Record<string, unknown>;
  clone(): Material;
  onBuild(object: Object3D, shader: Shader, renderer: Renderer): void;
  onBeforeCompile(shader: Shader, renderer?: Renderer): void;
  onBeforeRender(): void;
  customProgramCacheKey(): string;
}

export interface Constraint {
  target?: Object3D | null;
  mute?: boolean;
  curve?: unknown;
  targetSpaceObj?: Object3D | null;
  update(owner: Object3D): void;
  init?(): void;
}

export interface Intersection {
  object: Object3D;
  distance: number;
  point: Vector3;
  instanceId?: number;
  face?: { normal: Vector3 } | null;
}

export interface Raycaster {
  far: number;
  /** Lets a mesh stop at its nearest hit. */
  firstHitOnly?: boolean;
  params?: Record<string, { threshold?: number } | undefined>;
  intersectObject(object: Object3D, recursive: boolean): Intersection[];
  ray: {
    origin: Vector3;
    direction: Vector3;
    distanceToPoint(point: Vector3): number;
    intersectsBox(box: Box3): boolean;
    intersectsSphere(sphere: Sphere): boolean;
    intersectPlane(plane: object, target: Vector3): Vector3 | null;
  };
  set(origin: Vector3, direction: Vector3): void;
  setFromCamera(screen: { x: number; y: number }, camera: Object3D): void;
  intersectObjects(objects: Object3D[], recursive: boolean): Intersection[];
}

export interface Skeleton extends Disposable {
  bones: Object3D[];
  boneInverses: Matrix4[];
}

export interface EventDispatcher {
  addEventListener(type: string, listener: () => void): void;
  removeEventListener(type: string, listener: () => void): void;
  dispatchEvent(event: { type: string }): void;
}

export interface Object3D extends EventDispatcher {
  readonly id: number;
  uuid: string;
  name: string;
  type: string;
  parent: Object3D | null;
  children: Object3D[];
  userData: Record<string, unknown>;
  up: Vector3;
  readonly position: Vector3;
  readonly rotation: Euler;
  readonly quaternion: Quaternion;
  readonly scale: Vector3;
  matrix: Matrix4;
  matrixWorld: Matrix4;
  /** On a camera. */
  matrixWorldInverse?: Matrix4;
  modelViewMatrix: Matrix4;
  normalMatrix: { getNormalMatrix(m: Matrix4): unknown };
  matrixAutoUpdate: boolean;
  matrixWorldAutoUpdate: boolean;
  visible: boolean;
  /** False while a canvas breakpoint hides it. */
  internVisible: boolean;
  disableChildRendering: boolean;
  layers: Layers;
  castShadow: boolean;
  receiveShadow: boolean;
  frustumCulled: boolean;
  renderOrder: number;
  groupNames: string[];
  constraints: Constraint[];
  objectColor: Color;
  objectAlpha: number;
  objectIndex: number;
  isObject3D: boolean;
  isMesh?: boolean;
  isGroup?: boolean;
  isCamera?: boolean;
  isLOD?: boolean;
  isLine?: boolean;
  isPoints?: boolean;
  isMaterialGeneratedMesh?: boolean;
  isAuxClippingMesh?: boolean;
  animations: Clip[];
  geometry?: Geometry;
  material?: Material | Material[];
  /** On a scene: what every object is drawn with. */
  overrideMaterial?: Material | null;
  skeleton?: Skeleton;
  bindMatrix?: Matrix4;
  bindMatrixInverse?: Matrix4;
  bindMode?: string;
  isBone?: boolean;
  morphTargetInfluences?: number[];
  morphTargetDictionary?: Record<string, number>;
  add(...children: Object3D[]): this;
  attach(child: Object3D): this;
  remove(...children: Object3D[]): this;
  clear(): this;
  clone(recursive?: boolean): this;
  copy(source: Object3D, recursive?: boolean): this;
  traverse(visit: (object: Object3D) => void): void;
  getObjectByName(name: string): Object3D | undefined;
  getWorldQuaternion(target: Quaternion): Quaternion;
  getWorldPosition(target: Vector3): Vector3;
  worldToLocal(point: Vector3): Vector3;
  lookAt(point: Vector3): void;
  updateMatrix(): void;
  updateMatrixWorld(force?: boolean): void;
  updateWorldMatrix(parents: boolean, children: boolean): void;
  raycast(raycaster: Raycaster, hits: Intersection[]): void;
  onBeforeRender(): void;
  onAfterRender(): void;
  resolveMultiMaterial(): Object3D[];
}

export interface Camera extends Object3D {
  controlSettings?: { orbitTarget: Object3D } | null;
}

export interface Mesh extends Object3D {
  geometry: Geometry;
  material: Material;
}

export interface InstancedMesh extends Mesh, Disposable {
  count: number;
  instanceMatrix: BufferAttribute;
}

export interface Track {
  name: string;
  times: ArrayLike<number>;
  values: Float32Array;
  createInterpolant(): Interpolant;
  /** Nothing for glTF's cubic spline. */
  getInterpolation(): number | undefined;
}

export interface Interpolant {
  evaluate(time: number): ArrayLike<number>;
}

export interface Clip {
  uuid: string;
  name: string;
  duration: number;
  tracks: Track[];
}

export interface Action {
  loop: number;
  repetitions: number;
  timeScale: number;
  timeStart: number;
  weight: number;
  time: number;
  enabled: boolean;
  paused: boolean;
  clampWhenFinished: boolean;
  blendMode: number;
  isRunning(): boolean;
  getClip(): Clip;
  getRoot(): Object3D;
  getMixer(): Mixer;
  isScheduled(): boolean;
  setLoop(loop: number, repetitions: number, asAuthored?: boolean): this;
  startAt(time: number): this;
  getEffectiveWeight(): number;
  reset(): this;
  play(): this;
  stop(): this;
}

export interface Mixer {
  addEventListener(type: 'finished', listener: (event: { action: Action }) => void): void;
  time: number;
  update(dt: number): unknown;
  clipAction(clip: Clip, root: Object3D): Action;
  uncacheAction(clip: Clip, root: Object3D): void;
}

export interface RenderTarget extends Disposable {
  texture: Texture;
  viewport: { w: number };
}

export interface XrManager extends EventDispatcher {
  enabled: boolean;
  isPresenting: boolean;
  cameraAutoUpdate: boolean;
  updateCamera(camera: Object3D): void;
}

export interface Renderer {
  domElement: HTMLCanvasElement;
  capabilities: { isWebGL2: boolean; maxTextureSize: number };
  extensions: { has(name: string): boolean };
  autoClear: boolean;
  xr: XrManager;
  properties: { get(material: Material): { currentProgram?: { program?: WebGLProgram } } };
  state: { activeTexture(unit: number): void; bindTexture(target: number, texture: WebGLTexture): void };
  info: {
    render: { frame: number; triangles: number };
    memory: { textures: number };
    update(count: number, mode: number, instances: number): void;
  };
  getContext(): WebGLRenderingContext;
  getRenderTarget(): RenderTarget | null;
  getActiveCubeFace(): number;
  getActiveMipmapLevel(): number;
  setRenderTarget(target: RenderTarget | null, face?: number, level?: number): void;
  useOIT?: boolean;
  localClippingEnabled: boolean;
  render(scene: Object3D, camera: Object3D): void;
  renderBufferDirect(
    camera: Object3D,
    scene: unknown,
    geometry: Geometry,
    material: Material,
    object: Object3D,
    group: unknown,
  ): void;
  compileAsync(scene: Object3D, ...rest: unknown[]): unknown;
  getCurrentViewport(target: { w: number }): { w: number };
  updateGeometry(object: { geometry: Geometry }): void;
}

export interface App extends EventDispatcher {
  scene: Object3D | null;
  camera: Camera | null;
  renderer: Renderer | null;
  container: HTMLElement;
  mixer: Mixer | null;
  actions: Action[];
  controls?: { enabled: boolean; targetObj?: Object3D } | null;
  postprocessing?: { composer?: { passes: object[]; setStencil(on: boolean): void } } | null;
  /** The hands of a VR session, or the finger of an AR session. */
  xrControllers?: Object3D[];
  renderCallbacks: ((dt: number) => void)[];
  getCamera(xr?: boolean): Object3D | null;
  setCamera(camera: Object3D): void;
  getWidth(): number;
  getHeight(): number;
  updateReflectionProbes(root: Object3D): void;
  render(): void;
  unload(root?: Object3D): void;
  dispose(): void;
}

type Class<T, Args extends unknown[] = []> = { new (...args: Args): T; prototype: T };

/** The `v3d` namespace, from the script build or the module build. */
export interface Engine {
  REVISION: string;
  App: { prototype: App };
  Object3D: Class<Object3D>;
  Group: Class<Object3D>;
  Bone: Class<Object3D>;
  SpotLight: Class<Object3D>;
  DirectionalLight: Class<Object3D>;
  Constraint: Class<Constraint>;
  TargetConstraint: Class<Constraint>;
  EventDispatcher: Class<EventDispatcher>;
  Mesh: Class<Mesh, [Geometry?, Material?]>;
  SkinnedMesh: Class<Mesh, [Geometry]>;
  OrthographicCamera: Class<Object3D>;
  ShaderMaterial: Class<Material, [object]>;
  DataTexture: Class<Texture, [Float32Array, number, number, number, number]>;
  WebGLRenderTarget: Class<RenderTarget, [number, number, object]>;
  InstancedMesh: Class<InstancedMesh, [Geometry, Material, number]>;
  BufferGeometry: Class<Geometry>;
  BufferAttribute: Class<BufferAttribute, [TypedArray, number, boolean?]>;
  InstancedBufferAttribute: Class<BufferAttribute, [TypedArray, number]>;
  Material: Class<Material>;
  Skeleton: Class<Skeleton, [Object3D[], Matrix4[]]>;
  Vector3: Class<Vector3, [number?, number?, number?]>;
  Vector4: Class<{ w: number }>;
  Quaternion: Class<Quaternion> & {
    slerpFlat(
      out: Float64Array,
      at: number,
      a: ArrayLike<number>,
      atA: number,
      b: ArrayLike<number>,
      atB: number,
      t: number,
    ): void;
  };
  Color: Class<Color>;
  Layers: Class<Layers>;
  Matrix3: Class<object>;
  Matrix4: Class<Matrix4>;
  MathUtils: { generateUUID(): string };
  Box3: Class<Box3>;
  Sphere: Class<Sphere>;
  Plane: Class<object, [Vector3, number]>;
  Frustum: Class<{
    planes: { normal: Vector3; constant: number }[];
    setFromProjectionMatrix(matrix: Matrix4): void;
    intersectsObject(object: Object3D): boolean;
    intersectsBox(box: Box3): boolean;
  }>;
  Raycaster: Class<Raycaster>;
  Box3Helper: Class<Object3D, [Box3, number]>;
  AnimationClip: Class<Clip, [string, number, Track[]]>;
  AnimationMixer: Class<Mixer, [Object3D]>;
  ShaderChunk: Record<string, string | undefined>;
  ShaderLib: Record<string, Shader | undefined>;
  Cache: { files: Record<string, unknown>; remove(url: string): void };
  AdditiveBlending: number;
  NormalBlending: number;
  NoBlending: number;
  LessDepth: number;
  LessEqualDepth: number;
  RepeatWrapping: number;
  sRGBEncoding: number;
  LinearEncoding: number;
  RGBAFormat: number;
  FloatType: number;
  NearestFilter: number;
  InterpolateLinear: number;
  InterpolateDiscrete: number;
  AdditiveAnimationBlendMode: number;
  LoopOnce: number;
  LoopRepeat: number;
}
