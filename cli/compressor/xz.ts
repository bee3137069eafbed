import sevenZip from '7z-wasm';

type Start = (options: { print(): void; printErr(): void }) => Promise<{
  FS: { writeFile(name: string, data: Uint8Array): void; readFile(name: string): Uint8Array };
  callMain(args: string[]): unknown;
}>;

async function run(name: string, data: Uint8Array, args: string[], result: string): Promise<Uint8Array> {
  const tool = await (sevenZip as unknown as Start)({ print() {}, printErr() {} });
  tool.FS.writeFile(name, data);
  const { exitCode } = process;
  const status = tool.callMain(args);
  process.exitCode = exitCode;
  if (status) throw new Error('the .xz data is damaged');
  return tool.FS.readFile(result);
}

/** With the dictionary and the check of Verge3D's exporters, which its decoder is built for. */
export function packXz(data: Uint8Array): Promise<Uint8Array> {
  return run('data', data, ['a', '-txz', '-mx=9', '-md=8m', '-mcrc=8', '-mf=off', 'data.xz', 'data'], 'data.xz');
}

/** The same files, each as its `.xz` twin. */
export async function packAll(files: Iterable<[string, Uint8Array]>): Promise<Map<string, Uint8Array>> {
  const packed = new Map<string, Uint8Array>();
  for (const [path, data] of files) packed.set(`${path}.xz`, await packXz(data));
  return packed;
}

export function unpackXz(data: Uint8Array): Promise<Uint8Array> {
  return run('data.xz', data, ['e', 'data.xz'], 'data');
}
