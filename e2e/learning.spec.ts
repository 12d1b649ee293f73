import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, placedByCli, test } from './support.ts';

test('a policy is trained, paused, saved and used, and places as it does on the command line', async ({
  page,
  studio,
}, info) => {
  const requests = [];
  page.context().on('request', (request) => requests.push(request.url()));
  const loadedLearning = () => requests.some((url) => /\/(ppo|rl)-[\w-]+\.js/.test(url));
  await studio.finishExample('macros-12');
  expect(loadedLearning()).toBe(false);

  await page.getByRole('button', { name: 'Train a model' }).click();
  const dialog = page.getByRole('dialog');
  const press = (name) => dialog.getByRole('button', { name, exact: true }).click();
  await press('Train');
  await expect(dialog.getByRole('img', { name: /Mean cost/ })).toBeVisible();
  expect(loadedLearning()).toBe(true);
  await press('Pause');
  await expect(dialog.getByRole('status')).toHaveText('Paused');
  const work = dialog.getByText(/episodes, \d+ s/);
  const paused = await work.innerText();
  await press('Resume');
  await expect(work).not.toHaveText(paused);
  await press('Pause');
  await expect(dialog.getByRole('status')).toHaveText('Paused');
  const [download] = await Promise.all([page.waitForEvent('download'), press('Save weights')]);
  const saved = info.outputPath('saved.weights');
  await download.saveAs(saved);
  await press('Use weights');
  await expect(page.getByText('rl now uses the weights of rl-1.weights')).toBeVisible();

  await studio.drop({ 'bad.weights': readFileSync(saved, 'utf8').replace('"base64":"', '"base64":"AAAA') });
  await expect(page.getByRole('alert')).toContainText('is damaged');
  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await page.getByText('Fast', { exact: true }).click();
  await studio.press('Step');
  await expect(page.locator('.legend')).toContainText('Policy map');
  await studio.press('Resume');
  await expect(studio.result).toContainText(/Legal.*rl, fast/);
  const expected = placedByCli(info, ['example:macros-12', saved, '--engine', 'rl', '--effort', 'fast'], '.def');
  expect(String(await studio.exported('DEF'))).toBe(expected);
});

test('blocks in Verilog are estimated in the browser, as on the command line', async ({ page, studio }, info) => {
  await page.goto('?example=chiplets-12v');
  await studio.press('Slow motion');
  await expect(studio.result).toContainText(/Legal.*auto/, { timeout: 90_000 });
  const expected = placedByCli(info, ['example:chiplets-12v'], '.csv');
  expect(String(await studio.exported('Floorplan as CSV'))).toBe(expected);
});

test('the filter of the sizer is trained in the browser, and sizes as it does on the command line', async ({
  page,
  studio,
}, info) => {
  await studio.finishExample('wallace-4');
  await page.getByRole('button', { name: 'Train a model' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByText('Training settings').click();
  await dialog.getByLabel('Steps').fill('5');
  await dialog.getByRole('button', { name: 'Train', exact: true }).click();
  await expect(dialog.getByRole('status')).toHaveText('Finished');
  await expect(dialog.getByRole('img', { name: /Recall/ })).toBeVisible();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    dialog.getByRole('button', { name: 'Save weights' }).click(),
  ]);
  const saved = info.outputPath('saved.weights');
  await download.saveAs(saved);
  await dialog.getByRole('button', { name: 'Use weights' }).click();
  await expect(page.getByText('hgnn now uses the weights of hgnn-1.weights')).toBeVisible();

  const byCli = info.outputPath('cli.weights');
  execFileSync(process.execPath, [
    'dist/cli.js',
    'train',
    'hgnn',
    'example:wallace-4',
    '--set',
    'steps=5',
    '--out',
    byCli,
  ]);
  expect(readFileSync(saved).equals(readFileSync(byCli)), 'one seed trains the same weights').toBe(true);

  await studio.press('Run');
  await expect(page.getByText('Filtered iterations')).toBeVisible();
  await expect(studio.status).toHaveText('Finished');
  const expected = placedByCli(info, ['example:wallace-4', saved], '.sizes');
  expect(String(await studio.exported('Cell sizes'))).toBe(expected);
});
