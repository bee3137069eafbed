/** The last step of the build: decoders, licences, types, plugin folders and the zips. */
import { zipSync } from 'fflate';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { recipeWith } from '../examples/recipes.js';

const read = (path) => readFileSync(path, 'utf8');

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** The licences of the libraries that went into the bundles, and of the decoders. */
function notices(packages) {
  const apache = read('licenses/Apache-2.0.txt');
  const decoders = `Draco, Copyright The Draco Authors\nBasis Universal, Copyright Binomial LLC\n\n${apache}`;
  const libraries = [...packages].sort().map((name) => {
    const folder = join('node_modules', name);
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name}\n\n${file ? read(join(folder, file)) : `Licence: ${JSON.parse(read(join(folder, 'package.json'))).license}`}`;
  });
  return [decoders, ...libraries].join(`\n${'-'.repeat(80)}\n\n`);
}

export async function assemble(packages) {
  // The three package carries Google's and Binomial's own builds.
  const libs = 'node_modules/three/examples/jsm/libs';
  const draco =
    '/*! Draco, Copyright The Draco Authors, Apache License 2.0 */\n' +
    read(`${libs}/draco/gltf/draco_wasm_wrapper.js`);
  write('dist/decoders/draco.js', `${draco}\n${read('.build/bundles/draco.js')}`);
  cpSync(`${libs}/draco/gltf/draco_decoder.wasm`, 'dist/decoders/draco.wasm');
  for (const file of ['basis_transcoder.js', 'basis_transcoder.wasm'])
    cpSync(`${libs}/basis/${file}`, `dist/decoders/${file}`);
  const licences = notices(packages);
  write('dist/decoders/LICENSES.txt', licences);

  for (const folder of ['runtime', 'sync', 'server']) {
    cpSync(`.build/${folder}`, `dist/types/${folder}`, {
      recursive: true,
      filter: (path) => path.endsWith('.d.ts') || statSync(path).isDirectory(),
    });
  }
  chmodSync('dist/cli.js', 0o755);

  const { packPlugin } = await import(pathToFileURL('.build/plugins/pack.js'));
  const { helpPage } = await import(pathToFileURL('.build/plugins/help.js'));
  const { PLUGINS, puzzlesOf } = await import(pathToFileURL('.build/plugins/toolboxes.js'));
  for (const plugin of PLUGINS) {
    const files = packPlugin(plugin, {
      saved: JSON.parse(read('.build/saved/chunks.json')),
      init: read('.build/bundles/init.js'),
      block: read('.build/bundles/block.js'),
      names: read('.build/bundles/names.js'),
      decoder: (file) => readFileSync(`dist/decoders/${file}`),
    });
    const exampleOf = ({ type }) => recipeWith(`${plugin.name}/${type}`);
    for (const puzzle of puzzlesOf(plugin)) {
      const { id } = exampleOf(puzzle);
      const pictures = { [puzzle.type]: `puzzles/${plugin.name}-${puzzle.type}`, [`example-${id}`]: `recipes/${id}` };
      // A new puzzle has none until "npm run docs", which needs this build.
      for (const [name, path] of Object.entries(pictures))
        if (existsSync(`docs/images/${path}.png`))
          files[`images/${name}.png`] = readFileSync(`docs/images/${path}.png`);
    }
    files['help.html'] = helpPage(plugin, exampleOf, files);
    rmSync(`dist/plugins/${plugin.name}`, { recursive: true, force: true });
    const zipped = {};
    for (const [name, content] of Object.entries({ ...files, 'LICENSES.txt': licences })) {
      write(`dist/plugins/${plugin.name}/${name}`, content);
      zipped[name] = Buffer.from(content);
    }
    // Windows and macOS unpack a zip into a folder of its name, which is then the plugin's.
    write(`dist/${plugin.name}.zip`, zipSync(zipped));
  }

  const sources = readdirSync('blender/verge3d_prefab').filter((name) => /\.(py|toml)$/.test(name));
  const addOn = sources.map((name) => [`verge3d_prefab/${name}`, readFileSync(`blender/verge3d_prefab/${name}`)]);
  write('dist/verge3d-prefab-blender.zip', zipSync(Object.fromEntries(addOn)));
}
