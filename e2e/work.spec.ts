// The studio loses no work, and says nothing that is untrue. There is a test for each of its rules.
import { expect, fixture, placedByCli, Studio, test } from './support.ts';

const BLIF = fixture('counter.blif');
const notice = (page) => page.locator('.notices');
const pane = (page, letter) => page.getByRole('region', { name: `Pane ${letter}` });
const button = (page, name) => page.getByRole('button', { name, exact: true });

async function select(page, name) {
  await page.getByRole('searchbox').fill(name);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('region', { name: 'Inspector' })).toContainText(name);
}

/** Runs an example, and moves one block by hand, which pins it. */
async function editedMesh(studio) {
  await studio.finishExample('mesh-6');
  await studio.drag(await studio.site(2, 2, 8), await studio.site(5, 5, 8));
  await expect(studio.inspector).toContainText('This block is pinned');
  return [await studio.sites(), String(await studio.exported('Constraints'))];
}

async function applySetting(page, label, value) {
  await page.getByText('Design settings', { exact: true }).click();
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press('Enter');
}

test('nothing replaces work unasked: no foreign result, no look at a frame, no setting, and no reload', async ({
  page,
  studio,
}) => {
  const [sites, constraints] = await editedMesh(studio);
  const placement = String(await studio.exported('VPR placement'));
  for (const files of [{ 'other.place': fixture('counter.place') }, { 'cut.place': placement.slice(0, -200) }]) {
    await studio.drop(files);
    await expect(page.getByRole('alert')).toContainText(`Could not open ${Object.keys(files)}`);
  }
  expect(await studio.sites()).toEqual(sites);

  await page.getByRole('img', { name: /Cost over the run/i }).click();
  await expect(studio.result).toContainText(/violation.*Frame \d+ of.*not where a lock or pin says/);
  await page.keyboard.press('Escape');
  await expect(studio.result).toContainText('edited');
  await page.getByLabel('Timeline').press('Home');
  await button(page, 'Re-optimize').click();
  await expect(studio.status).toHaveText('Finished');
  expect(String(await studio.exported('Constraints'))).toBe(constraints);

  await studio.press('Step');
  await applySetting(page, 'Pads a site', '3');
  await expect(notice(page)).toContainText('The run on mesh-6 was stopped');
  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  const undo = page.getByRole('button', { name: /^Undo/ });
  await expect(undo).toHaveAccessibleName('Undo: change the design settings');
  await expect(async () => {
    await undo.click();
    expect(await studio.sites()).toEqual(sites);
  }).toPass();
  expect(String(await studio.exported('Constraints'))).toBe(constraints);
});

test('a comparison on several workers is stopped, reloaded and resumed, and repeats no run', async ({
  page,
  studio,
}) => {
  await page.addInitScript(() => Object.defineProperty(navigator, 'hardwareConcurrency', { value: 4 }));
  await studio.finishExample('mesh-12');
  await button(page, 'Compare').click();
  const status = page.getByRole('region', { name: 'Comparison' }).getByRole('status');
  const rows = async () =>
    String(await studio.exported('Table of every run'))
      .trim()
      .split('\n')
      .slice(1);
  await page.getByLabel('Seeds').fill('200');
  await button(page, 'Start').click();
  await expect(status).toHaveText(/^([4-9]|\d\d+) of 400 runs, on 3 cores/);
  await button(page, 'Stop').click();
  const stopped = await rows();
  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await button(page, 'Compare').click();
  expect(await rows()).toEqual(stopped);

  const seeds = Math.max(...stopped.map((row) => Number(row.split(',')[2]))) + 1;
  await page.getByLabel('Seeds').fill(String(seeds));
  await page.keyboard.press('Enter');
  await button(page, 'Resume').click();
  await expect(status).toHaveText(`${2 * seeds} runs done`);
  // A row has the seconds that its run took, so a run that was made again would differ.
  const all = await rows();
  expect(all).toEqual(expect.arrayContaining(stopped));
  await page.getByLabel('Contender B').selectOption('engine spa');
  await button(page, 'Resume').click();
  await button(page, 'Stop').click();
  await page.getByLabel('Contender B').selectOption('engine classic');
  expect(await rows()).toEqual(all);
});

test('a change carries the work over: a new revision, a companion, and no choice of another design', async ({
  page,
  studio,
}) => {
  await page.goto('/');
  await studio.drop({ 'counter.blif': BLIF });
  await expect(studio.status).toHaveText('Finished');
  await select(page, 'q0');
  await studio.canvas.press('l');
  const before = await studio.sites();
  const revised = { 'counter.blif': BLIF.replaceAll('late', 'later') };
  await studio.drop(revised);
  await expect(notice(page)).toContainText('Blocks: 2 new, 2 gone');
  await button(page, 'List them').click();
  await expect(page.getByRole('dialog').getByRole('textbox')).toHaveValue(/new\tlater.*gone\tlate/s);
  await page.keyboard.press('Escape');
  await expect(studio.result).toContainText('Legal');
  expect((await studio.sites()).get('q1')).toBe(before.get('q1'));
  expect(String(await studio.exported('Constraints'))).toContain(`lock q0 ${before.get('q0').replace(',', ' ')}`);

  await studio.drop({ 'island.arch': fixture('island.arch') });
  await expect(notice(page)).toContainText('The design has taken island.arch');
  await page.getByRole('combobox', { name: 'Engine' }).selectOption('anneal');
  await page.getByRole('radio', { name: 'Best' }).check();
  await page.keyboard.press('Control+k');
  await page.keyboard.type('macros-');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('combobox', { name: 'Engine' })).toHaveValue('auto');
  await expect(page.getByRole('radio', { name: 'Default' })).toBeChecked();

  await studio.drop(revised);
  await expect(notice(page).filter({ hasText: 'goes on with the project counter' })).toBeVisible();
  await button(page, 'Start afresh').click();
  await expect(studio.status).toHaveText('Finished');
  await button(page, 'Home').click();
  await expect(page.getByRole('region', { name: 'Recent projects' }).getByText(/^counter/)).toHaveText([
    'counter (2)',
    'counter',
  ]);
});

