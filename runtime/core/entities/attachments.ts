/** What becomes of the view, and of the objects that were attached to an entity, when it is released. */
import { behaviourOf } from '../../engine/classes/index.js';
import { clonerOf } from '../../engine/graph/clone.js';
import { placeLike } from '../../engine/graph/followers.js';
import { isWithin, subtree } from '../../engine/graph/graph.js';
import type { App, Camera, Object3D } from '../../engine/types.js';
import { enclosingEntity, type Entity, owningEntity } from './entity.js';
import { hasChildren } from './parts.js';
import type { Host } from './trait-holder.js';

/** For each app, the camera that took over from one inside an entity. */
const substitutes = new WeakMap<App, Object3D>();

/** The active camera is going back to a pool, so a copy takes its place. */
function substitute({ v3d, app }: Host, camera: Camera): void {
  const copy: Camera = placeLike(clonerOf(v3d, camera, [camera])()[0]!, camera);
  copy.userData = {};
  copy.constraints = [];
  const orbit = copy.controlSettings;
  if (orbit) orbit.orbitTarget = placeLike(new v3d.Object3D(), app.controls?.targetObj ?? orbit.orbitTarget);
  app.scene!.add(copy);
  app.setCamera(copy);
  const before = substitutes.get(app);
  if (before?.parent === app.scene && !before.children.length) app.scene!.remove(before);
  substitutes.set(app, copy);
}

/** A branch with a camera stays in the scene, where it is. Any other is silenced, and `resetParts` detaches it. */
function evict(entity: Entity, branch: Object3D): void {
  if (owningEntity(branch)) return;
  const { scene } = entity.host.app;
  const objects = subtree(branch).filter((object) => !enclosingEntity(object) || enclosingEntity(object) === entity);
  if (scene && objects.some((object) => object.isCamera)) {
    entity.settleMatrices();
    scene.add(keepingPlace(branch));
  } else for (const object of objects) behaviourOf(object)?.sleep?.(object, 'detached');
}

export function dropAttachments(entity: Entity): void {
  const { host, object: root } = entity;
  const { v3d, app } = host;
  const { parts, states } = entity.body;
  const { camera, controls, scene } = app;

  if (controls?.targetObj && isWithin(controls.targetObj, root)) {
    entity.settleMatrices();
    controls.targetObj = placeLike(new v3d.Object3D(), controls.targetObj);
    if (camera?.controlSettings) camera.controlSettings.orbitTarget = controls.targetObj;
  }
  if (scene && camera && (isWithin(camera, root) || owningEntity(camera) === entity)) {
    entity.settleMatrices();
    if (owningEntity(camera)) substitute(host, camera);
    // The object is inside another entity that is released next, and by then that entity has lost its place.
    else if (enclosingEntity(camera) !== entity) scene.add(keepingPlace(camera));
  }
  for (let i = 0; i < parts.length; i++) {
    if (hasChildren(parts[i]!, states[i]!.children, parts)) continue;
    for (const child of parts[i]!.children.slice()) evict(entity, child);
  }
}

/** Makes an object's world transform its local one, for a move to the top of the scene. */
function keepingPlace(object: Object3D): Object3D {
  object.matrixWorld.decompose(object.position, object.quaternion, object.scale);
  return object;
}
