/** The planner example, as a visitor uses it. */
import { expect } from '@playwright/test';
import { screenOf } from './programs.js';

export const PRODUCTS = ['tall', 'low', 'board', 'drawers', 'doors', 'ledge', 'books', 'plant'];

/** In the page: registers the planner's products. */
export function registerProducts(names) {
  for (const name of names) prefab.register(name, { file: `/examples/planner/products/${name}.glb` });
  /** Each entity with its place, its finish and its socket, in an order that does not depend on names. */
  window.design = () =>
    [...prefab.query({ with: ['product'] })]
      .map((each) => {
        const socket = prefab
          .connections(each)
          .find(({ entity }) => entity === each)
          ?.socket.name.replace(/#.*/, '');
        return [
          prefab.archetypeOf(each),
          ...placeOf(each).map((value) => value.toFixed(2).replace('-0.00', '0.00')),
          prefab.params(each).finish,
          socket,
        ]
          .join(' ')
          .trim();
      })
      .sort();
}

/** `press` is given a point of the window. It returns the link to the design. */
export async function playPlanner(
  page,
  press = (point) => page.mouse.click(...point),
  choose = (id) => page.click(id),
) {
  const price = page.locator('#price');
  const add = async (product, point) => {
    await choose(`#${product}`);
    await page.waitForFunction(() =>
      [...prefab.query({ with: ['placeable'] })].some((each) => prefab.getTrait(each, 'placeable').placing),
    );
    await press(await screenOf(page, point));
  };
  await expect(price).toHaveText('€ 697');
  await add('drawers', [0, 1.5, 0]);
  await expect(price).toHaveText('€ 816');
  await add('ledge', [1.1, 1.2, -0.25]);
  await expect(price).toHaveText('€ 861');
  await choose('#walnut');
  const finishes = () =>
    page.evaluate(() => [...new Set(prefab.tally({ by: 'finish' }).flatMap(({ params }) => params.finish ?? []))]);
  await expect.poll(finishes).toEqual(['Walnut']);
  for (let i = 0; i < 2; i++) await choose('#undo');
  await expect(price).toHaveText('€ 816');
  expect(await finishes()).toEqual(['Oak']);
  for (let i = 0; i < 2; i++) await choose('#redo');
  await expect(price).toHaveText('€ 861');
  await choose('#share');
  await expect(page.locator('#link')).toHaveValue(/#design=p1-[\w-]+$/);
  expect(await page.evaluate(() => problems())).toEqual([]);
  return page.inputValue('#link');
}
