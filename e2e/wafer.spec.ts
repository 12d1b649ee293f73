import { TRIO, TRIO_PLACED } from '../test/domains/wafer/support.ts';
import { expect, placedByCli, test } from './support.ts';

const linesOf = (paint, kernel) => String(paint).match(new RegExp(`^${kernel} .*`, 'gm'));

test('a shape is tried out, taken and locked, and outlasts a run', async ({ page, studio }) => {
  const score = page.locator('[data-metric=score]');
  await page.goto('');
  await studio.drop({ 'trio.kgraph': TRIO, 'trio.paint': TRIO_PLACED });
  await expect(score).toHaveText('454');
  await page.getByRole('searchbox').fill('second');
  await page.keyboard.press('Enter');
  const shapes = studio.inspector.getByRole('list', { name: 'Shapes' }).getByRole('button');
  await expect(shapes.filter({ hasText: '18 × 20' })).toHaveAttribute('aria-pressed', 'true');
  await studio.settled();

  await shapes.last().hover();
  await expect(page.locator('.canvas-tooltip')).toContainText('Score');
  await expect(score).toHaveText('454');
  await shapes.last().click();
  await expect(shapes.last()).toHaveAttribute('aria-pressed', 'true');
  await studio.inspector.getByRole('button', { name: 'Lock' }).click();
  const chosen = await studio.exported('ISPD 2020 placement');
  expect(linesOf(chosen, 'k2')[0]).not.toContain('8 8 16 2 2 2 4 4 3 1 1 2 2');

  await page.getByRole('button', { name: 'Re-optimize' }).click();
  await expect(studio.status).toHaveText('Finished', { timeout: 60_000 });
  await expect(studio.result).toContainText('Legal');
  const placed = await studio.exported('ISPD 2020 placement');
  expect(linesOf(placed, 'k2')).toEqual(linesOf(chosen, 'k2'));
  expect(linesOf(placed, 'k3')).not.toEqual(linesOf(chosen, 'k3'));
});

test('an example ends as on the command line, and a bad graph leaves it open', async ({ page, studio }, info) => {
  const expected = placedByCli(info, ['example:unet-5', '--threads', '1'], '.paint');
  await studio.finishExample('unet-5');
  await studio.drop({ 'bad.kgraph': TRIO.replace('cblock[2] f', 'lstm[2] f') });
  await expect(page.getByRole('alert')).toContainText('unknown kernel type "lstm"');
  expect(String(await studio.exported('ISPD 2020 placement'))).toBe(expected);
});
