import { serve } from '../scripts/studio.ts';
import { expect, fixture, test } from './support.ts';

const BLIF = fixture('counter.blif');

test('dropped files are placed, and bad ones leave the open design as it was', async ({ page, studio }) => {
  await page.goto('/');
  await studio.drop({ 'counter.blif': BLIF, 'island.arch': fixture('island.arch') });
  await expect(studio.status).toHaveText('Finished');
  await expect(page.getByText('1 unused input dropped: "spare"')).toBeVisible();
  const before = await studio.exported('VPR placement');

  for (const [name, text, message] of [
    ['cut.blif', BLIF.slice(0, BLIF.indexOf('.names enable q0 q1')), /cut.blif, line 5: .*cut off/],
    ['undriven.blif', BLIF.replace('enable q0 d0', 'ghost q0 d0'), /line 6: net "ghost" .* undriven/],
    ['twice.blif', BLIF.replace('q1 carry\n111', 'q1 d0\n111'), /line 15: net "d0" is driven twice/],
    ['notes.txt', '<img src=x onerror=alert(1)>', /line 1: unknown kind of file.*<img src=x/],
    ['cut.place', 'q0 1', /cut.place, line 1: expected the block's y/],
  ]) {
    await studio.drop({ [name]: text });
    await expect(page.getByRole('alert')).toContainText(message);
  }
  await page.getByText('Design settings').click();
  await page.getByLabel('Array width').fill('1');
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect(page.getByRole('alert')).toContainText(/line 14: the design is too large for a 1 x 1 array/);
  expect(await studio.exported('VPR placement')).toEqual(before);

  await page.getByLabel('Array width').fill('5');
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect(page.getByText('5 × 5')).toBeVisible();
  await expect(page.getByRole('alert')).toBeHidden();
});

test('a .place file chosen later is shown on the open design, with its violations', async ({ page, studio }) => {
  await page.goto('/');
  await studio.drop({ 'counter.blif': BLIF });
  await expect(studio.status).toHaveText('Finished');
  await studio.choose('theirs.place', Buffer.from(fixture('counter.place').replace('late      2 2', 'late 1 1')));
  await expect(studio.result).toContainText(/1 violation.*theirs.place.*site \(1, 1\) has room for 1/);
});

test('files named on the command line are open, with their result untouched', async ({ page, studio }) => {
  const served = await serve(['test/fixtures/counter.net', 'test/fixtures/counter.place']);
  try {
    await page.goto(served.url);
    await expect(studio.result).toContainText(/Legal.*0\.182768.*Opened with the design/);
    await expect(studio.status).toHaveText('Ready');
  } finally {
    served.close();
  }
});

test('a .place for a larger array, dropped right after its netlist, is refused until the array is set as advised', async ({
  page,
  studio,
}) => {
  await studio.finishExample('crc-32');
  await studio.drop({ 'counter.blif': BLIF });
  const tall = { 'tall.place': fixture('counter.place').replace('2 x 2', '2 x 30').replaceAll(' 3 0', ' 31 0') };
  await studio.drop(tall);
  await expect(page.getByRole('alert')).toContainText('set width=2 and height=30');
  await page.getByText('Design settings').click();
  await page.getByLabel('Array width').fill('2');
  await page.getByLabel('Array height').pressSequentially('3000');
  await page.keyboard.press('Enter');
  await page.getByLabel('Array width').focus();
  await expect(page.getByText('Expected a whole number from 1 to 2048.')).toBeVisible();
  await expect(page.getByText('2 × 2')).toBeVisible();
  await page.getByLabel('Array height').fill('30');
  await page.keyboard.press('Enter');
  await studio.drop(tall);
  await expect(studio.result).toContainText(/Legal.*tall.place/);
});

test('input that cannot be checked is listed, and the result is not called legal', async ({ page, studio }, info) => {
  await page.goto('/');
  await studio.drop({ 'a.graph': '3 2 10 2\n1 9 2\n1 1 1 3\n1 1 2\n' });
  await expect(studio.status).toHaveText('Finished');
  await expect(studio.result).toContainText('Legal');
  await page.getByText('Design settings').click();
  await page.getByLabel('Target').fill('ring3');
  await page.getByLabel('Imbalance limit').fill('50');
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect(studio.result.getByRole('heading')).toHaveText(/1 unchecked input$/);
  await expect(studio.result).toContainText('a.graph: each vertex has 2 weights');
  await page.screenshot({ path: info.outputPath('unchecked.png') });
});
