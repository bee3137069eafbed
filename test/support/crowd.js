/** Helpers in the page for scenes with the archetype "walker". */

/** A walker that is `time` seconds into a clip. */
export function walker(x, z, clip = 'Walk', time = 0, options = {}) {
  const entity = prefab.spawn('walker', { position: [x, 0, z], ...options });
  prefab.playAnimation(entity, clip, { loop: true, fade: 0 });
  prefab.animations(entity)[clip].time += time;
  return entity;
}

/** The exporters name bones differently. */
export function boneOf(entity, name) {
  return entity.getObjectByName(name) ?? entity.getObjectByName(`Walker_${name}`);
}

export const reasons = () => [...new Set(prefab.report().instancing.skipped.map(({ reason }) => reason))];

/** Draws a frame after `seconds`, in steps. */
export function advance(seconds, steps = 2) {
  for (let i = 0; i < steps; i++) tick(seconds / steps);
  return picture();
}

/** What `play` gives with instancing, and without. Each starts with no walkers. */
export async function bothWays(play) {
  const results = [];
  for (const instancing of ['tagged', 'off']) {
    prefab.releaseAll('walker');
    prefab.configure({ instancing });
    results.push(await play(instancing !== 'off'));
  }
  prefab.configure({ instancing: 'tagged' });
  return results;
}

/** For each picture that `play` gives: how many pixels instancing changes. */
export async function changedPixels(play) {
  const [instanced, stock] = await bothWays(play);
  return instanced.map((each, i) => differing(each, stock[i]));
}

export async function setUp() {
  if (!app.scene.getObjectByProperty('isLight', true)) {
    light();
    const sun = app.scene.getObjectByProperty('isDirectionalLight', true);
    app.renderer.shadowMap.enabled = sun.castShadow = true;
  }
  lookFrom([0, 2.2, 6], [0, 0.9, 0]);
  walker(0, 0);
  await prefab.idle();
  prefab.releaseAll('walker');
}
