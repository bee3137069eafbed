import { clipDelays } from '../app/animation.js';
import type { App, Clip } from '../types.js';
import type { Ktx2Loader } from './ktx2.js';
import type { Parser } from './parser.js';

export type OnError = (error: unknown) => void;
export type OnParsed = (gltf: { animations?: { clip: Clip; startAt: number }[] }) => void;

export interface Loader {
  ktx2Loader: Ktx2Loader | null;
  register(plugin: (parser: Parser) => object): void;
  load(url: string, onLoad: OnParsed, onProgress?: unknown, onError?: OnError): void;
  parse(data: ArrayBuffer | string, path: string, onLoad: OnParsed, onError?: OnError, ...rest: unknown[]): void;
}

export function loaderOf(app: App): Loader | undefined {
  return (app as App & { loader?: Loader | null }).loader ?? undefined;
}

export interface LoadListener {
  /** Runs before the engine reads a file's JSON. */
  parsing(parser: Parser): void;
  /** Counts the loads that are under way. A load ends after the user's callback. */
  busy(change: 1 | -1): void;
}

export function followLoads(loader: Loader, listener: LoadListener): void {
  const { load, parse } = loader;
  loader.register((parser) => {
    listener.parsing(parser);
    return { name: 'verge3d-prefab notes' };
  });

  loader.parse = function (data, path, onLoad, ...rest) {
    const parsed: OnParsed = (gltf) => {
      for (const { clip, startAt } of gltf.animations ?? []) if (startAt) clipDelays.set(clip, startAt);
      onLoad(gltf);
    };
    parse.call(this, data, path, parsed, ...rest);
  };

  loader.load = function (url, onLoad, onProgress, onError) {
    function ending<T>(callback: ((value: T) => void) | undefined) {
      return (value: T) => {
        try {
          callback?.(value);
        } finally {
          listener.busy(-1);
        }
      };
    }
    load.call(this, url, ending(onLoad), onProgress, ending(onError));
    listener.busy(1);
  };
}
