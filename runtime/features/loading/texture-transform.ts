import type { Parser } from '../../engine/gltf/parser.js';
import { useChannel } from '../../engine/shaders/uv-channels.js';
import { claim } from './json.js';

const NAME = 'KHR_texture_transform';

interface Transform {
  offset?: number[];
  rotation?: number;
  scale?: number[];
  texCoord?: number;
}

/** KHR_texture_transform, which is also how quantized texture coordinates get their range back, and `texCoord`. */
export function readTextureTransform(parser: Parser): void {
  claim(parser.json, NAME);
  const assignTexture = parser.assignTexture.bind(parser);

  parser.assignTexture = async (params, slot, info, encoding) => {
    const transform = info.extensions?.[NAME] as Transform | undefined;
    const { offset = [0, 0], scale = [1, 1], rotation = 0, texCoord = info.texCoord ?? 0 } = transform ?? {};
    if (!transform && !texCoord) return assignTexture(params, slot, info, encoding);
    if (!Number.isInteger(texCoord) || texCoord < 0)
      throw new Error(`A material's ${slot} has the texCoord ${texCoord}. Export the file again.`);
    const shared = await assignTexture(params, slot, { index: info.index }, encoding);
    if (!shared) return shared;
    const texture = useChannel(shared.clone(), texCoord);
    texture.offset.fromArray(offset);
    texture.repeat.fromArray(scale);
    texture.rotation = rotation;
    texture.needsUpdate = true;
    return (params[slot] = texture);
  };
}
