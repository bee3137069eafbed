/** Why the engine draws a character's meshes, for the report. */
import { LIMITS } from '../../common/limits.js';

export const FOREIGN_ARMATURE = 'Its armature is outside its template. Make the armature the template.';
export const CONSTRAINED = 'A bone has a constraint. Bake the constraint into the animation, and remove it.';
export const SCRIPTED =
  'A script has changed how its bones are linked, updated or blended. It rejoins its batch in its next life.';
export const TURNED =
  'A script, or an animation that is not its own, has moved a bone or a part on one. It rejoins its batch in its next life.';
export const BAKING = 'Its clips are being baked. It joins its batch in a moment.';
export const TOO_LONG = `Its baked clips would take more than ${LIMITS.bakedMegabytes} MB. Shorten or remove clips, or export fewer bones.`;
