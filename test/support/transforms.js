/** Every way to write or freeze an object's transform, found by reflection, in the page. */

const methodsOf = ({ prototype }) =>
  Object.entries(Object.getOwnPropertyDescriptors(prototype)).flatMap(([name, { value }]) =>
    typeof value === 'function' && !/^(constructor|random|_)/.test(name) ? name : [],
  );

/** Lists of arguments, of which each method takes the first that changes something. */
function argumentLists(v3d) {
  const vector = () => new v3d.Vector3(0.6, 0.8, 0);
  const other = () => new v3d.Vector3(2, 1.5, 3);
  const turn = () => new v3d.Quaternion(0.5, 0.5, 0.5, 0.5);
  const matrix = () => new v3d.Matrix4().makeRotationY(1).setPosition(1, 2, 3);
  const placed = () => new v3d.PerspectiveCamera().translateZ(5).rotateY(1);
  return [
    () => [0.1, 0.7, 0.1, 0.7],
    () => [0.1, 0.7, 0.4],
    () => [1, 2],
    () => ['ZYX'],
    () => [other(), 0.4],
    () => [vector(), other(), 0.4],
    () => [vector()],
    () => [turn(), 0.4],
    () => [turn(), new v3d.Quaternion(), 0.4],
    () => [new v3d.Euler(1, 2, 3)],
    () => [matrix(), 1],
    () => [matrix()],
    () => [turn()],
    () => [new v3d.Matrix3().setFromMatrix4(matrix()), 1],
    () => [[0.1, 0.7, 0.1, 0.7]],
    () => [[0.1, 0.7, 0.1]],
    () => [new v3d.BufferAttribute(new Float32Array([0.1, 0.7, 0.1, 0.7]), 4), 0],
    () => [new v3d.Spherical(2, 1, 1)],
    () => [new v3d.Cylindrical(2, 1, 1)],
    () => [new v3d.Mesh(new v3d.BoxGeometry()).translateZ(5).rotateY(1)],
    () => [placed()],
  ];
}

/** `[name, write(object)]` for each method that changes a plain object's matrix. */
export function mutations(v3d) {
  const parts = {
    position: v3d.Vector3,
    scale: v3d.Vector3,
    quaternion: v3d.Quaternion,
    rotation: v3d.Euler,
    '': v3d.Object3D,
  };
  const changes = (write) => {
    const object = new v3d.Object3D().translateX(-1.3).translateY(1.1);
    object.rotation.set(0.3, 0.2, 0.1);
    object.updateMatrix();
    const before = object.matrix.clone();
    try {
      write(object);
      object.updateMatrix();
    } catch {
      return false;
    }
    return object.matrix.elements.every(Number.isFinite) && !object.matrix.equals(before);
  };
  return Object.entries(parts).flatMap(([part, Class]) => {
    const [of, prefix] = [(object) => (part ? object[part] : object), part && `${part}.`];
    const calls = methodsOf(Class).map((name) => [
      prefix + name,
      argumentLists(v3d)
        .map((make) => (object) => void of(object)[name](...make()))
        .find(changes),
    ]);
    const fields = (part ? ['x', 'y', 'z', 'w', 'order'] : []).map((key) => [
      prefix + key,
      [(object) => void (of(object)[key] = key === 'order' ? 'ZYX' : 0.4)].find(changes),
    ]);
    return [...calls, ...fields].filter(([, write]) => write);
  });
}

/** For each flag that the engine's update of the matrices reads, on the object and above it: set it, then write. */
export function freezes(v3d, scene) {
  const { updateMatrixWorld, updateMatrix } = v3d.Object3D.prototype;
  const flags = Object.keys(new v3d.Object3D()).filter(
    (key) => typeof scene[key] === 'boolean' && `${updateMatrixWorld}${updateMatrix}`.includes(key),
  );
  const writes = {
    position: (mesh, parent) => [mesh, parent].forEach((each) => each.position.x++),
    matrix: (mesh) => mesh.matrix.makeRotationX(1),
    matrixWorld: (mesh) => mesh.matrixWorld.makeRotationX(1),
    updateMatrix: (mesh) => mesh.translateX(1).updateMatrix(),
  };
  return [...flags, 'updateMatrix', 'updateMatrixWorld'].flatMap((key) =>
    ['mesh', 'parent', 'scene', 'all'].flatMap((where) =>
      Object.entries(writes).flatMap(([how, write]) => {
        if (!flags.includes(key) && /scene|all/.test(where)) return [];
        const play = (mesh, parent) => {
          const above = [mesh, parent, parent.parent, scene];
          const objects = { mesh: [mesh], parent: [parent], scene: [scene], all: above }[where];
          // Without this the scene forces every update below it.
          const unforced = key === 'matrixWorldAutoUpdate' && where === 'parent' ? above.slice(2) : [];
          const before = objects.map((each) => each[key]);
          for (const each of unforced) each.matrixAutoUpdate = false;
          for (const each of objects) each[key] = flags.includes(key) ? !each[key] : () => {};
          write(mesh, parent);
          return () => {
            objects.forEach((each, i) => (each[key] = before[i]));
            for (const each of unforced) each.matrixAutoUpdate = true;
          };
        };
        return [[`${key} of ${where}, then ${how}`, play]];
      }),
    ),
  );
}

/** Draws a frame, and gives the world matrix that reached the GPU for a mesh: its own, or that of the one instance that is near. */
export function drawnMatrix(app, mesh) {
  const { renderer } = app;
  const { renderBufferDirect } = renderer;
  const drawn = [];
  renderer.renderBufferDirect = (camera, root, geometry, material, object, group) => {
    if (object === mesh) drawn.push(mesh.matrixWorld.clone());
    for (let i = 0; object.isInstancedMesh && i < object.count; i++)
      drawn.push(
        object.matrixWorld
          .clone()
          .fromArray(object.instanceMatrix.array, i * 16)
          .premultiply(object.matrixWorld),
      );
    renderBufferDirect.call(renderer, camera, root, geometry, material, object, group);
  };
  app.render();
  renderer.renderBufferDirect = renderBufferDirect;
  return drawn.find(({ elements }) => elements[12] < 500).elements;
}
