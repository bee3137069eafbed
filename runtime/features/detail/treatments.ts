/** How a batch gets its levels: from the simplifier, or from the artist. */
import { artistObject } from '../../engine/graph/graph.js';
import { shadingOf } from '../../engine/shaders/instance-shader.js';
import { materialHash } from '../../engine/shaders/materials.js';
import type { Engine, Mesh, Object3D } from '../../engine/types.js';
import { contentIdOf, fullDetail, type LevelTarget, type Treatment, trianglesOf } from '../instancing/index.js';
import { buildAuthored, type Layout, layOut } from './authored.js';
import { lookOf, type Subject } from './job.js';
import { neighboursOf, type Simplifier, WORTH_SIMPLIFYING } from './simplifier.js';

export function simplifiedLevels(simplifier: Simplifier, mesh: Mesh, allowance: number): Treatment {
  return {
    key: allowance,
    isWorthAlone: trianglesOf(mesh.geometry) >= WORTH_SIMPLIFYING,
    provideLevels({ geometry, material, deformation }, target) {
      const subject = { geometry, neighbours: neighboursOf(mesh), ...lookOf(material), poses: deformation?.poses };
      return followLevels(simplifier, { ...subject, name: artistObject(mesh).name }, target, allowance);
    },
  };
}

/** Gives `target` the simplifier's levels of a geometry, now and again when they are ready. Returns what frees them. */
export function followLevels(
  simplifier: Simplifier,
  subject: Subject & { name: string },
  target: LevelTarget,
  allowance: number,
): () => void {
  return simplifier.follow(subject, ({ levels, reason }) =>
    target.setLevels(levels, allowance, reason === undefined ? undefined : { object: subject.name, reason }),
  );
}

/** A text that is equal for meshes whose later levels are alike. */
function describe(layout: Layout, own: Mesh): string {
  const describePart = ({ mesh: { geometry, material }, matrix }: Layout[number][number]) => {
    const hash = materialHash(material);
    return [
      contentIdOf(geometry),
      hash === material ? material.id : hash,
      matrix.elements.map((value) => Math.round(value * 1e3)),
    ];
  };
  return JSON.stringify([layout[0]![0]!.mesh === own, layout.map((level) => level.map(describePart))]);
}

export function authoredLevels(v3d: Engine, mesh: Mesh, objects: Object3D[], allowance: number): Treatment {
  const layout = layOut(v3d, objects, mesh);
  return {
    key: `${allowance},${describe(layout, mesh)}`,
    isWorthAlone: true,
    readsObjectInfo: layout.flat().some((part) => shadingOf(v3d, part.mesh.material) === 'object-info'),
    provideLevels({ geometry, upload, tinted }, target) {
      const levels = buildAuthored(v3d, layout, mesh, fullDetail(geometry).levels[0]!, tinted);
      const parts = levels.levels.slice(1).flatMap((level) => level.parts);
      parts.forEach(upload);
      target.setLevels(levels, allowance);
      return () => {
        for (const part of parts) {
          part.geometry.dispose();
          part.material!.dispose();
        }
      };
    },
  };
}
