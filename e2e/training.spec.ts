// Trained weights outlast a reload, and are never dropped without a question.
import { expect, test } from './support.ts';

test('a training shows on every screen, and after a reload its weights can be used and trained on', async ({
  page,
  studio,
}) => {
  const questions = [];
  let agrees = false;
  page.on('dialog', (question) => {
    questions.push(question.message());
    return agrees ? question.accept() : question.dismiss();
  });
  const dialog = page.getByRole('dialog');
  const press = (name) => dialog.getByRole('button', { name, exact: true }).click();
  const badge = page.getByTitle('Show the training');
  const save = async () => (await Promise.all([page.waitForEvent('download'), press('Save weights')]))[0];

  await studio.finishExample('wallace-4');
  await page.getByRole('button', { name: 'Train a model' }).click();
  await press('Train');
  await expect(dialog.getByRole('button', { name: 'Save weights' })).toBeEnabled();
  await press('Close');
  await page.getByRole('button', { name: 'Home' }).click();
  await expect(badge).toHaveText(/hgnn: Training, \d+%/);
  await badge.click();
  await press('Discard');
  expect(questions).toEqual([expect.stringMatching(/^Discard/)]);

  await page.goto('/');
  await expect(badge).toHaveText(/hgnn: Checkpoint at/);
  await badge.click();
  await expect(dialog.getByRole('button', { name: 'Use weights' })).toBeDisabled();
  expect((await save()).suggestedFilename()).toBe('hgnn-1.weights');

  await studio.finishExample('wallace-4');
  await badge.click();
  await press('Train on');
  await dialog.getByText('Scratch').click();
  await press('Train');
  await expect.poll(() => questions.at(-1)).toMatch(/have not been used/);
  await dialog.getByText('The last training').click();
  await dialog.getByText('Training settings').click();
  await dialog.getByLabel('Steps').fill('2');
  await press('Train');
  await expect(dialog.getByRole('status')).toHaveText('Finished');
  await press('Use weights');
  await expect(page.getByText(/uses the weights of hgnn-2.weights/)).toBeVisible();
  await expect(badge).toBeHidden();

  agrees = true;
  await page.getByRole('button', { name: 'Train a model' }).click();
  await press('Discard');
  await expect(dialog.getByRole('button', { name: 'Train', exact: true })).toBeVisible();
  await expect(dialog).toContainText('Weights in use: hgnn-2.weights');
  expect(questions).toHaveLength(3);
});
