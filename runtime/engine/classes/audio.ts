import type { Object3D } from '../types.js';
import type { Behaviour } from './behaviour.js';

interface Audio extends Object3D {
  listener?: { getInput(): AudioNode };
  gain: GainNode;
  panner?: PannerNode;
  source: AudioNode | null;
  buffer: AudioBuffer | null;
  autoplay: boolean;
  isPlaying: boolean;
  /** False for a sound that comes from a media element or a stream, which only its owner can stop. */
  hasPlaybackControl: boolean;
  setBuffer(buffer: AudioBuffer): void;
  play(): void;
  stop(): void;
}

const SETTINGS = 'autoplay buffer detune loop loopStart loopEnd offset duration playbackRate'.split(' ');
const PANNING =
  'panningModel distanceModel refDistance maxDistance rolloffFactor coneInnerAngle coneOuterAngle coneOuterGain'.split(
    ' ',
  );

const pick = (from: object, keys: string[]) => Object.fromEntries(keys.map((key) => [key, Reflect.get(from, key)]));

/** Sounds that were playing when they became part of a template. Each life begins with them. */
const playsAtStart = new WeakSet<Audio>();

/** Returns a function that gives these settings to a sound's nodes. */
function nodeSettings({ gain, panner }: Audio): (to: Audio) => void {
  const volume = gain.gain.value;
  const panning = panner && pick(panner, PANNING);
  return (to) => {
    to.gain.gain.cancelScheduledValues(0).value = volume;
    if (to.panner) Object.assign(to.panner, panning);
  };
}

export const sounds: Behaviour<Audio> = {
  matches: (object) => object.type.endsWith('Audio') && object.listener,

  /** A filter or a media element has one output, and so cannot serve a copy too. */
  create(source) {
    const part = new (source.constructor as new (listener: unknown) => Audio)(source.listener).copy(source, false);
    nodeSettings(source)(part);
    if (source.isPlaying || playsAtStart.has(source)) playsAtStart.add(part);
    if (source.buffer) part.setBuffer(source.buffer);
    return Object.assign(part, pick(source, SETTINGS));
  },

  remember(part) {
    const apply = nodeSettings(part);
    return () => apply(part);
  },

  wake(part) {
    if (!part.hasPlaybackControl) part.gain.connect(part.listener!.getInput());
    else if (part.buffer && (part.autoplay || playsAtStart.has(part))) part.play();
  },

  sleep(part, occasion) {
    if (occasion === 'new' && part.isPlaying) playsAtStart.add(part);
    if (part.hasPlaybackControl && part.source) part.stop();
    else if (!part.hasPlaybackControl && occasion !== 'detached') part.gain.disconnect();
  },

  free: ({ gain }) => gain.disconnect(),
};
