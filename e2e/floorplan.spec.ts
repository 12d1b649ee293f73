import { expect, fixture, test } from './support.ts';

/** A map from names to x, y, width, height and tier. */
async function places(studio) {
  const rows = String(await studio.exported('Bookshelf floorplan')).matchAll(
    /^(\S+)\t(\S+)\t(\S+)\tDIMS = \((\S+), (\S+)\)\t: \w+(?:\tTIER = (\d))?/gm,
  );
  return new Map([...rows].map(([, name, ...numbers]) => [name, numbers.map((number) => Number(number ?? 1))]));
}

async function select(page, name) {
  await page.getByRole('searchbox').fill(name);
  await page.keyboard.press('Enter');
  await expect(page.locator('.item-name')).toContainText(name);
}

test('dropped blocks are placed, turned, reshaped, re-optimized around a pin and kept', async ({ page, studio }) => {
  await page.goto('');
  const files = Object.fromEntries(
    ['blocks', 'nets', 'pl'].map((part) => [`trio.${part}`, fixture(`floorplan/trio.${part}`)]),
  );
  await studio.drop({ ...files, 'trio.blocks': `Outline: 100 80\n${files['trio.blocks'].replace(/^UCSC.*/, '')}` });
  await studio.press('Slow motion');
  await expect(studio.status).toHaveText('Finished');
  await expect(studio.result).toContainText('Legal');
  const placed = await places(studio);

  await select(page, 'alu');
  await studio.canvas.press('r');
  await expect(studio.inspector).toContainText('This block is pinned');
  expect((await places(studio)).get('alu').slice(2, 4)).toEqual(placed.get('alu').slice(2, 4).reverse());
  await page.getByLabel('W', { exact: true }).fill('33');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('alert')).toContainText('"alu" is a hard block');

  await select(page, 'glue');
  await page.getByLabel('W', { exact: true }).fill('10');
  await page.keyboard.press('Enter');
  await expect(page.getByLabel('H', { exact: true })).toHaveValue('40');
  await page.getByRole('button', { name: 'Release' }).click();
  const edited = await places(studio);
  await page.getByLabel('What to re-optimize').selectOption('Everything');
  await studio.canvas.press('o');
  await expect(studio.result).toContainText(/Legal.*re-optimized/);
  const mended = await places(studio);
  expect(mended.get('alu')).toEqual(edited.get('alu'));

  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await expect(studio.result).toContainText('re-optimized');
  expect(await places(studio)).toEqual(mended);
});

test('a block is dragged to another tier, and engines are compared on the stack', async ({ page, studio }) => {
  await studio.finishExample('stack-90');
  const placed = await places(studio);
  const { x, y, width, height } = await studio.canvas.boundingBox();
  await studio.drag([x + 0.2 * width, y + height / 2], [x + 0.8 * width, y + height / 2]);
  await expect(studio.inspector).toContainText('This block is pinned');
  const name = (await page.locator('.item-name').innerText()).split(/\s/)[0];
  const dragged = await places(studio);
  expect([placed, dragged].map((each) => each.get(name)[4])).toEqual([1, 3]);
  await studio.canvas.press('o');
  await expect(studio.result).toContainText(/Legal.*re-optimized/);
  expect((await places(studio)).get(name)).toEqual(dragged.get(name));

  const flat = await studio.settled();
  await page.getByRole('radio', { name: 'Stack' }).check();
  await page.getByLabel('Temperature', { exact: true }).click();
  await expect(page.locator('.legend')).toContainText(' K');
  expect((await studio.settled()).equals(flat)).toBe(false);

  await studio.canvas.press('c');
  await page.getByLabel('Seeds').fill('1');
  await page.getByRole('button', { name: 'Start' }).click();
  await expect(page.getByRole('region', { name: 'Comparison' })).toContainText('2 runs done', { timeout: 90_000 });
  await expect(page.getByRole('row', { name: /btree/ })).toContainText('1 of 1');
  await expect(page.getByRole('row', { name: /smart/ })).toBeVisible();
});
