// Drives a page of the studio that has `page-probe.ts` in it.
import { readFileSync } from 'node:fs';
import type { Browser, Page } from '@playwright/test';
import ts from 'typescript';
import { VIEWPORT } from './studio.ts';

const POLL_MS = 150;
const TIMEOUT_MS = 90_000;

const IS_SETTLED = `probe.frames.length > 0 && probe.frames.every(({ presentedAt }) => presentedAt)
  && !document.querySelector('.workspace [aria-busy=true]')
  && document.querySelector('[title^=Autosave]')?.textContent.includes('Saved')`;

/** Playwright's own waits poll at every frame, or need `eval`, which the studio forbids. */
export async function until(page: Page, condition: string): Promise<void> {
  const began = performance.now();
  do {
    await page.waitForTimeout(POLL_MS);
    if (performance.now() - began > TIMEOUT_MS) throw new Error(`gave up waiting for ${condition}`);
  } while (!(await page.evaluate(condition)));
}

export async function settle(page: Page): Promise<void> {
  // The second look guards against a lull between the picture and what follows it.
  await until(page, IS_SETTLED);
  await until(page, IS_SETTLED);
}

export async function probedPage(browser: Browser): Promise<Page> {
  const page = await browser.newPage({ viewport: VIEWPORT });
  page.setDefaultTimeout(TIMEOUT_MS);
  const source = readFileSync('bench/page-probe.ts', 'utf8');
  const script = ts.transpile(source, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS });
  await page.addInitScript(`{ const exports = {}; ${script} }`);
  return page;
}

/** Drops files from the disk on the page, as a file manager does. */
export async function dropFiles(page: Page, files: string[]): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data });
}
