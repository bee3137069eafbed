/** In the page: a small product viewer, cut from the benchmark's, and edits that its puzzles might make. */

export async function openProduct() {
  window.app = newApp();
  app.container.style.cssText = 'position:relative;width:300px;height:200px';
  app.onResize();
  await load('/product.glb');
  const meshes = [];
  app.scene.traverse((object) => object.isMesh && meshes.push(object));
  const isPlain = ({ name }) => /^Finish\.(00|03|06|09)$/.test(name);
  const finishes = [...new Map(meshes.map(({ material }) => [material.name, material])).values()].filter(isPlain);
  finishes.sort((a, b) => a.name.localeCompare(b.name));
  const parts = [];
  for (let i = 0; i < 400; i++) {
    const part = find(`Part.${String(i).padStart(3, '0')}`);
    if (part?.isMesh && parts.length < 48) parts.push(part);
  }
  for (const assembly of find('Product').children)
    for (const child of assembly.children.slice()) if (!parts.includes(child)) assembly.remove(child);
  // A checker that ends exactly on a face is noise in any drawing of it, so the parts get plain finishes.
  parts.forEach((part, i) => {
    part.material = finishes[i % finishes.length].clone();
    part.scale.setScalar(2.5);
  });
  Object.assign(window, { parts, finishes });
}

const lampOf = (number) => find(['Sun', 'Key', 'Fill'][number % 3]);

/** Each takes a part, a whole number, and an amount from -1 to 1. */
export const EDITS = {
  move: (part, _, amount) => (part.position.x += 1.5 * amount),
  turnProduct: (_part, _, amount) => find('Product').rotateY(amount),
  mirror: (part) => (part.scale.x *= -1),
  hide: (part) => (part.visible = !part.visible),
  hideAssembly: ({ parent }) => (parent.visible = !parent.visible),
  reparent: (part, number) => find('Product').children[number % 12].add(part),
  assignMaterial: (part, number) => (part.material = finishes[number % finishes.length]),
  changeNodeValue: ({ material }, _, amount) => material.nodeInputs && setInputs(material, Math.abs(amount)),
  wireframe: ({ material }) => (material.wireframe = !material.wireframe),
  stopCasting: (part) => (part.castShadow = !part.castShadow),
  editVertices: ({ geometry }) => geometry.scale(1.4, 1.4, 1.4),
  moveLamp: (_part, number, amount) =>
    lampOf(number)
      .translateX(2 * amount)
      .rotateY(0.2 * amount),
  widenLamp: (_part, _, amount) => (find('Key').angle = 0.5 + 0.2 * amount),
  moveCamera: (_part, _, amount) => app.camera.translateX(amount),
  nothing() {},
};

function setInputs({ nodeInputs }, value) {
  for (const values of Object.values(nodeInputs)) if (values.length >= 4) values[0] = value;
}

/** The frame's pixels, in a form that leaves the page quickly. */
export function packedPicture() {
  return btoa(Array.from(picture(), (value) => String.fromCharCode(value)).join(''));
}
