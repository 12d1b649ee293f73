// Real GPU.js kernels from the production build. Without a GPU they run on SwiftShader, which proves them right, not fast.
import { readFileSync } from 'node:fs';
import { expect, placedByCli, test } from './support.ts';

const APIS = ['webgpu', 'webgl2'];
const sessionWorker = (page) => page.workers().find((worker) => worker.url().includes('session'));
const hardware = (page) => page.getByRole('region', { name: 'Hardware' });

async function chooseSpa(page, settings) {
  await page.getByRole('combobox', { name: 'Engine' }).selectOption('spa');
  await page.getByText('Engine settings').evaluate((summary) => summary.parentElement.setAttribute('open', ''));
  for (const [label, value] of Object.entries(settings)) {
    const field = page.getByLabel(label, { exact: true });
    await (typeof value === 'string' ? field.selectOption(value) : field.fill(String(value)));
  }
}

async function runToEnd(studio) {
  await studio.press('Run');
  await expect(studio.status).toHaveText('Finished', { timeout: 100_000 });
  await expect(studio.result).toContainText(/Legal.*spa/);
}

const byThreads = (info, flags) => placedByCli(info, ['example:crc-32', '--engine', 'spa', ...flags.split(' ')]);

/** A ring of LUTs that all read one input. */
function wideNet(pins) {
  const luts = Array.from({ length: pins }, (_, i) => `.names e n${(i + 1) % pins} n${i}\n11 1\n`);
  return `.inputs e\n.outputs n0\n${luts.join('')}.end\n`;
}

for (const [costModel, tolerance] of [
  ['bounding-box', 0],
  ['star+', 1e-3],
]) {
  test(`${costModel}: a round's deltas equal the plain reference on a net of 1,200 pins, and the table exports`, async ({
    page,
    studio,
  }) => {
    await page.goto('/');
    await studio.drop({ '=wide.blif': wideNet(1200) });
    await page.getByText('Design settings').click();
    await page.getByLabel('Array width').fill('1500');
    await page.getByLabel('Array height').fill('2');
    await page.getByRole('button', { name: 'Apply' }).click();
    await expect(page.getByText('1500 × 2')).toBeVisible();
    await expect(studio.status).toHaveText('Ready');
    await chooseSpa(page, { 'Cost model': costModel });
    await page.getByRole('button', { name: 'Benchmark' }).click();
    const [download] = await Promise.all([
      page.waitForEvent('download', { timeout: 100_000 }),
      page.getByRole('button', { name: 'Export CSV' }).click(),
    ]);
    const csv = readFileSync(await download.path(), 'utf8');
    expect(csv).toMatch(/^'=wide,1202,threads,\d+,.*WebAssembly/m);
    for (const api of APIS) {
      const [, swaps, error] =
        new RegExp(`^'=wide,1202,${api},\\d+,.*?(\\d+) swaps, largest error ([\\de+-]+)`, 'm').exec(csv) ?? [];
      expect(Number(swaps), csv).toBeGreaterThan(50);
      expect(Number(error)).toBeLessThanOrEqual(tolerance);
    }
  });
}

for (const api of APIS) {
  test(`${api}: a whole run equals that on threads, and with Star+ ends within 3% of it`, async ({
    page,
    studio,
  }, info) => {
    await studio.finishExample('crc-32');
    await chooseSpa(page, { 'Back end': api, inner_num: 0.5 });
    await runToEnd(studio);
    await expect(hardware(page)).toContainText(new RegExp(`Swaps a second[\\d.]+[kMG]?Back end${api}Adapter\\w`));
    expect(String(await studio.exported('VPR placement'))).toBe(byThreads(info, '--set innerNum=0.5'));

    // Rounding sends two Star+ runs their own ways, so they must be long enough to end at the same quality.
    const costs = [];
    for (const backend of [api, 'threads']) {
      await chooseSpa(page, { 'Back end': backend, 'Cost model': 'star+', inner_num: 2 });
      await runToEnd(studio);
      await studio.settled();
      costs.push(await studio.cost());
    }
    expect(Math.abs(costs[0] / costs[1] - 1)).toBeLessThan(0.03);
  });

  test(`${api}: after the device is lost, the run goes on with threads to the same result`, async ({
    page,
    studio,
  }, info) => {
    await studio.finishExample('crc-32');
    await sessionWorker(page).evaluate(() => {
      const { getContext } = OffscreenCanvas.prototype;
      const { requestDevice } = GPUAdapter.prototype;
      const losers = [];
      self.loseDevices = () => losers.map((lose) => lose());
      OffscreenCanvas.prototype.getContext = function (...args) {
        const gl = getContext.apply(this, args);
        losers.push(() => gl?.getExtension('WEBGL_lose_context')?.loseContext());
        return gl;
      };
      GPUAdapter.prototype.requestDevice = async function (...args) {
        const device = await requestDevice.apply(this, args);
        losers.push(() => device.destroy());
        return device;
      };
    });
    await chooseSpa(page, { 'Back end': api, inner_num: 5 });
    await studio.press('Run');
    await expect(studio.status).toHaveText('Annealing');
    await expect.poll(async () => Number(await page.getByLabel('Timeline').getAttribute('max'))).toBeGreaterThan(5);
    await sessionWorker(page).evaluate(() => void self.loseDevices());
    await expect(studio.status).toHaveText('Finished');
    await expect(page.getByText(`the ${api} back end was lost`)).toBeVisible();
    await expect(hardware(page)).toContainText('Back endthreads');
    expect(String(await studio.exported('VPR placement'))).toBe(byThreads(info, '--set innerNum=5'));
  });
}

test('a driver that miscompiles a kernel is refused', async ({ page, studio }) => {
  await studio.finishExample('crc-32');
  await sessionWorker(page).evaluate(() => {
    const { shaderSource } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.shaderSource = function (shader, source) {
      shaderSource.call(this, shader, source.replace('user_sum+=', 'user_sum-='));
    };
  });
  await chooseSpa(page, { 'Back end': 'webgl2' });
  await studio.press('Run');
  await expect(page.getByRole('alert')).toContainText('webgl2 back end cannot be used: its cost changes are off');
});

test('auto times the GPUs on a long run, whatever they call themselves, and takes the fastest', async ({
  page,
  studio,
}) => {
  await studio.finishExample('crc-32');
  await sessionWorker(page).evaluate(() => {
    const { getParameter } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.getParameter = function (name) {
      return name === 0x9246 ? 'A fine GPU' : getParameter.call(this, name);
    };
  });
  await chooseSpa(page, { inner_num: 1000 });
  await studio.press('Run');
  await expect(studio.status).toHaveText('Annealing');
  await expect(hardware(page)).toContainText(
    /Back endthreads.*On threads[\d.]+ ms a round.*On webgl2[\d.]+ ms a round/,
  );
});

test("one round's swap pairs are shown for any frame", async ({ page, studio }) => {
  await studio.finishExample('crc-32');
  await chooseSpa(page, {});
  await studio.press('Slow motion');
  await runToEnd(studio);
  await page.getByLabel('Timeline').fill('70');
  const plain = await studio.settled();
  await page.getByLabel('Swap pairs').check();
  await expect(page.locator('.legend')).toContainText(/One round: \d+ swaps accepted \(pink\), \d+ rejected/);
  expect((await studio.settled()).equals(plain)).toBe(false);
});
