/** The tracker alone, on the engine's real objects, with a listener that notes what it hears. */
import { beforeEach, expect, test } from 'vitest';
import { hookConstraints } from '../../runtime/engine/app/constraints.ts';
import { watcherFor } from '../../runtime/engine/watching/watcher.ts';
import { TrackedNode } from '../../runtime/features/instancing/tracking/node.ts';
import { Tracker } from '../../runtime/features/instancing/tracking/tracker.ts';
import { v3d } from '../support/engine-in-node.js';

hookConstraints(v3d);

let scene, shelf, box, lamp, batches, tracker, heard;

const named = (object, name) => Object.assign(object, { name });
const namesOf = (objects) => objects.map(({ name }) => name);

/** What the listener has heard of in one frame. */
function frame() {
  heard = [];
  expect(tracker.update(1)).toBe(true);
  return heard;
}

/** The objects that the engine meets while it draws. */
function walked() {
  const objects = [];
  tracker.swap();
  scene.traverse((object) => objects.push(object));
  tracker.restore();
  return namesOf(objects.slice(1)).sort();
}

function add(parent, child) {
  parent.add(child);
  tracker.added(parent, child);
}

beforeEach(() => {
  box = named(new v3d.Mesh(), 'box');
  shelf = named(new v3d.Group(), 'shelf').add(box);
  lamp = named(new v3d.PointLight(), 'lamp');
  batches = named(new v3d.Group(), 'batches');
  scene = new v3d.Scene().add(shelf, lamp);
  tracker = new Tracker(scene, batches, watcherFor(v3d), {
    createNode: (object, watch) => new TrackedNode(object, watch),
    changed(node) {
      node.drawnBy = node.object.visible ? 'listener' : undefined;
      heard.push(`${node.object.name} changed`);
    },
    moved({ object }, world) {
      heard.push(`${object.name} moved to ${world.slice(12, 15)}`);
      return false;
    },
    removed: ({ object }) => heard.push(`${object.name} removed`),
  });
  tracker.track(box, { key: 'boxes' });
  frame();
});

test('a still scene tells the listener nothing', () => {
  expect(frame()).toEqual([]);
});

test('the engine walks neither a tracked mesh nor its parent, and scripts still see both', () => {
  expect(walked()).toEqual(['batches', 'lamp']);
  expect(namesOf(scene.children)).toEqual(['shelf', 'lamp']);
});

test('many writes to a position are one move', () => {
  box.position.x = 1;
  box.position.y = 2;
  expect(frame()).toEqual(['box moved to 1,2,0']);
  expect(frame()).toEqual([]);
});

test("a parent's move reaches its mesh, whose world matrix is right when it is read", () => {
  shelf.position.z = 5;
  box.position.x = 1;
  expect(new Set(frame())).toEqual(new Set(['box moved to 1,0,5']));
  expect(box.matrixWorld.elements.slice(12, 15)).toEqual([1, 0, 5]);
});

test('hiding a parent ends the shadow of its mesh', () => {
  shelf.visible = false;
  expect(frame()).toEqual(['box changed']);
  expect(tracker.find(box).shadowed).toBe(false);
});

test('an untracked child puts its ancestors back into the walk, until it leaves', () => {
  add(box, lamp.clone());
  frame();
  expect(walked()).toEqual(['batches', 'box', 'lamp', 'lamp', 'shelf']);
  const [child] = box.children;
  box.remove(child);
  tracker.removed(box, child);
  frame();
  expect(walked()).toEqual(['batches', 'lamp']);
});

test('a removed branch is forgotten, and keeps its tag for when it comes back', () => {
  heard = [];
  scene.remove(shelf);
  tracker.removed(scene, shelf);
  expect(heard).toEqual(['shelf removed', 'box removed']);
  expect(tracker.find(box)).toBeUndefined();
  expect(tracker.tagOf(box)).toEqual({ key: 'boxes' });
  box.position.x = 3;
  expect(frame()).toEqual([]);
});

test('a write after the update is known to be unseen', () => {
  expect(tracker.hasUnseenChanges()).toBe(false);
  box.position.x = 1;
  expect(tracker.hasUnseenChanges()).toBe(true);
});

test('a children array that a script has edited by hand is noticed', () => {
  scene.children.pop();
  expect(tracker.update(1)).toBe(false);
});
