/** Scene objects that are, or point at, elements of the page. */
import type { Disposable, Mesh, Object3D } from '../types.js';
import { type Behaviour, defineHidden } from './behaviour.js';

interface Annotation extends Object3D, Disposable {
  isAnnotation?: boolean;
  container: HTMLElement;
  annotation: HTMLElement;
  annotationDialog: HTMLElement;
  update(camera: Object3D): void;
}

function attributesOf(node: Node): [string, string][] {
  return Array.from((node as Partial<Element>).attributes ?? [], ({ name, value }) => [name, value]);
}

function rememberNode(node: Node): () => void {
  const { nodeValue } = node;
  const attributes = attributesOf(node);
  const children = Array.from(node.childNodes);
  const below = children.map(rememberNode);
  return () => {
    node.nodeValue = nodeValue;
    if (node.nodeType !== node.ELEMENT_NODE) return;
    const element = node as Element;
    for (const [name] of attributesOf(element)) element.removeAttribute(name);
    for (const [name, value] of attributes) element.setAttribute(name, value);
    element.replaceChildren(...children);
    for (const restore of below) restore();
  };
}

type Listener = Parameters<HTMLElement['addEventListener']>;
const asleep = new WeakMap<Annotation, Listener[]>();

/** The script build mangles the names of an annotation's listeners, so they are noted as it removes them. */
function disposeNoting(annotation: Annotation): Listener[] {
  const { body } = document;
  const { removeEventListener } = body;
  const listeners: Listener[] = [];
  defineHidden(body, 'removeEventListener', (...listener: Listener) => {
    listeners.push(listener);
    removeEventListener.apply(body, listener);
  });
  try {
    annotation.dispose();
  } finally {
    Reflect.deleteProperty(body, 'removeEventListener');
  }
  return listeners;
}

function revive(annotation: Annotation): void {
  const listeners = asleep.get(annotation);
  if (!listeners) return;
  asleep.delete(annotation);
  Reflect.deleteProperty(annotation, 'update');
  annotation.container.append(annotation.annotation);
  for (const listener of listeners) document.body.addEventListener(...listener);
}

export const annotations: Behaviour<Annotation> = {
  matches: (object) => object.isAnnotation,

  link(part, source) {
    for (const key of ['annotation', 'annotationDialog'] as const)
      for (const [name, value] of attributesOf(source[key])) if (name !== 'id') part[key].setAttribute(name, value);
  },

  remember: ({ annotation }) => rememberNode(annotation),

  wake: revive,

  sleep(part) {
    if (asleep.has(part)) return;
    asleep.set(part, disposeNoting(part));
    // A script may add an annotation of its own to the next entity.
    defineHidden(part, 'update', (camera: Object3D) => {
      revive(part);
      part.update(camera);
    });
  },
};

export const cssObjects: Behaviour<Object3D & { isCSS3DObject?: boolean; element: HTMLElement }> = {
  matches: (object) => object.isCSS3DObject,
  remember: ({ element }) => rememberNode(element),
  sleep: ({ element }) => element.remove(),
};

export const htmlLines: Behaviour<Mesh & { isLineHTML?: boolean }> = {
  matches: (object) => object.isLineHTML,

  sleep({ geometry, material }, occasion) {
    // The lines of a template share these.
    if (occasion !== 'detached') return;
    geometry.dispose();
    material.dispose();
  },
};
