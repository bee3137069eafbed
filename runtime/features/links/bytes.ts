/** Version 1 of a packed save, from the outside: "p1-", and then Base64 for URLs of a checksum and of deflated bytes. */
import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { fail } from '../../common/errors.js';

const VERSION = 1;
const MOST_CHARACTERS = 32_000;
const MOST_BYTES = 256_000;

/** Text that deflate may refer to as if it came first. It is part of the format, and must never change. */
const DICTIONARY =
  '"prefabRows":{"archetype":"","options":{"from":[,"to":,"along":,"count":,"spacing":},"copies":[0,1,2,3,"scatters":{"network":{"syncTraits":"tint":{"value":"#' +
  '{"parts":{"visible":false,"material":"clips":[{"owner":{"marker":"Spawn.{"parent":{"object":"{"parent":{"part":"Socket"Slot.' +
  '{"placeable":{"params":{"surfaces":null,"mount":"floor","grid":0,"turnStep":90,"allowOverlap":false,"movable":true,"check":null},' +
  '"state":{"surfaces":["Floor"],"mount":"socket","wall","grid":0.5,"turnStep":90,"allowOverlap":false,"movable":true}}}{"value":true}},{},"color":"finish":"price":';

export function damaged(): never {
  fail('bad-save', 'The link is cut off or damaged. Copy all of it again.');
}

function checksum(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => (31 * sum + byte) % 65521, bytes.length);
}

/** Whole numbers from 0 up, in seven bits to a byte. */
function writeNumbers(numbers: number[]): number[] {
  return numbers.flatMap((number) => {
    const bytes = [];
    for (; number > 127; number = Math.floor(number / 128)) bytes.push(128 + (number % 128));
    return [...bytes, number];
  });
}

function readNumbers(bytes: Uint8Array): number[] {
  const numbers = [];
  let [number, scale] = [0, 1];
  for (const byte of bytes) {
    number += (byte % 128) * scale;
    scale *= 128;
    if (byte > 127) continue;
    numbers.push(number);
    [number, scale] = [0, 1];
  }
  return numbers;
}

/** The bytes are the JSON, a zero, and the numbers. */
export function toText(json: unknown, numbers: number[]): string {
  const bytes = Uint8Array.from([...strToU8(JSON.stringify(json)), 0, ...writeNumbers(numbers)]);
  const deflated = deflateSync(bytes, { level: 9, dictionary: strToU8(DICTIONARY) });
  const sum = checksum(deflated);
  const binary = Array.from([sum >> 8, sum & 255, ...deflated], (byte) => String.fromCharCode(byte)).join('');
  const text = `p${VERSION}-${btoa(binary).replace(/=+$/, '').replaceAll('+', '-').replaceAll('/', '_')}`;
  if (bytes.length > MOST_BYTES || text.length > MOST_CHARACTERS)
    fail('limit', 'This design is too large for a link. Store its save instead.');
  return text;
}

export function fromText(text: string): { json: unknown; numbers: number[] } {
  const [, version, base64 = ''] = /^p(\d+)-(.*)$/.exec(text) ?? [];
  if (Number(version) !== VERSION)
    fail('bad-save', `The link has version ${version}, and this release reads ${VERSION}. Update verge3d-prefab.`);
  if (text.length > MOST_CHARACTERS) fail('limit', `The link has more than ${MOST_CHARACTERS} characters.`);
  let bytes: Uint8Array;
  try {
    const all = Uint8Array.from(atob(base64.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));
    if (all[0]! * 256 + all[1]! !== checksum(all.subarray(2))) damaged();
    bytes = inflateWithin(all.subarray(2), MOST_BYTES + 1);
  } catch {
    damaged();
  }
  if (bytes.length > MOST_BYTES) fail('limit', `The link unpacks to more than ${MOST_BYTES} bytes.`);
  try {
    const end = bytes.indexOf(0);
    return { json: JSON.parse(strFromU8(bytes.subarray(0, end))), numbers: readNumbers(bytes.subarray(end + 1)) };
  } catch {
    damaged();
  }
}

/** What does not fit into the buffer is dropped. */
function inflateWithin(deflated: Uint8Array, most: number): Uint8Array {
  return inflateSync(deflated, { dictionary: strToU8(DICTIONARY), out: new Uint8Array(most) });
}
