import { type Parser, readsTextureTransform } from '../engine/gltf/parser.js';

const NAME = 'KHR_texture_transform';

/** KHR_texture_transform, which is how quantized texture coordinates get their range back. */
export function readTextureTransform(parser: Parser): void {
  const { json } = parser;
  // It stays on the list of used extensions for an engine that reads it; off this one, no other warns of it.
  json.extensionsRequired &&= json.extensionsRequired.filter((name) => name !== NAME);
  const assignTexture = parser.assignTexture.bind(parser);

  parser.assignTexture = async (params, slot, info, encoding) => {
    const shared = await assignTexture(params, slot, info, encoding);
    const transform = info.extensions?.[NAME] as { offset?: number[]; rotation?: number; scale?: number[] } | undefined;
    if (!shared || !transform || readsTextureTransform(parser)) return shared;
    const texture = shared.clone();
    texture.offset.fromArray(transform.offset ?? [0, 0]);
    texture.repeat.fromArray(transform.scale ?? [1, 1]);
    texture.rotation = transform.rotation ?? 0;
    texture.needsUpdate = true;
    return (params[slot] = texture);
  };
}
