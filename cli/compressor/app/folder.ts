/** What the files of a finished app tell about it. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Decoder, filesOf } from '../figures.js';

/** The App Manager's backups, and what is no part of a published app. */
const NOT_THE_APP = /^(v3d_app_data|node_modules|\.git)$/;
const TEXT = /\.([cm]?js|html?|css|json|xml|csv|txt)$/i;
/** Verge3D's own libraries name nothing of an app. */
const LIBRARY = /^(v3d(\.\w+)?|opentype|ammo\.wasm|basis_transcoder)\.js$/;

function filesIn(folder: string): string[] {
  return readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const path = join(folder, name);
      const stats = NOT_THE_APP.test(name) ? undefined : statSync(path, { throwIfNoEntry: false });
      return stats?.isDirectory() ? filesIn(path) : stats?.isFile() ? path : [];
    });
}

export class AppFolder {
  readonly files: string[];
  #texts: string[];
  /** The files that Puzzles has generated, and the pages that load the engine. */
  #logics: string[];
  #pages: string[];

  constructor(readonly root: string) {
    this.files = filesIn(root);
    const texts = this.files
      .filter((path) => TEXT.test(path) && !LIBRARY.test(basename(path)))
      .map((path) => ({ path, text: readFileSync(path, 'utf8') }));
    const having = (name: RegExp, content: RegExp) =>
      texts.filter(({ path, text }) => name.test(path) && content.test(text)).map(({ text }) => text);
    this.#texts = texts.map(({ text }) => text);
    this.#logics = having(/\.js$/i, /\bPL\.init\s*=/);
    this.#pages = having(/\.html?$/i, /\bv3d\.js/);
  }

  mentions(name: string): boolean {
    const escaped = JSON.stringify(name).slice(1, -1).replaceAll("'", "\\'");
    return this.#texts.some((text) => text.includes(name) || text.includes(escaped));
  }

  /** Whether a scatter may name this texture as its density. */
  paintsDensityWith(name: string): boolean {
    return this.#texts.some((text) => /density["']?\s*:/i.test(text) && /scatter/.test(text) && text.includes(name));
  }

  get hasBackground(): boolean {
    return !this.#logics.length || !this.#logics.every((text) => /\.useBkgTransp\s*=\s*true/.test(text));
  }

  /** Whether the app has Puzzles logic, and none of it asks for `.xz` files. */
  get hasPlainLogic(): boolean {
    return this.#logics.length > 0 && !this.#logics.some((text) => /\.useCompAssets\s*=\s*true/.test(text));
  }

  get hasRuntime(): boolean {
    return this.mentions('verge3d-prefab');
  }

  /** Whether every logic file carries the decoder, so that visitors fetch it in any case. */
  carries(decoder: Decoder): boolean {
    const isCarried = (text: string) => filesOf(decoder).every((file) => text.includes(`"${file}":"data:`));
    return this.#logics.length > 0 && this.#logics.every(isCarried);
  }

  /** Whether every page has the runtime, and the decoder is there for it to fetch. A bundler adds a hash to its name. */
  canFetch(decoder: Decoder): boolean {
    const names = this.files.map((path) => basename(path).replace(/-[\w-]{8}\./, '.'));
    const hasFiles = filesOf(decoder).every((file) => names.includes(file));
    return hasFiles && this.hasRuntime && this.#pages.every((text) => text.includes('verge3d-prefab'));
  }

  /** The paths of the app's copies of the engine. */
  get engines(): string[] {
    return this.files.filter((path) => /^v3d(\.module)?\.js$/.test(basename(path)));
  }
}
