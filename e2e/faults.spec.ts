// A fault in one part of the page is shown there, and the rest goes on working. These tests cause errors on purpose,
// so they do without the fixture that fails on any.
import { expect, Studio, test } from './support.ts';

const retry = (page) => page.getByRole('alert').getByRole('button', { name: 'Try again' }).click();

/** Makes React fail to render whatever has an element with this tag, until it is called without one. */
function breakTag(page, tag) {
  return page.evaluate((broken) => {
    document.createElement = (name, ...rest) => {
      if (name === broken) throw new Error(`no ${name} today`);
      return Document.prototype.createElement.call(document, name, ...rest);
    };
  }, tag);
}

test('Compare opens without the server, and a screen or dialog that fails can be tried again', async ({ page }) => {
  const studio = new Studio(page);
  await studio.finishExample('crc-16');
  await page.context().route('**/*', (route) => route.abort());

  await breakTag(page, 'select');
  await page.getByRole('button', { name: 'Compare' }).click();
  await expect(page.getByRole('alert')).toContainText(/The comparison could not be shown.*no select today/);
  expect((await studio.exported('Project')).length).toBeGreaterThan(0);
  await breakTag(page);
  await retry(page);
  await expect(page.getByRole('button', { name: 'Start' })).toBeVisible();

  await breakTag(page, 'input');
  await page.keyboard.press('Control+k');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('no input today');
  await breakTag(page);
  await retry(page);
  await expect(page.getByRole('dialog').getByRole('combobox')).toBeVisible();
});

test('a canvas whose code cannot be fetched says so, and can be tried again', async ({ page }) => {
  const studio = new Studio(page);
  await page.route('**/scene-renderer-*.js', (route) => route.abort(), { times: 1 });
  await studio.finishExample('crc-16');
  await expect(studio.canvas.getByRole('alert')).toContainText('The canvas could not be started');
  await retry(page);
  await expect(page.getByRole('alert')).toBeHidden();
  expect(await studio.colourfulness(await studio.settled())).toBeGreaterThan(0.1);
});

test('a lost WebGL context is reported and replaced, and no PNG lacks the blocks', async ({ page }) => {
  const studio = new Studio(page);
  await studio.finishExample('crc-16');
  const before = await studio.exported('PNG');
  const lose = () =>
    studio.canvas.evaluate(async (host) => {
      const canvas = host.querySelector('canvas');
      const lost = new Promise((resolve) => canvas.addEventListener('webglcontextlost', resolve));
      (window.getContext ?? canvas.getContext).call(canvas, 'webgl2').getExtension('WEBGL_lose_context').loseContext();
      await lost;
      return host.querySelector('[role=alert]:not([hidden])')?.textContent;
    });

  expect(await lose()).toContain('dropped the graphics');
  await expect(page.getByRole('alert')).toBeHidden();
  expect((await studio.exported('PNG')).equals(before)).toBe(true);

  await page.evaluate(() => {
    window.getContext = HTMLCanvasElement.prototype.getContext;
    window.hasWebGl = false;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind === '2d' || window.hasWebGl ? window.getContext.call(this, kind, ...rest) : null;
    };
  });
  await lose();
  await expect(studio.canvas.getByRole('alert')).toContainText('needs WebGL');
  await page.getByRole('button', { name: 'Export' }).click();
  await page.getByRole('menuitem', { name: 'PNG' }).click();
  await expect(page.getByText('the canvas has no picture')).toBeVisible();
  await page.evaluate('hasWebGl = true');
  expect((await studio.exported('PNG')).equals(before)).toBe(true);
  await expect(studio.canvas.getByRole('alert')).toBeHidden();
});
