/** Keeps templates and markers out of the stock "all objects" and of collections, while they can still be named. */
import type { Object3D } from '../../../runtime/index.js';
import { cachedObject, cacheObject } from './globals.js';
import type { Lives } from './lives.js';
import { override } from './watch.js';

type Visit = (object: Object3D) => void;

/** Listing, looking up a name and filling the editor's drop-downs are all walks of the scene. Only the visitor differs. */
const isListing = (visit: Visit) => String(visit).includes('objNameList.push');

/** The editor's drop-down of objects pairs each name with itself. An entity's name is of no use there: it lasts one life. */
const isDropDown = (visit: Visit) => /^function\((\w+)\)\{.{0,20}\.push\(\[\1\.name,\1\.name\]\)/.test(String(visit));

/** Returns a function that gives the scene its own `traverse` back. */
export function hideFromListings({ prefab, logic }: Lives, scene: Object3D): () => void {
  let ignored: Object3D[] = [];
  const notice = () => {
    for (const object of ignored)
      if (object.isMesh) object.isAuxClippingMesh = false;
      else delete object.isAuxClippingMesh;
    ignored = [];
  };

  const list = (visit: Visit) => {
    const globals = logic.globals();
    const listed: Object3D[] = [];
    inherited.call(scene, (object) => void (prefab.standsFor(object) === undefined ? listed : ignored).push(object));
    if (ignored.length) {
      // "Get objects from" goes on to descend from each listed object, past all but what has this flag. A lookup by
      // name honours it too, so it lasts only until the next walk, which the cache puts off for all but these.
      ignored = ignored.filter((object) => !object.isAuxClippingMesh);
      for (const object of ignored) {
        object.isAuxClippingMesh = true;
        if (cachedObject(globals, object.name) === object) cacheObject(globals, object.name, undefined);
      }
      for (const object of listed)
        if (object.name && !object.isMaterialGeneratedMesh && !cachedObject(globals, object.name))
          cacheObject(globals, object.name, object);
      queueMicrotask(notice);
    }
    listed.forEach((object) => visit(object));
  };

  const inherited = scene.traverse;
  return override(scene, 'traverse', (visit) => {
    notice();
    if (isListing(visit)) list(visit);
    else if (isDropDown(visit)) inherited.call(scene, (object) => /#\d+$/.test(object.name) || visit(object));
    else inherited.call(scene, visit);
  });
}
