import { setTimeout as sleep } from 'node:timers/promises';
import { newRig, spawnOf, transformAt } from '../support/sync.js';

const [CLIENTS, ENTITIES, HZ, SECONDS] = [50, 10, 20, 30];

/** The server prints its live heap when it gets a signal. */
const HOOKS = `process.on('SIGUSR2', () => { gc(); const { heapUsed, external } = process.memoryUsage(); console.log('heap', heapUsed + external); });`;

/** All clients run in this process. A move carries the time at which it was made, and each other client notes its age. */
export async function run({ record }) {
  const rig = newRig();
  const histogram = new Uint32Array(10_000);
  const onChange = (_, { id, set }) =>
    id.endsWith('-0') && histogram[Math.min(9999, Math.ceil(performance.now() - set.transform[0]))]++;
  const timers = [];
  let sent = 0;
  try {
    const server = await rig.server({ hooks: HOOKS, env: { ...process.env, NODE_OPTIONS: '--expose-gc' } });
    const heap = async () => {
      server.child.kill('SIGUSR2');
      await sleep(500);
      return Number([...server.output().matchAll(/heap (\d+)/g)].at(-1)[1]);
    };
    const clients = [];
    for (let i = 0; i < CLIENTS; i++) {
      const client = await rig.join(server.url, { onChange });
      const ids = Array.from({ length: ENTITIES }, (_, n) => `${i}-${n}`);
      const coordinate = () => Math.round(Math.random() * 1e6) / 1e5;
      const move = () =>
        client.send(
          ...ids.map((id) => ({
            id,
            set: { transform: transformAt(Math.round(performance.now()), coordinate(), coordinate()) },
          })),
        );
      client.send(...ids.map((id) => spawnOf(id, { x: performance.now() })));
      // setInterval falls behind while this process reads for all the clients.
      let due = performance.now();
      const tick = () => {
        move();
        sent++;
        timers[i] = setTimeout(tick, Math.max(0, (due += 1000 / HZ) - performance.now()));
      };
      tick();
      clients.push(client);
    }
    await sleep(5000);
    const before = await heap();
    histogram.fill(0);
    sent = 0;
    await sleep(SECONDS * 1000);
    const total = histogram.reduce((sum, count) => sum + count);
    const sentRate = sent / CLIENTS / SECONDS;
    let below = 0;
    const p95 = histogram.findIndex((count) => (below += count) >= 0.95 * total);
    const grown = (await heap()) / before;
    const rate = total / CLIENTS ** 2 / SECONDS;
    const drops = clients.reduce((sum, client) => sum + client.drops, 0);
    record(
      'Sync: 50 clients × 10 stored entities × 20 Hz',
      `95th percentile ${p95} ms; ${sentRate.toFixed(1)} Hz sent, ${rate.toFixed(1)} Hz arrive`,
      'under 150 ms; 18 Hz arrive',
      p95 < 150 && rate > 0.9 * HZ && !drops,
    );
    record(`The server's heap over ${SECONDS} s of that`, `${grown.toFixed(2)}×`, 'flat (within 1.1×)', grown < 1.1);
  } finally {
    timers.forEach(clearTimeout);
    await rig.close();
  }
}
