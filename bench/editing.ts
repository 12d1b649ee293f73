// How soon the studio answers an edit, or Stop, on large designs. Times run from the browser's stamp on the input event.

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from '@playwright/test';
import { max, median } from 'd3-array';
import { CORPUS } from '../scripts/corpus.ts';
import { withStudio } from '../scripts/studio.ts';
import { rentNetlist } from './large-netlists.ts';
import { check, type Options, printHeader, printRow } from './measure.ts';
import type { Probe } from './page-probe.ts';
import { probedPage, settle, until } from './probed-page.ts';
import { longestTask, TASK_LIMIT_MS } from './studio.ts';

const EDIT_LIMIT_MS = 50;
const EDIT_LIMIT_KB = 50;
const STOP_LIMIT_MS = 200;
/** After a key that was held, the canvas may need to finish one move and then make the last. */
const BACKLOG_LIMIT_MS = 2 * EDIT_LIMIT_MS;
const REPEATS = 7;
const KEY_REPEATS_PER_SECOND = 30;
const FLOOR = 'pan, for comparison';

interface Case {
  readonly name: string;
  readonly files: string[];
  /** The block to edit. */
  readonly block: string;
  /** How far each run gets, in percent, before it is stopped. */
  readonly stopPercents: readonly number[];
}

interface Timing {
  readonly drawn: number;
  readonly presented: number;
  readonly figures: number;
  readonly kB: number;
  /** When the dock's text first changed to say "Stopping" or "Stopped". */
  readonly acknowledged?: number;
}

/** Times the last input of `act`, up to the last frame that draws the blocks anew, or else to the first frame. */
async function measure(page: Page, act: () => Promise<unknown>): Promise<Timing> {
  await page.evaluate('Object.assign(probe, { inputs: [], frames: [], storedBytes: 0 })');
  await act();
  await settle(page);
  const { inputs, frames, statuses, storedBytes, idleAt } = await page.evaluate<Probe>('probe');
  const began = inputs[inputs.length - 1];
  const later = frames.filter(({ drawnAt }) => drawnAt > began);
  const frame = later.findLast(({ hasScene }) => hasScene) ?? later.at(0);
  if (!frame || (await page.getByRole('alert').count()) > 0) throw new Error('the studio did not do what was asked');
  const stop = statuses.find(({ text, drawnAt }) => drawnAt > began && text?.startsWith('Stopp'));
  return {
    drawn: frame.drawnAt - began,
    presented: frame.presentedAt - began,
    figures: Math.max(idleAt, frame.drawnAt) - began,
    kB: storedBytes / 1000,
    acknowledged: stop && stop.drawnAt - began,
  };
}

async function stopAt(page: Page, percent: number): Promise<Timing & { phase: string }> {
  const status = page.locator('.run-status');
  const hasRun = `parseFloat(document.querySelector('[aria-label=Timeline]').style.width) >= ${percent}`;
  await until(page, hasRun);
  const phase = await status.getByRole('status').innerText();
  const timing = await measure(page, async () => {
    await page.keyboard.press('s');
    await until(page, `probe.statuses.at(-1).text.startsWith('Stopped')`);
  });
  return { ...timing, phase };
}

/** The studio zooms in on the block. */
async function select(page: Page, block: string): Promise<void> {
  await page.getByRole('searchbox').fill(block);
  await page.keyboard.press('Enter');
  await page.locator('.item-name').waitFor();
  await page.locator('.workspace .canvas').focus();
  await settle(page);
}

/** The keys are sent on time, whether or not the page has taken the ones before. */
async function holdKey(page: Page, key: string): Promise<void> {
  const presses: Promise<void>[] = [];
  for (let press = 0; press < KEY_REPEATS_PER_SECOND; press++) {
    presses.push(page.keyboard.down(key));
    await new Promise((resolve) => setTimeout(resolve, 1000 / KEY_REPEATS_PER_SECOND));
  }
  await Promise.all([...presses, page.keyboard.up(key)]);
}

type Note = (name: string, act: () => Promise<unknown>) => Promise<void>;

async function editRepeatedly(page: Page, view: string, note: Note): Promise<void> {
  const press = (name: string, key: string) => note(`${name}, ${view}`, () => page.keyboard.press(key));
  for (let turn = 0; turn < REPEATS; turn++) {
    await press('move', 'ArrowRight');
    await press('lock', 'l');
    await press('undo of a lock', 'Control+z');
    await press('undo of a move', 'Control+z');
    await note(`move 0.1 s after another, ${view}`, async () => {
      await page.keyboard.press('ArrowUp');
      await page.waitForTimeout(100);
      await page.keyboard.press('ArrowDown');
    });
    await press(FLOOR, turn % 2 === 0 ? 'Alt+ArrowLeft' : 'Alt+ArrowRight');
  }
}

/** The selected block must be in the middle of the canvas. */
async function dragAndDrop(page: Page): Promise<void> {
  const { x = 0, y = 0, width = 0, height = 0 } = (await page.locator('.workspace .canvas').boundingBox()) ?? {};
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 90, y + height / 2 - 60, { steps: 6 });
  await page.mouse.up();
}

