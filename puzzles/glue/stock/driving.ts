/** Lets a motion drive the body that a stock physics puzzle has given its object. */
import type { DrivenBody, Object3D } from '../../../runtime/index.js';
import { ammo, type Body } from './ammo.js';
import type { Lives } from './lives.js';

interface DynamicBody extends Body {
  getLinearVelocity(): { y(): number };
  setLinearVelocity(velocity: object): void;
  setAngularVelocity(velocity: object): void;
  getWorldTransform(): { setRotation(rotation: object): void };
}

/** Ammo's values live outside JavaScript's heap, and must be freed. */
function lend(value: object, use: (value: object) => void): void {
  use(value);
  ammo().destroy(value);
}

function driverOf(body: DynamicBody): DrivenBody {
  return {
    setVelocity(x, y = body.getLinearVelocity().y(), z) {
      lend(new (ammo().btVector3)(x, y, z), (velocity) => body.setLinearVelocity(velocity));
      body.activate();
    },
    setRotation(rotation) {
      lend(new (ammo().btQuaternion)(...rotation.toArray()), (turn) => body.getWorldTransform().setRotation(turn));
      lend(new (ammo().btVector3)(0, 0, 0), (none) => body.setAngularVelocity(none));
    },
  };
}

/** The bodies of one physics world. Kinematic and ghost bodies follow their objects, and need no driving. */
export class Driving {
  #lives: Lives;
  #byObject = new Map<Object3D, { type: string; driver: DrivenBody }>();
  #objects = new Map<Body, Object3D>();

  constructor(lives: Lives) {
    const { prefab } = lives;
    this.#lives = lives;
    if (prefab.app && 'driveBodies' in prefab) prefab.driveBodies((object) => this.#find(object));
  }

  added(object: Object3D, body: Body, type: string): void {
    this.#byObject.set(object, { type, driver: driverOf(body as DynamicBody) });
    this.#objects.set(body, object);
  }

  removed(body: Body): void {
    this.#byObject.delete(this.#objects.get(body)!);
    this.#objects.delete(body);
  }

  #find(object: Object3D): DrivenBody | undefined {
    const { type, driver } = this.#byObject.get(object) ?? {};
    if (type === 'STATIC' || type === 'SOFT_BODY') {
      const message =
        'It is moved, but a static or soft body does not move with it. Make its body dynamic or kinematic.';
      this.#lives.prefab.addProblem('stock-puzzle', object.name, message);
    }
    return type === 'DYNAMIC' ? driver : undefined;
  }
}
