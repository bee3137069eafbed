/** Stock puzzles for the editor tests, and a way to call procedures between frames that are stepped by hand. */
import { archetype, block, field, list, ours, vector, workspace } from '../../examples/blocks.js';
import { stored } from './programs.js';
import { workshop } from './scenes.js';

export const [COIN, GRUNT] = ['pickup.coin', 'enemy.grunt'];
export const spawn = (name, ...at) =>
  ours('spawn', { ARCHETYPE: archetype(name), ...(at.length && { AT: vector(...at) }) });
export const release = (OBJECT) => ours('release', { OBJECT });
export const whenSpawned = (name, ...DO) => ours('whenSpawned', { ARCHETYPE: archetype(name), DO });
export const procedure = (name, ...STACK) => [block('procedures_defnoreturn', { NAME: field(name), STACK })];
export const count = (name) => block('math_change', { VAR: field(name), DELTA: 1 });
export const repeat = (TO, ...DO) => block('controls_for', { VAR: field('i'), FROM: 1, TO, BY: 1, DO });
export const group = (name) => block('groupList', { FIELDNAME: field(name) });
export const material = (name) => block('materialList', { FIELDNAME: field(name) });
export const objectsFrom = (OBJ, type = 'ALL') => block('getObjectsFrom', { TYPE: field(type), OBJ });
export const item = (VALUE, AT = 0) =>
  block(
    'lists_getIndex',
    { MODE: field('GET'), WHERE: field('FROM_START'), VALUE, AT },
    '<mutation statement="false" at="true"></mutation>',
  );
export const position = (TARGETOBJ, coordinate = 'xyz') =>
  block(
    'getObjTransform',
    { MODE: field('position'), COORD: field(coordinate), TARGETOBJ },
    '<mutation useworldspace="true"></mutation>',
  );
export const move = (TARGETOBJ, X, Y, Z, mode = 'position') =>
  block('setObjTransform', { MODE: field(mode), TARGETOBJ, X, Y, Z });
export const world = (GRAVITY = 9.8, soft = false) =>
  block('createPhysicsWorld', { GRAVITY, FPS: 60, SOFT_BODY: field(soft ? 'TRUE' : 'FALSE') });
export const body = (OBJECT, type = 'DYNAMIC', shape = 'BOX') =>
  block(
    'createPhysicsBody',
    { TYPE: field(type), SHAPE: field(shape), OBJECT, ...(type === 'DYNAMIC' && { MASS: 1 }) },
    `<mutation body_type="${type}"></mutation>`,
  );
export const velocity = (OBJECT, ...xyz) =>
  block('physicsBodyApplyParam', { TYPE: field('LINEAR_VELOCITY'), OBJECT, PARAM: vector(...xyz) });
export const positions = (coordinate, ...objects) => list(...objects.map((each) => position(each, coordinate)));

/** Opens stacks of puzzles on the workshop scene, paused. */
export async function openPaused(page, editor, stacks, { edit, init = [ours('setup')] } = {}) {
  // Verge3D 4.3.1 animates a lamp's intensity, and later versions its power.
  const scene = JSON.stringify(workshop(edit)).replace('"path":"power"', '"path":"intensity"');
  await editor.open(page, editor.server.serve('/fixtures/workshop.gltf', scene), workspace(stacks, init));
  await page.evaluate(() => (app.pause(), localStorage.clear()));
  const run = async (name, frames = 1) => {
    await page.evaluate(
      ([name, frames]) => {
        if (name) v3d.PL.procedures[name]();
        for (let i = 0; i < frames; i++) tick();
        app.render();
      },
      [name, frames],
    );
    return stored(page);
  };
  const at = (target) => page.evaluate((it) => Object.values(screenOf(Array.isArray(it) ? it : find(it))), target);
  return { run, at, click: async (target) => (await page.mouse.click(...(await at(target))), run()) };
}
