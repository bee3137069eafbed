/** Constraints, lights and animations that are aimed at an entity let go of it when its life ends. */
import { forgetAction } from '../../engine/app/animation.js';
import { type Follower, type FollowerListener, placeLike } from '../../engine/graph/followers.js';
import { isObject } from '../../engine/graph/graph.js';
import { removeUnordered } from '../../engine/graph/slots.js';
import type { Object3D } from '../../engine/types.js';
import { type Entity, owningEntity } from './entity.js';

/** The entity that has `object` as a part, while things can still be given to its life. */
function ownerOf(object: Object3D): Entity | undefined {
  const entity = owningEntity(object);
  return entity?.open ? entity : undefined;
}

const known = new WeakMap<Entity, Set<object>>();

/** Has `undo` run at the release, once for each follower however often it is aimed. */
function deferOnce(entity: Entity, follower: object, undo: () => void): void {
  if (!known.has(entity)) {
    known.set(entity, new Set());
    entity.defer(() => known.delete(entity));
  }
  const followers = known.get(entity)!;
  if (!followers.has(follower)) entity.defer(undo);
  followers.add(follower);
}

function letGo(entity: Entity, follower: Follower): void {
  const { target } = follower;
  if (!target || owningEntity(target) !== entity) return;
  entity.settleMatrices();
  follower.target = placeLike(new entity.host.v3d.Object3D(), target);
  if (!isObject(follower)) Object.assign(follower, { mute: true });
}

export const releaseFollowers: FollowerListener = {
  targeted(follower, target) {
    const entity = ownerOf(target);
    if (entity) deferOnce(entity, follower, () => letGo(entity, follower));
  },

  animated(action, root) {
    const entity = ownerOf(root);
    if (!entity) return;
    deferOnce(entity, action, () => {
      if (entity.actions.includes(action)) return;
      forgetAction(action.stop());
      removeUnordered(entity.host.app.actions, action);
    });
  },
};
