/** Decides whether an app's geometry is compressed: only if the app can decode it, and the saving pays for the decoder. */
import { statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { messageOf } from '../../../runtime/common/errors.js';
import { decoderSize, lengthOf, showSize } from '../figures.js';
import { packedSizeOf, readAsset, serialize } from '../files.js';
import { compressGeometry, isCompressed, type Method } from '../geometry.js';
import { packAll } from '../xz.js';
import type { AppFolder } from './folder.js';
import type { Scene } from './scenes.js';

export interface GeometryChoice {
  method: Method;
  /** The sources of the scenes to compress. */
  sources: Set<string>;
  /** What the decoder adds to the download before, and after. */
  decoder: [number, number];
  notes: string[];
}

export async function chooseGeometry(
  app: AppFolder,
  scenes: Scene[],
  dist: string,
  progress: (text: string) => void,
): Promise<GeometryChoice> {
  const methods = ['Draco', 'Meshopt'] as const;
  const usable = methods.find((each) => app.carries(each)) ?? methods.find((each) => app.canFetch(each));
  const method = usable ?? 'Draco';
  const notes: string[] = [];
  const savings = new Map<string, number>();
  for (const { path, source, files } of scenes.filter(({ writesPacked }) => writesPacked)) {
    const name = relative(app.root, source);
    const { asset } = await readAsset(source);
    if (isCompressed(asset.json) || !asset.json.meshes.length) continue;
    progress(`Trying ${method} on ${name}`);
    try {
      await compressGeometry(asset, method);
      const saving = (await packedSizeOf(files)) - lengthOf(await packAll(serialize(asset, path)));
      if (saving > 0) savings.set(source, saving);
    } catch (error) {
      notes.push(`The geometry of "${name}" is left as it is. ${messageOf(error)}`);
    }
  }

  // A visitor may open only one scene, so one must pay for the decoder alone.
  const best = Math.max(0, ...savings.values());
  // The logic carries a decoder as text, which is a third larger.
  const asText = (decoderSize(dist, method) * 4) / 3;
  const none = { method, sources: new Set<string>(), notes };
  if (app.carries(method)) return { ...none, sources: new Set(savings.keys()), decoder: [asText, asText] };
  const runtime = app.hasRuntime ? 0 : statSync(join(dist, 'verge3d-prefab.js')).size;
  const price = usable ? decoderSize(dist, method) : asText + runtime;
  if (usable && best > price) return { ...none, sources: new Set(savings.keys()), decoder: [0, price] };
  const what = runtime ? 'the decoder and the Prefab runtime' : 'the decoder';
  notes.push(
    best > price
      ? `The geometry is left as it is, because the app cannot decode ${method}. In Puzzles, put "include decoders" in the init tab, tick ${method}, save, and optimize again. That saves ${showSize(best - price)} more, after ${showSize(price)} for ${what}.`
      : `The geometry is left as it is. ${method} would save ${showSize(best)}, and cost ${showSize(price)} for ${what}.`,
  );
  return { ...none, decoder: [0, 0] };
}
