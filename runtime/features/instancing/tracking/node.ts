import type { IntrusiveSet } from '../../../common/intrusive-set.js';
import type { Object3D } from '../../../engine/types.js';
import { STRIDE, type Watch } from '../../../engine/watching/chunk.js';
import { composeUnder, multiplyAffine } from '../../../engine/watching/compose.js';

/** Why an object and the meshes below it are considered for instancing. A batch extension may add fields. */
export interface Tag {
  key?: string;
  collider?: boolean;
  /** Batched even when alone, so that a pool never switches shaders. */
  pooled?: boolean;
  /** Each copy is tested against each view, however light the mesh is. */
  culledAlone?: boolean;
  /** Below one of the engine's `LOD` objects, which shows and hides it for each camera. */
  switched?: boolean;
  /** Objects that are drawn in this one's place at times, such as the artist's coarser levels of it. */
  alternatives?: Object3D[];
  /** It is among the alternatives of another object, so it is never drawn by itself. */
  isAlternative?: boolean;
}

const SCRATCH = [0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
const AT_REST = SCRATCH.slice();
const NODE = Symbol('node');
type Tracked = Object3D & { [NODE]?: TrackedNode };

/** The record of a tagged object, or of an ancestor of one. */
export class TrackedNode {
  /** The tracker that has it, while the object is in that tracker's scene. */
  tracker: object | undefined;
  parent: TrackedNode | undefined;
  /** Whether the engine meets the object in its walks. Otherwise it is dormant, and its matrices are ours to update. */
  open = true;
  /** Whether any child has a node. */
  isBranch = false;

  tag: Tag | undefined;
  /** The tracker that gave it `tag`. */
  taggedBy: object | undefined;
  /** The children that the engine must walk. */
  walked: IntrusiveSet<Object3D> | undefined;
  /** Whether `walked` is out of the children's order, which shows only in constraints. */
  shuffled = false;
  childCount = 0;
  /** For the root of a character, once it has moved: the nodes of its posed meshes, and whether all its children are joints. */
  posed: { meshes: TrackedNode[]; hasOnlyJoints: boolean } | undefined;
  /** The world matrix and flags that an open node had when its descendants were last updated. */
  seen: number[] | undefined;

  /** What the engine's walks would inherit from above this object. */
  reached = true;
  shadowed = true;
  groupOrder = 0;
  /** Whether a script may have frozen it or an ancestor. Then only the engine knows if its matrices change. */
  frozen = false;

  /** Who draws a mesh, as the tracker's listener has decided. Neither does while it is hidden. */
  drawnBy: 'engine' | 'listener' | undefined;

  constructor(
    readonly object: Object3D,
    /** Unset for an object that cannot be watched. */
    readonly watch: Watch | undefined,
  ) {
    (object as Tracked)[NODE] = this;
  }

  /**
   * The world matrix, without making the object's own if that is stale; for a posed joint, that of the rest pose. The
   * array holds until the next call.
   */
  world(): number[] {
    const { watch, object } = this;
    if (watch?.joint)
      return multiplyAffine(AT_REST, nodeOf(watch.poser!.root)!.world(), watch.poser!.restOf(watch.joint));
    if (!watch?.chunk.stale[watch.index]) return object.matrixWorld.elements;
    composeUnder(SCRATCH, object.parent!.matrixWorld.elements, watch.chunk.numbers, watch.index * STRIDE);
    return SCRATCH;
  }
}

export function nodeOf(object: Tracked): TrackedNode | undefined {
  return object[NODE];
}
