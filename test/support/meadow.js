/** In the page: ground to scatter on. */

/** A square of `size`, whose `height(x, z)` needs only exact arithmetic. `shade(x, z)` paints its colour attribute. */
export function ground(size, height = () => 0, shade = undefined, name = 'Meadow') {
  const geometry = new v3d.PlaneGeometry(size, size, 16, 16);
  const { position } = geometry.attributes;
  const colours = [];
  for (let i = 0; i < position.count; i++) {
    const [x, z] = [position.getX(i), -position.getY(i)];
    position.setXYZ(i, x, height(x, z), z);
    if (shade) colours.push(...Array(3).fill(shade(x, z)));
  }
  geometry.computeVertexNormals();
  if (shade) geometry.setAttribute('color', new v3d.Float32BufferAttribute(colours, 3));
  const mesh = Object.assign(new v3d.Mesh(geometry, new v3d.MeshStandardMaterial({ color: 0x557744 })), { name });
  app.scene.add(mesh);
  return mesh;
}

export const wakeAll = (scatter) =>
  Array.from({ length: prefab.instanceCount(scatter) }, (_, id) => prefab.wake(scatter, id));

/** What `scatter.v1.json` records: each copy's archetype, position, rotation and scale, with every option in use. */
export function recordedScatter() {
  const on = ground(
    40,
    (x, z) => (x * x - z * z) / 64,
    (x) => (x + 20) / 40,
  );
  const options = {
    count: 40,
    seed: 7,
    spacing: 2,
    scale: [0.5, 2],
    turn: 270,
    align: 0.5,
    maxSlope: 35,
    density: 'color',
  };
  return wakeAll(prefab.scatter({ 'enemy.grunt': 1, 'pickup.coin': 3 }, { on, ...options })).map((entity) =>
    [
      prefab.archetypeOf(entity),
      ...[entity.position, entity.quaternion, entity.scale].flatMap((each) => each.toArray().map(round)),
    ].join(' '),
  );
}

/** The place and the number of a copy that a click would hit. All are asleep again afterwards. */
export function clickableCopy() {
  const save = prefab.save();
  const places = wakeAll(prefab.scatters()[0]).map(placeOf);
  prefab.restore(save);
  const id = places.findIndex((each, i) => prefab.pick(screenOf(each))?.instanceId === i);
  return [places[id], id];
}
