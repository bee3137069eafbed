/** The package as a stranger gets it, outside the checkout. The tools and the engine are the checkout's. */
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import webpack from 'webpack';
import { ROOT } from '../../scripts/site.js';
import { expect, test } from '../support/fixtures.js';
import { PAGES, samplesOf } from '../support/samples.js';
import { startServer } from '../support/server.js';
import { spawnOf } from '../support/sync.js';

const LOAD = `window.loaded = new Promise((resolve, reject) => new v3d.App('view').loadScene('/fixtures/yard.draco.glb', () => resolve(prefab.report()), null, reject));`;
const VIEW = '<!doctype html><div id="view" style="width:320px;height:200px"></div>';

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
  } catch (error) {
    throw new Error(error.stdout + error.stderr, { cause: error });
  }
}

const SOURCES = {
  'npm pack': (folder) =>
    join(folder, run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder).split('\n').at(-1)),
  // A repository of the files as they are now, committed or not.
  'a git URL'(folder) {
    const repository = join(folder, 'repository');
    for (const file of run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard').split('\n')) {
      if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
    }
    for (const args of [
      ['init'],
      ['add', '.'],
      ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Test'],
    ])
      run(repository, 'git', ...args);
    return `git+${pathToFileURL(repository)}`;
  },
};

test.describe.configure({ mode: 'serial' });

