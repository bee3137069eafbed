/** Loads a built plugin from its `init.plug` and `.block` files, as the Verge3D manual describes them. */
import type { Block } from '../../plugins/editor/blockly.js';
import { defineBlock, parseXml } from './blockly.js';

export interface LoadedPlugin {
  name: string;
  category: Element;
  /** The code that runs before any puzzle. */
  code(): string;
}

interface Script {
  template?(block: Block): void;
  code(block?: Block): string;
}

async function readFile(url: string): Promise<{ root: Element; script: Script }> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}. Run "npm run build".`);
  // The editor parses these files as HTML and then as XML, so they must survive both.
  const html = document.createElement('template');
  html.innerHTML = await response.text();
  const root = parseXml(`<root>${new XMLSerializer().serializeToString(html.content)}</root>`);
  const source = root.querySelector('script')?.textContent ?? '';
  return { root, script: new Function(`var template, code;\n${source}\nreturn { template, code };`)() as Script };
}

export async function loadPlugin(name: string): Promise<LoadedPlugin> {
  const folder = `/puzzles/plugins/${name}`;
  const { root, script } = await readFile(`${folder}/init.plug`);
  const category = root.querySelector('category')!;
  category.setAttribute('colour', category.getAttribute('color')!);

  const own = new Set([...category.querySelectorAll('block')].map((block) => block.getAttribute('type')!));
  for (const block of category.querySelectorAll('block, shadow')) {
    const type = block.getAttribute('type')!;
    if (own.has(type)) block.setAttribute('type', `${name}/${type}`);
  }
  await Promise.all(
    [...own].map(async (file) => {
      const { template, code } = (await readFile(`${folder}/${file}.block`)).script;
      defineBlock(
        `${name}/${file}`,
        function () {
          template?.(this);
        },
        code,
      );
    }),
  );
  return { name, category, code: script.code };
}
