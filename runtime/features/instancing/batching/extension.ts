/** The one seam through which other features change how the members of batches are drawn and deformed. */
import type { ArchetypeDefinition } from '../../../core/entities/definitions.js';
import type { Spec } from '../../../core/markers/keys.js';
import type { Mesh, Object3D } from '../../../engine/types.js';
import type { LevelTarget } from '../culling/levels.js';
import type { Tag, TrackedNode } from '../tracking/node.js';
import type { AnyBatch } from './any-batch.js';
import type { Rule } from './rules.js';
import type { CellStyle, Deformation } from './style.js';

/** What an extension does for one mesh. */
export interface Treatment {
  /** Meshes whose treatments have different keys never share a batch. */
  key: string | number;
  /** Whether it pays even in a batch of one. */
  isWorthAlone: boolean;
  /** Whether it draws with a material that reads Object Info, although the mesh's own may not. */
  readsObjectInfo?: boolean;
  /** A later treatment's takes the place of an earlier one's, on which it may build. */
  deformation?: Deformation;
  drawsShapeKeys?: boolean;
  /** Makes a batch whose members may have unlike geometries. It is used only for a mesh that has no other treatment. */
  createMerged?(id: string, style: CellStyle, member: TrackedNode): AnyBatch;
  /** Gives a new batch its levels of detail, now or later. Returns what frees them. */
  provideLevels?(style: CellStyle, target: LevelTarget): () => void;
}

/** What an extension may do to the tracker while a scene is scanned. */
export interface TagKeeper {
  tagOf(object: Object3D): Tag | undefined;
  track(object: Object3D, tag: Tag): void;
}

export interface BatchExtension {
  /** Whether it is asked after the others, whatever the order of the features. */
  readonly isLast?: boolean;
  /** Whether authoring keys or options of `register` ask for instancing, without naming it. The first source wins. */
  asksForInstancing?(sources: readonly (Spec | ArchetypeDefinition)[]): boolean;
  /** Adds to the tag that an object has by itself. */
  ownTag?(object: Object3D, spec: Spec | undefined, tag: Tag | undefined): Tag | undefined;
  /** Adds to an object's tag, after it has been merged with the one `above` it. */
  inheritTag?(object: Object3D, tag: Tag | undefined, above: Tag | undefined): Tag | undefined;
  /** Whether the tags of an object's siblings change when it comes or goes. */
  affectsSiblings?(object: Object3D): boolean;
  /** A scan has met an object, and is about to track it if it has a key. */
  scanned?(object: Object3D, tag: Tag | undefined, tracker: TagKeeper): void;
  /** Whether the 'auto' mode should take an object that has no copies. */
  gainsAlone(object: Object3D, tag: Tag): boolean;
  /** What it does for a mesh, or the reason why no batch can draw the mesh, or nothing. */
  treat(mesh: Mesh, tag: Tag, earlier: readonly Treatment[]): Treatment | Rule | undefined;
  /** The batches are about to be brought up to date. */
  beforeUpdate?(): void;
  /** The batches are up to date, and a frame is about to be drawn. */
  beforeDraw?(): void;
  /** Unused batches have been freed. These are the deformations of the others. */
  swept?(inUse: Deformation[]): void;
  /** Every mesh of the scene has gone back to the engine. */
  cleared?(scene: Object3D): void;
}
