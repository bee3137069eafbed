import type { Entity } from '../../core/entities/entity.js';
import type { FeatureState, Scan } from '../../core/scene/feature-state.js';
import type { Report } from '../../core/scene/report.js';
import type { World } from '../../core/scene/world.js';
import { noteColorLayers } from '../../engine/gltf/color-layers.js';
import type { Parser } from '../../engine/gltf/parser.js';
import { listenToGraph } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { reportSelectors } from '../instancing/index.js';
import { Spatial } from '../spatial/index.js';
import { AuthoredScatters } from './authored-scatters.js';
import { Keepers } from './keepers.js';
import { ScatterRegistry } from './registry.js';

/** What the scatter feature keeps for one app. */
export class ScatterState implements FeatureState {
  readonly registry: ScatterRegistry;
  readonly keepers: Keepers;
  #authored: AuthoredScatters;
  #stopListening: () => void;

  constructor(world: World) {
    this.registry = new ScatterRegistry(world);
    this.keepers = new Keepers(world, this.registry);
    this.#authored = new AuthoredScatters(world, this.registry);
    this.#stopListening = listenToGraph(this.registry);
    world.get(Spatial).sleepers = this.registry;
    // An app that draws only on demand has no frame steps.
    world.app.addEventListener('beforeRender', () => this.registry.follow());
  }

  beginFrame(): void {
    this.registry.follow();
    this.keepers.update();
  }

  manages(entity: Entity): boolean {
    return this.registry.copyOf(entity) !== undefined;
  }

  restored(entities: Entity[]): void {
    for (const entity of entities) this.keepers.adopt(entity);
  }

  extendParser(parser: Parser): void {
    const { loadMesh, json } = parser;
    // A painted density names a colour attribute as the artist knows it.
    parser.loadMesh = async (index) => {
      const mesh = await loadMesh.call(parser, index);
      noteColorLayers(json.meshes![index]!, mesh);
      return mesh;
    };
  }

  scanned(scan: Scan): void {
    this.#authored.scanned(scan);
  }

  archetypeDefined(): void {
    this.#authored.retry();
    this.settingsChanged();
  }

  settingsChanged(): void {
    for (const scatter of this.registry.all()) scatter.applyLod();
  }

  unloading(part?: Object3D): void {
    this.#authored.forget(part);
    if (part) this.registry.removeFrom(part);
    this.registry.forget(part);
  }

  report(report: Report): void {
    report.pending.push(...[...this.#authored.waiting].map(({ object }) => object.name));
    const meshes = this.registry.all().flatMap((scatter) => scatter.meshes);
    reportSelectors(
      report.instancing,
      meshes.map(({ selector }) => selector),
    );
  }

  dispose(): void {
    this.#stopListening();
  }
}
