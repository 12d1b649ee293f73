import { expect, test } from './support.ts';

test('search finds a block, the canvas goes there, and the inspector follows its nets', async ({ page, studio }) => {
  await studio.finishExample('mesh-12');
  await page.keyboard.press('/');
  await page.keyboard.type('X5Y7');
  await page.getByRole('treeitem', { name: 'tile4/x5y7' }).first().click();
  await expect(studio.inspector).toContainText(/tile4\/x5y7.*LUT \+ flip-flop/);

  await page.getByRole('button', { name: 'Zoom in' }).click();
  await page.getByRole('searchbox').fill('no-such-*');
  await expect(page.getByText('No name matches')).toBeVisible();
  await studio.canvas.press('Escape');
  await expect(studio.inspector).toContainText('Click a block');

  await page.getByRole('searchbox').fill('x5y7');
  await page.keyboard.press('Enter');
  await studio.inspector.getByRole('button', { name: /tile4\/x4y7/ }).click();
  await expect(studio.inspector).toContainText(/net.*Pins3.*driver/);
});

test('hover and click pick the block under the pointer, also after zooming at it and panning', async ({
  page,
  studio,
}) => {
  await studio.finishExample('mesh-12');
  const { x, y, width, height } = await studio.canvas.boundingBox();
  const site = (height - 56) / 14;
  const point = [x + width / 2 + 1.5 * site, y + height / 2 - 2.5 * site];
  await page.mouse.click(...point);
  await expect(studio.inspector).toContainText('Site8, 9');
  const name = await page.locator('.canvas-tooltip').innerText();
  await expect(studio.inspector).toContainText(name);

  await expect(page.locator('.minimap')).toBeHidden();
  await page.mouse.wheel(0, -600);
  await expect(page.locator('.minimap')).toBeVisible();
  await page.mouse.down({ button: 'right' });
  await page.mouse.move(point[0] - 150, point[1] + 90, { steps: 4 });
  await page.mouse.up({ button: 'right' });
  await page.mouse.move(point[0] - 149, point[1] + 91);
  await expect(page.locator('.canvas-tooltip')).toHaveText(name);
  await page.keyboard.press('f');
  await expect(page.locator('.minimap')).toBeHidden();
});

test('layers and colours change the picture, which exports as SVG and PNG', async ({ page, studio }) => {
  await studio.finishExample('crc-32');
  const seen = [await studio.settled()];
  for (const control of [
    page.getByLabel('Nets'),
    page.getByRole('radio', { name: 'Type' }),
    page.getByLabel('Congestion'),
  ]) {
    await control.click();
    const picture = await studio.settled();
    expect(seen.some((earlier) => earlier.equals(picture))).toBe(false);
    seen.push(picture);
  }
  await expect(page.locator('.legend')).toContainText(/Congestion\s*tracks/);
  expect(String(await studio.exported('SVG'))).toMatch(/^<svg.*Congestion/s);
  expect(await studio.colourfulness(await studio.exported('PNG'))).toBeGreaterThan(0.2);
});

test('nothing is drawn while nothing changes, and a lost GPU context comes back', async ({ page, studio }) => {
  await studio.finishExample('crc-32');
  const before = await studio.settled();
  const framesAsked = await page.evaluate(async () => {
    let count = 0;
    const request = window.requestAnimationFrame;
    window.requestAnimationFrame = (callback) => ++count && request(callback);
    await new Promise((resolve) => setTimeout(resolve, 700));
    return count;
  });
  expect(framesAsked).toBe(0);

  await page.evaluate(async () => {
    const canvas = document.querySelector('.canvas canvas');
    const extension = canvas.getContext('webgl2').getExtension('WEBGL_lose_context');
    const event = (type) => new Promise((resolve) => canvas.addEventListener(type, () => setTimeout(resolve, 50)));
    await Promise.all([event('webglcontextlost'), extension.loseContext()]);
    await Promise.all([event('webglcontextrestored'), extension.restoreContext()]);
  });
  expect((await studio.settled()).equals(before)).toBe(true);
});

test('a design of 500,000 blocks loads, draws, pans and shows single blocks', async ({ page, studio }) => {
  await page.goto('?example=mesh-707');
  await expect(studio.status).toHaveText('Laying out', { timeout: 90_000 });
  await expect(page.getByText('499,849')).toBeVisible();
  await page.keyboard.press('s');
  await expect(studio.result).toContainText('stopped early');
  await page.getByRole('searchbox').fill('x300y300');
  await page.keyboard.press('Enter');
  await expect(studio.inspector).toContainText('Site');
  const close = await studio.settled();
  await studio.canvas.press('Alt+ArrowLeft');
  const panned = await studio.settled();
  await studio.canvas.press('f');
  const whole = await studio.settled();
  expect([panned.equals(close), whole.equals(panned)]).toEqual([false, false]);
  for (const picture of [close, whole]) expect(await studio.colourfulness(picture)).toBeGreaterThan(0.2);
});
