import { expect, fixture, placedByCli, test } from './support.ts';

const pipe = (ending) => fixture(`sizing/pipe.${ending}`);
const PIPE = Object.fromEntries(['lib', 'v', 'sdc', 'spef', 'def'].map((ending) => [`pipe.${ending}`, pipe(ending)]));

test('an example is sized as on the command line, and is drawn in each colouring', async ({ page, studio }, info) => {
  await studio.finishExample('wallace-6');
  await expect(studio.result).toContainText('Legal');
  await expect(studio.dock).toContainText(/Leakage, µW.*Timing violation, ps.*Slack, ps.*endpoints/s);
  expect(String(await studio.exported('Cell sizes'))).toBe(placedByCli(info, ['example:wallace-6'], '.sizes'));
  const pictures = new Set([(await studio.settled()).toString('base64')]);
  for (const name of ['Size', 'Vt', 'Critical paths']) {
    await page.getByText(name, { exact: true }).click();
    pictures.add((await studio.settled()).toString('base64'));
  }
  expect(pictures.size).toBe(4);
});

test('a gate is resized by hand and locked, and the rest is sized around it', async ({ page, studio }) => {
  const metric = (id) => page.locator(`[data-metric=${id}]`);
  await page.goto('');
  await studio.drop({ ...PIPE, 'pipe.sdc': pipe('sdc').replace('period 100', 'period 85') });
  await expect(metric('worstSlackPs')).toHaveText(/^[-−]4\.80$/);
  await expect(studio.result).toContainText('the clock is not met at 1 endpoint');
  await expect(studio.dock).toContainText('1 failing');
  await page.getByRole('searchbox').fill('u2');
  await page.keyboard.press('Enter');
  await studio.inspector.getByRole('button', { name: /^nand4/ }).click();
  await expect(metric('worstSlackPs')).toHaveText(/^[-−]0\.60$/);
  await expect(studio.inspector.getByLabel('X', { exact: true })).toHaveCount(0);
  // A gate cannot move, so the arrows pan.
  const before = await studio.settled();
  await studio.canvas.press('ArrowLeft');
  await studio.canvas.blur();
  expect((await studio.settled()).equals(before)).toBe(false);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await studio.inspector.getByRole('button', { name: 'Lock' }).click();
  await page.getByRole('button', { name: 'Re-optimize' }).click();
  await expect(studio.status).toHaveText('Finished');
  await expect(studio.result).toContainText('Legal');
  await expect(metric('leakageMicrowatts')).toHaveText('32');
  expect(String(await studio.exported('Resized Verilog'))).toBe(
    pipe('v').replace('inv1', 'inv4').replace('nand1', 'nand4'),
  );
});

test('a loop is named, and the open design stays', async ({ page, studio }) => {
  await page.goto('');
  await studio.drop(PIPE);
  await expect(studio.result).toContainText('Legal');
  await studio.drop({ ...PIPE, 'pipe.v': pipe('v').replace('.A(a)', '.A(c)') });
  await expect(page.getByRole('alert')).toContainText(/combinational loop of 2 gates: "u\d" → "u\d"/);
  await expect(page.locator('[data-metric=worstSlackPs]')).toHaveText('10.20');
});
