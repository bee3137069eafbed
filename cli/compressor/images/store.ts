/** Converts each distinct image once, however many scenes and names it has, and finds a free name for its file. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Converted, convertImage, type Wanted } from './convert.js';

export interface Stored extends Converted {
  /** Where the first image of these bytes is now, once one of them has been given a file. */
  path?: string;
}

export class ImageStore {
  /** The files to write. */
  readonly files = new Map<string, Uint8Array>();
  #converted = new Map<string, Promise<Stored>>();
  /** In lower case, as Windows and macOS take such names for one. */
  #taken = new Set<string>();

  convert(bytes: Uint8Array, wanted: Wanted): Promise<Stored> {
    const key = createHash('sha256').update(bytes).update(JSON.stringify(wanted)).digest('hex');
    if (!this.#converted.has(key)) this.#converted.set(key, convertImage(bytes, wanted));
    return this.#converted.get(key)!;
  }

  /** The path of an image's file. A new one is put into `folder`, and replaces no other. */
  place(stored: Stored, original: string, folder: string): string {
    if (!stored.result) return (stored.path ??= original);
    const { bytes, extension } = stored.result;
    const stem = basename(original).replace(/\.\w+(\.xz)?$/i, '');
    for (let number = 1; !stored.path; number++) {
      const path = join(folder, `${stem}${number > 1 ? `.${number}` : ''}.${extension}`);
      const isFree = !this.#taken.has(path.toLowerCase()) && (!existsSync(path) || readFileSync(path).equals(bytes));
      if (!isFree) continue;
      this.#taken.add(path.toLowerCase());
      this.files.set(path, bytes);
      stored.path = path;
    }
    return stored.path;
  }
}
