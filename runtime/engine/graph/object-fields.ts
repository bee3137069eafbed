/** What cloning, watching and resetting each do with the fields that the engine gives to a scene object. */

interface Field {
  /**
   * How a write to it is noticed on a watched object.
   * - `trap`: by an accessor, on every watched object. `mesh-trap`: the same, but only on meshes and bones.
   * - `rare-trap`: the field is usually inherited. An accessor notices the first write, which makes it the object's own.
   * - `proxy`: its value is edited in place, so the value is replaced by a proxy.
   */
  watch?: 'trap' | 'mesh-trap' | 'rare-trap' | 'proxy';
  /**
   * What a clone gets. Without an entry, it gets what the engine's `copy` gives, or else the original's value.
   * - `own`: it makes its own value. `shared`: the very same value. `data`: a deep copy.
   */
  clone?: 'own' | 'shared' | 'data';
  /**
   * How a release resets it. Without an entry, a `Snapshot` compares and restores it.
   * - `setting`: a plain value that a trap may hide from the snapshot, so `resetParts` assigns it too.
   * - `part`: `resetParts` alone resets it, or it changes in every life.
   */
  reset?: 'setting' | 'part';
  /** A watched copy makes it only when it is first read. */
  isLazy?: true;
  /** Its value is an object that a watched copy can make without the engine's constructor. */
  isMadeByCopier?: true;
  /** A script that sets it controls how the object is drawn. */
  isDrawingCode?: true;
}

const TRANSFORM: Field = { watch: 'proxy', clone: 'own', reset: 'part', isLazy: true, isMadeByCopier: true };
const DRAWING_CODE: Field = { watch: 'rare-trap', clone: 'shared', isDrawingCode: true };

const FIELDS: Record<string, Field> = {
  uuid: { clone: 'own', isLazy: true },
  name: { reset: 'part' },
  parent: { clone: 'own', reset: 'part' },
  children: { clone: 'own', reset: 'part', isMadeByCopier: true },
  userData: { reset: 'part', isMadeByCopier: true },
  up: { reset: 'part', isLazy: true, isMadeByCopier: true },
  animations: { reset: 'part', isLazy: true, isMadeByCopier: true },

  position: TRANSFORM,
  rotation: TRANSFORM,
  quaternion: TRANSFORM,
  scale: TRANSFORM,
  matrix: { watch: 'trap' },
  matrixWorld: { watch: 'trap', clone: 'own' },
  matrixAutoUpdate: { watch: 'trap', reset: 'setting' },
  matrixWorldAutoUpdate: { watch: 'trap', reset: 'setting' },
  matrixWorldNeedsUpdate: { reset: 'part' },
  updateMatrix: { watch: 'rare-trap' },
  updateMatrixWorld: { watch: 'rare-trap' },
  constraints: { watch: 'trap', reset: 'part' },
  modelViewMatrix: { isMadeByCopier: true },
  normalMatrix: { isMadeByCopier: true },

  // `visible` is an accessor over these two.
  externVisible: { watch: 'trap', clone: 'own' },
  internVisible: { watch: 'trap', clone: 'own' },
  disableChildRendering: { watch: 'trap', reset: 'setting' },
  layers: { watch: 'trap', clone: 'own' },
  renderOrder: { watch: 'trap', reset: 'setting' },

  geometry: { watch: 'mesh-trap', reset: 'part' },
  material: { watch: 'mesh-trap', reset: 'part' },
  groupNames: { watch: 'mesh-trap', reset: 'part' },
  castShadow: { watch: 'mesh-trap', reset: 'setting' },
  receiveShadow: { watch: 'mesh-trap', reset: 'setting' },
  frustumCulled: { watch: 'mesh-trap', reset: 'setting' },
  objectColor: { watch: 'mesh-trap' },
  objectAlpha: { watch: 'mesh-trap', reset: 'setting' },
  objectIndex: { watch: 'mesh-trap', reset: 'setting' },
  bindMatrix: { isMadeByCopier: true },
  bindMatrixInverse: { isMadeByCopier: true },
  morphTargetDictionary: { clone: 'data' },
  morphTargetInfluences: { clone: 'data' },
  pointMap: { clone: 'data' },

  onBeforeRender: DRAWING_CODE,
  onAfterRender: DRAWING_CODE,
  customDepthMaterial: DRAWING_CODE,
  customDistanceMaterial: DRAWING_CODE,
  onUpdate: { clone: 'shared' },
  updatedCallback: { clone: 'shared' },
  elemHTML: { clone: 'shared' },
};

const NO_ENTRY: Field = {};

export function fieldNamed(key: string): Field {
  return Object.hasOwn(FIELDS, key) ? FIELDS[key]! : NO_ENTRY;
}

export function fieldsWhere(test: (field: Field) => unknown): string[] {
  return Object.keys(FIELDS).filter((key) => test(FIELDS[key]!));
}
