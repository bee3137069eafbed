import type { Row, Table } from '../../core/scene/report.js';
import type { ImageInUse } from './images.js';
import { bytesOf, sizeAt } from './plan.js';

export interface TexturesReport {
  /** What the app's images take on the GPU once all are shown, with their mipmaps. */
  megabytes: number;
  /** How many more they would take at their full size. */
  saved: number;
  largest: { name: string; width: number; height: number; megabytes: number }[];
}

declare module '../../core/scene/report.js' {
  interface Report {
    textures: TexturesReport;
  }
}

const LISTED = 10;

export const toMegabytes = (bytes: number) => Math.round(bytes / 1e4) / 100;
export const nameOf = ({ textures }: ImageInUse) => textures.find(({ name }) => name)?.name ?? '(no name)';

export function reportOn(images: ImageInUse[]): TexturesReport {
  const bytes = images.reduce((sum, image) => sum + bytesOf(image), 0);
  const fullBytes = images.reduce((sum, image) => sum + image.fullBytes, 0);
  const largest = images
    .sort((a, b) => bytesOf(b) - bytesOf(a))
    .slice(0, LISTED)
    .map((image) => ({ name: nameOf(image), ...sizeAt(image, image.level), megabytes: toMegabytes(bytesOf(image)) }));
  return { megabytes: toMegabytes(bytes), saved: toMegabytes(fullBytes - bytes), largest };
}

export function texturesTable({ megabytes, saved, largest }: TexturesReport): Table {
  const rows = largest
    .filter((image) => image.megabytes > 0)
    .map((image): Row => [[image.name, `${image.width} × ${image.height}`, image.megabytes]]);
  if (rows.length)
    rows.unshift([[saved ? `All images, ${saved} MB less than at full size` : 'All images', '', megabytes]]);
  return [['Heaviest textures', 'pixels', 'MB'], rows];
}
