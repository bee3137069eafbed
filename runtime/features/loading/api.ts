import type { Section } from '../../core/api/section.js';
import type { Texture } from '../../engine/types.js';
import { Loading } from './loading.js';
import type { TextureOptions } from './texture.js';

export interface LoadingMethods {
  loadTexture(url: string, options?: TextureOptions): Promise<Texture>;
}

export const loadingApi: Section<LoadingMethods> = {
  methods: {
    loadTexture(url, options) {
      return this.get(Loading).loadTexture(url, options);
    },
  },
};
