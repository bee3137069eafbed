import type { World } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import { rayAt } from '../../engine/graph/picking.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { beginCarry, type Carry, Pointer, type PointerChange } from '../pointer/index.js';
import type { Subjects } from '../spatial/index.js';
import { hitAt, type Pointed, subjectAt } from './pointed.js';

export interface DragOptions {
  /** Where the object moves: level (the default), facing the camera, or not at all. */
  plane?: 'ground' | 'view' | 'none';
  start?(object: Object3D): void;
  /** `point` is where its origin is dragged to, in the world. */
  move?(object: Object3D, point: Vector3): void;
  drop?(object: Object3D): void;
}

interface Drag extends Pointed {
  pointerId: PointerChange['id'];
  plane: object;
  normal: Vector3;
  /** Set for a level drag in a view from the side: the height that the object keeps. */
  height: number | undefined;
  /** From the point that was grabbed to the object's origin. */
  offset: Vector3;
  carry: Carry | undefined;
  /** The camera's controls, if this has turned them off. */
  controls: { enabled: boolean } | undefined;
}

/**
 * The sine of the flattest angle at which a ray may meet the plane. Below it, one pixel would move the object far away. A
 * drag that begins so flat moves the object sideways.
 */
const FLATTEST = 0.1;

/** Returns a function that stops it. */
export function followDrags(world: World, subjects: Subjects, options: DragOptions): () => void {
  const { v3d, app, problems } = world;
  let drag: Drag | undefined;
  const tell = (pointed: Pointed, run: (object: Object3D) => void) =>
    pointed.holds() && problems.guard(pointed.object.name, 'A drag listener', () => run(pointed.object));

  const end = (isDropped: boolean) => {
    const ended = drag;
    drag = undefined;
    if (ended?.controls) ended.controls.enabled = true;
    ended?.carry?.end(isDropped && ended.holds());
    if (ended && isDropped) tell(ended, (object) => options.drop?.(object));
  };

  const begin = ({ id, aim }: PointerChange) => {
    const hit = hitAt(world, aim);
    const pointed = problems.guard('Dragging', 'Waking', () => subjectAt(world, subjects, hit));
    if (!pointed) return;
    const normal = new v3d.Vector3(0, 1, 0);
    if (options.plane === 'view') normal.set(0, 0, 1).transformDirection(app.getCamera(true)!.matrixWorld);
    const { direction } = rayAt(v3d, app, aim)!.ray;
    const isFromSide = options.plane !== 'view' && Math.abs(direction.y) < FLATTEST;
    if (isFromSide) normal.set(direction.x, 0, direction.z).normalize();
    const controls = app.controls?.enabled ? app.controls : undefined;
    if (controls) controls.enabled = false;
    const offset = pointed.object.getWorldPosition(new v3d.Vector3()).sub(hit!.point);
    drag = {
      ...pointed,
      pointerId: id,
      plane: new v3d.Plane(normal, -normal.dot(hit!.point)),
      normal,
      height: isFromSide ? hit!.point.y + offset.y : undefined,
      offset,
      carry: options.plane === 'none' ? undefined : beginCarry(world, pointed.object),
      controls,
    };
    tell(pointed, (object) => options.start?.(object));
  };

  const move = (drag: Drag, { aim, isHeld }: PointerChange) => {
    // The button went up outside the window.
    if (!drag.holds() || !isHeld) return end(true);
    const raycaster = rayAt(v3d, app, aim);
    const ray = raycaster?.ray;
    if (!ray || Math.abs(ray.direction.dot(drag.normal)) < FLATTEST / 2) return;
    const point = ray.intersectPlane(drag.plane, new v3d.Vector3())?.add(drag.offset);
    if (!point) return;
    point.y = drag.height ?? point.y;
    const { position, parent } = drag.object;
    drag.carry?.loosen();
    if (options.plane !== 'none') position.copy(parent?.worldToLocal(point.clone()) ?? point);
    if (drag.carry?.snap(raycaster!)) drag.object.getWorldPosition(point);
    requestFrame(app);
    tell(drag, (object) => options.move?.(object, point));
  };

  const stopListening = world.get(Pointer).listen({
    isFirst: true,
    holdsTouch: () => drag !== undefined,
    changed(change) {
      const { type, id, isOnCanvas, isPrimary, isMainButton } = change;
      if (!drag) {
        if (type === 'down' && isOnCanvas && isPrimary && isMainButton) begin(change);
      } else if (id === drag.pointerId && type === 'move') move(drag, change);
      else if (id === drag.pointerId && type === 'up') end(true);
    },
  });
  return () => {
    stopListening();
    end(false);
  };
}
