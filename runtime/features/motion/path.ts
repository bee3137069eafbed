import { fail, show } from '../../common/errors.js';
import { toNumbers, type VectorInput } from '../../core/entities/placement.js';
import { compareNames } from '../../core/scene/staging.js';
import type { World } from '../../core/scene/world.js';
import { pointsOfLine } from '../../engine/graph/curves.js';
import { isObject, objectNamed } from '../../engine/graph/graph.js';
import type { Object3D, Vector3 } from '../../engine/types.js';
import { isEntityReference, referenceTo } from '../spatial/index.js';
import { describeTarget, findTarget, type Target, targetOf } from './target.js';

/** One of the engine's curves, such as a `CatmullRomCurve3`. */
export interface Curve {
  getSpacedPoints(divisions: number): Vector3[];
}

export type Stop = Object3D | string | VectorInput;
/** A list of stops, or a curve: one of the engine's, a line of the scene, or an object whose children are the stops. */
export type PathInput = readonly Stop[] | Object3D | string | Curve;

const CURVE_DIVISIONS = 128;

const isCurve = (value: unknown): value is Curve => typeof (Object(value) as Curve).getSpacedPoints === 'function';

/** A point of a line, which goes where the line goes. */
function pointOf(line: Object3D, local: Vector3): Target {
  const point = local.clone();
  const follow = () => {
    line.updateWorldMatrix(true, false);
    point.copy(local).applyMatrix4(line.matrixWorld);
    return true;
  };
  return { object: undefined, point, follow };
}

function stopsAlong(object: Object3D): Target[] {
  const points = pointsOfLine(object);
  if (points) return points.map((point) => pointOf(object, point));
  const children = object.children.filter((child) => !child.isMaterialGeneratedMesh);
  if (!children.length)
    fail(
      'bad-value',
      `motion.path ${show(object.name)} is no line, and has no children. For a curve, tick Line Rendering in its Verge3D settings.`,
    );
  return children.sort(compareNames).map(targetOf);
}

/** Authors write a list of names as text with commas. */
function listOf(world: World, input: PathInput): PathInput {
  const isList = typeof input === 'string' && input.includes(',') && !objectNamed(world.app.scene, input);
  return isList ? input.split(',') : input;
}

/** The stops of a motion, and which one it is going to. Names are looked for in its first frame, when the whole scene is there. */
export class Path {
  next: number;
  #input: PathInput;
  #stops: Target[] | undefined;

  constructor(input: PathInput, next = 0) {
    const isList = Array.isArray(input) && input.length > 0;
    if (!isList && !isCurve(input) && !isObject(input) && typeof input !== 'string' && !isEntityReference(input))
      fail('bad-value', `motion.path must be a list of places, or a curve, not ${show(input)}.`);
    for (const stop of isList ? (input as Stop[]) : [])
      if (typeof stop !== 'string' && !isObject(stop) && !isEntityReference(stop))
        toNumbers('A stop of motion.path', stop, 3);
    this.#input = isCurve(input) ? input.getSpacedPoints(CURVE_DIVISIONS) : input;
    this.next = next;
  }

  /** Throws if a name is not in the scene. */
  stops(world: World, walker: Object3D): Target[] {
    return (this.#stops ??= this.#find(world, walker));
  }

  #find(world: World, walker: Object3D): Target[] {
    const objectOf = (given: unknown) =>
      isObject(given)
        ? given
        : (findTarget(world, given as string, walker) ??
          fail(
            'unknown-object',
            `Its motion.path has ${show(given)}, which is no object in the scene. Correct the name.`,
          ));
    const input = listOf(world, this.#input);
    if (!Array.isArray(input)) return stopsAlong((this.#input = objectOf(input)));
    this.#input = input;
    return input.map((stop: unknown) => {
      const isPoint = typeof stop !== 'string' && !isObject(stop) && !isEntityReference(stop);
      return targetOf(isPoint ? new world.v3d.Vector3().fromArray(toNumbers('A stop', stop, 3)) : objectOf(stop));
    });
  }

  save(): unknown {
    const input = this.#input;
    const describe = (each: unknown) => (isObject(each) ? (referenceTo(each) ?? each.name) : each);
    if (isObject(input) && !input.name)
      return this.#stops?.map(describeTarget) ?? stopsAlong(input).map(describeTarget);
    if (!Array.isArray(input)) return describe(input);
    return (
      this.#stops?.map(describeTarget) ?? input.map((stop) => (isObject(stop) ? describeTarget(targetOf(stop)) : stop))
    );
  }
}
