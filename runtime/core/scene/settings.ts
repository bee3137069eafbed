import { type Data, isData } from '../../common/data.js';
import { checkOptions, mustBe, type OptionChecks } from '../../common/options.js';

/** What `configure` takes. A feature adds its own settings here. */
export interface Settings {
  /** Whether a loaded scene's templates and markers are read by themselves. If false, call `scan()`. */
  autoScan?: boolean;
}

export const CORE_SETTINGS: OptionChecks = { autoScan: mustBe('true or false', (value) => typeof value === 'boolean') };

/** The settings after `changes`, which are checked first. A setting that is a plain object is merged with its old value. */
export function changeSettings(current: Settings, changes: Settings, checks: OptionChecks): Settings {
  checkOptions('configure', changes, checks);
  const settings: Data = { ...current };
  for (const [key, value] of Object.entries(changes)) {
    if (isData(value)) settings[key] = { ...(settings[key] as Data | undefined), ...value };
    else if (value !== undefined) settings[key] = value;
  }
  return settings;
}
