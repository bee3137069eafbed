/** The stock physics puzzles' bodies, joints and collision handlers. */
import type { Object3D } from '../../../runtime/index.js';
import {
  ammo,
  type Body,
  dropAnchors,
  NO_CONTACT_RESPONSE,
  type PhysicsWorld,
  type SoftBody,
  turnShape,
  wakeNeighbours,
} from './ammo.js';
import { Driving } from './driving.js';
import type { Lives } from './lives.js';
import { NOTHING, override, watchField } from './watch.js';

interface Synced {
  obj: Object3D | null;
  body: Body;
  type: string;
  mass: number;
  simulated: boolean;
}

interface Joint {
  cons: object;
  obj1: Object3D;
  obj2: Object3D;
  body1: Body;
  body2: Body;
}

interface PhysicsGlobals {
  syncList?: Synced[];
  consList?: Joint[];
}

/** `PL.physics`. */
interface PhysicsApi {
  bodies?: Record<string, Body>;
  constraints?: Record<string, Record<string, object> | undefined>;
  addToSyncList?(...args: unknown[]): void;
}

/** A body that belongs to a life. */
interface Owned {
  entry: Synced;
  name: string;
  /** What the stock puzzle made for this body alone, and never frees. A script's body may share its shape. */
  extras: object[];
  forget: (() => void) | undefined;
}

/**
 * A release may come from a collision handler, or from inside a step, where Ammo must not lose a body. So a body stops
 * moving its object and pushing others at once, and leaves the world before the next step.
 */
class Bodies {
  #lives: Lives;
  #world: PhysicsWorld;
  #driving: Driving;
  #owned = new Map<Body, Owned>();
  #leaving = new Set<Owned>();

