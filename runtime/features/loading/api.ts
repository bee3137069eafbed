import type { Texture } from '../../engine/types.js';
import type { TextureOptions } from './texture.js';
import type { Section } from '../../core/api/section.js';

export interface LoadingMethods {
  loadTexture(url: string, options?: TextureOptions): Promise<Texture>;
}

export const loadingApi: Section<LoadingMethods> = {
  methods: {
    loadTexture(url, options) {
      return this.loading.loadTexture(url, options);
    },
  },
};
