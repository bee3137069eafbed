import { isData, isVector } from '../../common/data.js';
import { entityRecord, owningEntity } from '../../core/entities/entity.js';
import { holderOf, type Host, type TraitHolder } from '../../core/entities/trait-holder.js';
import { artistObject } from '../../engine/graph/graph.js';
import { blendsAlpha } from '../../engine/shaders/materials.js';
import { setTint, type Tint } from '../../engine/shaders/tint.js';
import type { Engine, Object3D } from '../../engine/types.js';

/** Reads a CSS colour, or linear red, green and blue as a list, a colour or the text of a list. Nothing for any other value. */
export function readColor(v3d: Engine, value: unknown): Tint | undefined {
  if (typeof value === 'string' && /^\s*\[.*\]\s*$/.test(value))
    value = value.trim().slice(1, -1).split(',').map(Number);
  if (isVector(value)) value = value.toArray();
  if (typeof value === 'string') {
    const text = value.trim().toLowerCase();
    if (!/^(#([\da-f]{3}){1,2}|(rgb|hsl)a?\([\d.%]+(, *[\d.%]+)+\)|[a-z]+)$/.test(text) || !CSS.supports('color', text))
      return undefined;
    const color = new v3d.Color().set(text);
    // An engine with colour management has converted the colour already. Older ones have not.
    if (new v3d.Color().set('#808080').r > 0.4) color.convertSRGBToLinear();
    return [color.r, color.g, color.b, 1];
  }
  const isColor =
    Array.isArray(value) &&
    (value.length === 3 || value.length === 4) &&
    value.every((each) => Number.isFinite(each) && each >= 0);
  return isColor ? [...(value as number[]).slice(0, 3), 1] : undefined;
}

/** The trait's value is a colour, or an object with `color` and `opacity`. */
function readTint(v3d: Engine, value: unknown): Tint | undefined {
  if (!isData(value)) return readColor(v3d, value);
  const color = readColor(v3d, value.color ?? [1, 1, 1]);
  return color && typeof value.opacity === 'number'
    ? [...color.slice(0, 3), Math.min(1, Math.max(0, value.opacity))]
    : undefined;
}

/** A solid material would write its alpha into the canvas, and show the page through it. */
function fitted({ problems }: Host, mesh: Object3D, tint: Tint | undefined): Tint | undefined {
  if (!tint || tint[3] === 1 || [mesh.material!].flat().every(blendsAlpha)) return tint;
  problems.add(
    'bad-value',
    artistObject(mesh).name,
    "Its material is solid, so a tint's opacity does not show. Set the material's blend mode to Alpha Hashed or Alpha Blend.",
  );
  return [...tint.slice(0, 3), 1];
}

/**
 * The trait `tint` is a plain value, so that it is authored, saved and synced as any other. Where it is a colour, the
 * object's meshes show it. A part's own tint wins over its entity's, and an attached entity has its own.
 */
export function applyTint({ object: root, host }: TraitHolder): void {
  const own = (object: Object3D) => readTint(host.v3d, holderOf(object)?.traits.get('tint')?.value);
  const inherited = (object: Object3D | null): Tint | undefined =>
    object ? (own(object) ?? (entityRecord(object) ? undefined : inherited(object.parent))) : undefined;
  const paint = (object: Object3D, tint: Tint | undefined) => {
    if (object.material) setTint(host.app.renderer, object, fitted(host, object, tint));
    for (const child of object.children) if (!entityRecord(child)) paint(child, own(child) ?? tint);
  };
  paint(root, inherited(root));
  // A script may have taken a part elsewhere.
  const entity = owningEntity(root);
  if (entity && !entity.open) for (const part of entity.body.parts) setTint(host.app.renderer, part, undefined);
}
