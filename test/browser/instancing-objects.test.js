import fc from 'fast-check';
import { expect, matrixUnless, SLOW, test, USUAL_ENGINE } from '../support/fixtures.js';
import { edited } from '../support/scenes.js';

/** Each step changes the picture. They run in the page, in order, and return what a script would observe. */
function defineSteps() {
  const [crate, bollard, lamp] = ['Crate', 'Bollard', 'Lamp'].map((kind) => (n) => find(`${kind}.0${n}`));
  const held = { position: crate(1).position, scale: crate(1).scale };
  const group = new v3d.Group();
  const paint = (material, r, g, b) => material.nodeRGB[0].set(r, g, b, 1);
  window.steps = {
    move: () => void (crate(0).position.y += 1.5),
    moveThroughAnOldReference: () => void ((held.position.y += 2), held.scale.multiplyScalar(1.4)),
    rotate: () => void (crate(2).rotation.z = 0.7),
    turnByQuaternion: () => void lamp(1).rotateX(0.8),
    mirror: () => void crate(3).scale.set(-1, 2, 1),
    setMatrixByHand: () => void (Object.assign(crate(4), { matrixAutoUpdate: false }).matrix.elements[13] += 1),
    setMatrixAgain: () => void (crate(4).matrix.elements[13] += 1),
    hide: () => void (bollard(4).visible = false),
    show: () => void (bollard(4).visible = true),
    hideParentOnly: () => void (lamp(4).visible = false),
    stopChildRendering: () => void (lamp(5).disableChildRendering = true),
    reparent: () => void (app.scene.add(group), group.add(crate(5), bollard(5)), (group.position.y = 1)),
    moveParent: () => void (group.position.y = 3),
    shear: () => void (group.scale.set(1, 1.8, 1), (crate(5).rotation.z = 0.6)),
    unshear: () => void group.scale.set(1, 1, 1),
    parentToCamera: () => void app.camera.add(bollard(6)).children.at(-1).position.set(2, 1, -15),
    moveCamera: () => void (app.camera.position.x += 0.5),
    giveChild: () => void crate(6).add(new v3d.Mesh(new v3d.ConeGeometry(0.5, 4), new v3d.MeshBasicMaterial())),
    moveWithChild: () => void (crate(6).position.y += 1),
    clone: () => void app.scene.add(Object.assign(crate(7).clone(), { name: 'Copy' }).translateY(2)),
    remove: () => void crate(8).removeFromParent(),
    unload: () => void app.unload(crate(9)),
    constrain: () =>
      void bollard(7).constraints.push(Object.assign(new v3d.CopyLocationConstraint(crate(0)), { useOffset: false })),
    moveTarget: () => void (crate(0).position.z += 2),
    animate() {
      const track = new v3d.VectorKeyframeTrack('.position', [0, 1], [0, 0, 0, 0, 6, 0]);
      app.mixer = new v3d.AnimationMixer(app.scene);
      app.mixer.clipAction(new v3d.AnimationClip('Rise', 1, [track]), bollard(8)).play();
      tick(0.3);
    },
    animateOn: () => tick(0.3),
    paintOneCopy: () => void paint(crate(7).material, 1, 0, 1),
    paintTheFirstCopy: () => void paint(crate(0).material, 0, 1, 1),
    paintAll: () =>
      v3d.SceneUtils.getMaterialsByName(app, crate(2).material.name).forEach((material) => paint(material, 0, 0, 1)),
    assignMaterial: () =>
      void (bollard(0).material = bollard(1).material = new v3d.MeshBasicMaterial({ color: 'red' })),
    changeThatMaterial: () => void bollard(0).material.color.set('lime'),
    blendThatMaterial: () =>
      void Object.assign(bollard(0).material, { transparent: true, opacity: 0.3, needsUpdate: true }),
    assignGeometry: () => void (bollard(2).geometry = new v3d.SphereGeometry(1)),
    editVertices: () => void crate(2).geometry.scale(1, 3, 1),
    editInARenderCallback() {
      const copy = find('Copy');
      find('Ground').onBeforeRender = () => copy.removeFromParent();
      app.render();
    },
    spliceChildrenByHand: () => void app.scene.children.splice(app.scene.children.indexOf(lamp(8)), 1),
  };
  window.observe = () => {
    const names = [];
    app.scene.traverse((object) =>
      names.push(`${object.parent?.name}/${object.name.replace(/#\d+/, '')}:${object.type}`),
    );
    const hits = [crate(0), crate(1), bollard(3)].map((object) => prefab.pick(screenOf(object))?.object.name);
    return {
      names: names.sort(),
      hits,
      places: [crate(0), crate(5), bollard(8)].map(({ matrixWorld }) => matrixWorld.elements.map(round)),
      json: JSON.stringify(crate(1).position),
    };
  };
}

