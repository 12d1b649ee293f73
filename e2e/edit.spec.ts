import { writeFileSync } from 'node:fs';
import { expect, placedByCli, test } from './support.ts';

/** crc-32 has a 14 x 14 array. */
const SIZE = 16;
const nameAt = (sites, site) => [...sites].find(([, at]) => at === site)[0];
const differing = (one, other) => [...one.keys()].filter((name) => one.get(name) !== other.get(name));

test('edit, re-optimize, undo, reload, export and re-import', async ({ page, studio }, info) => {
  await studio.finishExample('crc-32');
  const placed = await studio.sites();
  const cost = await studio.cost();
  const [held, other] = ['4,4', '11,10'].map((site) => nameAt(placed, site));

  let foretold = 0;
  await studio.drag(await studio.site(4, 4, SIZE), await studio.site(11, 10, SIZE), async () => {
    await studio.settled();
    foretold = Number(/cost \+([\d.]+)/.exec(await page.locator('.canvas-tooltip').innerText())[1]);
  });
  await expect(studio.inspector).toContainText('This block is pinned');
  await expect.poll(() => studio.cost()).toBeCloseTo(cost + foretold, 2);
  const dragged = await studio.sites();
  expect([differing(placed, dragged).sort(), dragged.get(held)]).toEqual([[held, other].sort(), '11,10']);

  await expect(page.getByLabel('What to re-optimize')).toHaveValue('edits');
  await page.getByRole('button', { name: 'Re-optimize', exact: true }).click();
  await expect(studio.result).toContainText(/Legal.*re-optimized/);
  await expect(page.locator('.legend')).toContainText(/\d+ of 247 blocks moved/);
  const mended = await studio.sites();
  expect(mended.get(held)).toBe('11,10');
  expect(await studio.cost()).toBeLessThan(cost + foretold);

  for (const [key, expected] of [
    ['Control+z', dragged],
    ['Control+z', placed],
    ['Control+Shift+z', dragged],
  ]) {
    await page.keyboard.press(key);
    expect(await studio.sites()).toEqual(expected);
  }

  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await expect(studio.result).toContainText('edited');
  expect(await studio.sites()).toEqual(dragged);

  const project = await studio.exported('Project');
  const constraints = await studio.exported('Constraints');
  expect(String(constraints)).toContain(`pin ${held} 11 10`);
  await studio.finishExample('mesh-4');
  await studio.choose('kept.floorwright', project);
  await expect(studio.result).toContainText('edited');
  expect(await studio.sites()).toEqual(dragged);
  await page.getByRole('tab', { name: 'Results' }).click();
  await page.getByRole('button', { name: /re-optimized/ }).click();
  await expect(studio.result).toContainText('re-optimized');
  expect(await studio.sites()).toEqual(mended);

  // The command line goes on from the same project to the same result.
  writeFileSync(info.outputPath('kept.floorwright'), project);
  expect(placedByCli(info, [info.outputPath('kept.floorwright'), '--around-edits'])).toBe(
    String(await studio.exported('VPR placement')),
  );
});

test('select, nudge, type, lock and cancel, by pointer and keyboard', async ({ page, studio }) => {
  await studio.finishExample('crc-32');
  const placed = await studio.sites();
  const site = (x, y) => studio.site(x, y, SIZE);
  await page.mouse.click(...(await site(9, 9)));
  await page.keyboard.down('Shift');
  await studio.drag(await site(4, 4), await site(5, 6));
  await expect(studio.inspector).toContainText('7 blocks');
  await page.mouse.click(...(await site(9, 9)));
  await page.keyboard.up('Shift');
  await expect(studio.inspector).toContainText('6 blocks');

  await studio.drag(await site(4, 4), await site(8, 8), () => page.keyboard.press('Escape'));
  await page.keyboard.press('p');
  for (const key of ['ArrowUp', 'ArrowUp', 'ArrowRight']) await page.keyboard.press(key);
  const nudged = await studio.sites();
  expect(['4,4', '5,6'].map((from) => nudged.get(nameAt(placed, from)))).toEqual(['5,6', '6,8']);
  await expect(studio.inspector).not.toContainText('pinned');

  await studio.canvas.press('l');
  await expect(studio.inspector).toContainText('6 locked');
  await studio.canvas.press('ArrowLeft');
  await expect(page.getByRole('alert')).toContainText('these blocks are locked');

  await page.mouse.click(...(await site(10, 3)));
  await expect(page.getByLabel('X', { exact: true })).toHaveValue('10');
  await page.getByLabel('X', { exact: true }).fill('12');
  await page.keyboard.press('Tab');
  await page.keyboard.type('9');
  await page.keyboard.press('Enter');
  await expect(studio.inspector).toContainText('Site12, 9');
  expect(differing(nudged, await studio.sites())).toHaveLength(2);

  await page.getByRole('searchbox').fill('byte0/*');
  await page.keyboard.press('Shift+Enter');
  await expect(studio.inspector).toContainText('36 blocks');
  await page.getByRole('searchbox').fill('feedback/mix[3]');
  await page.getByRole('treeitem', { name: 'feedback/mix[3]' }).last().click();
  await page.getByRole('button', { name: 'Lock', exact: true }).click();
  await expect(studio.inspector).toContainText(/net\s*.*\d+ locked/);
});

