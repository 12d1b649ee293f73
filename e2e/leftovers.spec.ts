// What one design, or its settings, leaves in the studio must not reach the next.
import { expect, test } from './support.ts';

async function openFromPalette(page, example) {
  await page.keyboard.press('Control+k');
  await page.getByRole('dialog').getByRole('combobox').fill(example);
  await page.getByRole('option', { name: example }).click();
  await expect(page).toHaveTitle(new RegExp(`^${example}`));
}

test("the tool and a sweep's axes are not those of the design before", async ({ page, studio }) => {
  await page.goto('?example=chiplets-15');
  await page.getByRole('button', { name: 'Pan', exact: true }).click();
  await page.getByRole('button', { name: 'Sweep the weights' }).click();
  await page.getByRole('dialog').getByRole('combobox').first().selectOption('3');
  await page.keyboard.press('Escape');
  await openFromPalette(page, 'unet-5');
  await expect(studio.canvas).toHaveAttribute('data-tool', 'select');
  await page.getByRole('button', { name: 'Sweep the weights' }).click();
  await expect(page.getByRole('dialog').getByRole('combobox').first()).toHaveValue('0');
});

test('undoing a change of the design settings drops the selection, whose blocks may be gone', async ({
  page,
  studio,
}) => {
  await studio.finishExample('crc-16');
  await page.getByText('Design settings').click();
  await page.locator('select', { hasText: 'k6-n10' }).selectOption('k6-n10');
  await page.getByRole('button', { name: 'Apply' }).click();
  await expect(page.getByRole('button', { name: 'Apply' })).toBeHidden();
  await page.keyboard.press('Control+a');
  await expect(studio.inspector).toContainText(/\d+ blocks/);
  await page.getByRole('button', { name: 'Undo: change the design settings' }).click();
  await expect(studio.inspector).toContainText('Click a block');
});
