import AxeBuilder from '@axe-core/playwright';
import { zipSync } from 'fflate';
import { expect, fixture, test } from './support.ts';

const metric = async (page, id) => Number((await page.locator(`[data-metric=${id}]`).innerText()).replaceAll(',', ''));

test('a dropped Verilog file ends as a placed design, with nothing from the network', async ({ page, studio }) => {
  test.slow();
  await page.goto('/');
  await studio.drop({ 'datapath.v': fixture('datapath.v') });
  await expect(studio.status).toHaveText('Finished', { timeout: 150_000 });
  await expect(studio.result).toContainText('Legal');
  await expect(page.getByText('Carry chains').first()).toBeVisible();
  await expect(page.getByRole('tree')).toContainText('mac');
  await page.getByText('Synthesis log').click();
  await expect(page.getByText(/Executing ABC pass/)).toBeVisible();
  await page.keyboard.press('Escape');
  expect((await studio.sites()).get('clk')).toMatch(/^\d+,\d+$/);

  await studio.drop({ 'bad.v': 'module m(input a, output y);\n  assign y = a +;\nendmodule\n' });
  await expect(page.getByRole('alert')).toContainText(/bad.v, line 2: Yosys: syntax error/, { timeout: 100_000 });
  await expect(studio.result).toContainText('Legal');
});

const VARIANTS = `module narrow(input [1:0] a, output y); assign y = ^a; endmodule
module wide #(parameter N = 8) (input [N-1:0] a, output y);
  assign y = \`OPERATOR a;
endmodule
`;

test('the settings of Verilog can be given before it is opened', async ({ page, studio }, info) => {
  await page.goto('/');
  await page.getByRole('checkbox', { name: /Ask for settings before opening/ }).check();
  await page.screenshot({ path: info.outputPath('welcome.png') });
  await studio.drop({ 'variants.v': VARIANTS });
  const dialog = page.getByRole('dialog', { name: 'Open variants.v' });
  await dialog.getByLabel('Top module').fill('wide');
  await dialog.getByLabel('Built-in architecture').selectOption('k4');
  await dialog.getByLabel('Defines').fill('OPERATOR=&');
  await dialog.getByLabel('Parameters').fill('N=11');
  await page.screenshot({ path: info.outputPath('dialog.png') });
  expect((await new AxeBuilder({ page }).include('[role=dialog]').analyze()).violations).toEqual([]);
  await dialog.getByRole('button', { name: 'Open' }).click();
  await expect(studio.status).toHaveText('Finished', { timeout: 100_000 });
  await expect(studio.result).toContainText('Legal');
  expect([...(await studio.sites()).keys()].filter((name) => name.startsWith('a['))).toHaveLength(11);
  await expect(page.getByText('Logic in use')).toBeVisible();

  await expect(studio.saved).toContainText('Saved');
  await page.reload();
  await page.getByText('Design settings').click();
  await expect(page.getByLabel('Parameters')).toHaveValue('N=11');
  await page.screenshot({ path: info.outputPath('opened.png') });
  await page.getByLabel('Parameters').fill('');
  await page.getByLabel('Top module').fill('narrow');
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect(page).toHaveTitle(/^narrow/, { timeout: 100_000 });
});

test('and after opening it has failed, as often as needed', async ({ page, studio }, info) => {
  await page.goto('/');
  await studio.drop({ 'variants.v': VARIANTS });
  await expect(page.getByRole('alert')).toContainText('variants.v, line 3: the macro "OPERATOR" is not defined');
  const dialog = page.getByRole('dialog', { name: 'Open variants.v' });
  await expect(page.getByRole('button', { name: 'Change settings' })).toBeVisible();
  await page.screenshot({ path: info.outputPath('failed.png') });
  await page.getByRole('button', { name: 'Change settings' }).click();
  await dialog.getByLabel('Defines').fill('OPERATOR=|');
  await dialog.getByLabel('Parameters').fill('M=3');
  await page.keyboard.press('Enter');

  await page.getByRole('button', { name: 'Change settings' }).click();
  await expect(dialog.getByRole('alert')).toContainText('has no parameter "M"; expected one of N');
  await expect(dialog.getByLabel('Defines')).toHaveValue('OPERATOR=|');
  await page.screenshot({ path: info.outputPath('again.png') });
  await dialog.getByLabel('Parameters').fill('N=3');
  await page.keyboard.press('Enter');
  await expect(studio.status).toHaveText('Finished', { timeout: 100_000 });
  await expect(page).toHaveTitle(/^wide/);
});

test('an archive of several designs offers a choice', async ({ page, studio }) => {
  const blif = new TextEncoder().encode(fixture('counter.blif'));
  await page.goto('/');
  await studio.choose('all.zip', Buffer.from(zipSync({ 'one.blif': blif, 'two.blif': blif })));
  await page.getByLabel('Design', { exact: true }).selectOption('all.zip/two.blif');
  await page.getByRole('dialog').getByRole('button', { name: 'Open' }).click();
  await expect(page).toHaveTitle(/^two/);
});

test('a design with delays is placed for timing, until the slider says otherwise', async ({ page, studio }) => {
  await studio.finishExample('fir-6');
  const before = await metric(page, 'criticalPath');
  await expect(page.getByRole('img', { name: /Histogram of slack/ })).toBeVisible();
  await page.getByRole('slider', { name: 'Timing' }).fill('0');
  await studio.press('Run');
  await expect.poll(() => metric(page, 'criticalPath'), { timeout: 60_000 }).toBeGreaterThan(before);
  await expect(studio.status).toHaveText('Finished');
  await expect(studio.result).toContainText('Legal');
});

test('a placement is routed, stays routed under a drag, and exports its routes', async ({ page, studio }) => {
  await studio.finishExample('mesh-6');
  const placed = await studio.sites();
  await page.getByRole('combobox', { name: 'Engine' }).selectOption('route');
  await page.getByText('Engine settings').click();
  await page.getByLabel('Channel width', { exact: true }).fill('8');
  await studio.press('Run');
  await expect(studio.result).toContainText(/Legal.*Channel width8.*route/);
  expect(await studio.sites()).toEqual(placed);
  const before = await metric(page, 'routedWirelength');
  await studio.drag(await studio.site(1, 1, 8), await studio.site(5, 5, 8));
  await expect.poll(() => metric(page, 'routedWirelength')).toBeGreaterThan(before);
  await expect(studio.result).toContainText('Legal');
  expect(String(await studio.exported('Placement with routes'))).toMatch(
    /Routing:\nChannel width: 8\n[\s\S]* CHANX \(/,
  );
});

test('rsad shortens the wire between the MACs that it found', async ({ page, studio }) => {
  await studio.finishExample('systolic-4x4');
  await expect(page.getByText('4 × 4, by wiring')).toBeVisible();
  await expect(page.locator('.legend')).toContainText('DSP column');
  const before = await metric(page, 'macWirelength');
  await page.getByRole('combobox', { name: 'Engine' }).selectOption('rsad');
  await studio.press('Run');
  await expect(studio.result).toContainText(/Legal.*rsad, default effort, seed 1$/, { timeout: 60_000 });
  expect(await metric(page, 'macWirelength')).toBeLessThan(before);
  await expect(page.getByText('Region of the sweep')).toBeVisible();
});
