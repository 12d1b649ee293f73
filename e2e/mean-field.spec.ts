import { RING_MTX } from '../test/domains/mapping/support.ts';
import { expect, placedByCli, test } from './support.ts';

async function runEngine(page, studio, engine) {
  await page.getByRole('combobox', { name: 'Engine' }).selectOption(engine);
  await page.locator('button.primary.wide').click();
  await expect(studio.result).toContainText(`${engine}, default effort`, { timeout: 60_000 });
}

test('a task is dragged to another processor, and stays there when the rest is mapped again', async ({
  page,
  studio,
}) => {
  const cost = page.locator('[data-metric=communicationCost]');
  const processorOfFirst = async () => Number(/^0\t(\d+)$/m.exec(String(await studio.exported('Scotch mapping')))[1]);
  await page.goto('');
  await studio.drop({ 'ring.mtx': RING_MTX, 'ring.map': '6\n0 0\n1 1\n2 2\n3 3\n4 4\n5 5\n' });
  await expect(cost).toHaveText('13');
  await studio.settled();
  // The floor of 8 × 8 is square, with a margin above and to the right, and in the middle of the canvas.
  const box = await studio.canvas.boundingBox();
  const at = (x, y, pitch) => [box.x + box.width / 2 + (x - 4.07) * pitch, box.y + box.height / 2 - (y - 4.07) * pitch];
  const pitch = (box.height - 56) / 8.14;
  await studio.drag(at(0.3, 0.38, pitch), at(2.5, 3.5, pitch), async () => {
    await expect(page.locator('.canvas-tooltip')).toContainText(/Imbalance/);
  });
  await expect(cost).toHaveText('18');
  expect(await processorOfFirst()).toBe(26);
  await page.getByRole('button', { name: 'Re-optimize' }).click();
  await expect(studio.result).toContainText('re-optimized');
  expect([await processorOfFirst(), Number(await cost.innerText()) < 18]).toEqual([26, true]);
});

test('the clouds of a mapping show on the timeline, and the result is that of the command line', async ({
  page,
  studio,
}, info) => {
  await studio.finishExample('tasks-400x3');
  await runEngine(page, studio, 'mfa');
  const fromCli = placedByCli(info, ['example:tasks-400x3', '--engine', 'mfa'], '.map');
  expect(String(await studio.exported('Scotch mapping'))).toBe(fromCli);
  const note = page.getByText('Dots show where each block is likely to be.');
  await expect(note).toBeHidden();
  await page.getByRole('slider', { name: 'Timeline' }).fill('2');
  await expect(note).toBeVisible();
  await page.getByRole('checkbox', { name: 'Clouds' }).uncheck();
  await expect(note).toBeHidden();
});

test('a mean-field placement is routed globally, and the routes come back after a reload', async ({ page, studio }) => {
  const balance = page.locator('[data-metric=balanceCost]');
  await studio.finishExample('multiplier-6');
  await runEngine(page, studio, 'mfa');
  const placed = await studio.sites();
  await runEngine(page, studio, 'mfa-route');
  expect(await studio.sites()).toEqual(placed);
  await expect(page.getByRole('img', { name: /^Histogram of density/ })).toBeVisible();
  await expect(page.getByText('Channel density')).toBeVisible();
  const [cost, routes] = [await balance.innerText(), String(await studio.exported('Placement with global routes'))];
  expect(routes).toMatch(/^Join \S+ \S+( [XY]\(\d+,\d+\))+$/m);
  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await expect(balance).toHaveText(cost);
  expect(String(await studio.exported('Placement with global routes'))).toBe(routes);
});
