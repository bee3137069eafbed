/** The help page. It ships inside the plugin, so that it works offline and matches the installed version. */
import type { Puzzle } from '../puzzles/definition.js';
import { escapeXml } from './literal.js';
import { type Plugin, sectionsOf, sentenceOf } from './toolboxes.js';

export interface Example {
  id: string;
  title: string;
  text: string;
}

/** The notes on a puzzle's inputs. */
export function notesOf({ inputs }: Puzzle): string[] {
  return inputs.flatMap((input) => (input.kind === 'value' && input.about ? [`${input.label}: ${input.about}.`] : []));
}

/** The pictures lie beside it: `images/<puzzle's type>.png` and `images/example-<id>.png`. */
export function helpPage(plugin: Plugin, exampleOf: (puzzle: Puzzle) => Example): string {
  const picture = (file: string, alt: string) =>
    `<img src="images/${file}.png" alt="${escapeXml(alt)}" loading="lazy">`;
  const entry = (puzzle: Puzzle) => {
    const sentence = sentenceOf(puzzle);
    const { id, title, text } = exampleOf(puzzle);
    const paragraphs = [puzzle.tooltip, ...notesOf(puzzle)].map((each) => `<p>${escapeXml(each)}</p>`);
    const example = `<figure><figcaption><b>Example: ${escapeXml(title)}.</b> ${escapeXml(text)}</figcaption>${picture(`example-${id}`, title)}</figure>`;
    return `<section id="${puzzle.type}"><h3>${escapeXml(sentence)}</h3>${picture(puzzle.type, sentence)}${paragraphs.join('')}${example}</section>`;
  };
  const style = `body{max-width:50em;margin:2em auto;padding:0 1em;font:16px/1.5 system-ui,sans-serif}h3{color:${plugin.colour}}section{padding:1px 1em}:target{background:#fff6d6}img{max-width:100%}figure{margin:1em 0;padding:.5em 1em;border-left:3px solid #ccd}`;
  const sections = sectionsOf(plugin).map(([name, puzzles]) => `<h2>${name}</h2>\n${puzzles.map(entry).join('\n')}`);
  return `<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>${plugin.label} puzzles</title><style>${style}</style>\n${sections.join('\n')}\n</html>\n`;
}
