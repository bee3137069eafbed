import { type Data, isData } from '../../common/data.js';
import type { Fault } from '../../common/errors.js';
import { mergeValue } from '../../common/merge.js';
import { AuthoredText } from '../../common/text.js';

/** An authored motion is in the axes of the artist's program. Where Z is up in that, this turns it to the engine's. */
export function motionToYUp(traits: Data | undefined, fault: Fault): void {
  const motion = traits?.motion;
  if (!isData(motion)) return;
  for (const key of ['velocity', 'target']) {
    const value = motion[key];
    const isName = key === 'target' && value instanceof AuthoredText && !value.text.trim().startsWith('[');
    if (value === undefined || isName) continue;
    const [x, y = 0, z] = mergeValue([0, 0, 0], value, `motion.${key}`, fault) as number[];
    motion[key] = [x, z, 0 - y];
  }
}
