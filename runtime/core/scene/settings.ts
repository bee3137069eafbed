import { isData } from '../../common/data.js';
import { checkOptions, fail, show } from '../../common/errors.js';
import { checkLod, type Lod } from '../../features/detail/lod.js';
import type { DecoderFile, LocateFile } from '../../features/workers/decoder-files.js';

export interface Settings {
  /** `'tagged'` by default. `'auto'` also finds repeated meshes that have no tag. */
  instancing?: 'tagged' | 'auto' | 'off';
  /** Level of detail for all that is instanced and has no `lod` of its own. False by default; a number is the error allowed, in pixels. */
  lod?: Lod;
  /** Whether a loaded scene's templates and markers are read by themselves. If false, call `scan()`. */
  autoScan?: boolean;
  /** The URL of the folder that holds the decoders. */
  decoderPath?: string;
  /** The URLs of single decoder files. They win over `decoderPath`. */
  decoderFiles?: Partial<Record<DecoderFile, string>>;
}

/** The settings after `changes`, which are checked first. */
export function applySettings(current: Settings, changes: Settings): Settings {
  checkOptions('configure', changes, ['instancing', 'lod', 'autoScan', 'decoderPath', 'decoderFiles']);
  const {
    instancing = current.instancing,
    lod = current.lod ?? false,
    autoScan = current.autoScan,
    decoderPath = current.decoderPath,
    decoderFiles = {},
  } = changes;
  const refuse = (key: keyof Settings, wanted: string) =>
    fail('bad-argument', `configure: ${key} must be ${wanted}, not ${show(changes[key])}.`);
  if (!['tagged', 'auto', 'off'].includes(instancing!)) refuse('instancing', '"tagged", "auto" or "off"');
  if (typeof autoScan !== 'boolean') refuse('autoScan', 'true or false');
  if (decoderPath !== undefined && typeof decoderPath !== 'string') refuse('decoderPath', 'a URL');
  if (!isData(decoderFiles)) refuse('decoderFiles', 'an object of URLs');
  return {
    instancing,
    lod: checkLod('configure: lod', lod),
    autoScan,
    decoderPath,
    decoderFiles: { ...current.decoderFiles, ...decoderFiles },
  };
}

export function locateDecoder(
  { decoderFiles, decoderPath }: Settings,
  file: DecoderFile,
  byDefault: LocateFile,
): string | undefined {
  return decoderFiles?.[file] ?? (decoderPath ? decoderPath.replace(/\/?$/, '/') + file : byDefault(file));
}