test('an instanced object stays an object: each step gives the picture and the hits that it gives without instancing', async ({
  page,
  open,
  server,
}) => {
  // With a colour node, the loader gives each Shift+D crate a material of its own.
  const scene = edited('street', ({ json, node }) => {
    const { nodeGraph } =
      json.materials[json.meshes[node('Crate.00').mesh].primitives[0].material].extensions.S8S_v3d_materials;
    const fromNode =
      nodeGraph.nodes.push({ name: 'RGB', type: 'RGB_BL', inputs: [], outputs: [[0.8, 0.4, 0.1, 1]] }) - 1;
    nodeGraph.edges.push({
      fromNode,
      fromOutput: 0,
      toNode: nodeGraph.nodes.findIndex(({ type }) => type.startsWith('BSDF')),
      toInput: 0,
    });
  });
  await open();
  await page.evaluate(`window.defineSteps = ${defineSteps}; 0`);
  const seen = await page.evaluate(
    async (url) => {
      const runs = [];
      for (const instancing of ['off', 'tagged']) {
        if (window.app) app.unload();
        prefab.configure({ instancing: 'off' });
        await load(url);
        app.renderer.setSize(400, 250);
        window.defineSteps();
        prefab.configure({ instancing });
        const record = (name) => ({
          name,
          pixels: picture(),
          observed: JSON.stringify(window.observe()),
          instanced: prefab.report().instancing.instanced,
        });
        runs.push([record('start'), ...Object.entries(window.steps).map(([name, step]) => (step(), record(name)))]);
      }
      const [stock, ours] = runs;
      return ours.map(({ name, pixels, observed, instanced }, i) => ({
        name,
        instanced,
        shows: i === 0 || differing(stock[i - 1].pixels, stock[i].pixels) > 8,
        changed: differing(pixels, stock[i].pixels),
        sameToScripts: observed === stock[i].observed,
      }));
    },
    server.serve('/fixtures/painted.gltf', scene),
  );

  expect(seen.filter(({ shows, changed, sameToScripts }) => !shows || changed > 8 || !sameToScripts)).toEqual([]);
  const instanced = Object.fromEntries(seen.map((step) => [step.name, step.instanced]));
  expect(instanced).toMatchObject({ start: 50, turnByQuaternion: 50 });
  expect(instanced.clone - instanced.moveWithChild).toBe(1);
  expect(instanced.unshear - instanced.shear).toBe(1);
  expect(instanced.spliceChildrenByHand).toBeGreaterThan(25);
});

test('a hit reports the object, and listeners around a frame see the real scene graph', async ({ page, open }) => {
  await open('/fixtures/yard.quick.gltf');
  const seen = await page.evaluate(() => {
    const counts = [];
    const count = () => counts.push(app.scene.getObjectsByProperty('isObject3D', true).length);
    app.addEventListener('beforeRender', count);
    app.addEventListener('afterRender', count);
    count();
    const calls = drawCalls();
    const before = app.renderer.info.render.calls;
    app.renderer.render(app.scene, app.camera);
    const tree = find('Tree.039');
    const ray = new v3d.Raycaster(tree.position.clone().setY(20), new v3d.Vector3(0, -1, 0));
    const [hit] = ray.intersectObject(app.scene, true);
    return {
      counts: new Set(counts).size,
      direct: app.renderer.info.render.calls - before === calls,
      hit: hit.object.parent.name,
      props: tree.userData.customProps,
      isMesh: hit.object instanceof v3d.Mesh,
      spread: Object.keys({ ...tree.position }),
    };
  });
  expect(seen).toEqual({
    counts: 1,
    direct: true,
    hit: 'Tree.039',
    props: { instKey: 'tree01' },
    isMesh: true,
    spread: ['x', 'y', 'z'],
  });
});

test(
  'the entities of an instanced archetype are one batch per mesh as they come, go and animate',
  SLOW,
  async ({ page, open }) => {
    await open('/fixtures/yard.quick.gltf');
    const seen = await page.evaluate(() => {
      prefab.register('enemy.grunt', { instanced: true });
      const state = () => ({ calls: drawCalls(), instanced: prefab.report().instancing.instanced - 92 });
      const states = [state()];
      const grunts = Array.from({ length: 600 }, (_, i) =>
        prefab.spawn('enemy.grunt', { position: [(i % 30) - 15, 0.5, Math.floor(i / 30) - 8], scale: 0.6 }),
      );
      states.push(state());
      const before = picture();
      tick(0.4);
      const animated = differing(before, picture());
      grunts.slice(10).forEach(prefab.release);
      states.push(state());
      tick(0.4);
      return { states, animated, changed: againstStock() };
    });
    const { calls } = seen.states[0];
    expect(seen.states).toEqual([3, 603, 13].map((live) => ({ calls, instanced: live * 3 })));
    expect(seen.animated).toBeGreaterThan(500);
    expect(seen.changed).toBeLessThanOrEqual(50);
  },
);

