import { copyData, type Data } from '../../common/data.js';
import { type Fault, show } from '../../common/errors.js';
import { type ClipSpec, shiftTrack, takeClips } from '../../engine/app/animation.js';
import { clippedParts, retractPlanes } from '../../engine/classes/clipping.js';
import { copiedChildren } from '../../engine/classes/levels.js';
import { clonerOf, copiedSubtree } from '../../engine/graph/clone.js';
import { makePivot } from '../../engine/graph/pivot.js';
import { frameRateOf } from '../../engine/graph/props.js';
import type { Action, Material, Object3D } from '../../engine/types.js';
import { addRanges, playOnePerArmature } from './clips.js';
import { captureParts, collectParts, type EntityParts, type PartState } from './parts.js';
import type { Host } from './trait-holder.js';

/** What the custom properties of a template's part mean for its copies. */
export interface PartNotes {
  userData: Data;
  collider: boolean;
  /** Marker placeholders, which no copy shows. */
  hidden: boolean;
  /** Named ranges of frames. */
  clips: Data | undefined;
}

/** Plays one entity's clips in another way than by the engine's mixer alone. */
export interface Animator {
  /** An action for each of the blueprint's clips. */
  createActions(): Action[];
  /** A life begins. The actions do not play yet. */
  begin(): void;
  /** The life is over, and the parts are about to be reset. */
  end(): void;
}

const TRANSFORM = /^\.(position|quaternion|scale)/;

/** A private, pristine copy of a template, from which entities are cloned. */
export class Blueprint {
  readonly root: Object3D;
  readonly clips: ClipSpec[];
  /** The blueprint's own objects, in the order of a copy's parts. */
  readonly parts: readonly Object3D[];
  /** A feature may set this. It is given the parts of each new copy. */
  createAnimator: ((parts: readonly Object3D[], archetype: string) => Animator) | undefined;
  /** For each part of a copy, the template's object that it comes from. */
  readonly sources: (Object3D | undefined)[];
  #host: Host;
  #states: PartState[];
  #clone: () => Object3D[];
  /** The parts whose materials are animated or clipped, and so are not shared. */
  #withOwnMaterial: number[];

  constructor(host: Host, template: Object3D, notesOf: (source: Object3D) => PartNotes, fault: Fault) {
    const { v3d, app } = host;
    retractPlanes(template, app.scene);
    const sources = copiedSubtree(template);
    for (const source of sources) {
      const { children, name } = source;
      const kept = copiedChildren(source);
      for (const child of kept === children ? [] : children.filter((each) => !kept.includes(each))) {
        const message = `${show(child.name)} is not a level of the LOD ${show(name)}, so copies leave it out. Put it beside the LOD, or inside a level.`;
        fault('bad-template', message);
      }
    }
    this.#host = host;
    this.clips = takeClips(app, sources);
    playOnePerArmature(this.clips, sources);
    const parts = clonerOf(v3d, template)();
    const notes = sources.map(notesOf);
    // The root of an appended file is a scene, which cannot be watched, as a character's must be.
    if (template.type === 'Scene' && parts.some(({ skeleton }) => skeleton))
      parts[0] = new v3d.Group().copy(parts[0]!, false).add(...parts[0]!.children);

    // A template is often hidden so that it is out of the way, alone or with its whole collection.
    const allHidden = parts.every((part) => !part.visible);
    parts.forEach((part, i) => {
      const { userData, collider, hidden } = notes[i]!;
      part.userData = userData;
      const isRoot = i === 0 || (part.isMaterialGeneratedMesh && part.parent === parts[0]);
      if (isRoot || (allHidden && !collider)) part.visible = true;
      if (hidden) {
        part.visible = false;
        part.layers.mask = 0;
      }
      if (part.skeleton?.bones.some((bone) => !parts.includes(bone))) {
        fault(
          'bad-template',
          `The armature of ${show(part.name)} is outside the template, so copies cannot move. Tag the armature instead.`,
        );
      }
    });

    let root = parts[0]!;
    let frame: Object3D | null = template;
    if (this.clips.some((clip) => clip.tracks.some(({ part, property }) => part === 0 && TRANSFORM.test(property)))) {
      // The animation would pull every copy to the template's place, so it plays inside a pivot.
      const offset = root.position.toArray().map((value) => -value);
      for (const entry of this.clips.flatMap((clip) => clip.tracks)) {
        if (entry.part++ === 0 && entry.property === '.position') entry.track = shiftTrack(entry.track, offset);
      }
      root.position.set(0, 0, 0);
      root = new v3d.Group().add(root);
      root.userData = copyData(parts[0]!.userData);
      root.groupNames = parts[0]!.groupNames.splice(0);
      parts.unshift(root);
      frame = template.parent;
    }
    frame?.updateWorldMatrix(true, false);
    // At the top of a scene the local values are exact, and keep the axis that a mirror is on.
    if (frame && (frame !== template || template.parent?.parent))
      frame.matrixWorld.decompose(root.position, root.quaternion, root.scale);
    root.position.set(0, 0, 0);
    root.matrixAutoUpdate = true;

    this.root = root;
    addRanges(this.clips, Object.assign({}, ...notes.map(({ clips }) => clips)) as Data, frameRateOf(template), fault);
    this.sources = parts.length > sources.length ? [undefined, ...sources] : sources;
    this.parts = parts;
    this.#states = captureParts(parts);
    this.#clone = clonerOf(v3d, root);
    const clipped = clippedParts(parts).map((part) => parts.indexOf(part));
    const tracks = this.clips
      .flatMap((clip) => clip.tracks)
      .filter(({ property }) => property.startsWith('.material.'));
    this.#withOwnMaterial = [...new Set([...tracks.map(({ part }) => part), ...clipped])];
  }

  /** From now on, copies are made from a first copy. That pays if the parts have become slow to read, and a copy is not. */
  copyFromCopy(): void {
    this.#clone = clonerOf(this.#host.v3d, this.#clone()[0]!);
  }

  build(): EntityParts {
    const parts = this.#clone();
    const ownMaterials = this.#withOwnMaterial.map((i): [Material, Material] => {
      const source = parts[i]!.material as Material;
      return [(parts[i]!.material = source.clone()), source];
    });
    if (!this.sources[0]) makePivot(parts[0]!, parts[1]!);
    const alike = !ownMaterials.length && this.#states.every((state) => !state.constraints.length);
    const body = collectParts(this.#host.v3d, parts, alike ? this.#states : undefined);
    if (ownMaterials.length) body.ownMaterials = ownMaterials;
    return body;
  }
}
