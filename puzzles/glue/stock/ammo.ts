/** The parts of Ammo, the stock puzzles' physics engine, that the glue uses. */

export interface Shape {
  calculateLocalInertia(mass: number, inertia: object): void;
}

export interface Body {
  activate(force?: boolean): void;
  getCollisionFlags(): number;
  setCollisionFlags(flags: number): void;
  getCollisionShape(): Shape;
  setCollisionShape(shape: Shape): void;
  getMotionState(): object;
  setMassProps(mass: number, inertia: object): void;
  updateInertiaTensor(): void;
}

export interface Anchor {
  get_m_body(): Body;
}

export interface SoftBody extends Body {
  get_m_anchors(): {
    size(): number;
    at(index: number): Anchor & Record<string, (...args: unknown[]) => unknown>;
    pop_back(): void;
  };
}

export interface PhysicsWorld {
  stepSimulation(...args: number[]): number;
  removeRigidBody(body: Body): void;
  removeSoftBody?(body: Body): void;
  removeConstraint(joint: object): void;
  getDispatcher(): {
    getNumManifolds(): number;
    getManifoldByIndexInternal(index: number): { getBody0(): Body; getBody1(): Body };
  };
}

interface Transform {
  setIdentity(): void;
  setRotation(rotation: object): void;
}

export interface Ammo {
  destroy(object: object): void;
  getPointer(object: object): number;
  btVector3: new (x: number, y: number, z: number) => object;
  btQuaternion: new (...xyzw: number[]) => object;
  btTransform: new () => Transform;
  btCompoundShape: new () => Shape & { addChildShape(transform: Transform, shape: Shape): void };
}

export const NO_CONTACT_RESPONSE = 4;

export const ammo = () => Reflect.get(window, 'Ammo') as Ammo;

/** Gives a body a shape that is turned within it. Returns the new shape, which holds the old one. */
export function turnShape(body: Body, mass: number, quaternion: number[]): Shape {
  const Ammo = ammo();
  const transform = new Ammo.btTransform();
  const rotation = new Ammo.btQuaternion(...quaternion);
  const inertia = new Ammo.btVector3(0, 0, 0);
  transform.setIdentity();
  transform.setRotation(rotation);
  const shape = new Ammo.btCompoundShape();
  shape.addChildShape(transform, body.getCollisionShape());
  body.setCollisionShape(shape);
  if (mass) {
    shape.calculateLocalInertia(mass, inertia);
    body.setMassProps(mass, inertia);
    body.updateInertiaTensor();
  }
  for (const each of [transform, rotation, inertia]) Ammo.destroy(each);
  return shape;
}

const ANCHOR_FIELDS = ['node', 'local', 'body', 'influence'];

/** Ammo can remove only the last anchor, so that one is moved into the gap. */
export function dropAnchors(soft: SoftBody, body: Body): void {
  const anchors = soft.get_m_anchors();
  for (let i = anchors.size() - 1; i >= 0; i--) {
    const anchor = anchors.at(i);
    const last = anchors.at(anchors.size() - 1);
    if (ammo().getPointer(anchor.get_m_body()) !== ammo().getPointer(body)) continue;
    for (const field of ANCHOR_FIELDS) anchor[`set_m_${field}`]!(last[`get_m_${field}`]!());
    anchors.pop_back();
    soft.activate(true);
  }
}

/** What rests on a body has gone to sleep, and would hang in the air without it. */
export function wakeNeighbours(world: PhysicsWorld, bodies: Body[]): void {
  const pointers = new Set(bodies.map((body) => ammo().getPointer(body)));
  const dispatcher = world.getDispatcher();
  for (let i = dispatcher.getNumManifolds() - 1; i >= 0; i--) {
    const manifold = dispatcher.getManifoldByIndexInternal(i);
    const pair = [manifold.getBody0(), manifold.getBody1()];
    if (pair.some((body) => pointers.has(ammo().getPointer(body)))) for (const body of pair) body.activate();
  }
}
