import { isData } from '../../common/data.js';
import type { Fault } from '../../common/errors.js';
import { mergeValue } from '../../common/merge.js';
import { AuthoredText } from '../../common/text.js';
import { isZUp } from '../../engine/graph/props.js';
import type { Object3D } from '../../engine/types.js';

/** An authored motion is in the axes of the artist's program. Where Z is up in that, this turns it to the engine's. */
export function motionToYUp(motion: unknown, object: Object3D, fault: Fault): unknown {
  if (!isData(motion) || !isZUp(object)) return motion;
  const turned = { ...motion };
  for (const key of ['velocity', 'target']) {
    const value = motion[key];
    const isName = key === 'target' && value instanceof AuthoredText && !value.text.trim().startsWith('[');
    if (value === undefined || isName) continue;
    const [x, y = 0, z] = mergeValue([0, 0, 0], value, `motion.${key}`, fault) as number[];
    turned[key] = [x, z, 0 - y];
  }
  return turned;
}