function spread(timings: readonly Timing[], key: keyof Timing): string {
  const digits = key === 'kB' ? 1 : 0;
  const all = timings.map((timing) => timing[key]);
  const values = [median(all), max(all, (value) => value)].map((value) => value?.toFixed(digits));
  return timings.length > 1 ? values.join(' / ') : String(values[0]);
}

async function benchDesign(browser: Browser, url: string, { name, files, block, stopPercents }: Case): Promise<void> {
  const page = await probedPage(browser);
  await page.goto(url);
  const edits = new Map<string, Timing[]>();
  const note: Note = async (edit, act) => void edits.set(edit, [...(edits.get(edit) ?? []), await measure(page, act)]);
  const press = (edit: string, key: string) => note(edit, () => page.keyboard.press(key));
  const stops: Awaited<ReturnType<typeof stopAt>>[] = [];
  const parts = {
    async opening() {
      const choose = page.getByRole('button', { name: 'Open files' }).first().click();
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), choose]);
      await chooser.setFiles(files);
      await page.locator('.status').waitFor();
      await page.locator('.workspace .canvas').focus();
    },
    async 'running and stopping'() {
      for (const percent of stopPercents) {
        if (stops.length > 0) await page.keyboard.press('Space');
        stops.push(await stopAt(page, percent));
      }
    },
    async editing() {
      await select(page, block);
      await press('first move after a run', 'ArrowRight');
      await press('first undo after a run', 'Control+z');
      for (let turn = 0; turn < REPEATS; turn++) {
        await note('drop after a drag, zoomed in', () => dragAndDrop(page));
        await measure(page, () => page.keyboard.press('Control+z'));
      }
      await page.mouse.move(0, 0);
      await editRepeatedly(page, 'zoomed in', note);
      await measure(page, () => page.keyboard.press('f'));
      await editRepeatedly(page, 'whole design', note);
      for (const key of ['ArrowUp', 'ArrowDown', 'ArrowUp']) await note('held key', () => holdKey(page, key));
    },
    async reloading() {
      await page.reload();
      await page.locator('.status').waitFor();
      await settle(page);
      await press('first undo after a reload', 'Control+z');
      await select(page, block);
      await press('first move after a reload', 'ArrowRight');
    },
  };
  const tasks = [];
  for (const [part, act] of Object.entries(parts)) tasks.push({ part, ...(await longestTask(browser, page, act)) });
  await page.close();

  printHeader([`${name}: median / worst`, 'drawn, ms', 'on screen, ms', 'figures, ms', 'stored, kB']);
  for (const [edit, timings] of edits)
    printRow([edit, ...(['drawn', 'presented', 'figures', 'kB'] as const).map((key) => spread(timings, key))]);
  printHeader([`${name}: Stop at`, 'the dock answers, ms', 'result drawn, ms', 'figures, ms']);
  stops.forEach(({ phase, acknowledged = Number.NaN, drawn, figures }, at) => {
    printRow([`${stopPercents[at]}%, ${phase}`, ...[acknowledged, drawn, figures].map(Math.round)]);
  });
  printHeader([`${name}: longest task`, 'CPU ms', 'wall ms']);
  for (const { part, cpuMs, wallMs } of tasks) printRow([part, cpuMs.toFixed(0), wallMs.toFixed(0)]);

  console.log();
  const single = [...edits].flatMap(([edit, timings]) =>
    edit === 'held key' || edit.startsWith(FLOOR) ? [] : timings,
  );
  const within = (claim: string, values: (number | undefined)[], limit: number, unit = 'ms'): void => {
    const worst = Math.max(...values.map((value) => value ?? Number.POSITIVE_INFINITY));
    check(`${name}: ${claim} within ${limit} ${unit}; the worst is ${worst.toFixed(0)}`, worst <= limit);
  };
  const of = (timings: readonly Timing[], key: keyof Timing) => timings.map((timing) => timing[key]);
  within('an edit is drawn', of(single, 'drawn'), EDIT_LIMIT_MS);
  within('an edit is stored', of(single, 'kB'), EDIT_LIMIT_KB, 'kB');
  within('the last move of a held key is drawn', of(edits.get('held key') ?? [], 'drawn'), BACKLOG_LIMIT_MS);
  within('the dock answers Stop', of(stops, 'acknowledged'), STOP_LIMIT_MS);
  within('the result of Stop is drawn', of(stops, 'drawn'), STOP_LIMIT_MS);
  within(
    "the main thread's own work on a task stays",
    tasks.map(({ cpuMs }) => cpuMs),
    TASK_LIMIT_MS,
  );
}

export function benchEditingMacro(): Promise<void> {
  const folder = join(CORPUS, 'macro/iccad04/ibm14');
  const files = readdirSync(folder).map((name) => join(folder, name));
  return withStudio((browser, url) =>
    benchDesign(browser, url, { name: 'ibm14', files, block: 'a5000', stopPercents: [2, 20, 55, 85] }),
  );
}

export function benchEditingFpga({ scratch }: Options): Promise<void> {
  const net = rentNetlist(scratch, 100_000);
  return withStudio((browser, url) =>
    benchDesign(browser, url, {
      name: '100,000 FPGA blocks',
      files: [net],
      // It ends far from the edges of the device, where a held key would stop moving it.
      block: 'n5097',
      stopPercents: [2, 20, 55, 70],
    }),
  );
}