test('every figure is of what it is shown with: before and after, and under earlier settings', async ({
  page,
  studio,
}) => {
  await editedMesh(studio);
  await page.getByRole('tab', { name: 'Results' }).click();
  await button(page, 'Show a difference').click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText(
    /Bounding-box cost.*\+[\d.]+ \(\+[\d.]+%\).*VerdictLegalLegal.*2 of 60 blocks changed/,
  );
  await page.keyboard.press('Escape');
  await button(page, 'Rename result 1').click();
  await page.getByRole('textbox', { name: 'Name', exact: true }).fill('before');
  await page.keyboard.press('Enter');

  await button(page, 'Compare').click();
  await page.getByLabel('Contender B').selectOption('result 0');
  await page.getByLabel('Seeds').fill('1');
  await button(page, 'Start').click();
  await expect(page.getByRole('row', { name: /before \(no constraints\)/ })).toContainText('1 of 1');
  await expect(page.getByRole('row', { name: /anneal \(1 pin\)/ })).toContainText('1 of 1');
  await button(page, 'Edit').click();
  await applySetting(page, 'Array width', '9');
  await expect(button(page, 'Undo: change the design settings')).toBeVisible();
  await button(page, 'Compare').click();
  await expect(pane(page, 'A')).toContainText('Made and scored with default width');
  const report = String(await studio.exported('Report'));
  expect([report.includes('6 × 6'), report.includes('9 × 9')]).toEqual([true, false]);
});

test('an export opens as it was saved, under a name of its own that tells if it is illegal', async ({
  page,
  studio,
}) => {
  const download = async (label) => {
    const [event, bytes] = await Promise.all([page.waitForEvent('download'), studio.exported(label)]);
    return [event.suggestedFilename(), String(bytes)];
  };
  await studio.finishExample('soc-9');
  await page
    .getByRole('treeitem')
    .first()
    .click({ modifiers: ['Shift'] });
  await studio.canvas.press('l');
  const locks = String(await studio.exported('Constraints'));
  const [name, text] = await download(/\(\.pl\)/);
  expect([name, locks]).toEqual(['soc-9-result.pl', expect.stringMatching(/^lock /m)]);

  await studio.finishExample('soc-9');
  await studio.drop({ [name]: text });
  await expect(studio.result).toContainText(name);
  expect(String(await studio.exported('Constraints'))).toBe(locks);
  await studio.drop({ 'a.constraints': 'keepout all 0 0 1000 1000' });
  await expect(studio.result).toContainText('violation');
  expect((await download(/\(\.pl\)/))[0]).toBe('soc-9-result.illegal.pl');
});

test('what is offered works: routes join their placement, and an engine that refuses costs only its pane', async ({
  page,
  studio,
}, info) => {
  const routed = placedByCli(info, ['example:mesh-4', '--engine', 'route'], '.route');
  await studio.finishExample('mesh-4');
  await studio.drop({ 'a.place': routed.slice(0, routed.indexOf('Routing:')) });
  await studio.drop({ 'a.route': routed.slice(routed.indexOf('Routing:')) });
  await expect(studio.result).toContainText(/Legal.*Channel width.*a\.route/);

  await studio.finishExample('tasks-200x3');
  await expect(button(page, 'Draw a keep-out')).toBeHidden();
  await page.keyboard.press('Control+a');
  await studio.canvas.press('l');
  await button(page, 'Compare').click();
  await page.getByLabel('Contender B').selectOption('engine kl');
  await page.getByLabel('Seeds').fill('2');
  await button(page, 'Start').click();
  await expect(pane(page, 'B').getByRole('alert')).toContainText('kl cannot honour locks');
  await expect(page.getByRole('row', { name: /multilevel/ })).toContainText('2 of 2');
});

test('a fault is shown and survived: a worker that ends, one that cannot start, and a deleted project', async ({
  page,
  context,
}) => {
  const studio = new Studio(page);
  const [sites] = await editedMesh(studio);
  await page.route('**/session.worker*', (route) => route.abort());
  await page
    .workers()
    .find((worker) => worker.url().includes('session'))
    .evaluate(() => void setTimeout(close));
  await expect(page.getByRole('alert')).toContainText('could not be started again');
  expect((await studio.exported('Project')).length).toBeGreaterThan(1000);
  await page.unroute('**/session.worker*');
  await button(page, 'Try again').click();
  await expect(page.getByRole('alert')).toBeHidden();
  expect(await studio.sites()).toEqual(sites);

  const other = await context.newPage();
  await other.goto('/');
  await other.getByRole('button', { name: 'Delete mesh-6' }).click();
  await other.getByRole('button', { name: 'Delete for good' }).click();
  await expect(studio.saved).toHaveText('Not saved');
  await button(page, 'Save it now').click();
  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await expect(studio.result).toContainText('edited');
});
