/** The scene files of an app. Each may be there plain, as its `.xz` twin, or as both. */
import { existsSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { messageOf } from '../../../runtime/common/errors.js';
import type { Asset } from '../asset.js';
import { jsonBytes, readAsset, serialize } from '../files.js';
import { packAll } from '../xz.js';
import type { AppFolder } from './folder.js';

export interface Scene {
  /** The path of the plain file, and the path to read. */
  path: string;
  source: string;
  /** The scene file and its buffers, as they are read. */
  files: string[];
  /** Which forms are written from this source. Where the twin is another export than the plain file, each keeps its own. */
  writesPlain: boolean;
  writesPacked: boolean;
}

function isSameExport(a: Asset, b: Asset): boolean {
  return jsonBytes(a.json).equals(jsonBytes(b.json)) && a.views.every((view, i) => !Buffer.compare(view, b.views[i]!));
}

/** A file that cannot be read gets a note, and is copied as it is. */
export async function findScenes({ root, files }: AppFolder, notes: string[]): Promise<Scene[]> {
  const paths = new Set(
    files.filter((path) => /\.gl(tf|b)(\.xz)?$/i.test(path)).map((path) => path.replace(/\.xz$/i, '')),
  );
  const read = async (source: string) => {
    try {
      return existsSync(source) ? { source, ...(await readAsset(source)) } : undefined;
    } catch (error) {
      notes.push(`"${relative(root, source)}" is copied as it is. ${messageOf(error)}`);
      return undefined;
    }
  };
  const scenes: Scene[] = [];
  for (const path of paths) {
    const plain = await read(path);
    const packed = await read(`${path}.xz`);
    const isOne = plain && (packed ? isSameExport(plain.asset, packed.asset) : !existsSync(`${path}.xz`));
    if (plain && packed && !isOne)
      notes.push(`"${relative(root, path)}" and its .xz twin are different exports. Each is optimized by itself.`);
    for (const each of isOne ? [plain] : [plain, packed]) {
      if (!each) continue;
      const writesPlain = each === plain;
      scenes.push({
        path,
        source: each.source,
        files: [...each.files.keys()],
        writesPlain,
        writesPacked: isOne || !writesPlain,
      });
    }
  }
  return scenes;
}

/** A buffer keeps its name, unless another scene has that file too. */
function bufferPathOf(scene: Scene, all: Scene[]): string {
  const usual = scene.path.replace(/gltf$/i, 'bin');
  const has = ({ files }: Scene) => files.includes(usual) || files.includes(`${usual}.xz`);
  const isFree = has(scene) ? !all.some((other) => other.path !== scene.path && has(other)) : !existsSync(usual);
  return isFree ? usual : `${scene.path}.bin`;
}

/** The files to write for an edited scene, and what they weigh as `.xz`. Buffers that have not changed keep their files. */
export async function writeScene(scene: Scene, asset: Asset, all: Scene[]) {
  // The engine cannot load a twin whose buffers are inside its JSON.
  const hasInlineBuffer = asset.json.buffers?.some(({ uri }) => uri?.startsWith('data:'));
  const keepsBuffers = /gltf$/i.test(scene.path) && !asset.hasNewViews && !hasInlineBuffer;
  const plain = keepsBuffers
    ? new Map([[scene.path, jsonBytes(asset.json)]])
    : serialize(asset, scene.path, bufferPathOf(scene, all));
  const kept = keepsBuffers ? scene.files.slice(1).map((path) => path.replace(/\.xz$/i, '')) : [];
  const lacksTwin = (path: string) => !existsSync(`${path}.xz`);
  const unpacked = kept.filter(lacksTwin).map((path): [string, Uint8Array] => [path, readFileSync(path)]);
  const packed = scene.writesPacked ? await packAll([...plain, ...unpacked]) : new Map<string, Uint8Array>();
  return {
    plain: scene.writesPlain ? plain : new Map<string, Uint8Array>(),
    packed,
    keptTwins: kept.filter((path) => !lacksTwin(path)),
  };
}
