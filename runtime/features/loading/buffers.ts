import { messageOf, show } from '../../common/errors.js';
import { downloadBuffer } from '../../engine/gltf/download.js';
import type { Parser } from '../../engine/gltf/parser.js';
import type { Engine } from '../../engine/types.js';
import { cutOff, need } from './json.js';

/** A range of a buffer, checked. */
export async function readRange(
  parser: Parser,
  what: string,
  range: { buffer: number; byteOffset?: number; byteLength: number },
): Promise<ArrayBuffer> {
  const { buffer, byteOffset = 0, byteLength } = range;
  const data = await parser.getDependency('buffer', buffer);
  if (!(byteOffset + byteLength <= data.byteLength)) {
    throw new Error(
      `${what} ends at byte ${byteOffset + byteLength}, but buffer ${buffer} has ${data.byteLength}. Export the file again.`,
    );
  }
  return data.slice(byteOffset, byteOffset + byteLength);
}

/** The engine hangs on a missing buffer, and draws whatever a short one holds. */
export function checkBuffers(v3d: Engine, parser: Parser, fail: (error: unknown) => void): void {
  const { json } = parser;
  const embedded = parser.loadBuffer.bind(parser);

  const load = async (index: number) => {
    const { uri, byteLength } = need(json.buffers, index, 'buffer');
    const what = uri === undefined || uri.startsWith('data:') ? `Buffer ${index}` : `The buffer ${show(uri)}`;
    let data, url;
    try {
      if (uri !== undefined) ({ data, url } = await downloadBuffer(v3d, parser, uri));
      else if (index === 0) data = await embedded(0);
    } catch (error) {
      if (uri !== undefined)
        throw new Error(`${what} could not be loaded (${messageOf(error)}). Put it beside the file.`, { cause: error });
    }
    if (!data) throw new Error(`${what} has no data. Export the file again.`);
    if (data.byteLength >= byteLength) return data;
    if (url) v3d.Cache.remove(url);
    throw new Error(cutOff(what, data.byteLength, byteLength));
  };

  // The engine swallows the errors of buffers that hold images.
  const reported = <T>(loading: Promise<T>) => {
    loading.catch(fail);
    return loading;
  };
  parser.loadBuffer = (index) => reported(load(index));
  parser.loadBufferView = async (index) =>
    reported(readRange(parser, `Buffer view ${index}`, need(json.bufferViews, index, 'buffer view')));
}
