// The whole wait for each domain's default engine through the command line, the library and the studio.

import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from '@playwright/test';
import { serve, withStudio } from '../scripts/studio.ts';
import { formatCount } from '../src/core/text.ts';
import { floorwright, type Options, printHeader, printRow, timed } from './measure.ts';
import { FAMILIES, writeDesign } from './scaling.ts';
import { VIEWPORT } from './studio.ts';

const TIMEOUT_MS = 180_000;

function throughLibrary(files: readonly string[], scratch: string): number {
  const program = join(scratch, 'run.mjs');
  writeFileSync(
    program,
    `import { open, run } from ${JSON.stringify(pathToFileURL(resolve('dist/index.js')))};
    if (!(await run(await open(process.argv.slice(2)))).legal) throw new Error('the result is illegal');`,
  );
  return timed(process.execPath, [program, ...files]).seconds;
}

/** The seconds from asking for the page until the design is open, and until the run that then starts has finished. */
async function throughStudio(browser: Browser, files: readonly string[], startsItself: boolean): Promise<number[]> {
  const served = await serve(files);
  const page = await browser.newPage({ viewport: VIEWPORT });
  page.setDefaultTimeout(TIMEOUT_MS);
  try {
    const dock = page.getByRole('region', { name: 'Run' });
    const began = performance.now();
    await page.goto(served.url);
    await dock.getByRole('status').waitFor();
    const opened = performance.now();
    if (!startsItself) await page.getByRole('button', { name: 'Run', exact: true }).first().click();
    await dock.getByRole('status').getByText('Finished').waitFor();
    return [opened, performance.now()].map((time) => (time - began) / 1000);
  } finally {
    await page.close();
    served.close();
  }
}

export function benchFrontEnds({ domains, scratch }: Options): Promise<void> {
  return withStudio(async (browser) => {
    printHeader(['domain', 'blocks', 'command line, s', 'library, s', 'studio: open, s', 'studio: result, s']);
    for (const domain of domains) {
      for (const blocks of [1, 10].map((factor) => factor * FAMILIES[domain].blocks)) {
        const files = writeDesign(scratch, domain, blocks, false);
        const times = [
          floorwright(['run', ...files]).seconds,
          throughLibrary(files, scratch),
          // A netlist of gates comes with its sizes, which the studio shows as they are.
          ...(await throughStudio(browser, files, domain !== 'sizing')),
        ];
        printRow([domain, formatCount(blocks), ...times.map((seconds) => seconds.toFixed(1))]);
      }
    }
  });
}