for (const [source, make] of Object.entries(SOURCES)) {
  test(`installed from ${source}, it works by script tag, Vite, webpack, tsc and npx`, async ({ page, rig }) => {
    const folder = mkdtempSync(join(tmpdir(), 'prefab-package-'));
    const project = join(folder, 'project');
    const write = (name, text) => writeFileSync(join(project, name), text);
    const tool = (name, ...args) => run(project, join(ROOT, 'node_modules/.bin', name), ...args);
    mkdirSync(project);
    const server = await startServer({ '/project': project });
    try {
      write('package.json', '{ "type": "module" }');
      run(project, 'npm', 'install', '--legacy-peer-deps', '--no-audit', '--no-fund', make(folder));
      expect(readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
        'verge3d-prefab',
      ]);
      for (const name of ['verge3d', '@types'])
        symlinkSync(join(ROOT, 'node_modules', name), join(project, 'node_modules', name));

      cpSync(join(project, 'node_modules/verge3d-prefab/dist'), join(project, 'plain'), { recursive: true });
      cpSync(join(ROOT, 'node_modules/verge3d/build/v3d.js'), join(project, 'plain/v3d.js'));
      write(
        'plain/index.html',
        `${VIEW}${samplesOf('docs/api.md', 'html')[0]}<script>const { prefab } = v3d; ${LOAD}</script>`,
      );

      write(
        'main.js',
        `${samplesOf('docs/api.md', 'ts')[0]}\nimport { install as addSync } from 'verge3d-prefab/sync';\naddSync(prefab);\n${LOAD}`,
      );
      write('index.html', `${VIEW}<script type="module" src="./main.js"></script>`);
      tool('vite', 'build', '--base', './', '--outDir', 'vite');
      const config = { mode: 'none', context: project, entry: './main.js', output: { path: join(project, 'webpack') } };
      const stats = await new Promise((resolve, reject) =>
        webpack(config, (error, result) => (error ? reject(error) : resolve(result))),
      );
      expect(stats.toJson().errors).toEqual([]);
      write('webpack/index.html', `${VIEW}<script src="main.js"></script>`);

      for (const build of ['plain', 'vite', 'webpack']) {
        await page.goto(`${server.url}/project/${build}/index.html`);
        const { archetypes, instancing, problems } = await page.evaluate(() => loaded);
        expect([build, archetypes['enemy.grunt'].live, instancing.instanced, problems]).toEqual([build, 3, 92, []]);
      }

      const sizes = {};
      for (const names of ['', 'instancing']) {
        write(
          'main.js',
          `import { install } from 'verge3d-prefab/core'; import { ${names} } from 'verge3d-prefab/features';
          const prefab = install(v3d, { features: [${names}] }); ${LOAD.replace('.draco.glb', '.gltf')}`,
        );
        write(
          'index.html',
          `${VIEW}<script src="/project/plain/v3d.js"></script><script type="module" src="./main.js"></script>`,
        );
        tool('vite', 'build', '--base', './', '--outDir', 'lean');
        const scripts = readdirSync(join(project, 'lean/assets')).filter((name) => /^index.*js$/.test(name));
        sizes[names || 'core'] =
          gzipSync(readFileSync(join(project, 'lean/assets', ...scripts)), { level: 9 }).length / 1024;
        await page.goto(`${server.url}/project/lean/index.html`);
        const { archetypes, instancing } = await page.evaluate(() => loaded);
        expect([archetypes['enemy.grunt'].live, instancing?.instanced]).toEqual([3, names ? 92 : undefined]);
      }
      console.log(`Gzipped: the core ${sizes.core.toFixed(1)} KB, with instancing ${sizes.instancing.toFixed(1)} KB`);
      expect(sizes.core).toBeLessThanOrEqual(35);
      // The aim is 55 KB. This keeps it from growing further past that.
      expect(sizes.instancing).toBeLessThanOrEqual(61);
      await page.close();

      const samples = PAGES.flatMap((doc) => samplesOf(doc, 'ts'));
      samples.push(`import { install } from 'verge3d-prefab/sync'; import type { Entity, Prefab } from 'verge3d-prefab';
        export const isKept = (prefab: Prefab, entity: Entity): boolean | undefined => install(prefab).isMine(entity) && prefab.getTrait(entity, 'network')?.persistent;`);
      samples.forEach((code, i) => write(`sample${i}.ts`, code));
      write('engine.d.ts', "declare module 'verge3d';");
      write(
        'tsconfig.json',
        JSON.stringify({
          compilerOptions: { strict: true, noEmit: true, module: 'nodenext', target: 'es2022', types: ['node'] },
          include: ['*.ts'],
        }),
      );
      expect(tool('tsc')).toBe('');

      mkdirSync(join(folder, 'verge3d/puzzles/plugins'), { recursive: true });
      run(project, 'npx', '--no', 'verge3d-prefab', 'install', join(folder, 'verge3d'));
      expect(readdirSync(join(folder, 'verge3d/puzzles/plugins'))).toEqual(['Prefab', 'PrefabSync']);

      process.env.VERGE3D_PREFAB_CACHE = join(folder, 'cache');
      const compress = ['compress', join(ROOT, 'test/fixtures/yard.gltf'), '--out', 'yard.glb.xz'];
      expect(run(project, 'npx', '--no', 'verge3d-prefab', ...compress)).toMatch(
        /Installing the encoders.*yard.glb.xz.*tick Draco/s,
      );
      expect(run(project, 'npx', '--no', 'verge3d-prefab', ...compress, '--meshopt')).toMatch(/^Before.*tick Meshopt/s);

      const start = () => rig.server({ cli: 'node_modules/.bin/verge3d-prefab', cwd: project });
      const first = await start();
      const client = await rig.join(first.url);
      client.send(spawnOf('chair'));
      await expect.poll(client.ids).toEqual(['chair']);
      client.connection.close();
      await first.kill('SIGTERM');
      expect(readdirSync(rig.data).filter((name) => !name.startsWith('prefab-sync.sqlite'))).toEqual([]);

      // What the first release left in a data folder on another system, and a cache that has been cleaned.
      mkdirSync(join(rig.data, 'server-packages/node_modules/libsql'), { recursive: true });
      for (const name of readdirSync(join(folder, 'cache')))
        rmSync(join(folder, 'cache', name, 'node_modules'), { recursive: true });
      expect((await rig.join((await start()).url)).ids()).toEqual(['chair']);
    } finally {
      server.close();
      rmSync(folder, { recursive: true, force: true });
    }
  });
}
