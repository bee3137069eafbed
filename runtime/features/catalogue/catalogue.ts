import { fail, messageOf, PrefabError, show } from '../../common/errors.js';
import type { Archetype, Template } from '../../core/entities/archetype.js';
import type { FeatureState, Scan } from '../../core/scene/feature-state.js';
import type { World } from '../../core/scene/world.js';
import { requestFrame } from '../../engine/app/on-demand.js';
import type { Parser } from '../../engine/gltf/parser.js';
import { addFile, compileMeshes, type ParsedFile, parseFile } from '../../engine/gltf/side-loading.js';
import { conceal } from '../../engine/graph/conceal.js';
import { isWithin, subtree } from '../../engine/graph/graph.js';
import type { Object3D } from '../../engine/types.js';
import { keepTemplates } from './contents.js';
import { ArchetypeFiles } from './files.js';
import { noteImages, shareResources } from './sharing.js';

/** A file that is on its way. */
interface Download {
  done: Promise<void>;
  /** The archetypes that it is fetched for. More may join until it has arrived. */
  names: Set<string>;
  hasArrived: boolean;
  listeners: Set<(percent: number) => void>;
}

/** The share of the progress that is left for the shaders. */
const COMPILING = 10;

/** Fetches and frees the files of one app's archetypes. */
export class Catalogue implements FeatureState {
  readonly files: ArchetypeFiles;
  #world: World;
  /** By URL. */
  #downloads = new Map<string, Download>();
  /** Markers do not ask for these URLs again. Anything else may. */
  #failed = new Set<string>();
  /** The hidden scenes of the loaded files, each with the archetypes that it was fetched for. */
  #roots = new Map<Object3D, Set<string>>();
  /** An earlier file has brought these materials. */
  #compiled = new WeakSet<object>();

  constructor(world: World) {
    this.#world = world;
    this.files = new ArchetypeFiles(world);
  }

  extendParser(parser: Parser): void {
    this.files.noteFolder(parser);
  }

  scanned({ found }: Scan): void {
    for (const [object, spec] of found) this.files.noteKey(object, spec);
  }

  templateRead({ object, partSpecs }: Template): void {
    for (const spec of partSpecs) this.files.noteKey(object, spec);
  }

  archetypeChanged(archetype: Archetype): void {
    const { name } = archetype;
    const url = this.files.urlOf(name);
    archetype.absence =
      url &&
      `${show(name)} is in the file ${show(url)}, which has not been loaded. In a script, await prefab.load first. In Puzzles, use "load archetype", or the spawn puzzle that has a "then".`;
  }

