import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import AxeBuilder from '@axe-core/playwright';
import { expect, fixture, test } from './support.ts';

const metric = (page, id) => page.locator(`[data-metric=${id}]`);
const binding = async (studio) => String(await studio.exported('CSV binding'));

/** Where on screen the pointer finds an operation, by the tooltip, on a grid over a part of the canvas. */
async function find(studio, name, [left, right], [top, bottom]) {
  const box = await studio.canvas.boundingBox();
  const found = await studio.canvas.evaluate(
    async (host, [wanted, xs, ys]) => {
      const [surface, tip] = [host.querySelectorAll('canvas')[1], host.querySelector('.canvas-tooltip')];
      const { x, y, width, height } = host.getBoundingClientRect();
      for (let down = ys[0] * height; down < ys[1] * height; down += 24) {
        for (let across = xs[0] * width; across < xs[1] * width; across += 24) {
          surface.dispatchEvent(new PointerEvent('pointermove', { clientX: x + across, clientY: y + down }));
          await new Promise(requestAnimationFrame);
          if (!tip.hidden && tip.textContent === wanted) return [across, down];
        }
      }
      return undefined;
    },
    [name, [left, right], [top, bottom]],
  );
  expect(found, name).toBeDefined();
  return [box.x + found[0], box.y + found[1]];
}

test('a drag shows lifetime and slack, and re-optimizing brings the chain after it', async ({ page, studio }) => {
  await page.goto('');
  await page.getByRole('checkbox', { name: /Ask for settings before opening/ }).check();
  await studio.drop({ 'mac.csv': fixture('cgrra/mac.csv') });
  await page.getByRole('dialog').getByLabel('Side').fill('4');
  await page.getByRole('dialog').getByRole('button', { name: 'Open' }).click();
  await expect(metric(page, 'mttfGain')).toHaveText('1.00');
  await page.getByRole('radio', { name: 'Cycles' }).check();
  await page.getByLabel('Frame of the animation').fill('1');
  await studio.settled();
  const from = await find(studio, 'm0', [0.25, 0.4], [0.72, 0.9]);
  await studio.drag(from, [from[0] + 20, from[1] - 200], () =>
    expect(page.locator('.canvas-tooltip')).toHaveText(
      /Peak stress, ns −3.14.*MTTF, years [\d.]+ → [\d.]+.*Slack, ns 0.00 → -0.20/s,
    ),
  );
  await expect(metric(page, 'slack')).toHaveText('-0.20');
  await expect(studio.result).toContainText('the critical path grew');

  await studio.canvas.press('o');
  await expect(studio.result).toContainText(/Legal.*re-optimized/);
  await expect(metric(page, 'stressGain')).toHaveText('3.00');
  const mended = await binding(studio);
  expect(mended).toContain('m0,mul,2,0,2,');
  await expect(studio.saved).toHaveText('Saved');
  await page.reload();
  await expect(studio.result).toContainText('re-optimized');
  expect(await binding(studio)).toBe(mended);
});

test('the graph picks an operation, the contexts play, and other schedules open', async ({ page, studio }) => {
  await page.goto('');
  await studio.drop({ 'mac.dot': fixture('cgrra/mac.dot') });
  await expect(studio.status).toHaveText('Finished');
  await page.getByRole('radio', { name: 'Graph' }).check();
  await studio.settled();
  await page.mouse.click(...(await find(studio, 'b1', [0.3, 0.42], [0.5, 0.85])));
  await expect(studio.inspector).toContainText(/b1.*load.*Life of its PE/);

  await page.getByRole('radio', { name: 'Cycles' }).check();
  await page.getByRole('button', { name: 'Play the animation' }).click();
  await expect(page.getByLabel('Frame of the animation')).not.toHaveValue('0');
  await page.getByRole('button', { name: 'Pause the animation' }).click();
  const { violations } = await new AxeBuilder({ page }).include('.stage').analyze();
  expect(violations.map(({ id }) => id)).toEqual([]);
  await page.getByRole('radio', { name: 'Aging' }).check();
  await expect(page.locator('.legend')).toContainText(/Stress.*Temperature/);

  await studio.canvas.press('l');
  await page.getByText('Design settings').click();
  await page.getByLabel('Clock').fill('100');
  await page.getByRole('button', { name: /Apply/ }).click();
  await expect(studio.result).toContainText(/Legal.*carried over/);
  expect(String(await studio.exported('Constraints'))).toMatch(/^lock /m);

  await studio.drop({ 'theirs.csv': fixture('cgrra/mac.csv') });
  await expect(page.getByText('from the file')).toBeVisible();
  expect(await binding(studio)).toBe(fixture('cgrra/mac.csv'));
});

test("HiGHS is fetched on demand, gives the command line's result, and can be stopped", async ({
  page,
  studio,
}, info) => {
  const fetched = [];
  page.on('request', (request) => /highs.*\.wasm/.test(request.url()) && fetched.push(request.url()));
  const byCli = (engine) => {
    const out = info.outputPath('cli.csv');
    execFileSync(process.execPath, [
      'dist/cli.js',
      'run',
      'example:contexts-8x8x280',
      '--engine',
      engine,
      '--out',
      out,
    ]);
    return readFileSync(out, 'utf8');
  };
  await studio.finishExample('contexts-8x8x280');
  expect(await binding(studio)).toBe(byCli('anneal'));
  expect(fetched).toEqual([]);
  await page.getByRole('combobox', { name: 'Engine' }).selectOption('milp');
  await studio.press('Run');
  await expect(studio.result).toContainText('milp, default effort');
  expect(await binding(studio)).toBe(byCli('milp'));
  expect(fetched).toHaveLength(1);

  await studio.press('Step');
  await expect(studio.status).toHaveText('Paused');
  await studio.press('Step');
  await studio.press('Stop');
  await expect(studio.status).toHaveText('Stopped');
  await expect(studio.result).toContainText('Legal');
});
