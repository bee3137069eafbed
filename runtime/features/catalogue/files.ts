/** Which file each archetype is in. */
import { fail, show } from '../../common/errors.js';
import type { KeyDefinition, Spec } from '../../core/markers/keys.js';
import type { World } from '../../core/scene/world.js';
import type { Parser } from '../../engine/gltf/parser.js';
import type { Object3D } from '../../engine/types.js';

declare module '../../core/markers/keys.js' {
  interface Spec {
    /** The file of a marker's archetype, relative to the marker's own. */
    file?: string;
  }
}

declare module '../../core/entities/definitions.js' {
  interface ArchetypeOptions {
    /** The glTF file that has its template, relative to the page. It is fetched when the archetype is first needed. */
    file?: string;
  }
}

export const FILE_KEY: KeyDefinition = {
  name: 'prefab',
  claims: (words) => words.join('.').toLowerCase() === 'file',
  read(spec, { key, value }) {
    if (typeof value !== 'string')
      fail('bad-value', `${key} must name a file, not ${show(value)}. Make it a text property.`);
    // Blender writes a path that is relative to its own file with two slashes, and Windows writes backslashes.
    spec.file = value.trim().replaceAll('\\', '/').replace(/^\/\//, '') || undefined;
  },
};

export class ArchetypeFiles {
  #world: World;
  #fromKeys = new Map<string, string>();
  /** The folder of each loaded file, by its scene. */
  #folders = new WeakMap<Object3D, string>();

  constructor(world: World) {
    this.#world = world;
  }

  urlOf(name: string): string | undefined {
    return this.#world.definitions.archetypes.get(name)?.file?.trim() ?? this.#fromKeys.get(name);
  }

  names(): string[] {
    return [...new Set([...this.#world.definitions.archetypes.keys(), ...this.#fromKeys.keys()])].filter((name) =>
      this.urlOf(name),
    );
  }

  noteFolder(parser: Parser): void {
    const { loadScene } = parser;
    parser.loadScene = async (index) => {
      const scene = await loadScene.call(parser, index);
      this.#folders.set(scene, parser.options.path);
      return scene;
    };
  }

  /** Takes in the key of a marker, which came in the same file as `object`. */
  noteKey(object: Object3D, { file, archetype }: Spec): void {
    if (file === undefined || archetype === undefined || this.#fromKeys.has(archetype)) return;
    let root = object;
    while (root.parent && !this.#folders.has(root)) root = root.parent;
    const isAbsolute = /^(\/|[a-z][\w+.-]+:)/i.test(file);
    this.#fromKeys.set(archetype, isAbsolute ? file : (this.#folders.get(root) ?? '') + file);
    this.#world.store.declare(archetype).compose();
  }

  forgetKeys(): void {
    this.#fromKeys.clear();
  }
}