  markerWaiting(name: string): void {
    // A failure has been listed as a problem.
    if (!this.#failed.has(this.files.urlOf(name)!)) this.fetchArchetype(name)?.catch(() => {});
  }

  fetchArchetype(name: string, onProgress?: (percent: number) => void): Promise<void> | undefined {
    const url = this.files.urlOf(name);
    if (!url || this.#world.store.archetypes.get(name)?.available) return undefined;
    const download = this.#downloads.get(url) ?? this.#start(url);
    if (download.hasArrived && !download.names.has(name))
      return download.done.then(() => this.fetchArchetype(name, onProgress));
    download.names.add(name);
    if (onProgress) download.listeners.add(onProgress);
    return download.done;
  }

  pendingWork(): Promise<unknown> | undefined {
    const downloads = [...this.#downloads.values()];
    return downloads.length ? Promise.allSettled(downloads.map(({ done }) => done)) : undefined;
  }

  isInUse(): boolean {
    return this.files.names().length > 0;
  }

  #start(url: string): Download {
    const download: Download = { done: Promise.resolve(), names: new Set(), hasArrived: false, listeners: new Set() };
    this.#downloads.set(url, download);
    download.done = this.#load(url, download).catch((error: unknown) => {
      if (this.#downloads.get(url) === download) this.#failed.add(url);
      this.#end(url, download);
      throw this.#report(url, download, error);
    });
    return download;
  }

  #end(url: string, download: Download): void {
    if (this.#downloads.get(url) === download) this.#downloads.delete(url);
  }

  async #load(url: string, download: Download): Promise<void> {
    const world = this.#world;
    const { v3d, app, staging } = world;
    const tell = (percent: number) =>
      download.listeners.forEach((listener) => listener((percent * (100 - COMPILING)) / 100));
    const file = await parseFile(v3d, app, url, tell);
    const checkScene = () =>
      this.#downloads.get(url) === download ||
      fail('no-scene', 'The scene was replaced or unloaded meanwhile. Ask for it again in the new scene.');
    let templates: Map<string, Object3D>;
    try {
      await noteImages(v3d, file);
      checkScene();
      templates = this.#add(url, download, file);
      await compileMeshes(app, this.#meshesToCompile(file.scene, templates));
      checkScene();
    } catch (error) {
      if (app.scene && isWithin(file.scene, app.scene)) app.unload(file.scene);
      else world.letGo(file.scene);
      throw error;
    }
    this.#end(url, download);
    this.#failed.delete(url);
    world.problems.forget('load-failed', url);
    // The templates of inner markers come first, so that an entity is whole when its listeners see it.
    for (const [name, template] of [...templates].reverse()) {
      staging.spawner.notePool(name, world.specs.unchecked(template) ?? {});
      staging.define(name, template);
    }
    requestFrame(app);
  }

  #add(url: string, download: Download, file: ParsedFile): Map<string, Object3D> {
    const world = this.#world;
    const root = file.scene;
    // The file's other archetypes come along if they have templates in it, so that it is fetched once.
    const inFile = new Set(subtree(root).map((object) => world.specs.unchecked(object)?.prefab));
    for (const name of this.files.names())
      if (inFile.has(name) && this.files.urlOf(name) === url && !world.store.archetypes.get(name)?.available)
        download.names.add(name);
    download.hasArrived = true;

    const templates = keepTemplates(world, file, [...download.names]);
    shareResources(root, [...this.#roots.keys()], (unused) => unused.forEach((each) => world.letGoOf(each)));
    root.name = '';
    for (const [archetype, template] of templates) conceal(template, { archetype, role: 'template' });
    this.#roots.set(root, new Set(download.names));
    addFile(world.v3d, world.app, file);
    return templates;
  }

  #meshesToCompile(root: Object3D, templates: Map<string, Object3D>): Object3D[] {
    const meshes = subtree(root).filter(({ material }) => material && !this.#compiled.has(material));
    for (const { material } of meshes) this.#compiled.add(material!);
    const distinct = [...new Map(meshes.map((mesh) => [mesh.material, mesh])).values()];
    const states = this.#world.states.with('standInFor');
    return distinct.flatMap((mesh) => {
      // A swatch is in no template, and is drawn as the first one is.
      const [name, template] = [...templates].find(([, each]) => isWithin(mesh, each)) ?? [...templates][0]!;
      const standIns = states.flatMap((state) => state.standInFor(mesh, name, template) ?? []);
      return standIns.length ? standIns : mesh;
    });
  }

  #report(url: string, { names }: Download, error: unknown): PrefabError {
    // The loading feature has listed a damaged file.
    if (error instanceof PrefabError && error.cause) return error;
    const cure = error instanceof PrefabError ? '' : ' Check that the file is there, and that its name is spelt so.';
    const cause = messageOf(error).replace(/\.?$/, '.');
    const message = `Cannot load ${show(url)} for the archetype ${[...names].map(show).join(', ')}: ${cause}${cure}`;
    this.#world.problems.add('load-failed', url, message);
    return Object.assign(new PrefabError('load-failed', message), { cause: error });
  }

  /** Returns false if the archetype has not been loaded from a file. */
  unload(name: string): boolean {
    const { app, store } = this.#world;
    const [root, names] = [...this.#roots].find(([, each]) => each.has(name)) ?? [];
    const archetype = store.archetypes.get(name);
    if (!root || !archetype?.template) return false;
    const { object } = archetype.template;
    for (const entity of archetype.pool.liveEntities()) store.release(entity);
    // What a release listener has spawned in their place.
    store.releaseAll(archetype.pool.liveEntities());
    names!.delete(name);
    const isNeeded = [...names!].some((other) => isWithin(store.archetypes.get(other)?.template?.object, object));
    if (isNeeded) names!.add(name);
    else app.unload(names!.size ? object : root);
    requestFrame(app);
    return true;
  }

  unloading(part?: Object3D): void {
    for (const root of this.#roots.keys()) if (!part || isWithin(root, part)) this.#roots.delete(root);
    if (part) return;
    this.#downloads.clear();
    this.#failed.clear();
    this.files.forgetKeys();
  }
}
