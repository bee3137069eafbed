/** Detailed meshes, made by script. They work in Node and in the page, with three.js or with Verge3D. */

export function randomFrom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** A lumpy boulder of 17,820 triangles, with a seam in its texture coordinates. */
export function boulder({ SphereGeometry, Vector3 }, rings = 100) {
  const geometry = new SphereGeometry(1, 0.9 * rings, rings);
  const { position, normal } = geometry.attributes;
  const surface = (direction) => {
    const { x, y, z } = direction.clone().normalize();
    const lumps =
      Math.sin(3 * x + 1) * Math.sin(4 * y) * Math.cos(3 * z) +
      0.25 * Math.sin(9 * x) * Math.sin(8 * y + 2) * Math.sin(10 * z);
    return new Vector3(x, y, z).multiplyScalar(1 + 0.2 * lumps);
  };
  for (let i = 0; i < position.count; i++) {
    const direction = new Vector3().fromBufferAttribute(position, i);
    const across = new Vector3(0.3, 0.5, 0.7).cross(direction).setLength(1e-3);
    const at = surface(direction);
    const [u, v] = [across, direction.clone().cross(across)].map((step) =>
      surface(step.clone().add(direction)).sub(at),
    );
    position.setXYZ(i, ...at.toArray().map((value) => Math.round(value * 1e5) / 1e5));
    normal.setXYZ(i, ...u.cross(v).normalize().toArray());
  }
  return geometry;
}

/** A round crown of loose square leaves. */
export function crown({ BufferGeometry, BufferAttribute, Vector3 }, leaves = 1500, size = 0.05) {
  const random = randomFrom(7);
  const direction = () => new Vector3(random() - 0.5, random() - 0.5, random() - 0.5).normalize();
  const [positions, normals, indices] = [[], [], []];
  for (let i = 0; i < leaves; i++) {
    const [centre, normal] = [direction().multiplyScalar(Math.cbrt(random())), direction()];
    const u = direction().cross(normal).setLength(size);
    const v = normal.clone().cross(u);
    for (const [a, b] of [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ]) {
      positions.push(...centre.clone().addScaledVector(u, a).addScaledVector(v, b).toArray());
      normals.push(...normal.toArray());
    }
    indices.push(...[0, 1, 2, 0, 2, 3].map((corner) => i * 4 + corner));
  }
  const attribute = (values) => new BufferAttribute(new Float32Array(values), 3);
  return new BufferGeometry()
    .setAttribute('position', attribute(positions))
    .setAttribute('normal', attribute(normals))
    .setIndex(indices);
}
