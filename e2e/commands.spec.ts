// The palette, the tree and the search do what they show.
import { expect, test } from './support.ts';

const hits = (page) => page.getByRole('dialog').getByRole('option');

async function type(page, query) {
  if (!(await page.getByRole('dialog').isVisible())) await page.keyboard.press('Control+k');
  await page.getByRole('dialog').getByRole('combobox').fill(query);
}

test("the palette's first hit is the command that was meant, even if it is not available", async ({ page, studio }) => {
  await studio.finishExample('crc-16');
  await page.keyboard.press('Control+a');
  await page.keyboard.press('l');
  await page.keyboard.press('u');
  await expect(page.getByRole('button', { name: /^Undo: unlock/ })).toBeVisible();
  const meant = { png: /^PNG/, open: /^Open files/, unlock: /^Release/, lock: /^Lock/, 're-opt': /^Re-optimize/ };
  for (const [query, label] of Object.entries(meant)) {
    await type(page, query);
    await expect(hits(page).first()).toHaveText(label);
    await expect(hits(page).first()).toHaveAttribute('aria-selected', 'true');
  }

  // The second hit, the tool "Draw a keep-out", is available, and must not take the place of the first.
  await type(page, 'keep');
  await expect(hits(page)).toHaveText([/^Stop.*Not available/, /^Draw a keep-out/]);
  await page.keyboard.press('Enter');
  await expect(hits(page)).toHaveCount(2);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(studio.canvas).toHaveAttribute('data-tool', 'keep-out');
});

test('Pause does nothing once the run has ended', async ({ page, studio }) => {
  await page.goto('?example=crc-16');
  await expect(studio.status).toHaveText('Annealing');
  await type(page, 'pause');
  await expect(hits(page)).toHaveText([/^PauseRun/]);
  // The open palette covers the button.
  await page.locator('button[aria-label^="Stop"]').dispatchEvent('click');
  await expect(hits(page)).toHaveText([/^PauseNot available/]);
  await page.keyboard.press('Enter');
  await type(page, 'run');
  await expect(hits(page).first()).toHaveText(/^RunRun/);
  await page.keyboard.press('Escape');
  await expect(studio.status).toHaveText(/Stopped/);
});

test('an exact name is found first, and Space in the tree selects the row', async ({ page, studio }) => {
  await page.goto('/');
  await studio.drop({ 'a.blif': '.inputs tin_pv1 pv10 pv1\n.outputs y\n.names tin_pv1 pv10 pv1 y\n111 1\n.end\n' });
  await expect(studio.status).toHaveText('Finished');
  await page.getByRole('searchbox').fill('pv1');
  await expect(page.getByRole('treeitem').nth(1)).toHaveText('pv1');
  await page.keyboard.press('Enter');
  const selected = page.getByRole('treeitem', { selected: true });
  await expect(selected).toHaveText('pv1');
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'Space']) await page.keyboard.press(key);
  await expect(selected).toHaveText('pv10');
  await page.keyboard.press('Control+z');
  await expect(page.getByRole('button', { name: 'Undo', exact: true })).toBeDisabled();
});
