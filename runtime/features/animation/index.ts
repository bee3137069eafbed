/** Playing, fading and stopping an entity's clips. Clips that are set to play by themselves need no feature. */
import { defineFeature } from '../../core/api/feature.js';
import { animationApi } from './api.js';
import { Playback } from './playback.js';

export const animation = defineFeature({ name: 'animation', state: Playback, api: animationApi });

// What other features may use.
export { playClips, type PlayingClip, playingClipsOf, playsAsAuthored, readPlayingClips } from './playing.js';
