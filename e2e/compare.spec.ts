import { expect, placedByCli, test } from './support.ts';

test('engines race beside an imported result, with linked views, a rank test and reports', async ({
  page,
  studio,
}, info) => {
  await studio.finishExample('mesh-12');
  await page.keyboard.press('c');
  const pane = (letter) => page.getByRole('region', { name: `Pane ${letter}` });
  await page.getByRole('button', { name: 'Settings of B' }).click();
  await page.getByLabel('inner_num').last().fill('0.05');
  await page.keyboard.press('Escape');
  await studio.drop({ 'theirs.place': placedByCli(info, ['example:mesh-12', '--engine', 'spa']) });
  await expect(pane('C')).toContainText('theirs.place');
  await page.getByLabel('Seeds').fill('7');
  await page.getByRole('button', { name: 'Start' }).click();
  await expect(page.getByRole('region', { name: 'Comparison' })).toContainText('14 runs done');

  await expect(page.getByRole('row', { name: /classic:innerNum=0.05/ })).toContainText('7 of 7');
  await expect(page.getByRole('list', { name: 'Rank tests' })).toContainText(
    /A is better than B by .*C is better than B/,
  );
  for (const name of ['Cost against seconds', 'Cost against moves'])
    await expect(page.getByRole('img', { name }).locator('svg path')).toHaveCount(15);
  await expect(page.getByRole('img', { name: /by seed/ }).locator('circle')).toHaveCount(15);

  const [first, last] = ['A', 'C'].map((letter) => pane(letter).getByRole('application'));
  const unselected = await last.screenshot();
  await first.click();
  await expect.poll(async () => (await last.screenshot()).equals(unselected)).toBe(false);
  await page.mouse.wheel(0, -500);
  await expect(page.locator('.pane .minimap:visible')).toHaveCount(3);
  await page.keyboard.press('f');
  await expect(page.locator('.pane .minimap:visible')).toHaveCount(0);

  await page.getByLabel('Displacement from').selectOption('A');
  await expect(pane('B')).toContainText(/\d+ of \d+ blocks moved/);
  await expect(pane('A')).toContainText('measured from this');
  expect(
    String(await studio.exported('Table of every run'))
      .trim()
      .split('\n'),
  ).toHaveLength(16);
  expect(String(await studio.exported('Report'))).toContain('A is better than B');

  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await page.getByRole('button', { name: 'Compare' }).click();
  await page.getByLabel('Show seed').selectOption('4');
  await pane('B').getByRole('button', { name: 'Work on this' }).click();
  await expect(studio.result).toContainText('classic, default effort, innerNum=0.05, seed 4');
  const flags = '--engine classic --seed 4 --set innerNum=0.05'.split(' ');
  expect(String(await studio.exported('VPR placement'))).toBe(placedByCli(info, ['example:mesh-12', ...flags]));
  expect(await studio.colourfulness(await studio.settled())).toBeGreaterThan(0.2);

  await studio.drop({ 'a.constraints': 'keepout all 0 0 9 9' });
  await page.getByRole('button', { name: 'Compare' }).click();
  await expect(pane('A')).toContainText('Made and scored with no constraints');
  await page.getByRole('button', { name: 'Start' }).click();
  await expect(pane('A').getByRole('alert')).toContainText('leave no room');
  await expect(page.getByRole('region', { name: 'Comparison' })).toContainText('14 runs done');
});

test('all panes are live at once, and a stop keeps the editor working', async ({ page, studio }) => {
  await studio.finishExample('multiplier-16');
  await page.getByRole('radio', { name: 'Best' }).check();
  await page.getByRole('button', { name: 'Compare' }).click();
  for (let added = 0; added < 2; added++) await page.getByRole('button', { name: 'Add a pane' }).click();
  await expect(page.getByRole('button', { name: 'Add a pane' })).toBeDisabled();
  await page.getByRole('button', { name: 'Start' }).click();
  await expect(page.locator('.pane footer').filter({ hasText: /\d s/ })).toHaveCount(4);
  await expect(page.getByRole('region', { name: 'Comparison' })).toContainText(/of 20 runs/);
  await page.getByRole('button', { name: 'Stop' }).click();
  await page.getByRole('button', { name: 'Remove B' }).click();
  await expect(page.getByLabel('Contender B')).toContainText('spa:best');
  await expect.poll(() => page.workers().length).toBe(1);
  await page.keyboard.press('e');
  expect(await studio.colourfulness(await studio.settled())).toBeGreaterThan(0.2);
});

test('the panes colour a quantity on one scale, whose legend is shown once', async ({ page, studio }, info) => {
  await studio.finishExample('mesh-12');
  await page.getByRole('checkbox', { name: 'Congestion' }).check();
  await expect(page.locator('.legend')).toContainText('Congestion');
  const peakIn = async (legends) =>
    Number(await legends.locator('div:has(> strong:text("Congestion")) .ramp-ends span').last().innerText());
  const ownPeak = await peakIn(page.locator('.legend'));
  await page.getByRole('button', { name: 'Compare' }).click();
  const scales = page.getByRole('region', { name: 'Scales of all panes' });
  const drop = (name, ...flags) => studio.drop({ [name]: placedByCli(info, ['example:mesh-12', ...flags]) });
  await drop('good.place');
  await expect(scales).toContainText('Congestion');
  expect(await peakIn(scales)).toBe(ownPeak);

  await drop('poor.place', '--set', 'begin=random', '--set', 'sweeps=1');
  await expect.poll(() => peakIn(scales)).toBeGreaterThan(2 * ownPeak);
  await expect(page.locator('.compare').getByText('Congestion')).toHaveCount(1);
  // On its own scale the good placement would reach the yellow end of the ramp, as the poor one does.
  const yellowIn = async (name) => {
    const canvas = page
      .getByRole('region', { name: /^Pane/ })
      .filter({ has: page.locator(`option:checked:text("${name}")`) });
    await expect(canvas.getByRole('application')).toHaveAttribute('aria-busy', 'false');
    return studio.shareOfPixels(await canvas.getByRole('application').screenshot(), 'yellow');
  };
  await expect.poll(() => yellowIn('poor')).toBeGreaterThan(0.001);
  await expect.poll(() => yellowIn('good')).toBe(0);
});
