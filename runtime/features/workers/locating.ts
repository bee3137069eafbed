import type { Feature } from '../../core/api/feature.js';
import type { Settings } from '../../core/scene/settings.js';
import type { World } from '../../core/scene/world.js';
import type { LocateFile } from './decoder-files.js';

type WithDefault = Settings & { locateByDefault?: LocateFile };

/** For an entry point of the runtime: says where the decoders are, unless the user does. */
/* @__NO_SIDE_EFFECTS__ */
export function decodersAt(locateByDefault: LocateFile): Feature {
  const defaultSettings: WithDefault = { locateByDefault };
  return { name: 'default decoders', defaultSettings };
}

/** The function reads the settings each time that it is called. */
export function decoderLocator(world: World): LocateFile {
  return (file) => {
    const { decoderFiles, decoderPath, locateByDefault }: WithDefault = world.settings;
    return decoderFiles?.[file] ?? (decoderPath ? decoderPath.replace(/\/?$/, '/') + file : locateByDefault?.(file));
  };
}
