import type { Engine } from '../types.js';
import { withEndingStreams } from './download.js';
import type { Loader, OnError, OnParsed } from './loader.js';
import type { Parser } from './parser.js';

export interface LoaderHooks {
  /** May return other bytes to parse. */
  inspect(data: ArrayBuffer): ArrayBuffer | string;
  /** Runs before the engine reads the JSON. Parsing waits for the function that it returns. */
  extend(parser: Parser, fail: OnError): () => Promise<unknown>;
  begin(url: string): Load;
}

/** One load that is under way. */
export interface Load {
  /** The error to give the user. `hasArrived` is false if the request for the file itself has failed. */
  explain(cause: unknown, hasArrived: boolean): Promise<unknown>;
  end(): void;
}

/** Marks a failure of parsing, as opposed to one of the request, which the user gets as it is. */
class ParseFailure extends Error {}

/** Makes every load of the app's loader end in exactly one callback. */
export function hookLoader(v3d: Engine, loader: Loader, hooks: LoaderHooks): void {
  const { load, parse } = loader;
  let failCurrent: OnError = () => {};
  loader.register((parser) => ({ name: 'verge3d-prefab', beforeRoot: hooks.extend(parser, failCurrent) }));

  loader.parse = function (data, path, onLoad, onError, ...rest) {
    let settled = false;
    const fail: OnError = (cause) => {
      if (!settled) onError?.(new ParseFailure(cause instanceof Error ? cause.message : String(cause), { cause }));
      settled = true;
    };
    const parsed: OnParsed = (gltf) => {
      if (settled) return;
      settled = true;
      onLoad(gltf);
    };
    try {
      failCurrent = fail;
      parse.call(this, typeof data === 'string' ? data : hooks.inspect(data), path, parsed, fail, ...rest);
    } catch (error) {
      fail(
        error instanceof SyntaxError
          ? `It is not a glTF file, or is cut off (${error.message}). Export it again.`
          : error,
      );
    } finally {
      failCurrent = () => {};
    }
  };

  loader.load = function (url, onLoad, onProgress, onError) {
    const started = hooks.begin(url);
    const loaded: OnParsed = (gltf) => {
      started.end();
      onLoad(gltf);
    };
    const failed: OnError = (error) => {
      const hasArrived = error instanceof ParseFailure;
      if (hasArrived) v3d.Cache.remove(url);
      void started
        .explain(hasArrived ? error.cause : error, hasArrived)
        .then(onError)
        .finally(started.end);
    };
    withEndingStreams(() => load.call(this, url, loaded, onProgress, failed));
  };
}
