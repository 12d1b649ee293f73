import { expect, fixture, placedByCli, test } from './support.ts';

const FILES = { 'tiny.lef': fixture('macro/tiny.lef'), 'tiny.def': fixture('macro/tiny.def') };

test('a DEF is opened as it is, a macro is dragged over its wire mask, and the rest makes way', async ({
  page,
  studio,
}) => {
  await page.goto('');
  await studio.drop({ 'tiny.def': FILES['tiny.def'] });
  await expect(page.getByRole('alert')).toContainText('no LEF defines the masters "RAM"');
  await studio.drop(FILES);
  await expect(studio.result).toContainText(/Legal.*Opened with the design/);
  expect(String(await studio.exported('DEF'))).toBe(FILES['tiny.def']);

  await page.getByRole('searchbox').fill('mem\\[0');
  await page.keyboard.press('Enter');
  await expect(studio.inspector).toContainText('MasterRAM');
  await expect(studio.inspector.getByRole('textbox', { name: 'Bottom' })).toHaveValue('2');
  await studio.canvas.press('f');
  const plain = await studio.settled();
  // The die is 40 by 20 µm and fills the width, so this is inside the macro.
  const { x, y, width, height } = await studio.canvas.boundingBox();
  const from = [x + 0.22 * width, y + height / 2 + 0.1 * width];
  await studio.drag(from, [from[0] + 0.17 * width, from[1]], async () => {
    await expect(page.locator('.legend')).toContainText('Wire mask');
    expect(await studio.colourfulness(await studio.settled())).toBeGreaterThan(
      (await studio.colourfulness(plain)) + 0.1,
    );
  });
  await expect(page.locator('.legend')).not.toContainText('Wire mask');
  await expect(studio.result).toContainText('in the way of "mem\\[0\\]"');

  const dragged = String(await studio.exported('OpenROAD'));
  expect(dragged).toMatch(/place_macro -macro_name \{mem\\\[0\\\]\} -location \{[\d.]+ 2\} -orientation R0/);
  await studio.canvas.press('o');
  await expect(studio.result).toContainText(/Legal.*re-optimized/);
  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await expect(studio.result).toContainText(/Legal.*re-optimized/);
  expect(String(await studio.exported('OpenROAD'))).toBe(dragged);
});

test('a FIXED macro is released and moved, its halo is edited, and the export opens as it was saved', async ({
  page,
  studio,
}) => {
  const type = async (label, value) => {
    const field = studio.inspector.getByLabel(label, { exact: true });
    await field.fill(value);
    await field.press('Enter');
  };
  const select = async () => {
    await page.getByRole('searchbox').fill('mem\\[1');
    await page.keyboard.press('Enter');
  };
  await page.goto('');
  await studio.drop(FILES);
  await expect(studio.result).toContainText('Legal');
  await select();
  await expect(studio.inspector).toContainText('This block is locked.');
  await studio.inspector.getByRole('button', { name: 'Release' }).click();
  await type('X', '18');
  await expect(studio.inspector).toContainText('This block is pinned.');
  await studio.inspector.getByRole('button', { name: 'Lock' }).click();
  await type('All', '0.5');
  await expect(studio.inspector.getByRole('textbox', { name: 'Top' })).toHaveValue('0.5');
  await type('Left', '1');
  await page.getByText('Design settings').click();
  await expect(page.getByLabel('Single halos')).toHaveValue('mem\\[1\\]:1:0.5:0.5:0.5');
  const saved = String(await studio.exported('DEF'));
  expect(saved).toContain('+ FIXED ( 18000 14000 ) FS + HALO 1000 500 500 500 ;');

  for (let step = 0; step < 5; step++) await studio.canvas.press('Control+z');
  await expect.poll(async () => String(await studio.exported('DEF'))).toBe(FILES['tiny.def']);
  await studio.drop({ 'saved.def': saved });
  await expect.poll(async () => String(await studio.exported('DEF'))).toBe(saved);
});

test('a fence is shown and kept to, and an L-shaped macro is one block', async ({ page, studio }) => {
  const def = fixture('macro/tiny.def')
    .replace('- spare INV + PLACED ( 30000 0 ) N;', '- spare ELL + PLACED ( 20000 2000 ) N + REGION vault ;')
    .replace('COMPONENTS 7', 'REGIONS 1 ; - vault ( 0 10000 ) ( 12000 20000 ) + TYPE FENCE ; END REGIONS COMPONENTS 7');
  await page.goto('');
  await studio.drop({ ...FILES, 'tiny.def': def });
  await expect(studio.result).toContainText('"spare" is outside the fence "vault"');
  await expect(page.getByLabel('Regions', { exact: true })).toBeChecked();
  await expect(page.locator('.legend')).toContainText('vault');
  await page.getByRole('searchbox').fill('spare');
  await page.keyboard.press('Enter');
  await expect(studio.inspector).toContainText(/MasterELL.*Fencevault/);
  await studio.canvas.press('o');
  await expect(studio.result).toContainText(/Legal.*re-optimized/);
});

test('a mixed-size run on threads equals the command line on one, and has heat maps', async ({
  page,
  studio,
}, info) => {
  await studio.finishExample('die-10');
  await expect(studio.result).toContainText('Legal');
  const expected = placedByCli(info, ['example:die-10', '--threads', '1'], '.def');
  expect(String(await studio.exported('DEF')) === expected).toBe(true);
  for (const [layer, unit] of [
    ['Density', '% covered'],
    ['RUDY', 'µm / µm²'],
  ]) {
    await page.getByLabel(layer, { exact: true }).click();
    await expect(page.locator('.legend')).toContainText(unit);
  }
});
