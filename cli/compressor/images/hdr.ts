/** Radiance files. Each pixel is three mantissas and a shared exponent, and each channel of a row is run-length encoded. */
import type { Pixels } from './pixels.js';

const SIZE_LINE = /\n-Y (\d+) \+X (\d+)\n/;
const LONGEST_RUN = 127;

export function readHdrHeader(
  bytes: Uint8Array,
): { width: number; height: number; head: string; start: number } | undefined {
  const text = Buffer.from(bytes.subarray(0, 4096)).toString('latin1');
  const match = text.startsWith('#?') ? SIZE_LINE.exec(text) : null;
  if (!match) return undefined;
  const head = text.slice(0, match.index);
  return { width: Number(match[2]), height: Number(match[1]), head, start: match.index + match[0].length };
}

function decode(bytes: Uint8Array): Pixels {
  const { width, height, start } = readHdrHeader(bytes)!;
  const data = new Uint8Array(4 * width * height);
  const isEncoded = bytes[start] === 2 && bytes[start + 1] === 2 && bytes[start + 2]! < 128;
  let at = isEncoded ? start : start + data.length;
  if (!isEncoded) data.set(bytes.subarray(start, at));
  for (let y = 0; isEncoded && y < height; y++) {
    at += 4;
    for (let i = 0; i < 4 * width;) {
      const code = bytes[at++];
      if (!code) throw new Error('it is damaged');
      const isRun = code > 128;
      for (const end = i + (isRun ? code - 128 : code); i < end; i++)
        data[4 * (y * width + (i % width)) + Math.floor(i / width)] = bytes[isRun ? at : at++]!;
      if (isRun) at++;
    }
  }
  if (at > bytes.length) throw new Error('it is cut off');
  return { data, width, height };
}

function encodeRow(values: number[], out: number[]): void {
  const runAt = (from: number) => {
    let length = 1;
    while (length < LONGEST_RUN && values[from + length] === values[from]) length++;
    return length;
  };
  for (let from = 0; from < values.length;) {
    let to = from;
    while (to < values.length && to - from < LONGEST_RUN && runAt(to) < 4) to++;
    if (to > from) out.push(to - from, ...values.slice(from, to));
    else {
      to += runAt(from);
      out.push(128 + to - from, values[from]!);
    }
    from = to;
  }
}

/** Each pixel is the mean of the `factor` by `factor` that it covers, so that a small sun keeps its light. */
export function shrinkHdr(bytes: Uint8Array, factor: number): Uint8Array {
  const source = decode(bytes);
  const width = Math.floor(source.width / factor);
  const height = Math.floor(source.height / factor);
  const rows = [Buffer.from(`${readHdrHeader(bytes)!.head}\n-Y ${height} +X ${width}\n`, 'latin1')];
  for (let y = 0; y < height; y++) {
    const channels: number[][] = [[], [], [], []];
    for (let x = 0; x < width; x++) {
      const mean = [0, 0, 0];
      for (let i = 0; i < factor * factor; i++) {
        const at = 4 * ((y * factor + Math.floor(i / factor)) * source.width + x * factor + (i % factor));
        const unit = 2 ** (source.data[at + 3]! - 136) / (factor * factor);
        for (let channel = 0; channel < 3; channel++) mean[channel]! += source.data[at + channel]! * unit;
      }
      const exponent = Math.max(-128, Math.floor(Math.log2(Math.max(...mean))) + 1);
      mean.forEach((value, channel) => channels[channel]!.push(Math.min(255, Math.round(value * 2 ** (8 - exponent)))));
      channels[3]!.push(exponent + 128);
    }
    const row = [2, 2, width >> 8, width & 255];
    for (const values of channels) encodeRow(values, row);
    rows.push(Buffer.from(row));
  }
  return Buffer.concat(rows);
}
