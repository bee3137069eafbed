import type { Engine, Material } from '../types.js';
import { createView } from './material-view.js';

/** Red, green, blue (linear) and opacity, and how much of the colour is mixed in. */
export interface GhostUniforms {
  prefabGhost: { value: number[] };
  prefabGhostMix: { value: number };
}

/** A see-through, tinted view of a material. Node materials ignore `opacity` and `color`, so the shader's output is changed. */
export function ghostView(v3d: Engine, material: Material, uniforms: GhostUniforms): Material {
  const view = createView(
    material,
    () => 'ghost',
    (shader) => {
      Object.assign(shader.uniforms, uniforms);
      const tint =
        'gl_FragColor=vec4(mix(gl_FragColor.rgb,prefabGhost.rgb,prefabGhostMix),gl_FragColor.a*prefabGhost.a);\n';
      shader.fragmentShader =
        'uniform vec4 prefabGhost;\nuniform float prefabGhostMix;\n' +
        shader.fragmentShader.replace('#include <tonemapping_fragment>', tint + '$&');
    },
  );
  // Without a name, so that puzzles that look for the material by name find the real one.
  return Object.assign(view, {
    name: '',
    transparent: true,
    blending: v3d.NormalBlending,
    premultipliedAlpha: false,
    alphaToCoverage: false,
    gtaoVisible: false,
  });
}