test('a drawn region and keep-out are violations until the placement is re-optimized', async ({ page, studio }) => {
  await studio.finishExample('crc-32');
  const site = (x, y) => studio.site(x, y, SIZE);
  await page.getByRole('treeitem', { name: 'byte2' }).click({ modifiers: ['Shift'] });
  await studio.canvas.press('g');
  await studio.drag(await site(1, 14), await site(7, 8));
  await expect(page.getByLabel('Width', { exact: true })).toHaveValue('7');
  await studio.canvas.press('k');
  await studio.drag(await site(9, 5), await site(10, 6));
  await expect(studio.result).toContainText(
    /2 violations.*outside the region "region-1".*in the keep-out "keep-out-1"/,
  );
  await studio.canvas.press('ArrowRight');
  await expect(page.getByLabel('X', { exact: true })).toHaveValue('10');
  await studio.result.getByRole('button', { name: /keep-out-1/ }).click();
  await expect(page.locator('.minimap')).toBeVisible();

  await studio.canvas.press('o');
  await expect(studio.result).toContainText(/Legal.*re-optimized/);
  for (const [name, at] of await studio.sites()) {
    expect(at).not.toMatch(/^1[01],[56]$/);
    if (name.startsWith('byte2/')) expect(at).toMatch(/^[1-7],(8|9|1[0-4])$/);
  }
  await studio.canvas.press('Delete');
  await page.getByRole('tab', { name: 'Constraints' }).click();
  await expect(page.getByRole('list', { name: 'Constraints' })).toHaveText(/^region-1\s*39 blocks$/);
});

test('a paused run is edited and resumed, and an early frame is branched from', async ({ page, studio }) => {
  await page.goto('?example=crc-32');
  await expect(studio.status).toHaveText('Annealing');
  await studio.press('Pause');
  await expect(studio.status).toHaveText('Paused');
  await studio.settled();
  const paused = await studio.sites();
  const hot = await studio.cost();
  // Which sites are empty depends on when the pause came.
  const row = [7, 8, 9, 10, 11, 12].find((y) => [...paused.values()].includes(`7,${y}`));
  await studio.drag(await studio.site(7, row, SIZE), await studio.site(1, 1, SIZE));
  await expect(studio.status).toHaveText('Branched');
  await studio.press('Slow motion');
  await studio.press('Resume');
  await expect(studio.status).toHaveText('Finished');
  await expect.poll(() => studio.cost()).toBeLessThan(hot);
  expect((await studio.sites()).get(nameAt(paused, `7,${row}`))).toBe('1,1');

  await studio.drop({ 'a.constraints': 'keepout later 0 0 1 1' });
  await studio.press('Run');
  await expect(studio.status).toHaveText('Finished');
  await studio.canvas.press('l');
  await expect(studio.inspector).toContainText('is locked');
  await page.getByLabel('Timeline').press('Home');
  await expect(studio.result).toContainText('Frame 1 of');
  const frame = await studio.sites();
  await studio.press('Branch from this frame');
  await expect(studio.result).toContainText('frame 1');
  expect(await studio.sites()).toEqual(frame);
  expect(String(await studio.exported('Constraints'))).toMatch(/keepout later.*\nlock \S+ 1 1/);
  for (let step = 0; step < 6; step++) await page.keyboard.press('Control+z');
  expect(await studio.sites()).toEqual(paused);
});

test('a change of the design settings is a step of undo too', async ({ page, studio }) => {
  await studio.finishExample('mesh-4');
  const placed = await studio.sites();
  await page.getByText('Design settings').click();
  await page.getByLabel('Array width').fill('9');
  await page.keyboard.press('Enter');
  await expect(page.getByText('9 × 9')).toBeVisible();
  await expect(studio.result).toContainText('Legal');
  await page.getByRole('button', { name: 'Undo: change the design settings' }).click();
  await expect(page.getByText('4 × 4')).toBeVisible();
  expect(await studio.sites()).toEqual(placed);
});