test('after any sequence of edits, the instances on the GPU are exactly the visible objects', async ({
  page,
  open,
}) => {
  await open('/fixtures/street.khronos.glb');
  await page.evaluate(() => {
    app.renderer.setSize(16, 16);
    const geometry = new v3d.BoxGeometry();
    const materials = [0, 1].map(() => new v3d.MeshBasicMaterial({ name: 'probe' }));
    let drawn;
    app.renderer.renderBufferDirect = (_camera, _scene, _geometry, material, mesh) => {
      for (let i = 0; material.name === 'probe' && i < (mesh.count ?? 1); i++) {
        const matrix = new v3d.Matrix4();
        if (mesh.isInstancedMesh) mesh.getMatrixAt(i, matrix);
        drawn.push(matrix.premultiply(mesh.matrixWorld).elements);
      }
    };
    window.play = (steps) => {
      const objects = Array.from({ length: 8 }, (_, i) =>
        i < 6 ? Object.assign(new v3d.Mesh(geometry, materials[0]), { frustumCulled: false }) : new v3d.Group(),
      );
      app.scene.add(...objects);
      prefab.instance(objects.slice(0, 6));
      const edits = {
        move: (a, n) => (a.position.x += n + 1),
        turn: (a, n) => (a.rotation.y += n + 1),
        mirror: (a) => (a.scale.x *= -1),
        toggle: (a) => (a.visible = !a.visible),
        block: (a) => (a.disableChildRendering = !a.disableChildRendering),
        paint: (a, n) => a.isMesh && (a.material = materials[n % 2]),
        adopt: (a, n) => a.getObjectById(objects[n].id) || objects[n].add(a),
        toScene: (a) => app.scene.add(a),
        remove: (a) => a.removeFromParent(),
        empty: (a) => a.clear(),
      };
      const wrong = steps.findIndex(([name, a, n, draw]) => {
        edits[name](objects[a], n);
        if (!draw) return false;
        drawn = [];
        app.render();
        const wanted = [];
        const visit = (object, above) => {
          const matrix = above
            .clone()
            .multiply(new v3d.Matrix4().compose(object.position, object.quaternion, object.scale));
          if (object.material?.name === 'probe' && object.visible) wanted.push(matrix.elements);
          if (!object.disableChildRendering) for (const child of object.children) visit(child, matrix);
        };
        visit(app.scene, new v3d.Matrix4());
        const take = (elements) =>
          drawn.splice(
            drawn.findIndex((each) => each.every((value, i) => Math.abs(value - elements[i]) < 1e-3)) >>> 0,
            1,
          ).length;
        return !wanted.every(take) || drawn.length > 0;
      });
      for (const object of objects) object.removeFromParent();
      return wrong;
    };
  });
  const step = fc.tuple(
    fc.constantFrom(
      ...'move move move move turn turn mirror toggle block paint adopt adopt toScene remove empty'.split(' '),
    ),
    fc.nat(7),
    fc.nat(7),
    fc.boolean(),
  );
  const property = fc.asyncProperty(fc.array(step, { maxLength: 50, size: 'max' }), async (steps) =>
    expect(await page.evaluate((all) => window.play(all), steps)).toBe(-1),
  );
  await fc.assert(property, { seed: 3, numRuns: 200 });
});

