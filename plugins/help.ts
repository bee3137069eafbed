/** The help page. It ships inside the plugin, so that it works offline and matches the installed version. */
import type { Puzzle } from '../puzzles/definition.js';
import { escapeXml } from './literal.js';
import { headingOf, type Plugin, sectionsOf } from './toolboxes.js';

export interface Example {
  id: string;
  title: string;
  text: string;
}

/** The notes on a puzzle's inputs. */
export function notesOf({ inputs }: Puzzle): string[] {
  return inputs.flatMap((input) => (input.kind === 'value' && input.about ? [`${input.label}: ${input.about}.`] : []));
}

/** The size of a PNG file, from its header. */
function sizeOf(png: Uint8Array | undefined): string {
  const header = png && new DataView(png.buffer, png.byteOffset);
  return header ? ` width="${header.getUint32(16)}" height="${header.getUint32(20)}"` : '';
}

/**
 * `files` has the pictures, which lie beside the page: `images/<puzzle's type>.png` and `images/example-<id>.png`. The page
 * states their sizes, because a picture that grew as it loaded would push away the entry that a link has opened.
 */
export function helpPage(
  plugin: Plugin,
  exampleOf: (puzzle: Puzzle) => Example,
  files: Record<string, Uint8Array>,
): string {
  const picture = (file: string, alt: string) =>
    `<img src="images/${file}.png" alt="${escapeXml(alt)}"${sizeOf(files[`images/${file}.png`])} loading="lazy">`;
  const entry = (puzzle: Puzzle) => {
    const heading = headingOf(puzzle);
    const { id, title, text } = exampleOf(puzzle);
    const paragraphs = [puzzle.tooltip, ...notesOf(puzzle)].map((each) => `<p>${escapeXml(each)}</p>`);
    const example = `<figure><figcaption><b>Example: ${escapeXml(title)}.</b> ${escapeXml(text)}</figcaption>${picture(`example-${id}`, title)}</figure>`;
    return `<section id="${puzzle.type}"><h3>${escapeXml(heading)}</h3>${picture(puzzle.type, heading)}${paragraphs.join('')}${example}</section>`;
  };
  const style = `body{max-width:50em;margin:2em auto;padding:0 1em 100vh;font:16px/1.5 system-ui,sans-serif}h3{color:${plugin.colour}}section{padding:1px 1em}:target{background:#fff6d6}img{max-width:100%;height:auto}figure{margin:1em 0;padding:.5em 1em;border-left:3px solid #ccd}`;
  const sections = sectionsOf(plugin).map(([name, puzzles]) => `<h2>${name}</h2>\n${puzzles.map(entry).join('\n')}`);
  return `<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>${plugin.label} puzzles</title><style>${style}</style>\n${sections.join('\n')}\n</html>\n`;
}
