import type { Browser, Page } from '@playwright/test';
import { withStudio } from '../scripts/studio.ts';
import { check, printHeader, printRow } from './measure.ts';

const EXAMPLES = ['sorter-16', 'mesh-222', 'mesh-707'];
const WATCH_MS = 12_000;
export const TASK_LIMIT_MS = 50;
export const VIEWPORT = { width: 1280, height: 720 };

interface TraceEvent {
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  /** Wall and thread time, in microseconds. */
  readonly dur?: number;
  readonly tdur?: number;
  readonly args?: { readonly name?: string };
}

function mainThreadTasks(trace: Buffer): TraceEvent[] {
  const events: TraceEvent[] = JSON.parse(String(trace)).traceEvents;
  const threadOf = ({ pid, tid }: TraceEvent): string => `${pid}:${tid}`;
  const mains = new Set(events.filter(({ args }) => args?.name === 'CrRendererMain').map(threadOf));
  return events.filter((event) => event.name.endsWith('RunTask') && mains.has(threadOf(event)));
}

/** Traces `act`, and returns the longest that a task of the page's main thread took. */
export async function longestTask(
  browser: Browser,
  page: Page,
  act: () => Promise<unknown>,
): Promise<{ cpuMs: number; wallMs: number }> {
  await browser.startTracing(page, { categories: ['toplevel'] });
  await act();
  const tasks = mainThreadTasks(await browser.stopTracing());
  if (tasks.length === 0) throw new Error('the trace has no tasks');
  const longest = (key: 'dur' | 'tdur'): number =>
    tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0) / 1000;
  return { cpuMs: longest('tdur'), wallMs: longest('dur') };
}

async function panAndZoom(page: Page): Promise<void> {
  await page.mouse.move(620, 300);
  for (const turn of [-600, -600, -900, 900, 1200]) {
    await page.mouse.wheel(0, turn);
    await page.mouse.down();
    await page.mouse.move(700, 340, { steps: 6 });
    await page.mouse.move(620, 300, { steps: 6 });
    await page.mouse.up();
  }
}

/** Opens an example, then traces its run while the pointer pans and zooms. Returns the longest task's CPU time. */
async function watch(browser: Browser, url: string, example: string): Promise<number> {
  const page = await browser.newPage({ viewport: VIEWPORT });
  const began = performance.now();
  await page.goto(`${url}?example=${example}`);
  await page.locator('.status').waitFor({ timeout: 120_000 });
  const loadSeconds = (performance.now() - began) / 1000;
  const act = () => Promise.all([panAndZoom(page), page.waitForTimeout(WATCH_MS)]);
  const { cpuMs, wallMs } = await longestTask(browser, page, act);
  if ((await page.getByRole('alert').count()) > 0) throw new Error(`could not watch ${example}`);
  await page.close();
  printRow([example, loadSeconds.toFixed(1), cpuMs.toFixed(0), wallMs.toFixed(0)]);
  return cpuMs;
}

export function benchStudio(): Promise<void> {
  return withStudio(async (browser, url) => {
    printHeader(['example', 'seconds to the first picture', 'longest task, CPU ms', 'longest task, wall ms']);
    const longest: number[] = [];
    for (const example of EXAMPLES) longest.push(await watch(browser, url, example));
    console.log();
    check(`the main thread's own work stays under ${TASK_LIMIT_MS} ms a task`, Math.max(...longest) < TASK_LIMIT_MS);
  });
}
