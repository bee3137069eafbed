/** What the benchmark does inside its pages. */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const SIZE = 64;

/** The median main-thread time of a frame. The GPU's queue is drained between frames, outside the timer. */
async function timeFrames(gl, frames, frame, untimed) {
  const times = [];
  for (let i = 0; i < frames * 2; i++) {
    const start = performance.now();
    frame(i);
    times.push(performance.now() - start);
    untimed?.();
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    await sleep(0);
  }
  return median(times.slice(frames));
}

const sideOf = (count) => Math.ceil(Math.sqrt(count));
const spotOf = (i, count) => [
  ((i % sideOf(count)) - sideOf(count) / 2) * 2,
  0,
  (Math.floor(i / sideOf(count)) - sideOf(count) / 2) * 2,
];
const bob = (i, frame) => Math.sin(frame + i) * 0.5;

/** From above, so that `share` of the field is in view. */
function overlook(camera, count, share = 1.2) {
  Object.assign(camera, { fov: 90, aspect: 1, near: 1, far: 2000 }).updateProjectionMatrix();
  camera.position.set(share < 1 ? 17 : 0, sideOf(count) * Math.sqrt(share), share < 1 ? -29 : 0);
  camera.rotation.set(-Math.PI / 2, 0, 0);
  camera.updateMatrixWorld();
}

/** Away from the things, which software WebGL would take seconds to draw. */
function lookAway() {
  app.renderer.setSize(SIZE, SIZE);
  app.container.remove();
  lookFrom([0, 500, 0], [0, 600, 1]);
}

window.bench = {
  overlook,
  timeFrames,
  spotOf,

  /** Software WebGL would take seconds over the triangles, on the cores that the main thread needs. The calls are still made. */
  withoutTriangles(gl) {
    const { drawElements, drawElementsInstanced } = WebGL2RenderingContext.prototype;
    gl.drawElements = (mode, _, type, offset) => drawElements.call(gl, mode, 0, type, offset);
    gl.drawElementsInstanced = (...args) => drawElementsInstanced.call(gl, ...args.slice(0, 4), 0);
    return gl;
  },

  async loadField(url, count) {
    const start = performance.now();
    await load(url);
    const ms = performance.now() - start;
    app.renderer.setSize(SIZE, SIZE);
    // No canvas is in the page, so that compositing does not compete for the cores.
    app.container.remove();
    light();
    overlook(app.camera, count);
    window.boxes = app.scene.children.filter((child) => child.isMesh);
    return ms;
  },

  /** Frames in which `moving` of the loaded objects, spread evenly, get a new position, and perhaps a turn. */
  objectFrames(frames, moving, turning) {
    const movers = window.boxes.filter((_, i) => moving && i % (window.boxes.length / moving) === 0);
    return timeFrames(app.renderer.getContext(), frames, (frame) => {
      for (let i = 0; i < movers.length; i++) {
        movers[i].position.y = bob(i, frame);
        if (turning) movers[i].rotateY(0.01);
      }
      app.render();
    });
  },

  async bareFrames(url, count, frames, moving) {
    await this.loadField(url, count);
    const [box] = window.boxes;
    const mesh = new v3d.InstancedMesh(box.geometry, box.material, count);
    app.scene.remove(box).add(mesh);
    const spots = Array.from({ length: count }, (_, i) => spotOf(i, count));
    return timeFrames(app.renderer.getContext(), frames, (frame) => {
      if (moving || frame === 0) {
        for (let i = 0; i < count; i++) {
          box.position.set(spots[i][0], bob(i, frame), spots[i][2]);
          box.updateMatrix();
          mesh.setMatrixAt(i, box.matrix);
        }
        mesh.instanceMatrix.needsUpdate = true;
      }
      app.render();
    });
  },

  async peerFrames(count, frames, moving, turning) {
    const three = await import('three');
    const { InstancedMesh2 } = await import('@three.ez/instanced-mesh');
    const renderer = new three.WebGLRenderer();
    renderer.setSize(SIZE, SIZE);
    const mesh = new InstancedMesh2(new three.BoxGeometry(), new three.MeshStandardMaterial(), {
      capacity: count,
      createEntities: true,
      renderer,
    });
    mesh.addInstances(count, (instance, i) => instance.position.set(...spotOf(i, count)));
    const scene = new three.Scene().add(mesh, new three.DirectionalLight(), new three.AmbientLight());
    const camera = new three.PerspectiveCamera();
    overlook(camera, count);
    const { instances } = mesh;
    const ms = await timeFrames(renderer.getContext(), frames, (frame) => {
      for (let i = 0; moving && i < count; i++) {
        instances[i].position.y = bob(i, frame);
        if (turning) instances[i].rotateY(0.01);
        instances[i].updateMatrix();
      }
      renderer.render(scene, camera);
    });
    if (renderer.info.render.triangles !== count * 12) throw new Error('The peer did not draw the field.');
    return ms;
  },

  /** The sum of `amount` over the calls of a WebGL method in one frame. */
  countGl(method, amount) {
    const gl = app.renderer.getContext();
    let total = 0;
    gl[method] = (...args) => ((total += amount(args)), WebGL2RenderingContext.prototype[method].apply(gl, args));
    app.render();
    delete gl[method];
    return total;
  },

  /** Microseconds to let the oldest of `live` things go and make a new one. */
  churn(live, cycles, make, drop) {
    const ring = Array.from({ length: live }, make);
    const times = [];
    for (let round = 0, at = 0; round < 11; round++) {
      const start = performance.now();
      for (let i = 0; i < cycles; i++, at = (at + 1) % live) {
        drop(ring[at]);
        ring[at] = make();
      }
      times.push(((performance.now() - start) * 1000) / cycles);
    }
    ring.forEach(drop);
    return median(times.slice(2));
  },

  /** The same as an app does it: `burst` times before each frame. The frames are outside the timer. */
  async churnInFrames(live, burst, make, drop) {
    lookAway();
    const ring = Array.from({ length: live }, make);
    let at = 0;
    const cycle = (count) => {
      for (let i = 0; i < count; i++, at = (at + 1) % live) {
        drop(ring[at]);
        ring[at] = make();
      }
    };
    cycle(40_000);
    const draw = () => (tick(), app.render());
    return ((await timeFrames(app.renderer.getContext(), 25, () => cycle(burst), draw)) * 1000) / burst;
  },

  /** Milliseconds to make `count` instanced entities, or clones of `template`, and draw a frame that looks away from them. */
  async fill(url, count, archetype, template) {
    await load(url);
    if (archetype) prefab.register(archetype, { instanced: true });
    lookAway();
    app.render();
    const source = find(template);
    const start = performance.now();
    for (let i = 0; i < count; i++) {
      const position = spotOf(i, count);
      if (archetype) prefab.spawn(archetype, { position });
      else app.scene.add(source.clone()).children.at(-1).position.fromArray(position);
    }
    tick();
    app.render();
    return performance.now() - start;
  },

  /** Median microseconds for each of several functions, taking turns. */
  race(runs) {
    const times = runs.map(() => []);
    for (let round = 0; round < 41; round++) {
      runs.forEach((run, i) => {
        const start = performance.now();
        for (let n = 0; n < 50; n++) window.sink = run();
        times[i].push((performance.now() - start) * 20);
      });
    }
    return times.map(median);
  },
};
