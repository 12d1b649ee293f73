// One journey through every domain. It names none, so a new domain is taken along.
import { sampleOf } from '../scripts/samples.ts';
import { DOMAINS } from '../src/domains/registry.ts';
import { expect, test } from './support.ts';

for (const { id } of DOMAINS) {
  test(`${id}: open, run, edit, re-optimize, compare, save and export`, async ({ page, studio }) => {
    test.slow();
    await studio.finishExample(sampleOf(id));
    await expect(studio.result).toContainText('Legal');
    await page.getByRole('radio', { name: 'Fast' }).check();

    const tree = page.getByRole('tree');
    await tree.getByRole('treeitem').first().click();
    await page.keyboard.press('ArrowRight');
    await tree.getByRole('treeitem').nth(1).click();
    // A block is edited by taking one of its alternatives or, if it has none, by moving it.
    const alternative = studio.inspector
      .getByRole('listitem')
      .getByRole('button', { pressed: false })
      .and(page.locator('[aria-pressed]'));
    await expect(studio.inspector.getByRole('button', { name: 'Lock' })).toBeVisible();
    await expect(async () => {
      if ((await alternative.count()) > 0) await alternative.first().click();
      else for (const key of ['ArrowLeft', 'ArrowUp', 'ArrowRight']) await studio.canvas.press(`Shift+${key}`);
      await expect(studio.result).toContainText('edited', { timeout: 2000 });
    }).toPass({ timeout: 20_000 });

    await page.getByRole('button', { name: 'Re-optimize' }).click();
    const improved = studio.result.getByText(/re-optimized, fast effort, seed 1$/);
    await expect(improved.or(page.getByText('The run found nothing better'))).toBeVisible({ timeout: 60_000 });
    await expect(studio.status).toHaveText('Finished');
    // Not every engine takes the pin that an edit leaves.
    await studio.inspector.getByRole('button', { name: 'Release' }).click();
    const result = await studio.result.innerText();
    const picture = String(await studio.exported('SVG picture'));

    await page.getByRole('button', { name: 'Compare' }).click();
    await page.getByLabel('Seeds').fill('1');
    await page.getByRole('button', { name: 'Start' }).click();
    await expect(page.getByRole('region', { name: 'Comparison' })).toContainText('2 runs done', { timeout: 60_000 });
    expect(
      String(await studio.exported('Table of every run'))
        .trim()
        .split('\n'),
    ).toHaveLength(3);

    const project = await studio.exported('Project');
    await page.goto('/');
    await studio.choose('saved.floorwright', project);
    await expect(studio.result).toHaveText(result, { useInnerText: true });
    expect(String(await studio.exported('SVG picture'))).toBe(picture);
  });
}
