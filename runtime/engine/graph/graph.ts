import type { Engine, Object3D } from '../types.js';
import { noteSlot, removeUnordered } from './slots.js';

/** Told about every change of parent in any scene graph. */
export interface GraphListener {
  /** Called first, so that a listener that has swapped `children` for a frame can put it back. */
  willChange?(parent: Object3D): void;
  added?(parent: Object3D, child: Object3D): void;
  removed?(parent: Object3D, child: Object3D): void;
}

const listeners: GraphListener[] = [];

export function listenToGraph(listener: GraphListener): () => void {
  listeners.push(listener);
  return () => {
    const at = listeners.indexOf(listener);
    if (at >= 0) listeners.splice(at, 1);
  };
}

function willChange(parent: Object3D): void {
  for (const listener of listeners) listener.willChange?.(parent);
}

function removed(parent: Object3D, child: Object3D): void {
  for (const listener of listeners) listener.removed?.(parent, child);
}

/** The engine's own `added` and `removed` events reach only the child, and name no former parent. */
export function hookGraph(v3d: Engine): void {
  const proto = v3d.Object3D.prototype;
  const { add, remove, clear } = proto;

  // With several arguments the engine calls these methods again, once per child.
  proto.add = function (this: Object3D, ...children) {
    const child = children[0];
    if (children.length !== 1 || !child?.isObject3D) return add.apply(this, children);
    willChange(this);
    add.call(this, child);
    if (child.parent === this) for (const listener of listeners) listener.added?.(this, child);
    return this;
  };
  proto.remove = function (this: Object3D, ...children) {
    const child = children[0];
    if (children.length !== 1 || child?.parent !== this) return remove.apply(this, children);
    willChange(this);
    remove.call(this, child);
    removed(this, child);
    return this;
  };
  proto.clear = function (this: Object3D) {
    willChange(this);
    const children = this.children.slice();
    clear.call(this);
    for (const child of children) removed(this, child);
    return this;
  };
}

/** Adds a child and notes where it went, so that `detach` need not search. */
export function attach(parent: Object3D, child: Object3D): void {
  parent.add(child);
  noteSlot(parent.children, child);
}

const REMOVED = { type: 'removed' };

/** The engine's `remove` is linear in the siblings. This moves the last sibling into the gap instead. */
export function detach(child: Object3D): void {
  const parent = child.parent;
  if (!parent) return;
  willChange(parent);
  removeUnordered(parent.children, child);
  child.parent = null;
  child.dispatchEvent(REMOVED);
  removed(parent, child);
}

/** True if `object` is `root` or lies below it. */
export function isWithin(object: Object3D | null | undefined, root: Object3D): boolean {
  for (let at = object; at; at = at.parent) if (at === root) return true;
  return false;
}

export function subtree(root: Object3D): Object3D[] {
  const objects: Object3D[] = [];
  root.traverse((object) => objects.push(object));
  return objects;
}

/** An object with several materials is a group of meshes; the artist knows only the group. */
export function artistObject(object: Object3D): Object3D {
  return object.isMaterialGeneratedMesh && object.parent ? object.parent : object;
}

export function isObject(value: unknown): value is Object3D {
  return (value as Object3D | null | undefined)?.isObject3D === true;
}

export const isUuid = (text: string) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);

/** The object of this name. From Verge3D 4.10 on, puzzles may pass a UUID in its place. */
export function objectNamed(scene: Object3D | null | undefined, name: string): Object3D | undefined {
  const named = scene?.getObjectByName(name);
  return named ?? (scene && isUuid(name) ? subtree(scene).find(({ uuid }) => uuid === name) : undefined);
}
