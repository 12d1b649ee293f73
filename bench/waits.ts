// The waits around the placer: starting, reading, the first picture, and re-optimizing in the studio.
import { join, parse, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from '@playwright/test';
import { median } from 'd3-array';
import { CORPUS } from '../scripts/corpus.ts';
import { withStudio } from '../scripts/studio.ts';
import { netOf } from './circuits.ts';
import { rentNetlist, shuffledMesh, written } from './large-netlists.ts';
import { check, floorwright, type Options, printHeader, printRow, timed } from './measure.ts';
import type { Probe } from './page-probe.ts';
import { dropFiles, probedPage, settle, until } from './probed-page.ts';
import { drags, sitesOf } from './reoptimize.ts';

const PICTURE_LIMIT_SECONDS = 2;
const REOPTIMIZE_LIMIT_SECONDS = 0.5;
const TURNS = 3;
/** Chromium is busy with a new window of its own for about this long. */
const NEW_WINDOW_MS = 1000;
const MESH_SIDE = 707;

const medianOf = (values: readonly number[]): number => median(values) ?? Number.NaN;
const listed = (seconds: readonly number[]): string => seconds.map((each) => each.toFixed(2)).join(', ');

/** The seconds and the peak memory of a process that uses the library. */
function inLibrary(statements: string): { seconds: number; peakMiB: number } {
  const library = JSON.stringify(pathToFileURL(resolve('dist/index.js')));
  const program = `import * as library from ${library}; ${statements}; console.log(process.resourceUsage().maxRSS)`;
  const { seconds, stdout } = timed(process.execPath, ['--input-type=module', '--eval', program]);
  return { seconds, peakMiB: Number(stdout) / 1024 };
}

/** Seconds from the drop of the files, or from the request for an example's page, until a picture is on the screen. */
export async function firstPicture(page: Page, url: string, design: string): Promise<number> {
  const isExample = design.startsWith('example:');
  await page.goto(isExample ? `${url}?${design.replace(':', '=')}` : url);
  if (!isExample) await page.getByRole('button', { name: 'Open files' }).first().waitFor();
  if (!isExample) await dropFiles(page, [design]);
  await until(page, 'probe.frames.some(({ hasScene, presentedAt }) => hasScene && presentedAt)');
  const { inputs, frames } = await page.evaluate<Probe>('probe');
  return (Number(frames.find(({ hasScene }) => hasScene)?.presentedAt) - (inputs.at(0) ?? 0)) / 1000;
}

/** Seconds from the last input of `act` until the run has finished, and its picture and figures are drawn. */
export async function untilResult(page: Page, act: () => Promise<unknown>): Promise<number> {
  await page.evaluate('Object.assign(probe, { inputs: [], frames: [], statuses: [] })');
  await act();
  await until(page, `probe.statuses.length > 1 && probe.statuses.at(-1).text === 'Finished'`);
  await settle(page);
  if (!(await page.getByRole('region', { name: 'Result' }).innerText()).includes('Legal'))
    throw new Error('the studio has no legal result');
  const { inputs, frames, statuses, idleAt } = await page.evaluate<Probe>('probe');
  const ends = [frames.findLast(({ hasScene }) => hasScene)?.drawnAt, statuses.at(-1)?.drawnAt, idleAt].map(Number);
  return (Math.max(...ends) - inputs[inputs.length - 1]) / 1000;
}

async function inNewPage<Result>(browser: Browser, use: (page: Page) => Promise<Result>): Promise<Result> {
  const page = await probedPage(browser);
  await page.waitForTimeout(NEW_WINDOW_MS);
  return use(page).finally(() => page.close());
}

function benchOpening(designs: Readonly<Record<string, string[]>>): void {
  printHeader(['opening, in the library', 'seconds', 'peak MiB']);
  for (const [name, files] of Object.entries(designs)) {
    const { seconds, peakMiB } = inLibrary(`await library.open(${JSON.stringify(files)})`);
    printRow([name, seconds.toFixed(2), peakMiB.toFixed(0)]);
  }
}

async function benchFirstPictures(browser: Browser, url: string, designs: Record<string, string>): Promise<void> {
  printHeader(['500,000 blocks', 'seconds to the first picture']);
  const medians: number[] = [];
  for (const [name, design] of Object.entries(designs)) {
    const turns: number[] = [];
    while (turns.length < TURNS) turns.push(await inNewPage(browser, (page) => firstPicture(page, url, design)));
    printRow([name, listed(turns)]);
    medians.push(medianOf(turns));
  }
  console.log();
  check(`the first picture shows within ${PICTURE_LIMIT_SECONDS} s`, Math.max(...medians) <= PICTURE_LIMIT_SECONDS);
}

/** Drops a placed design, and then in each turn moves ten blocks to random sites and presses the key of Re-optimize. */
export async function reoptimizations(
  page: Page,
  url: string,
  net: string,
  place: string,
  scratch: string,
): Promise<number[]> {
  await page.goto(url);
  await page.getByRole('button', { name: 'Open files' }).first().waitFor();
  await dropFiles(page, [net, place]);
  await settle(page);
  const sites = sitesOf(place);
  const turns: number[] = [];
  for (let turn = 1; turn <= TURNS; turn++) {
    await dropFiles(page, [written(scratch, `drags-${turn}.constraints`, drags(sites, turn))]);
    await settle(page);
    await page.locator('.workspace .canvas').focus();
    turns.push(await untilResult(page, () => page.keyboard.press('o')));
  }
  return turns;
}

/** The same run at default effort in each front end. The studio's time starts at the drop. */
async function benchFrontEnds(browser: Browser, url: string, net: string, place: string): Promise<string[]> {
  const run = floorwright(['run', net, '--out', place]);
  const library = inLibrary(
    `const design = await library.open(${JSON.stringify(net)}); library.write(design, await library.run(design), '.place')`,
  );
  const studio = await inNewPage(browser, async (page) => {
    await page.goto(url);
    await page.getByRole('button', { name: 'Open files' }).first().waitFor();
    return untilResult(page, () => dropFiles(page, [net]));
  });
  return [run.engineSeconds, run.seconds, library.seconds, studio].map((seconds) => seconds.toFixed(2));
}

export function benchWaits({ scratch }: Options): Promise<void> {
  const mesh = written(scratch, 'mesh.blif', shuffledMesh(MESH_SIDE));
  const [rent, largeRent] = [100_000, 500_000].map((blocks) => rentNetlist(scratch, blocks));
  benchOpening({
    "VTR's raygentop.net": ['vtr-packed/raygentop.net', 'vtr-arch/v7/k6_frac_N10_mem32K_40nm.xml'].map((path) =>
      join(CORPUS, 'fpga', path),
    ),
    'rent-netlist, 500,000 blocks': [largeRent],
    'a shuffled mesh of 1,000,000 blocks, as BLIF': [written(scratch, 'million.blif', shuffledMesh(1000))],
    'example:mesh-1000': ['example:mesh-1000'],
  });
  const designs = { alu4: netOf('alu4'), clma: netOf('clma'), 'rent-netlist, 100,000 blocks': rent };
  const placeOf = (net: string): string => join(scratch, `${parse(net).name}.place`);
  return withStudio(async (browser, url) => {
    const example = `example:mesh-${MESH_SIDE}`;
    await benchFirstPictures(browser, url, {
      [example]: example,
      'a shuffled mesh, as BLIF': mesh,
      'rent-netlist': largeRent,
    });
    printHeader(['seconds of a whole run', 'its engine', 'command line', 'library', 'studio']);
    for (const [name, net] of Object.entries(designs))
      printRow([name, ...(await benchFrontEnds(browser, url, net, placeOf(net)))]);
    printHeader(['after ten moves in the studio', 'seconds to re-optimize']);
    const all: number[] = [];
    for (const [name, net] of Object.entries(designs).slice(1)) {
      const turns = await inNewPage(browser, (page) => reoptimizations(page, url, net, placeOf(net), scratch));
      printRow([name, listed(turns)]);
      all.push(...turns);
    }
    console.log();
    check(`re-optimizing ends within ${REOPTIMIZE_LIMIT_SECONDS} s`, Math.max(...all) <= REOPTIMIZE_LIMIT_SECONDS);
  });
}