  constructor(lives: Lives, world: PhysicsWorld) {
    this.#lives = lives;
    this.#world = world;
    this.#driving = new Driving(lives);
    const { stepSimulation } = world;
    override(world, 'stepSimulation', (...args) => {
      this.#flush();
      return stepSimulation.apply(world, args);
    });
    // The stock puzzles remove bodies too, and leave their joints behind.
    for (const key of ['removeRigidBody', 'removeSoftBody'] as const) {
      const remove = world[key];
      if (!remove) continue;
      override(world, key, (body: Body) => {
        this.#driving.removed(body);
        if (this.#owned.has(body)) lives.guard(() => this.#mayBeDestroyed(body));
        remove.call(world, body);
      });
    }
  }

  get #globals(): PhysicsGlobals {
    return (this.#lives.logic.globals() ?? {}) as PhysicsGlobals;
  }

  get #api(): PhysicsApi | undefined {
    return (this.#lives.logic.api() as { physics?: PhysicsApi } | undefined)?.physics;
  }

  added(entry: Synced, byScript: boolean): void {
    const { prefab } = this.#lives;
    const { body, type } = entry;
    const object = entry.obj!;
    const archetype = prefab.standsFor(object);
    const forget = this.#lives.follow([object], () => this.#end(owned));
    this.#driving.added(object, body, type);
    if (archetype === undefined && !forget) return;

    const soft = type === 'SOFT_BODY';
    const extras = soft || byScript ? [] : [body.getCollisionShape(), body.getMotionState()];
    const owned: Owned = { entry, name: object.name, extras, forget };
    this.#owned.set(body, owned);
    if (archetype !== undefined) {
      const message = `It is a hidden template or marker, so it gets no physics body. Give "this entity" one, inside "when spawned" ${JSON.stringify(archetype)}.`;
      prefab.addProblem('stock-puzzle', object.name, message);
      return this.#end(owned);
    }

    // The stock puzzle has measured the mesh inside, and placed the body as the entity.
    const inner = prefab.animatedRoot(object);
    if (soft) ownGeometry(object);
    if (soft && inner) {
      // Without that feature, no puzzle has started an animation of this entity.
      if ('stopAnimation' in prefab) prefab.stopAnimation(object);
      inner.quaternion.set(0, 0, 0, 1);
    } else if (inner && !byScript && Math.abs(inner.quaternion.w) < 1)
      extras.unshift(turnShape(body, type === 'DYNAMIC' ? entry.mass : 0, inner.quaternion.toArray()));
  }

  #end(owned: Owned): void {
    const { entry, name } = owned;
    const { body } = entry;
    this.#driving.removed(body);
    // A script has taken it off the list, and now answers for it.
    if (!this.#globals.syncList?.includes(entry)) return this.#free(owned);
    if (entry.type !== 'SOFT_BODY') body.setCollisionFlags(body.getCollisionFlags() | NO_CONTACT_RESPONSE);
    Object.assign(entry, { obj: null, simulated: false });
    delete this.#api?.bodies?.[name];
    this.#lives.sweeper.remove(this.#globals.syncList, entry);
    if (!this.#leaving.size) queueMicrotask(() => this.#flush());
    this.#leaving.add(owned);
  }

  /** A script may take a body out only for a moment. A stock puzzle destroys it next. */
  #mayBeDestroyed(body: Body): void {
    const owned = this.#owned.get(body)!;
    if (this.#leaving.has(owned)) return this.#unhitch(body);
    const { destroy } = ammo();
    const stop = override(ammo(), 'destroy', (object) => {
      if (object === body) {
        this.#unhitch(body);
        owned.forget?.();
        delete this.#api?.bodies?.[owned.name];
        this.#free(owned);
      }
      stop();
      destroy(object);
    });
    queueMicrotask(stop);
  }

  /** Joints and anchors hold a body by its address, which the next body may get. */
  #unhitch(body: Body): void {
    const { consList = [], syncList = [] } = this.#globals;
    for (const joint of consList.filter(({ body1, body2 }) => body1 === body || body2 === body)) {
      consList.splice(consList.indexOf(joint), 1);
      this.#world.removeConstraint(joint.cons);
      ammo().destroy(joint.cons);
      for (const each of [joint.body1, joint.body2]) each.activate();
      const byName = this.#api?.constraints ?? {};
      for (const [first, joints = {}] of Object.entries(byName)) {
        for (const second in joints) if (joints[second] === joint.cons) delete joints[second];
        if (!Object.keys(joints).length) delete byName[first];
      }
    }
    for (const each of syncList) if (each.type === 'SOFT_BODY' && each.obj) dropAnchors(each.body as SoftBody, body);
  }

  #free(owned: Owned): void {
    if (this.#owned.get(owned.entry.body) === owned) this.#owned.delete(owned.entry.body);
    for (const each of owned.extras.splice(0)) ammo().destroy(each);
  }

  #flush(): void {
    this.#lives.sweeper.sweep();
    if (!this.#leaving.size) return;
    this.#lives.guard(() => {
      wakeNeighbours(
        this.#world,
        Array.from(this.#leaving, ({ entry }) => entry.body),
      );
      for (const owned of this.#leaving) {
        const { body, type } = owned.entry;
        this.#world[type === 'SOFT_BODY' ? 'removeSoftBody' : 'removeRigidBody']!(body);
        if (this.#api?.bodies?.[owned.name] === body) delete this.#api.bodies[owned.name];
        ammo().destroy(body);
        this.#free(owned);
      }
    });
    this.#leaving.clear();
  }
}

/** The stock puzzle writes the simulated vertices into the geometry, which all copies share. The release takes this one back. */
function ownGeometry(object: Object3D): void {
  const shared = object.geometry!;
  let base = shared;
  while (Object.getPrototypeOf(base).setAttribute) base = Object.getPrototypeOf(base) as typeof shared;
  const own = new (base.constructor as new () => typeof shared)().copy(shared);
  for (const [key, value] of Object.entries(shared)) if (key.startsWith('ammo')) Reflect.set(own, key, value);
  object.geometry = own;
}

export function endPhysicsWithLives(lives: Lives): void {
  let bodies: Bodies | undefined;
  let byScript = false;

  watchField<PhysicsWorld>(lives.logic.globals()!, 'world', (world) =>
    lives.guard(() => {
      bodies = new Bodies(lives, world);
      // "Create physics world" keeps this object, and fills it next.
      const api = ((lives.logic.api() as { physics?: PhysicsApi }).physics ??= {});
      watchField<NonNullable<PhysicsApi['addToSyncList']>>(api, 'addToSyncList', (add) => (...args) => {
        byScript = true;
        try {
          add(...args);
        } finally {
          byScript = false;
        }
      });
    }),
  );
  lives.watch<Synced>('syncList', (entry) => bodies?.added(entry, byScript));
  lives.watch<{ objA: Object3D; objB: Object3D }>('collisionData', (entry, list) =>
    lives.own([entry.objA, entry.objB], () => {
      Object.assign(entry, { bodyA: null, bodyB: null, collideCb: NOTHING, noCollideCb: NOTHING, collideFlag: true });
      lives.sweeper.remove(list, entry);
    }),
  );
  lives.watch<[string, unknown]>('tickCallbacks', (entry, list) => {
    // With an empty list, the stock puzzle would hook the world again, and Ammo has room for few such hooks.
    const first = list.length === 1;
    lives.own([], () => {
      entry[1] = NOTHING;
      if (!first) lives.sweeper.remove(list, entry);
    });
  });
}
