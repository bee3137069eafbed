/** Touches and motion. */
import { inTurns } from './harness.js';
import { ms } from './instancing.js';

/** In the page: milliseconds to find a frame's touches of `count` moving bullets among as many moving enemies. */
async function touches([count, allPairs]) {
  await load('/fixtures/yard.khronos.glb');
  prefab.releaseAll();
  const random = (await import('/support/models.js')).randomFrom(1);
  const side = 4 * Math.sqrt(count);
  const [bullets, enemies] = Object.entries({ bullet: 0.2, enemy: 1 }).map(([name, size]) => {
    prefab.register(name, { template: new v3d.Mesh(new v3d.BoxGeometry(size, size, size)), instanced: true });
    return Array.from({ length: count }, () => prefab.spawn(name, { position: [random() * side, 0, random() * side] }));
  });
  let hits = 0;
  const [first, second] = [bullets, enemies].map((all) => all.map(() => new v3d.Box3()));
  const testAll = () => {
    bullets.forEach((each, i) => first[i].setFromObject(each));
    enemies.forEach((each, i) => second[i].setFromObject(each));
    for (let i = 0; i < count; i++) for (let j = 0; j < count; j++) if (first[i].intersectsBox(second[j])) hits++;
  };
  if (!allPairs) prefab.onTouch({ archetype: 'bullet' }, { archetype: 'enemy' }, () => hits++);
  const times = Array.from({ length: allPairs ? 20 : 60 }, () => {
    bullets.forEach(({ position }, i) =>
      position.set(position.x + 0.3 * Math.cos(i), 0, position.z + 0.3 * Math.sin(i)),
    );
    enemies.forEach(({ position }) => (position.z += 0.02));
    const start = performance.now();
    if (allPairs) testAll();
    else tick();
    return performance.now() - start;
  });
  if (hits < count / 4) throw new Error('Too few touches.');
  return times.slice(times.length / 2).sort((a, b) => a - b)[times.length >> 2];
}

/** In the page: milliseconds for a frame in which `count` instanced entities move, by the trait or by a script's loop. */
async function moving([count, byTrait]) {
  const { bench } = window;
  await load('/fixtures/yard.khronos.glb');
  prefab.releaseAll();
  app.scene.remove(...app.scene.children.filter((child) => !child.isCamera));
  app.renderer.setSize(64, 64);
  app.container.remove();
  light();
  bench.overlook(app.camera, count);
  prefab.register('box', {
    template: new v3d.Mesh(new v3d.BoxGeometry(), new v3d.MeshStandardMaterial()),
    instanced: true,
  });
  const traits = byTrait ? { motion: { velocity: [0, 0.6, 0] } } : {};
  const all = Array.from({ length: count }, (_, i) =>
    prefab.spawn('box', { position: bench.spotOf(i, count), traits }),
  );
  const time = await bench.timeFrames(app.renderer.getContext(), 30, () => {
    for (let i = 0; !byTrait && i < count; i++) all[i].position.y += 0.01;
    tick();
    app.render();
  });
  if (Math.abs(all.at(-1).position.y - 0.6) > 1e-6) throw new Error('They did not move.');
  return time;
}

export async function run({ inPage, record }) {
  const measure =
    (work, ...args) =>
    () =>
      inPage(true, (page) => page.evaluate(work, args));
  const [pairs, small, large] = await inTurns(
    3,
    measure(touches, 2000, true),
    measure(touches, 2000),
    measure(touches, 20_000),
  );
  record(
    'Touches of 2,000 moving bullets among 2,000 moving enemies',
    `${ms(small)}; testing all pairs ${ms(pairs)} (${(pairs / small).toFixed(0)}×); ten times as many take ${(large / small).toFixed(1)}× as long`,
    '20× faster; linear (about 10×)',
    pairs >= 20 * small && large <= 13 * small,
  );
  const [trait, loop] = await inTurns(3, measure(moving, 10_000, true), measure(moving, 10_000));
  record(
    'A frame of 10,000 instanced entities with `motion`',
    `${ms(trait)}; moved by a script's loop ${ms(loop)} (${(trait / loop).toFixed(2)}×)`,
    'within 2×',
    trait <= 2 * loop,
  );
}
