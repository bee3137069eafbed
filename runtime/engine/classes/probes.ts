import { isProbe, type Probe } from '../app/probes.js';
import type { Disposable } from '../types.js';
import { beforeNextFrame, type Behaviour } from './behaviour.js';

interface RenderTarget extends Disposable {
  isWebGLRenderTarget: true;
  width: number;
  height: number;
  samples: number;
  texture: { encoding: number };
  setSize(width: number, height: number): void;
}

/** By their keys, which the script build mangles. */
function targetsOf(probe: Probe): [string, RenderTarget][] {
  return Object.entries(probe).filter(([, value]) => (value as Partial<RenderTarget> | null)?.isWebGLRenderTarget);
}

/** Returns a function that gives these settings to a probe's render targets. */
function targetSettings(from: Probe): (to: Probe) => void {
  const all = new Map(
    targetsOf(from).map(([key, { width, height, samples, texture }]) => [
      key,
      { width, height, samples, encoding: texture.encoding },
    ]),
  );
  return (to) => {
    for (const [key, target] of targetsOf(to)) {
      const wanted = all.get(key);
      if (!wanted) continue;
      target.setSize(wanted.width, wanted.height);
      target.samples = wanted.samples;
      target.texture.encoding = wanted.encoding;
    }
  };
}

export const probes: Behaviour<Probe> = {
  matches: isProbe,

  link: (part, source) => targetSettings(source)(part),

  remember(part) {
    const apply = targetSettings(part);
    return () => apply(part);
  },

  wake: (part, app) =>
    beforeNextFrame(app, part, () => {
      // The engine sizes and draws only the probes that are in the scene at the time.
      if (part.isPlaneReflectionProbe) part.setSize(app.getWidth(), app.getHeight());
      else app.updateReflectionProbes(part);
    }),

  sleep(part) {
    for (const [, target] of targetsOf(part)) target.dispose();
  },
};
