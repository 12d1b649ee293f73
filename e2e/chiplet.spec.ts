import { TRIO, TRIO_PLACED } from '../test/domains/chiplet/support.ts';
import { expect, placedByCli, test } from './support.ts';

test('a block is dragged to the other die, and every term changes', async ({ page, studio }) => {
  const metric = (id) => page.locator(`[data-metric=${id}]`);
  await page.goto('');
  await studio.drop({ 'trio.json': JSON.stringify(TRIO), 'placed.csv': TRIO_PLACED });
  await expect(metric('power')).toHaveText('17.00');
  await studio.settled();
  const { x, y, width, height } = await studio.canvas.boundingBox();
  const at = (across, down) => [x + across * width, y + down * height];
  await studio.drag(at(0.86, 0.47), at(0.42, 0.2), async () => {
    await expect(page.locator('.canvas-tooltip')).toContainText(/Power.*14/s);
  });
  await expect(metric('power')).toHaveText('14.00');
  await expect(metric('tns')).toHaveText('3.0');
  expect(String(await studio.exported('Floorplan as CSV'))).toMatch(/^dsp,top,7nm,[\d.]+,[\d.]+,2,2,/m);
});

test('a sweep draws a front, and a point opens its floorplan', async ({ page, studio }, info) => {
  await studio.finishExample('chiplets-15');
  expect(String(await studio.exported('Floorplan as CSV'))).toBe(placedByCli(info, ['example:chiplets-15'], '.csv'));
  await page.getByText('Fast', { exact: true }).click();
  await page.getByRole('button', { name: 'Sweep the weights' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('button', { name: 'Sweep' }).click();
  const points = dialog.getByRole('button', { name: /^Wirelength/ });
  await expect(points).toHaveCount(10, { timeout: 60_000 });
  await expect(dialog.getByRole('button', { name: 'Sweep' })).toBeVisible();
  const front = dialog.locator('.on-front');
  expect(await front.count()).toBeGreaterThan(1);
  const length = Number(/[\d.]+/.exec(await front.last().getAttribute('aria-label'))[0]);
  await front.last().press('Enter');
  await expect(dialog).toBeHidden();
  await expect
    .poll(async () =>
      Math.abs(Number((await page.locator('[data-metric=wirelength]').innerText()).replaceAll(',', '')) - length),
    )
    .toBeLessThan(0.11);
});

test('the dies are edited in a table, which keeps what was typed after an error', async ({ page, studio }) => {
  await studio.finishExample('chiplets-30');
  await page.getByRole('button', { name: 'Dies and technologies' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('button', { name: 'Add to dies' }).click();
  const cell = dialog.getByLabel('Dies, row 3, Technology');
  await cell.fill('2nm');
  await cell.press('Enter');
  await expect(dialog.getByRole('alert')).toContainText('expected a technology from 3nm to 55nm');
  await expect(cell).toHaveValue('2nm');
  await cell.fill('7nm');
  await cell.press('Enter');
  await expect(dialog).toBeHidden();
  await expect(page.getByText('7nm 45nm 7nm')).toBeVisible();
  await studio.canvas.press('Control+z');
  await expect(page.getByText('7nm 45nm', { exact: true })).toBeVisible();
});
