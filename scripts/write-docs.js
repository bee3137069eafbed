/**
 * `npm run docs`: the puzzle reference, the recipes and the pictures. `npm run docs -- forest` follows only that guide, and
 * `npm run docs -- puzzles` follows none.
 */
import { followGuides } from './guides/follow.js';
import { picturePuzzles } from './picture-puzzles.js';

const chosen = process.argv.slice(2);
const guides = chosen.filter((each) => each !== 'puzzles');
if (!chosen.length || chosen.includes('puzzles')) await picturePuzzles();
if (!chosen.length && !(process.env.VERGE3D_HOME && process.env.VERGE3D_ADDON))
  console.log('The guides keep their pictures. To make those again, set VERGE3D_HOME, VERGE3D_ADDON and BLENDER_PATH.');
else if (!chosen.length || guides.length) await followGuides(guides);
