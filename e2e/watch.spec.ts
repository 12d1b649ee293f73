import { expect, placedByCli, test } from './support.ts';

test('one click runs an example, and pausing and stepping leave the result as the command line has it', async ({
  page,
  studio,
}, info) => {
  await page.goto('/');
  const pictures = page.locator('.gallery img');
  await expect
    .poll(() => pictures.evaluateAll((images) => images.length > 3 && images.every((image) => image.naturalWidth > 0)))
    .toBe(true);
  await page.getByRole('button', { name: /^Mesh/ }).click();
  await expect(studio.status).toHaveText(/Laying out|Annealing/);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);

  await studio.press('Pause');
  await expect(studio.status).toHaveText('Paused');
  const paused = await studio.settled();
  expect(await studio.colourfulness(paused)).toBeGreaterThan(0.2);
  const frames = Number(await page.getByLabel('Timeline').getAttribute('max'));
  await studio.press('Step');
  await expect(page.getByLabel('Timeline')).toHaveAttribute('max', String(frames + 1));
  expect((await studio.settled()).equals(paused)).toBe(false);

  await studio.press('Resume');
  await expect(studio.status).toHaveText('Finished');
  for (const name of ['Cost', 'Temperature', 'Acceptance']) {
    expect(
      (
        await page
          .getByRole('img', { name: `${name} over the run` })
          .locator('path')
          .getAttribute('d')
      ).split('L').length,
    ).toBeGreaterThan(40);
  }
  expect(String(await studio.exported('VPR placement'))).toBe(placedByCli(info, ['example:mesh-32', '--threads', '1']));
});

test('another engine, seed and setting also match the command line', async ({ page, studio }, info) => {
  await studio.finishExample('crc-32');
  await page.getByRole('combobox', { name: 'Engine' }).selectOption('classic');
  await page.getByText('Engine settings').click();
  await page.getByLabel('Seed').fill('9');
  await page.getByLabel('inner_num').fill('-2');
  await expect(page.getByText('Expected a number from 0.01 to 1000.')).toBeVisible();
  await page.getByLabel('inner_num').fill('0.5');
  await studio.press('Run');
  await expect(studio.result).toContainText('classic, default effort, innerNum=0.5, seed 9');
  const flags = '--engine classic --seed 9 --set innerNum=0.5'.split(' ');
  expect(String(await studio.exported('VPR placement'))).toBe(placedByCli(info, ['example:crc-32', ...flags]));
});

test('without shared memory the result is the same', async ({ page, studio }, info) => {
  await page.route('**/*', async (route) => {
    const response = await route.fetch();
    const headers = Object.fromEntries(
      Object.entries(response.headers()).filter(([name]) => !name.startsWith('cross-origin')),
    );
    await route.fulfill({ response, headers });
  });
  await studio.finishExample('mesh-24');
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  expect(String(await studio.exported('VPR placement'))).toBe(placedByCli(info, ['example:mesh-24', '--threads', '2']));
});

test('stopping keeps a legal result, and the timeline goes back to the random start', async ({ page, studio }) => {
  await page.goto('?example=sorter-16');
  await expect(studio.status).toHaveText('Annealing');
  await page.keyboard.press('s');
  await expect(studio.result).toContainText(/Legal.*stopped early/);
  await studio.settled();
  const best = await studio.cost();
  await page.getByLabel('Timeline').press('Home');
  await expect(studio.result).toContainText('Frame 1 of');
  await expect.poll(() => studio.cost()).toBeGreaterThan(3 * best);
  await studio.press('Step');
  await expect(studio.result).toContainText('Frame 2 of');
  await page.getByLabel('Timeline').press('End');
  await expect.poll(() => studio.cost()).toBe(best);
});

test('a crashed worker costs the run, not the design or its last result', async ({ page, studio }) => {
  await studio.finishExample('crc-32');
  const before = await studio.exported('VPR placement');
  await page.getByRole('radio', { name: 'Best' }).check();
  await studio.press('Slow motion');
  await studio.press('Run');
  const worker = page.workers().find((candidate) => candidate.url().includes('session'));
  await worker.evaluate(() => void setTimeout(() => reportError(new Error('broken on purpose'))));
  await expect(page.getByRole('alert')).toContainText('started again');
  expect(await studio.exported('VPR placement')).toEqual(before);
  await studio.press('Run');
  await expect(studio.status).toHaveText('Finished');
});
