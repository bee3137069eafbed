import { cleanName } from './data.js';
import { type Fault, show } from './errors.js';

/** Text from a custom property. Its type is not known until it meets a default: 3ds Max exports every value as text. */
export class AuthoredText {
  constructor(readonly text: string) {}
}

export function readFlag(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  const word = typeof value === 'string' ? value.trim().toLowerCase() : value;
  if (word === 1 || word === '1' || word === 'true') return true;
  if (word === 0 || word === '0' || word === 'false') return false;
  return undefined;
}

const DECIMAL = /^[+-]?(\d+([.,]\d*)?|\.\d+)$/;
const SCIENTIFIC = /^[+-]?\d+(\.\d+)?e[+-]?\d+$/i;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}(,\d{3})+$/;

export function readNumber(text: string, key: string, fault: Fault): number | undefined {
  const trimmed = text.trim();
  const number = Number(trimmed.replace(',', '.'));
  if (THOUSANDS.test(trimmed)) {
    fault(
      'bad-value',
      `${key} is ${show(text)}, where a comma may mark thousands or decimals. Write it without a comma.`,
    );
  } else if ((DECIMAL.test(trimmed) || SCIENTIFIC.test(trimmed)) && Number.isFinite(number)) return number;
  else fault('bad-value', `${key} must be a number, not ${show(text)}.`);
  return undefined;
}

/** The value of authored text that has no default to take a type from. */
export function guessValue(text: string, key: string, fault: Fault): unknown {
  const word = text.trim().toLowerCase();
  if (word === 'true' || word === 'false') return word === 'true';
  // More digits than a number can hold make an identifier.
  if (!DECIMAL.test(word) || /^[+-]?\d{16}/.test(word)) return cleanName(text);
  return readNumber(text, key, fault) ?? cleanName(text);
}
