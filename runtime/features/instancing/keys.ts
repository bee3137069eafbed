import { cleanName } from '../../common/data.js';
import type { KeyDefinition } from '../../core/markers/keys.js';
import { readName } from '../../core/markers/spec.js';

declare module '../../core/markers/keys.js' {
  interface Spec {
    instKey?: string;
  }
}

const NAME_TAG = /\[\s*inst\s*=([^\]]*)\]/i;

export const INST_KEY: KeyDefinition = {
  name: 'instKey',
  catchesTypos: true,
  isKeptOnCopies: true,
  findInName: (name) => (name.includes('[') ? cleanName(NAME_TAG.exec(name)?.[1] ?? '') : undefined),
  read(spec, { key, value }) {
    spec.instKey = readName(key, value);
  },
};
