/** Walkers on the ground, and a sync server whose room an owner leaves. */
import { Ledger } from '../../.build/server/ledger.js';
import { spawnOf } from '../support/sync.js';
import { inTurns } from './harness.js';
import { ms } from './instancing.js';

/** In the page: milliseconds for the traits of one frame. All walk across a crowd of even density, facing ahead. */
async function walking([count, isPlain]) {
  await load('/fixtures/yard.khronos.glb');
  prefab.releaseAll();
  const random = (await import('/support/models.js')).randomFrom(1);
  const side = 2 * Math.sqrt(count);
  const geometry = new v3d.PlaneGeometry(side + 40, side + 40, 224, 224).rotateX(-Math.PI / 2);
  const { position } = geometry.attributes;
  for (let i = 0; i < position.count; i++)
    position.setY(i, Math.sin(position.getX(i) / 5) + Math.cos(position.getZ(i) / 7));
  const on = app.scene.add(new v3d.Mesh(geometry)).children.at(-1);
  prefab.register('walker', { template: new v3d.Mesh(new v3d.BoxGeometry(0.4, 2, 0.4)), instanced: true });
  const place = () => [side * (random() - 0.5), 0, side * (random() - 0.5)];
  const all = Array.from({ length: count }, () => {
    const motion = { target: place(), speed: 1.4, face: true, ...(!isPlain && { on, apart: 0.6 }) };
    return prefab.spawn('walker', { position: place(), traits: { motion } });
  });
  app.renderer.setSize(64, 64);
  app.render();
  const times = Array.from({ length: 200 }, () => {
    const start = performance.now();
    tick();
    return performance.now() - start;
  });
  if (!isPlain && all.every((each) => each.position.y === 0)) throw new Error('They are not on the ground.');
  return times.slice(100).sort((a, b) => a - b)[50];
}

function timeLeaving(count) {
  const ledger = new Ledger({ entities: [], gone: [] }, { anyoneMayEdit: false, noRoom() {}, check() {} });
  for (let i = 0; i < count; i++)
    ledger.submit(spawnOf(`id${i}`, { persistent: false }), { user: 'user', session: 'session' });
  ledger.drain();
  const start = performance.now();
  ledger.dropSession('session');
  const time = performance.now() - start;
  if (ledger.drain().length !== count) throw new Error('Not all have left.');
  return time;
}

export async function run({ inPage, record }) {
  const measure =
    (...args) =>
    () =>
      inPage(true, (page) => page.evaluate(walking, args));
  const [plain, small, large] = await inTurns(3, measure(2000, true), measure(2000), measure(20_000));
  record(
    '2,000 walkers on a ground of 100,000 triangles, keeping apart',
    `${ms(small)}; plain motion ${ms(plain)} (${(small / plain).toFixed(1)}×); ten times as many take ${(large / small).toFixed(1)}× as long`,
    'within 4×; linear (about 10×)',
    small <= 4 * plain && large <= 13 * small,
  );
  const [few, many] = await inTurns(
    9,
    () => timeLeaving(1000),
    () => timeLeaving(10_000),
  );
  record(
    'Sync: an owner of 10,000 entities leaves',
    `${ms(many)}, ${(many / few).toFixed(1)}× that of 1,000`,
    'linear (about 10×)',
    many <= 15 * few,
  );
}
