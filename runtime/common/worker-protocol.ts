export type Reply<Result> = { result: Result } | { error: string };

/** The main loop of a decoder's worker. The first message is its WebAssembly, if it has a file of that; the rest are jobs. */
export function serve<Job, Result>(
  start: (wasm: ArrayBuffer) => Promise<(job: Job) => [Result, ArrayBufferLike[]]>,
): void {
  let decode: Awaited<ReturnType<typeof start>> | undefined;
  self.onmessage = async ({ data }: MessageEvent<Job & ArrayBuffer>) => {
    try {
      const [result, transfer] = decode?.(data) ?? [undefined, []];
      decode ??= await start(data);
      self.postMessage({ result }, { transfer: transfer as ArrayBuffer[] });
    } catch (error) {
      self.postMessage({ error: error instanceof Error ? error.message : String(error) });
    }
  };
}
