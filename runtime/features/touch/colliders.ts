import { entityRecord } from '../../core/entities/entity.js';
import type { Keys } from '../../core/markers/keys.js';
import { readSpec } from '../../core/markers/spec.js';
import type { World } from '../../core/scene/world.js';
import { isGhost } from '../../engine/graph/ghosts.js';
import { isWithin } from '../../engine/graph/graph.js';
import { extrasOf } from '../../engine/graph/props.js';
import type { Matrix4, Object3D } from '../../engine/types.js';
import { emptyBoxes, type Subjects } from '../spatial/index.js';
import { Shape } from './shape.js';
import { turnBetween, Turns } from './turns.js';

/** One object's shape, for one life. */
export interface Collider {
  readonly object: Object3D;
  readonly life: number;
  readonly shape: Shape;
  /** How many tests it has been through since it came, or since it was last out of the scene or a ghost. */
  tests: number;
  /** Its parent and its own position, when it was last measured. */
  parent: Object3D | null;
  /** For a newcomer below another object: the world matrix of that parent when it came. */
  firstAbove: Matrix4 | undefined;
  x: number;
  y: number;
  z: number;
}

const lifeOf = (object: Object3D) => entityRecord(object)?.life ?? 0;

/** Its colliders; else its visible meshes; else its hidden ones, as a trigger zone has. Attached entities are no part of it. */
export function meshesOf(keys: Keys, root: Object3D): Object3D[] {
  const colliders: Object3D[] = [];
  const others: Object3D[] = [];
  const visit = (object: Object3D, above: boolean) => {
    // On the root, the key says only that it is not instanced.
    const isCollider = above || (object !== root && readSpec(keys, '', extrasOf(object))?.collider === true);
    if (object.isMesh && object.layers.mask && !object.isAuxClippingMesh)
      (isCollider ? colliders : others).push(object);
    for (const child of object.children) if (!entityRecord(child)) visit(child, isCollider);
  };
  visit(root, false);
  const visible = others.filter((mesh) => mesh.visible && (!mesh.isMaterialGeneratedMesh || mesh.parent!.visible));
  return [colliders, visible, others].find((meshes) => meshes.length) ?? [];
}

/** The shapes of a subject's objects, and the upright box around the way that each has come since the last frame. */
export class Colliders {
  all: Collider[] = [];
  bounds = emptyBoxes(0);
  /** The places, in `all` and `bounds`, of those that are in the scene. */
  present: number[] = [];
  #world: World;
  #items: Object3D[] | undefined;
  #byObject = new Map<Object3D, Collider>();
  #parent: Object3D | null = null;
  #above: number[] | undefined;
  #turns = new Turns();
  #turn: Matrix4 | undefined;

  constructor(
    world: World,
    readonly subjects: Subjects,
  ) {
    this.#world = world;
  }

  /** Whether the collider's life goes on, and it is still a subject. */
  holds({ object, life }: Collider): boolean {
    return this.subjects.has(object) && lifeOf(object) === life && object.parent !== null && !isGhost(object);
  }

  /** Whether this is a subject that is somewhere else than in the last test, or has had none. */
  hasUntestedMove(object: Object3D): boolean {
    if (!this.subjects.has(object)) return false;
    const collider = this.#byObject.get(object);
    const { x, y, z } = object.position;
    return (
      collider?.life !== lifeOf(object) || !collider.tests || x !== collider.x || y !== collider.y || z !== collider.z
    );
  }

  /** Takes in newcomers, where they are now. */
  admit(): void {
    const { items } = this.subjects;
    if (items === this.#items) return;
    this.#items = items;
    this.#parent = null;
    const before = this.#byObject;
    this.#byObject = new Map();
    this.all = items.map((object) => {
      const known = before.get(object);
      if (known?.life !== lifeOf(object)) return this.#create(object);
      this.#byObject.set(object, known);
      return known;
    });
  }

  #create(object: Object3D): Collider {
    const collider = {
      object,
      life: lifeOf(object),
      shape: new Shape(this.#world.v3d, object, meshesOf(this.#world.definitions.keys, object)),
      tests: 0,
      parent: null,
      firstAbove: undefined,
      x: NaN,
      y: NaN,
      z: NaN,
    };
    this.#byObject.set(object, collider);
    this.#measure(collider, SCRATCH, 0);
    return collider;
  }

  #lookAt(parent: Object3D): void {
    this.#parent = parent;
    parent.updateWorldMatrix(true, false);
    this.#above = isWithin(parent, this.#world.app.scene!) ? parent.matrixWorld.elements : undefined;
    this.#turn = parent.parent ? this.#turns.of(parent) : undefined;
  }

  /** Returns false if it touches nothing now. */
  #measure(collider: Collider, bounds: Float64Array, at: number): boolean {
    const { object, shape } = collider;
    const { parent, position } = object;
    // Siblings come in runs, and share the work on their ancestors.
    if (parent && parent !== this.#parent) this.#lookAt(parent);
    if (!parent || !this.#above || isGhost(object)) {
      collider.tests = 0;
      collider.parent = null;
      return false;
    }
    // One that has been away has come no way.
    if (!collider.parent) shape.update(this.#above, bounds, at);
    const turn = collider.firstAbove ? turnBetween(collider.firstAbove, parent.matrixWorld) : this.#turn;
    if (turn && collider.parent === parent) shape.carry(turn);
    collider.firstAbove = !collider.parent && parent.parent ? parent.matrixWorld.clone() : undefined;
    shape.update(this.#above, bounds, at);
    collider.parent = parent;
    collider.x = position.x;
    collider.y = position.y;
    collider.z = position.z;
    return true;
  }

  /** Follows all to where they are now. */
  update(): void {
    this.#turns.nextPass();
    this.admit();
    this.#parent = null;
    const { all } = this;
    if (this.bounds.length < all.length * 6) this.bounds = emptyBoxes(Math.ceil(all.length * 1.5));
    const { bounds, present } = this;
    let count = 0;
    for (let i = 0; i < all.length; i++) if (this.#measure(all[i]!, bounds, i * 6)) present[count++] = i;
    present.length = count;
  }

  /** Those that are present have been tested. */
  countTest(): void {
    for (let i = 0; i < this.present.length; i++) this.all[this.present[i]!]!.tests++;
  }

  /** Adds entities that have just woken, for this frame's tests. */
  addWoken(objects: Object3D[]): void {
    const bounds = emptyBoxes(this.all.length + objects.length);
    bounds.set(this.bounds.subarray(0, this.all.length * 6));
    this.bounds = bounds;
    this.#parent = null;
    for (const object of objects) {
      const at = this.all.push(this.#create(object)) - 1;
      if (this.#measure(this.all[at]!, bounds, at * 6)) this.present.push(at);
    }
  }
}

const SCRATCH = emptyBoxes(1);
