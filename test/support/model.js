/** In the page: commands that act on the runtime and on a plain model of it, and the rules that must hold after each. */
const COPIES = 6;
const MOST_COINS = 5;

const model = {
  /** By the parameter `id`: `{ archetype, parent, place, tint }`. The place is in the parent's space. */
  entities: new Map(),
  /** For each scatter, which copies have woken or gone. */
  taken: [],
  files: [],
  save: undefined,
};
const scatters = [];
const stale = [];
let lastId = 0;
let newTouches = 0;

const entityOf = (id) => [...prefab.query({ with: ['transform'] })].find((each) => prefab.params(each).id === id);
const choose = (list, number) => list[number % list.length];
const idAt = (number) => choose([...model.entities.keys()], number);
const coins = () => [...model.entities.values()].filter(({ archetype }) => archetype === 'pickup.coin').length;
const isBelow = (id, above) => id !== undefined && (id === above || isBelow(model.entities.get(id).parent, above));

function add(entity, more) {
  prefab.setParams(entity, { id: ++lastId });
  const place = entity.position.toArray().map(round);
  model.entities.set(lastId, {
    archetype: prefab.archetypeOf(entity),
    parent: undefined,
    place,
    tint: undefined,
    ...more,
  });
}

function forget(id) {
  for (const other of [...model.entities.keys()].filter((each) => isBelow(each, id))) model.entities.delete(other);
}

/** Each takes two whole numbers. */
export const COMMANDS = {
  spawn(a, b) {
    const name = choose(['enemy.grunt', ...(model.files.length ? ['crate'] : [])], a);
    add(prefab.spawn(name, { position: [a % 5, 0, b % 5] }));
  },
  release(a) {
    if (!model.entities.size) return;
    prefab.release(entityOf(idAt(a)));
    forget(idAt(a));
  },
  reparent(a, b) {
    const [child, parent] = [idAt(a), idAt(b)];
    if (child === undefined || isBelow(parent, child)) return;
    entityOf(parent).add(entityOf(child));
    model.entities.get(child).parent = parent;
  },
  scatter(a) {
    if (scatters.length >= 3) return;
    scatters.push(prefab.scatter('pickup.coin', { on: 'Ground', count: COPIES, seed: a, lod: false }));
    model.taken.push(new Set());
  },
  wake(a, b) {
    if (!scatters.length) return;
    const [taken, id] = [choose(model.taken, a), b % COPIES];
    const mayWake = !taken.has(id) && coins() < MOST_COINS;
    const entity = prefab.wake(choose(scatters, a), id);
    if (!mayWake) return;
    taken.add(id);
    add(entity);
  },
  search(a) {
    for (const entity of prefab.near([(a % 9) - 4, 0, 0], 50, { archetype: 'pickup.coin', wake: true, limit: 3 })) {
      if (prefab.params(entity).id !== undefined) continue;
      const [name, id] = prefab.markerOf(entity).name.split('/');
      model.taken[scatters.findIndex((each) => each.name === name)].add(Number(id));
      add(entity);
    }
  },
  tint(a, b) {
    if (!model.entities.size) return;
    const tint = choose([[1, 0, 0], [0, 0, 1], undefined], b);
    prefab.tint(entityOf(idAt(a)), tint);
    model.entities.get(idAt(a)).tint = tint;
  },
  move(a, b) {
    if (!model.entities.size) return;
    const place = [(b % 7) - 3, 0, (a % 7) - 3];
    entityOf(idAt(a)).position.fromArray(place);
    model.entities.get(idAt(a)).place = place;
  },
  save() {
    model.save = {
      text: JSON.stringify(prefab.save()),
      ...structuredClone({ entities: model.entities, taken: model.taken }),
    };
  },
  restore() {
    if (!model.save) return;
    const { text, entities, taken } = structuredClone(model.save);
    const lacksTemplate = !model.files.length && [...entities.values()].some(({ archetype }) => archetype === 'crate');
    if (lacksTemplate !== thrown(() => prefab.restore(text)).includes('not restored'))
      throw new Error('The restore went otherwise.');
    if (lacksTemplate) return;
    Object.assign(model, { entities, taken: model.taken.map((_, i) => taken[i] ?? new Set()) });
    newTouches = 0;
    tick();
    if (newTouches) throw new Error('A touch that was going on began again.');
  },
  async append() {
    if (model.files.length < 2) model.files.push(await append('/fixtures/level.gltf'));
  },
  unload(a) {
    if (model.files.length) app.unload(model.files.splice(a % model.files.length, 1)[0]);
  },
};

export function begin() {
  prefab.releaseAll();
  prefab.setPool('pickup.coin', { max: MOST_COINS, whenFull: 'recycle-oldest' });
  prefab.onTouch({ with: ['transform'] }, { archetype: 'enemy.grunt' }, () => newTouches++);
  prefab.on('release', ({ name, uuid }) => stale.push({ name, uuid }));
  // A careless "when spawned", which a restore must not let have its way.
  prefab.on('spawn', (entity) => {
    if (!prefab.isRestored(entity)) return;
    prefab.setParams(entity, { id: -1 });
    prefab.tint(entity, 'green');
    entity.position.y += 1;
  });
}

/** Runs a command and a frame. Gives what the runtime has, and what the model has. */
export async function step([name, a, b]) {
  await COMMANDS[name](a, b);
  // A child that is let go with its parent is released a moment later.
  await sleep(0);
  tick();
  const describe = (entity) => ({
    archetype: prefab.archetypeOf(entity),
    parent: prefab.archetypeOf(entity.parent) && prefab.params(entity.parent).id,
    place: entity.position.toArray().map(round),
    tint: prefab.getTrait(entity, 'tint'),
  });
  const { scatters: taken = {} } = prefab.save();
  // A copy that wakes again after a restore is the same copy, with the same UUID.
  const isReached = ({ name, uuid }) =>
    find(name) || (!name.includes('coin') && app.scene.getObjectByProperty('uuid', uuid));
  return {
    actual: {
      entities: Object.fromEntries(
        Array.from(prefab.query({ with: ['transform'] }), (each) => [prefab.params(each).id, describe(each)]),
      ),
      taken: scatters.map((each) => taken[each.name] ?? []),
      canSpawnCrate: thrown(() => prefab.prewarm('crate', 0)) === 'nothing was thrown',
      reached: stale.slice(-10).filter(isReached),
      problems: problems().filter(({ code }) => code !== 'limit'),
    },
    expected: {
      entities: Object.fromEntries(model.entities),
      taken: model.taken.map((ids) => [...ids].sort()),
      canSpawnCrate: model.files.length > 0,
      reached: [],
      problems: [],
    },
  };
}
