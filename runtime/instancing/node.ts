import type { Roster } from '../common/roster.js';
import type { Geometry, Material, Object3D } from '../engine/types.js';
import type { Watch } from '../engine/stand-ins.js';
import type { Batch } from './batch.js';
import type { Cell } from './cell.js';
import type { Lane } from './lane.js';
import type { Rule } from './rules.js';
import type { Use } from './twins.js';

/** Why an object and the meshes below it are considered for instancing. */
export interface Tag {
  key?: string;
  collider?: boolean;
  /** Batched even when alone, so that a pool never switches shaders. */
  pooled?: boolean;
}

const NODE = Symbol('node');
type Tracked = Object3D & { [NODE]?: Node };

/** The record of a tagged object, or of an ancestor of one. */
export class Node {
  /** The tree that tracks it, while the object is in that tree's scene. */
  tree: object | undefined;
  /** Unset for an object that cannot be watched. */
  lane: Lane | undefined;
  parent: Node | undefined;
  /** Whether the engine meets the object in its walks. Otherwise it is dormant, and its matrices are ours to update. */
  open = true;
  batch: Batch | undefined;
  /** How often it has moved, up to a few. */
  moves = 0;
  /** Whether any child has a node. */
  isBranch = false;

  tag: Tag | undefined;
  /** The tree that gave it `tag`. */
  taggedBy: object | undefined;
  /** The children that the engine must walk. */
  walked: Roster<Object3D> | undefined;
  childCount = 0;
  /** What an open node looked like in the last frame. */
  seen: number[] | undefined;

  /** What the engine's walks would inherit from above this object. */
  reached = true;
  shadowed = true;
  groupOrder = 0;

  /** Whether the engine draws this mesh itself. */
  drawsItself = false;
  broken: Rule | undefined;
  geometry: Use<Geometry> | undefined;
  material: Use<Material> | undefined;

  constructor(
    readonly object: Object3D,
    readonly watch: Watch | undefined,
  ) {
    (object as Tracked)[NODE] = this;
  }

  get cell(): Cell | undefined {
    return this.lane?.cells[this.watch!.index];
  }

  get slot(): number {
    return this.lane!.slots[this.watch!.index]!;
  }

  seat(cell: Cell | undefined, slot = 0): void {
    this.lane!.seat(this.watch!.index, cell, slot);
  }
}

export function nodeOf(object: Tracked): Node | undefined {
  return object[NODE];
}
