import { isVector } from '../../common/data.js';
import { entityRecord, owningEntity } from '../../core/entities/entity.js';
import { holderOf, type TraitHolder } from '../../core/entities/trait-holder.js';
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

/**
 * The trait `tint` is a plain value, so that it is authored, saved and synced as any other. Where it is a colour, the
 * object's meshes show it. A part's own tint wins over its entity's, and an attached entity has its own.
 */
export function applyTint({ object: root, host }: TraitHolder): void {
  const own = (object: Object3D) => readColor(host.v3d, holderOf(object)?.traits.get('tint')?.value);
  const inherited = (object: Object3D | null): Tint | undefined =>
    object ? (own(object) ?? (entityRecord(object) ? undefined : inherited(object.parent))) : undefined;
  const paint = (object: Object3D, tint: Tint | undefined) => {
    if (object.material) setTint(host.app.renderer, object, tint);
    for (const child of object.children) if (!entityRecord(child)) paint(child, own(child) ?? tint);
  };
  paint(root, inherited(root));
  // A script may have taken a part elsewhere.
  const entity = owningEntity(root);
  if (entity && !entity.open) for (const part of entity.body.parts) setTint(host.app.renderer, part, undefined);
}