test('objects that move in every frame keep their matrix, winding and box as they turn, grow, mirror and shear', async ({
  page,
  open,
}) => {
  await open('/fixtures/street.khronos.glb');
  const seen = await page.evaluate(() => {
    app.renderer.setSize(16, 16);
    // Long and off its origin, so that a turn takes it far out of its old box.
    const geometry = new v3d.BoxGeometry(1, 1, 1).translate(6, 5, 0);
    geometry.computeBoundingBox();
    const material = new v3d.MeshBasicMaterial({ name: 'probe' });
    const parents = [new v3d.Group(), new v3d.Group()];
    const objects = Array.from({ length: 48 }, (_, i) => {
      const object = Object.assign(new v3d.Mesh(geometry, material), { frustumCulled: false });
      parents[(i >> 2) % 2].add(object);
      object.position.x = i;
      return object;
    });
    parents[1].scale.set(-2, 2, 2);
    parents[1].rotation.set(1, 2, 3);
    app.scene.add(...parents);
    prefab.instance(parents);
    const meshes = new Set();
    app.renderer.renderBufferDirect = (_camera, _scene, _geometry, { name }, mesh) =>
      name === 'probe' && meshes.add(mesh);

    const isRight = (object) => {
      const wanted = new v3d.Matrix4().compose(object.position, object.quaternion, object.scale);
      wanted.premultiply(object.parent.matrixWorld);
      const same = ({ elements }) => elements.every((value, i) => Math.abs(value - wanted.elements[i]) < 1e-3);
      if (meshes.has(object)) return same(object.matrixWorld);
      return [...meshes].some((mesh) =>
        Array.from({ length: mesh.count ?? 0 }).some((_, i) => {
          const matrix = new v3d.Matrix4();
          mesh.getMatrixAt(i, matrix);
          const room = mesh.geometry.boundingBox.clone().expandByScalar(1e-3);
          const fits = matrix.determinant() >= 0 && room.containsBox(geometry.boundingBox.clone().applyMatrix4(matrix));
          return fits && same(matrix.premultiply(mesh.matrixWorld));
        }),
      );
    };
    const some = (edit) => () => objects.forEach((object, i) => i % 3 || edit(object, i));
    const steps = {
      turn: some((object, i) => object.rotateZ(0.8).rotateX(i)),
      grow: some((object) => (object.scale.y *= 9)),
      mirror: some((object) => (object.scale.z *= -1)),
      flatten: some((object) => (object.scale.x = 0)),
      restore: some((object) => object.scale.setScalar(1)),
      skew: some((object) => object.quaternion.set(0.9, 0.2, 0.4, 0.7)),
      straighten: some((object) => object.quaternion.identity()),
      stretchParent: () => (parents[0].scale.x = 3),
      turnAboutTheStretch: some((object) => object.rotateX(2).scale.setScalar(20)),
      shear: some((object) => object.rotateY(0.6)),
    };
    return Object.entries(steps).map(([name, step]) => {
      for (let frame = 0; frame < 6; frame++) {
        for (const object of objects) object.position.y += 0.01;
        if (frame === 5) step();
        meshes.clear();
        app.render();
      }
      const wrong = objects.filter((object) => !isRight(object)).length;
      return [name, wrong, objects.filter((object) => meshes.has(object)).length];
    });
  });
  expect(seen.filter(([, wrong]) => wrong)).toEqual([]);
  expect(seen.filter(([, , alone]) => alone).map(([name, , alone]) => [name, alone])).toEqual([
    ['skew', 16],
    ['shear', 8],
  ]);
});

for (const version of ['4.3.1', USUAL_ENGINE]) {
  test(
    `an instanced object turns as a plain one does, also through references from before, on ${version}`,
    matrixUnless(version === USUAL_ENGINE),
    async ({ page, open }) => {
      await open('/fixtures/street.khronos.glb', { engine: version });
      await page.evaluate(() => {
        app.renderer.setSize(16, 16);
        const edits = {
          turn: (object, n) => object.rotateOnAxis(new v3d.Vector3(0.6, 0.8, 0), n),
          angle: (object, n) => (object.rotation.y += n),
          angles: (object, n) => object.rotation.set(n, 7, -n),
          order: (object, n) => (object.rotation.order = ['XYZ', 'ZYX', 'YXZ'][n % 3]),
          reorder: (object) => object.rotation.reorder('ZXY'),
          look: (object, n) => object.lookAt(n, 1, 2),
          heldTurn: (_, n, held) => held.quaternion.setFromAxisAngle(new v3d.Vector3(1, 0, 0), n),
          heldAngle: (_, n, held) => (held.rotation.z = n),
          draw: () => app.render(),
        };
        const describe = (object, held) => {
          object.updateMatrixWorld();
          const copies = [object.rotation.clone(), object.quaternion.clone(), held.rotation, held.quaternion];
          const json = Object.values(JSON.parse(JSON.stringify(object.quaternion))).filter(Number.isFinite);
          return JSON.stringify([copies.map((each) => each.toArray()), json, object.matrixWorld.elements]);
        };
        window.play = (steps) => {
          const [plain, converted] = [new v3d.Mesh(), new v3d.Mesh()];
          const before = { rotation: converted.rotation, quaternion: converted.quaternion };
          app.scene.add(plain, converted);
          prefab.instance(converted);
          app.render();
          const built = converted.clone();
          app.scene.add(built);
          const pairs = [[plain, plain], [converted, before], [built, built]]; // prettier-ignore
          for (const [name, n] of steps) for (const [object, held] of pairs) edits[name](object, n, held);
          const results = pairs.map((pair) => describe(...pair));
          app.scene.remove(plain, converted, built);
          return { replaced: before.rotation !== converted.rotation, results };
        };
      });
      const names = 'turn angle angles order reorder look heldTurn heldAngle draw'.split(' ');
      const property = fc.asyncProperty(fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(9))), async (steps) => {
        const { replaced, results } = await page.evaluate((all) => window.play(all), steps);
        expect(replaced).toBe(true);
        expect(results).toEqual(Array(3).fill(results[0]));
      });
      await fc.assert(property, { seed: 4, numRuns: 60 });
    },
  );
}
