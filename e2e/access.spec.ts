import AxeBuilder from '@axe-core/playwright';
import { expect, test } from './support.ts';

async function seriousFindings(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
}

for (const colorScheme of ['light', 'dark']) {
  test(`axe finds nothing serious in the ${colorScheme} theme`, async ({ page, studio }) => {
    await page.emulateMedia({ colorScheme });
    await page.goto('/');
    await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme);
    expect(await seriousFindings(page)).toEqual([]);

    await studio.finishExample('crc-32');
    await page.getByText('Engine settings').click();
    await page.getByRole('treeitem', { name: 'byte0' }).click();
    await page.getByRole('treeitem', { name: 'byte0/crc[0]' }).first().click();
    await studio.drop({ 'notes.txt': 'hello' });
    await expect(page.getByRole('alert')).toBeVisible();
    expect(await seriousFindings(page)).toEqual([]);

    await page.keyboard.press('Control+k');
    await expect(page.getByRole('dialog')).toBeVisible();
    expect(await seriousFindings(page)).toEqual([]);
    await page.keyboard.press('Escape');

    await studio.drop({ 'a.constraints': 'lock byte0/*\nregion r 1 1 5 5 byte1/*' });
    await page.getByRole('tab', { name: 'Constraints' }).click();
    await page.getByRole('button', { name: /^Locked/ }).click();
    expect(await seriousFindings(page)).toEqual([]);

    await page.getByRole('button', { name: 'Compare' }).click();
    await page.getByLabel('Contender B').selectOption('working');
    await page.getByRole('button', { name: 'Settings of A' }).click();
    expect(await seriousFindings(page)).toEqual([]);

    await page.getByRole('button', { name: 'Home' }).click();
    await expect(page.getByRole('region', { name: 'Recent projects' })).toBeVisible();
    expect(await seriousFindings(page)).toEqual([]);
  });
}

test('the keyboard alone opens, runs, inspects and switches the theme, which is remembered', async ({
  page,
  studio,
}) => {
  await page.goto('/');
  await expect(page.getByRole('heading', { name: 'Floorwright' })).toBeVisible();
  await page.keyboard.press('Control+k');
  await page.getByRole('combobox').pressSequentially('crc-32');
  await page.keyboard.press('Enter');
  await expect(studio.status).toHaveText('Annealing');
  await page.keyboard.press('Space');
  await expect(studio.status).toHaveText('Paused');
  for (const key of ['/', 'ArrowDown', 'ArrowRight', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await expect(studio.inspector).toContainText(/clk.*Input pad/);
  await page.keyboard.press('t');
  await page.reload();
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
});

test('a small window hides neither the search, nor the tools, nor what is selected', async ({ page, studio }) => {
  await page.setViewportSize({ width: 800, height: 600 });
  await page.goto('?example=fir-6');
  await expect(page.getByRole('searchbox')).toBeInViewport({ ratio: 1 });
  const [button, canvas] = await Promise.all(
    [page.getByRole('button', { name: 'Re-optimize' }), studio.canvas].map((each) => each.boundingBox()),
  );
  expect(button.x + button.width).toBeLessThanOrEqual(canvas.x + canvas.width);
  await page.keyboard.press('Control+a');
  await expect(studio.inspector.getByRole('button', { name: 'Lock' })).toBeInViewport();
});
