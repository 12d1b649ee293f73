import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, fixture, Studio, test } from './support.ts';

async function moveBlock(studio, from, to) {
  await studio.drag(await studio.site(...from, 16), await studio.site(...to, 16));
  await expect(studio.inspector).toContainText(`Site${to.join(', ')}`);
}

test('a tab killed in mid-run loses no edit, and its project is among the recent ones', async ({
  page,
  studio,
  context,
}) => {
  await studio.finishExample('crc-32');
  await expect(studio.saved).toBeHidden();
  await moveBlock(studio, [4, 4], [9, 9]);
  const edited = await studio.sites();
  await studio.press('Slow motion');
  await studio.press('Run');
  await expect(studio.status).toHaveText('Annealing');
  const cdp = await context.newCDPSession(page);
  await Promise.all([page.waitForEvent('crash'), void cdp.send('Page.crash').catch(() => {})]);

  const next = new Studio(await context.newPage());
  await next.page.goto('/');
  const recent = next.page.getByRole('region', { name: 'Recent projects' });
  await recent.getByRole('button', { name: /^crc-32.*edited/ }).click();
  await expect(next.result).toContainText('edited');
  expect(await next.sites()).toEqual(edited);
  expect(String(await next.exported('Constraints'))).toMatch(/pin \S+ 9 9/);

  await next.page.getByRole('button', { name: 'Home' }).click();
  await recent.getByRole('button', { name: 'Delete crc-32' }).click();
  await recent.getByRole('button', { name: 'Delete for good' }).click();
  await expect(recent).toBeHidden();
  await next.page.reload();
  await expect(next.page.getByRole('alert')).toContainText('no project under this address');
});

test('two tabs on one project each keep their own work', async ({ page, studio, context }) => {
  await studio.finishExample('crc-32');
  await moveBlock(studio, [4, 4], [9, 9]);
  await expect(studio.saved).toHaveText('Saved');
  const second = new Studio(await context.newPage());
  await second.page.goto(page.url());
  await second.settled();
  await moveBlock(studio, [5, 5], [10, 10]);
  await expect(studio.saved).toHaveText('Saved');
  await expect(page.getByText('Another tab')).toBeHidden();
  await moveBlock(second, [6, 6], [3, 11]);
  await expect(second.page.getByText('saved as a copy')).toBeVisible();
  for (const tab of [studio, second]) {
    const sites = await tab.sites();
    await tab.page.reload();
    await expect(tab.result).toContainText('edited');
    expect(await tab.sites()).toEqual(sites);
  }
  expect(await studio.sites()).not.toEqual(await second.sites());
});

test('full storage is reported, costs nothing, and saving goes on once there is room', async ({
  page,
  studio,
  context,
  served,
}) => {
  const cdp = await context.newCDPSession(page);
  const { origin } = new URL(served.url);
  await cdp.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1 });
  await studio.finishExample('crc-32');
  await moveBlock(studio, [4, 4], [9, 9]);
  await expect(page.getByRole('alert')).toContainText(/storage is full.*Export, Project/);
  await expect(studio.saved).toHaveText('Not saved');
  expect(Object.keys(unzipSync(await studio.exported('Project')))).toContain('floorwright.json');

  const [question] = await Promise.all([
    page.waitForEvent('dialog').then(async (dialog) => (await dialog.dismiss()) ?? dialog),
    studio.drop({ 'a.blif': fixture('counter.blif') }),
  ]);
  expect(question.message()).toContain('could not be saved');

  await cdp.send('Storage.overrideQuotaForOrigin', { origin });
  await moveBlock(studio, [5, 5], [10, 10]);
  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await expect(studio.result).toContainText('edited');
  expect(String(await studio.exported('Constraints')).match(/^pin/gm)).toHaveLength(2);
});

test('a project of version 1 opens, and a damaged or newer one leaves it open', async ({ page, studio }) => {
  const sample = readFileSync('test/fixtures/version-1.floorwright');
  await page.goto('/');
  await studio.choose('old.floorwright', sample);
  await expect(studio.result).toContainText(/Legal.*classic, fast effort, seed 7/);
  await expect(page.getByRole('combobox', { name: 'Engine' })).toHaveValue('classic');

  const entries = unzipSync(sample);
  const manifest = strFromU8(entries['floorwright.json']).replace('"version":1', '"version":99');
  await studio.choose('new.floorwright', Buffer.from(zipSync({ ...entries, 'floorwright.json': strToU8(manifest) })));
  await expect(page.getByRole('alert')).toContainText('from a newer Floorwright');
  await studio.choose('cut.floorwright', sample.subarray(0, 2000));
  await expect(page.getByRole('alert')).toContainText('damaged or cut off');
  await page.getByRole('button', { name: 'Compare' }).click();
  await expect(page.getByRole('row', { name: /spa:costModel=star\+/ })).toContainText('2 of 2');
});

test('a switch that the command line has set shows as set', async ({ page, studio }, info) => {
  const path = info.outputPath('set.floorwright');
  execFileSync(process.execPath, ['dist/cli.js', 'run', 'example:soc-12', '--set', 'rotate=true', '--out', path]);
  await page.goto('/');
  await studio.choose('set.floorwright', readFileSync(path));
  await page.getByText('Design settings').click();
  await expect(page.getByRole('checkbox', { name: 'Rotate' })).toBeChecked();
});
