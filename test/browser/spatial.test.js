import { expect, test } from '../support/fixtures.js';

for (const seed of [1, 2, 3]) {
  test(`picks and neighbours equal brute force while objects move, hide and are released (seed ${seed})`, async ({
    open,
    page,
  }) => {
    await open('/fixtures/yard.khronos.glb');
    const seen = await page.evaluate(async (start) => {
      const random = (await import('/support/models.js')).randomFrom(start);
      const any = (items) => items[Math.floor(random() * items.length)];
      const spot = () => [random() * 60 - 30, random() * 4, random() * 60 - 30];
      prefab.register('pickup.coin', { instanced: true });
      prefab.register('enemy.grunt', { instanced: start !== 2 });
      prefab.register('lamp', { create: () => new v3d.PointLight(0, 0) });
      const parents = [
        app.scene,
        new v3d.Group(),
        new v3d.Bone(),
        Object.assign(new v3d.Group(), { matrixAutoUpdate: false }),
      ];
      app.scene.add(...parents.slice(1));
      const live = () => [...prefab.query({ with: ['transform'] })];
      const spawn = (name = any(['pickup.coin', 'enemy.grunt'])) =>
        prefab.spawn(name, {
          position: spot(),
          parent: any(parents),
          scale: 1 + 3 * random(),
          traits: { mark: random() < 0.5 },
        });
      const meshOf = (entity) => entity.getObjectByProperty('isMesh', true) ?? {};
      const big = new v3d.BoxGeometry(3, 3, 3);
      const CHANGES = [
        () => spawn(),
        () => prefab.release(any(live())),
        () => any(live()).position.fromArray(spot()),
        () => any(live()).position.set(0, 0, 0),
        () => any(live()).position.set(1e9, 0, 0),
        () => any(live()).rotateX(1).translateX(0.5).scale.multiplyScalar(1.1),
        () => live().forEach((each) => (each.position.z += 0.3)),
        () => ((each) => (each.visible = !each.visible))(any(live())),
        () => any(parents).attach(any(live())),
        () => any(parents.slice(1, 3)).rotateY(0.3).translateX(1),
        () => parents[3].matrix.makeRotationY(random() * 6),
        () =>
          random() < 0.2 ? app.scene.rotateY(0.1) : prefab.addTrait(find(`Tree.00${Math.floor(random() * 9)}`), 'mark'),
        () => prefab.addTrait(any(live()), 'mark', random() < 0.5),
        () => Object.assign(meshOf(any(live())), { geometry: big }),
        () => big.scale(1.02, 1, 1),
        () => (tick(), prefab.report()),
      ];
      for (let i = 0; i < 300; i++) spawn(i < 3 ? 'lamp' : undefined);
      lookFrom([0, 45, 35]);
      prefab.report();

      const faults = [];
      let [hits, neighbours] = [0, 0];
      for (let step = 0; step < 500; step++) {
        const change = any(CHANGES);
        change();
        const [centre, radius, limit] = [any([any(live()), spot()]), any([0, 3, 15, Infinity]), any([1, 5, Infinity])];
        const filter = any([
          {},
          { with: ['mark'] },
          { archetype: 'pickup.coin', without: ['mark'] },
          { archetype: 'lamp' },
        ]);
        const found = prefab.near(centre, radius, { ...filter, limit });
        // Plain meshes are picked where the last frame left them, as by the stock puzzles.
        app.scene.updateMatrixWorld();
        const point = screenOf(any([any(live()), spot()]));
        const picked = prefab.pick(point);

        const place = (object) => object.getWorldPosition(new v3d.Vector3());
        const from = Array.isArray(centre) ? new v3d.Vector3(...centre) : place(centre);
        const all = [...prefab.query(filter)]
          .filter((each) => each !== centre)
          .map((each) => [each, place(each).distanceTo(from)]);
        const wanted = all
          .filter(([, distance]) => distance <= radius)
          .sort((a, b) => a[1] - b[1])
          .slice(0, limit);
        if (found.length !== wanted.length || found.some((each, i) => each !== wanted[i][0]))
          faults.push(`near after ${change}`);

        const [raycaster, meshes] = [new v3d.Raycaster(), []];
        raycaster.setFromCamera({ x: point.clientX / 320 - 1, y: 1 - point.clientY / 200 }, app.camera);
        app.scene.traverse((object) => object.isMesh && meshes.push(object));
        const [hit] = raycaster.intersectObjects(meshes, false);
        if (!hit !== !picked || hit?.point.distanceTo(picked.point) > 1e-6) faults.push(`pick after ${change}`);
        hits += Number(Boolean(picked?.entity));
        neighbours += found.length;
      }
      return { faults, hits, neighbours };
    }, seed);
    expect(seen.faults).toEqual([]);
    expect(seen.hits).toBeGreaterThan(100);
    expect(seen.neighbours).toBeGreaterThan(1000);
  });
}

test('the index follows a second scene, and near refuses what it cannot use', async ({ open, page }) => {
  await open('/fixtures/yard.khronos.glb');
  const seen = await page.evaluate(async () => {
    const ask = () => {
      for (let i = 0; i < 40; i++) prefab.spawn('pickup.coin', { position: [i, 9, 0] });
      prefab.report();
      const tree = find('Tree.003');
      lookFrom(
        placeOf(tree).map((value, axis) => value + [0.1, 9, 0][axis]),
        placeOf(tree),
      );
      return [prefab.pick(screenOf(tree)).object === tree, prefab.near({ x: 20.2, y: 9, z: 0 }, 1).map(placeOf)];
    };
    const first = ask();
    app.unload();
    await load('/fixtures/yard.draco.glb');
    const wrong = [
      ['Tree', 1],
      [[0, 0, 0], -1],
      [[0, 0, 0], 1, { limit: 0 }],
      [[0, 0, 0], 1, { wiht: [] }],
    ];
    return { first, second: ask(), errors: wrong.map((args) => thrown(() => prefab.near(...args))) };
  });
  expect(seen.first).toEqual([
    true,
    [
      [20, 9, 0],
      [21, 9, 0],
    ],
  ]);
  expect(seen.second).toEqual(seen.first);
  expect(seen.errors).toEqual(
    [/three numbers/, /radius/, /limit/, /no option "wiht"/].map((pattern) => expect.stringMatching(pattern)),
  );
});
