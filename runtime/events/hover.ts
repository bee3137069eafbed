import type { ScreenPoint } from '../engine/graph/picking.js';
import type { Object3D } from '../engine/types.js';
import { hitAt, listen, type Pointed, subjectAt } from './pointer.js';
import type { EventHost, Subjects } from './subjects.js';

type Listener = ((object: Object3D) => void) | undefined;

/** Returns what to run in each frame, as things also move under a pointer that is still. A finger hovers while it is down. */
export function followHover(
  host: EventHost,
  subjects: Subjects,
  signal: AbortSignal,
  over: Listener,
  out: Listener,
): () => void {
  let point: ScreenPoint | undefined;
  let current: Pointed | undefined;
  const tell = (listener: Listener, pointed: Pointed | undefined) =>
    pointed?.holds() &&
    !signal.aborted &&
    host.problems.guard(pointed.object.name, 'A hover listener', () => listener?.(pointed.object));
  const update = () => {
    const [before, next] = [current, point && subjectAt(host, subjects, hitAt(host, point))];
    if (next?.object === before?.object && (!before || before.holds())) return;
    current = next;
    tell(out, before);
    tell(over, next);
  };
  const moveTo = (next: ScreenPoint | undefined) => {
    point = next;
    host.problems.guard('Hovering', 'Waking', update);
  };
  listen(host, signal, 'pointerdown', (event, isOnCanvas) => event.isPrimary && moveTo(isOnCanvas ? event : undefined));
  listen(host, signal, 'pointermove', (event, isOnCanvas) => {
    // With a button down, the next frame looks, by when a dragged object has caught up with the pointer.
    if (event.isPrimary && event.buttons && isOnCanvas) point = event;
    else if (event.isPrimary) moveTo(isOnCanvas ? event : undefined);
  });
  // A finger leaves when it is lifted.
  listen(host, signal, 'pointerout', (event, isOnCanvas) => event.isPrimary && isOnCanvas && moveTo(undefined));
  return () => moveTo(point);
}
