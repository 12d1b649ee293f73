// Redraws the gallery's pictures and the manual's screenshots from the built product, or only the named examples.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser } from '@playwright/test';
import type { ExampleInfo } from '../src/core/contracts/manifest.ts';
import { GALLERY } from '../src/runner/gallery.ts';
import { withStudio } from './studio.ts';

const THUMBNAIL_PIXELS = 360;

/** The page that a thumbnail shows, where that is not the last. */
const PAGES: Readonly<Record<string, number>> = { 'fft-8': 1, 'contexts-16x16x2165': 0 };

async function thumbnail(browser: Browser, { name }: ExampleInfo, folder: string): Promise<void> {
  const shown = PAGES[name] ?? -1;
  const svg = join(folder, `${name}.svg`);
  execFileSync(process.execPath, ['dist/cli.js', 'run', `example:${name}`, '--out', svg], { stdio: 'inherit' });
  const page = await browser.newPage({ viewport: { width: THUMBNAIL_PIXELS, height: THUMBNAIL_PIXELS } });
  await page.setContent(`<body style="margin:0">${readFileSync(svg, 'utf8')}</body>`);
  // The blocks alone on a clear ground, so that one picture suits both themes.
  await page.evaluate(
    ([pixels, kept]) => {
      const picture = document.querySelector('svg');
      const pages = [...document.querySelectorAll('svg > g[transform]')];
      for (const other of pages) if (other !== pages.at(kept)) other.remove();
      for (const part of document.querySelectorAll('svg > rect, g[font-size]')) part.remove();
      // The borders of abutting blocks stay, and wires go.
      for (const lines of document.querySelectorAll('g[stroke]'))
        if (lines.getAttribute('stroke-opacity') !== '1' || !lines.previousElementSibling?.querySelector('title'))
          lines.remove();
      for (const area of document.querySelectorAll('.area path, .edge path')) area.setAttribute('fill', '#8a94a633');
      const { x, y, width, height } = picture?.getBBox() ?? new DOMRect();
      picture?.setAttribute('viewBox', `${x} ${y} ${width} ${height}`);
      picture?.setAttribute('style', `display:block;width:${pixels}px;height:${pixels}px`);
    },
    [THUMBNAIL_PIXELS, shown],
  );
  await page.screenshot({ path: `public/examples/${name}.png`, omitBackground: true });
  await page.close();
}

async function screenshot(browser: Browser, url: string): Promise<void> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, colorScheme: 'dark' });
  await page.goto(`${url}?example=sorter-16`);
  await page.getByRole('status').filter({ hasText: 'Finished' }).waitFor();
  await page.getByRole('searchbox').fill('merge16/gap8/c3.gt[7]');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Nets' }).waitFor();
  await page.getByRole('searchbox').fill('');
  await page.getByRole('searchbox').blur();
  await page.keyboard.press('f');
  await page.waitForTimeout(1000);
  await page.screenshot({ path: 'docs/images/studio.png' });

  await page.goto(`${url}?example=multiplier-20`);
  await page.getByRole('status').filter({ hasText: 'Finished' }).waitFor();
  for (const name of ['Compare', 'Add a pane', 'Start']) await page.getByRole('button', { name }).click();
  await page.getByText('15 runs done').waitFor({ timeout: 300_000 });
  await page.mouse.move(0, 0);
  await page.waitForTimeout(1000);
  await page.screenshot({ path: 'docs/images/compare.png' });
}

const named = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
await withStudio(async (browser, url) => {
  for (const example of GALLERY)
    if (named.length === 0 || named.includes(example.name)) await thumbnail(browser, example, folder);
  if (named.length === 0) await screenshot(browser, url);
}).finally(() => rmSync(folder, { recursive: true }));
