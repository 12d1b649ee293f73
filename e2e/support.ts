import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test as base, expect } from '@playwright/test';
import { serve } from '../scripts/studio.ts';

export { expect };
export const fixture = (name) => readFileSync(`test/fixtures/${name}`, 'utf8');

/** What a user does, in the studio's own words. */
export class Studio {
  constructor(page) {
    this.page = page;
    this.canvas = page.getByRole('application', { name: /^Canvas\./ });
    this.dock = page.getByRole('region', { name: 'Run' });
    this.status = this.dock.getByRole('status');
    this.result = page.getByRole('region', { name: 'Result' });
    this.saved = page.getByTitle('Autosave, in this browser');
    this.inspector = page.getByRole('region', { name: 'Inspector' });
  }

  press(name) {
    return this.dock.getByRole('button', { name }).click();
  }

  async cost() {
    return Number((await this.page.locator('[data-metric=bbCost]').innerText()).replaceAll(',', ''));
  }

  /** Opens an example and lets it finish at full speed. */
  async finishExample(name) {
    await this.page.goto(`?example=${name}`);
    await this.press('Slow motion');
    await expect(this.status).toHaveText('Finished');
    await this.settled();
  }

  /** The middle of a site on screen, on a fitted device of `size` sites a side, pads included. */
  async site(x, y, size) {
    await expect(this.canvas).toHaveAttribute('aria-busy', 'false');
    const box = await this.canvas.boundingBox();
    const pitch = (box.height - 56) / size;
    return [
      box.x + box.width / 2 + (x + 0.5 - size / 2) * pitch,
      box.y + box.height / 2 - (y + 0.5 - size / 2) * pitch,
    ];
  }

  /** `during` runs before the button is let go. */
  async drag(from, to, during = () => {}) {
    await this.page.mouse.move(...from);
    await this.page.mouse.down();
    await this.page.mouse.move(...to, { steps: 3 });
    await during();
    await this.page.mouse.up();
  }

  /** The exported placement, as a map from names to "x,y". */
  async sites() {
    const rows = String(await this.exported('VPR placement')).matchAll(/^(\S+)\t(\d+)\t(\d+)\t/gm);
    return new Map([...rows].map(([, name, x, y]) => [name, `${x},${y}`]));
  }

  async choose(name, buffer) {
    const [chooser] = await Promise.all([
      this.page.waitForEvent('filechooser'),
      this.page.getByRole('button', { name: 'Open files' }).click(),
    ]);
    await chooser.setFiles({ name, mimeType: 'application/octet-stream', buffer });
  }

  async drop(files) {
    const dataTransfer = await this.page.evaluateHandle((entries) => {
      const transfer = new DataTransfer();
      for (const [name, text] of entries) transfer.items.add(new File([text], name));
      return transfer;
    }, Object.entries(files));
    await this.page.dispatchEvent('body', 'drop', { dataTransfer });
  }

  async exported(label) {
    await this.page.getByRole('button', { name: 'Export' }).click();
    const [download] = await Promise.all([
      this.page.waitForEvent('download'),
      this.page.getByRole('menuitem', { name: label }).click(),
    ]);
    return readFileSync(await download.path());
  }

  /** The canvas's pixels, once it has the newest picture and they have stopped changing. */
  async settled() {
    await expect(this.canvas).toHaveAttribute('aria-busy', 'false');
    let last = Buffer.alloc(0);
    await expect
      .poll(
        async () => {
          const before = last;
          last = await this.canvas.screenshot();
          return last.equals(before);
        },
        { intervals: [300] },
      )
      .toBe(true);
    return last;
  }

  /** The share of an image's pixels that are coloured rather than grey. */
  colourfulness(png) {
    return this.shareOfPixels(png, 'coloured');
  }

  shareOfPixels(png, kind) {
    const count = async ([base64, wanted]) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      const tests = {
        coloured: (red, green, blue) => Math.max(red, green, blue) - Math.min(red, green, blue) > 40,
        yellow: (red, green, blue) => Math.min(red, green) > 200 && green - blue > 40,
      };
      let found = 0;
      for (let at = 0; at < data.length; at += 4) if (tests[wanted](data[at], data[at + 1], data[at + 2])) found++;
      return found / (data.length / 4);
    };
    return this.page.evaluate(count, [png.toString('base64'), kind]);
  }
}

/** The file that the command line writes. */
export function placedByCli(info, args, extension = '.place') {
  const out = info.outputPath(`cli${extension}`);
  execFileSync(process.execPath, ['dist/cli.js', 'run', ...args, '--out', out]);
  return readFileSync(out, 'utf8');
}

export const test = base.extend({
  served: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const served = await serve();
      await use(served);
      served.close();
    },
    { scope: 'worker' },
  ],
  baseURL: ({ served }, use) => use(served.url),
  // Every test also fails on an uncaught error, a console error or a request that leaves the machine.
  studio: async ({ page }, use) => {
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'console',
      (message) => message.type() === 'error' && faults.push(`${message.text()} (${message.location().url})`),
    );
    page.on(
      'request',
      (request) => /^(http:\/\/127\.0\.0\.1|blob:|data:)/.test(request.url()) || faults.push(request.url()),
    );
    await use(new Studio(page));
    expect(faults).toEqual([]);
  },
});
