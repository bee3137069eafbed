/** What a visitor fetches and the GPU holds, before and after. Scene files count as `.xz`, which Verge3D makes for nothing. */
import { statSync } from 'node:fs';
import { join } from 'node:path';

const DECODER_FILES = {
  Draco: ['draco.js', 'draco.wasm'],
  Meshopt: ['meshopt.js'],
  KTX2: ['basis_transcoder.js', 'basis_transcoder.wasm'],
};
export type Decoder = keyof typeof DECODER_FILES;

export const filesOf = (decoder: Decoder) => DECODER_FILES[decoder];
export const total = (sizes: Iterable<number>) => [...sizes].reduce((sum, size) => sum + size, 0);
export const lengthOf = (files: Map<string, Uint8Array>) => total([...files.values()].map(({ length }) => length));
export const showSize = (bytes: number) =>
  bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(2)} MB`;

/** `dist` is the package's folder of that name. */
export function decoderSize(dist: string, decoder: Decoder): number {
  return total(filesOf(decoder).map((file) => statSync(join(dist, 'decoders', file)).size));
}

type Pair = [before: number, after: number];

export class Tally {
  readonly scenes: Pair = [0, 0];
  readonly decoders: Pair = [0, 0];
  #memory: Pair = [0, 0];
  /** Sizes by path, as scenes may share a file. */
  #images = [new Map<string, number>(), new Map<string, number>()] as const;

  addImage(oldPath: string, oldSize: number, newPath: string, newSize: number): void {
    this.#images[0].set(oldPath, oldSize);
    this.#images[1].set(newPath, newSize);
  }

  addMemory(before: number, after: number): void {
    this.#memory[0] += before;
    this.#memory[1] += after;
  }

  get download(): Pair {
    const sum = (side: 0 | 1) => this.scenes[side] + total(this.#images[side].values()) + this.decoders[side];
    return [sum(0), sum(1)];
  }

  table(): string[] {
    const row = (name: string, [before, after]: Pair) => {
      const share = before ? `${Math.round((100 * after) / before)}%` : '';
      return name.padEnd(24) + showSize(before).padStart(11) + showSize(after).padStart(11) + share.padStart(7);
    };
    return [
      `${'Before'.padStart(35)}${'After'.padStart(11)}`,
      row('Scene files, as .xz', this.scenes),
      row('Image and HDR files', [total(this.#images[0].values()), total(this.#images[1].values())]),
      row('Decoders', this.decoders),
      row('Download', this.download),
      ...(this.#memory[0] ? [row('Images on the GPU', this.#memory)] : []),
    ].map((line) => line.trimEnd());
  }
}
