import { isData } from '../../common/data.js';
import { fail, show } from '../../common/errors.js';
import { checkOptions, numberIn } from '../../common/options.js';
import { checkObject, holderFor } from '../../core/api/arguments.js';
import type { Section } from '../../core/api/section.js';
import { entityRecord, owningEntity } from '../../core/entities/entity.js';
import { nextSerial } from '../../core/entities/names.js';
import { concealmentOf } from '../../engine/graph/conceal.js';
import { cellSource } from '../../engine/shaders/cell-mesh.js';
import { cloneMaterial } from '../../engine/shaders/materials.js';
import type { Color, Material, Object3D } from '../../engine/types.js';
import { readColor } from './painting.js';

export interface LooksMethods {
  /**
   * Multiplies one object's colour by a CSS colour, or by linear red, green and blue. It stays in its batch. Null clears.
   * `opacity` shows on hashed and blended materials.
   */
  tint(object: Object3D, color: string | readonly number[] | Color | null, options?: { opacity?: number }): void;
  /** Gives an object materials of its own, with a number at the end of their names, until it is released. Returns them. */
  ownMaterials(object: Object3D): Material[];
}

/** Whether it is a scatter or a node of GPU instances, or one of the meshes that draw such a thing. */
function drawsCopies(object: Object3D): boolean {
  const mesh = object.isMaterialGeneratedMesh ? object : object.children[0];
  return mesh !== undefined && cellSource(mesh) !== undefined;
}

function oneCopy(what: string, given: unknown): Object3D {
  const object = checkObject(what, given);
  const hidden = concealmentOf(object);
  if (hidden)
    fail(
      'bad-argument',
      `${what}: ${show(object.name)} is a hidden ${hidden.role}. Use one of the entities of ${show(hidden.archetype)}.`,
    );
  if (drawsCopies(object))
    fail(
      'bad-argument',
      `${what}: the copies of ${show(object.name)} are no objects. Wake one first, or assign a material to them all.`,
    );
  if (entityRecord(object)?.open === false)
    fail('bad-argument', `${what} needs a live entity, but this one has been released.`);
  return object;
}

/** For each material that is one object's own, that object. */
const owners = new WeakMap<Material, Object3D>();

export const looksApi: Section<LooksMethods> = {
  methods: {
    tint(object, color, options = {}) {
      // A loop such as `forEach` passes more arguments, which have always been ignored.
      if (!isData(options)) options = {};
      checkOptions('tint', options, { opacity: numberIn(0, 1, 'bad-value') });
      const { opacity = 1 } = options;
      const holder = holderFor(this, 'tint', oneCopy('tint', object));
      if (color == null && opacity === 1) {
        this.store.traits.remove(holder, 'tint');
        return;
      }
      const tint =
        readColor(this.v3d, color ?? [1, 1, 1]) ??
        fail(
          'bad-value',
          `The tint of ${object.name} must be a CSS colour, or red, green and blue from 0 up, not ${show(color)}.`,
        );
      this.store.traits.add(holder, 'tint', opacity < 1 ? { color: tint.slice(0, 3), opacity } : tint.slice(0, 3));
    },

    ownMaterials(object) {
      const entity = owningEntity(oneCopy('ownMaterials', object));
      const suffix = `#${object === entity?.object ? entity.serial : nextSerial()}`;
      const made = new Map<Material, Material>();
      const own = (shared: Material) => {
        if (owners.get(shared) === object) made.set(shared, shared);
        if (made.has(shared)) return made.get(shared)!;
        // An animated one is this copy's already, and its animation holds it.
        const isAnimated = entity?.body.ownMaterials?.some(([each]) => each === shared);
        const material = isAnimated ? shared : cloneMaterial(shared);
        const { name } = shared;
        material.name = name.replace(/#\d+$/, '') + suffix;
        owners.set(material, object);
        entity?.defer(() => {
          owners.delete(material);
          if (isAnimated) material.name = name;
          else material.dispose();
        });
        return made.set(shared, material).get(shared)!;
      };
      const visit = (part: Object3D) => {
        if (part.material && !part.isAuxClippingMesh)
          part.material = Array.isArray(part.material) ? part.material.map(own) : own(part.material);
        for (const child of part.children) if (!entityRecord(child)) visit(child);
      };
      visit(object);
      return [...made.values()];
    },
  },
};
