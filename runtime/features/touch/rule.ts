import type { World } from '../../core/scene/world.js';
import { isWithin } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { Spatial, type Subjects } from '../spatial/index.js';
import { type Collider, Colliders } from './colliders.js';
import { copyShapeOf } from './copy-shapes.js';
import { eachOverlap } from './overlaps.js';

export type TouchListener = (first: Object3D, second: Object3D) => void;

/** So many sleeping copies wake for one rule in a frame. The others wait for the next. */
const MOST_WOKEN = 256;

interface Contact {
  a: Collider;
  b: Collider;
  /** When in the frame it began, from 0 to 1. */
  from: number;
  /** Whether they touch at the frame's end. */
  lasts: boolean;
}

/** Contacts by their two objects, in either order. */
class Contacts {
  readonly all: Contact[] = [];
  #byFirst = new Map<Object3D, Map<Object3D, Contact>>();

  add(contact: Contact): void {
    const { a, b } = contact;
    this.all.push(contact);
    this.#byFirst.set(a.object, (this.#byFirst.get(a.object) ?? new Map()).set(b.object, contact));
  }

  /** Finds the contact of two colliders, if both are still in the lives that they had when they touched. */
  between(a: Collider, b: Collider): Contact | undefined {
    const find = (first: Collider, second: Collider) => {
      const contact = this.#byFirst.get(first.object)?.get(second.object);
      return contact?.a.life === first.life && contact.b.life === second.life ? contact : undefined;
    };
    return find(a, b) ?? find(b, a);
  }
}

/** Tells a listener when an object of one subject begins, or stops, touching one of another. */
export class TouchRule {
  stopped = false;
  #world: World;
  #first: Colliders;
  #second: Colliders;
  #phase: 'begin' | 'end';
  #listener: TouchListener;
  #contacts = new Contacts();

  constructor(world: World, first: Subjects, second: Subjects, phase: 'begin' | 'end', listener: TouchListener) {
    this.#world = world;
    this.#first = new Colliders(world, first);
    this.#second = new Colliders(world, second);
    this.#phase = phase;
    this.#listener = listener;
  }

  /** Before anything moves. A newcomer's way starts here, and not at its spawn, after which it may have been placed. */
  prepare(): void {
    this.#first.admit();
    this.#second.admit();
  }

  hasUntestedMove(object: Object3D): boolean {
    return this.#first.hasUntestedMove(object) || this.#second.hasUntestedMove(object);
  }

  /** The entities in `restored` have come from a save, where they were already touching what they touch now. */
  update(restored: ReadonlySet<Object3D>): void {
    const first = this.#first;
    const second = this.#second;
    first.update();
    second.update();
    this.#wake(first, second);
    this.#wake(second, first);
    const before = this.#contacts;
    const now = (this.#contacts = new Contacts());
    eachOverlap(first.bounds, first.present, second.bounds, second.present, (i, j) => {
      const a = first.all[i]!;
      const b = second.all[j]!;
      const span = a.object !== b.object && a.shape.meets(b.shape.boxes);
      if (!span || now.between(a, b) || isWithin(a.object, b.object) || isWithin(b.object, a.object)) return;
      const contact = { a, b, from: span.from, lasts: span.to === 1 };
      const isFirstTest = !a.tests || !b.tests;
      if (isFirstTest && span.from === 0 && (restored.has(a.object) || restored.has(b.object)))
        before.add({ ...contact, lasts: true });
      // A touch at the very start, that is over by the end, is that of the last frame, or only due to a turn since.
      else if (span.from === 0 && !contact.lasts && !isFirstTest) return;
      now.add(contact);
    });
    first.countTest();
    second.countTest();
    const events =
      this.#phase === 'begin'
        ? now.all.filter(({ a, b }) => !before.between(a, b)?.lasts)
        : [
            ...before.all.filter(({ a, b, lasts }) => lasts && !now.between(a, b)),
            ...now.all.filter(({ lasts }) => !lasts),
          ];
    // In the order of time, so that a bullet meets the nearer enemy first.
    for (const { a, b } of events.sort((x, y) => x.from - y.from)) {
      if (this.stopped || !first.holds(a) || !second.holds(b)) continue;
      this.#world.problems.guard(a.object.name, 'A touch listener', () => this.#listener(a.object, b.object));
    }
  }

  /** Wakes the copies of `sleepers` that one of `movers` has met. */
  #wake(movers: Colliders, sleepers: Colliders): void {
    const { wakes } = sleepers.subjects;
    if (!wakes) return;
    for (const copies of this.#world.get(Spatial).sleepers.all()) {
      const ids = new Set<number>();
      const shapeOf = (archetype: string) => copyShapeOf(this.#world, archetype);
      const search = copies.touching((archetype) => (wakes(archetype) ? shapeOf(archetype)?.reach : undefined));
      for (const i of search ? movers.present : [])
        search!(movers.bounds, i * 6, (id, matrix) => {
          const { shape } = shapeOf(copies.archetypeOf(id))!;
          shape.standAt(matrix);
          if (movers.all[i]!.shape.meets(shape.boxes)) ids.add(id);
          return ids.size < MOST_WOKEN;
        });
      const woken = [...ids].flatMap(
        (id) => this.#world.problems.guard(copies.name, 'Waking', () => copies.wake(id)?.object) ?? [],
      );
      if (woken.length) sleepers.addWoken(woken);
    }
  }
}
