import type { GltfJson } from '../../engine/gltf/parser.js';

/** Takes an extension's data out of the JSON, so that an engine version with a broken reader of its own never sees it. */
export function takeExtension<T>(owner: { extensions?: Record<string, unknown> }, ...names: string[]): T | undefined {
  const name = names.find((each) => owner.extensions?.[each]);
  if (name === undefined) return undefined;
  const data = owner.extensions![name];
  Reflect.deleteProperty(owner.extensions!, name);
  return data as T;
}

/** Takes extensions off the file's list, and returns whether any of them is required. */
export function claim(json: GltfJson, ...names: string[]): boolean {
  json.extensionsUsed &&= json.extensionsUsed.filter((name) => !names.includes(name));
  return names.some((name) => json.extensionsRequired?.includes(name));
}

export function need<T>(list: T[] | undefined, index: number, what: string): T {
  const item = list?.[index];
  if (!item) throw new Error(`It refers to ${what} ${index}, which it does not have.`);
  return item;
}

/** Checks a GLB's length, and decodes a .gltf that an editor has saved as UTF-16. */
export function inspectFile(data: ArrayBuffer): ArrayBuffer | string {
  if (data.byteLength < 12) throw new Error(`It is empty or cut off: it has ${data.byteLength} bytes.`);
  const view = new DataView(data);
  const length = view.getUint32(8, true);
  if (view.getUint32(0, true) === 0x46546c67 && length > data.byteLength)
    throw new Error(cutOff('It', data.byteLength, length));
  const mark = view.getUint16(0);
  if (mark === 0xfffe || mark === 0xfeff)
    return new TextDecoder(mark === 0xfffe ? 'utf-16le' : 'utf-16be').decode(data);
  if (view.getUint32(0, true) === 0x46546c67) return data;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(data);
  } catch {
    throw new Error('It is neither a .glb nor text in UTF-8. Save it as UTF-8, or export it again.');
  }
}

export function cutOff(what: string, has: number, needs: number): string {
  return `${what} is cut off: it has ${has} of ${needs} bytes. Copy or export it again.`;
}
