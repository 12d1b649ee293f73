// Carries a placement over to a revision that changes 2% of the LUTs, and compares it with a fresh run on that revision.

import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { runnerImport } from 'vite';
import { assemblyScript } from '../scripts/assemblyscript-plugin.ts';
import { CORPUS } from '../scripts/corpus.ts';
import { check, meanOf, type Options, printHeader, printRow } from './measure.ts';
import type { Trial } from './revision-trial.ts';

const SEEDS = 3;
const CASES: readonly (readonly [netlist: string, fabric: string])[] = [
  ['mcnc-blif/tseng', 'k4'],
  ['mcnc-blif/ex5p', 'k4'],
  ['mcnc-blif/alu4', 'k4'],
  ['mcnc-blif/des', 'k4'],
  ['mcnc-blif/frisc', 'k4'],
  ['mcnc-blif/tseng', 'k6-n10'],
  ['mcnc-blif/apex2', 'k6-n10'],
  ['vtr-blif/sha', 'k6-n10'],
  ['vtr-blif/diffeq1', 'k6-n10'],
  ['vtr-blif/raygentop', 'k6-n10'],
];

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

export async function benchRevision({ seed }: Options): Promise<void> {
  const { module } = await runnerImport<typeof import('./revision-trial.ts')>(resolve('bench/revision-trial.ts'), {
    plugins: [assemblyScript()],
  });
  printHeader([
    'netlist',
    'architecture',
    'blocks',
    'least kept',
    'cost over a fresh run',
    'of each seed',
    'carrying, s',
  ]);
  const designs: Trial[][] = [];
  for (const [netlist, fabric] of CASES) {
    const path = join(CORPUS, `fpga/${netlist}.blif`);
    const file = { name: basename(path), text: readFileSync(path, 'utf8') };
    const trials: Trial[] = [];
    for (let turn = 0; turn < SEEDS; turn++) trials.push(await module.trial(file, { fabric }, seed + turn));
    printRow([
      basename(netlist),
      fabric,
      trials[0].blocks,
      percent(Math.min(...trials.map(({ kept }) => kept))),
      percent(meanOf(trials, ({ ratio }) => ratio - 1)),
      trials.map(({ ratio }) => percent(ratio - 1)).join(', '),
      meanOf(trials, ({ seconds }) => seconds).toFixed(1),
    ]);
    designs.push(trials);
  }
  console.log();
  check(
    'every carried placement is legal',
    designs.flat().every(({ isLegal }) => isLegal),
  );
  check(
    'at least 90% of the blocks keep their places, in every trial',
    designs.flat().every(({ kept }) => kept >= 0.9),
  );
  check(
    "the cost is within 3% of a fresh run's, on average over the seeds of each design",
    designs.every((trials) => meanOf(trials, ({ ratio }) => ratio) <= 1.03),
  );
}
