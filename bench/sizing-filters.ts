import { resolve } from 'node:path';
import { runnerImport } from 'vite';
import { assemblyScript } from '../scripts/assemblyscript-plugin.ts';
import { SIZING_CASES, type SizingCase } from '../scripts/sizing-corpus.ts';
import { FILTER_NAMES } from '../src/domains/sizing/engines/filters.ts';
import { check, printHeader, printRow, setFlags, timed } from './measure.ts';
import type { Picks } from './sizing-picks.ts';

const DESIGNS = SIZING_CASES.filter(({ name }) => name.startsWith('DMA'));
/** The first and the last iteration of each row. The filter is in use for about the first ten. */
const SPANS = [
  [1, 5],
  [6, 10],
  [11, 25],
];
const EARLY = 10;

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

/** From the report for people, since the JSON lacks what the engine says of its run. */
function sizeWith(design: SizingCase, filter: string): { leakage: number; seconds: number; isLegal: boolean } {
  const args = [resolve('dist/cli.js'), 'run', ...Object.values(design.paths), ...setFlags({ filter })];
  const { stdout, seconds } = timed(process.execPath, args, undefined, [0, 1]);
  const numbers = (pattern: RegExp): number[] =>
    (pattern.exec(stdout) ?? []).slice(1).map((text) => Number(text.replaceAll(',', '')));
  const [leakage] = numbers(/^leakageMicrowatts +(\S+)/m);
  const [filtered = 0] = numbers(/filtered iterations: (\d+)/);
  const [scanned = 1, all = 1] = numbers(/gates scanned: (\S+) of (\S+)/);
  const isLegal = /^legal +yes/m.test(stdout);
  printRow([
    design.name,
    filter,
    leakage,
    filtered,
    percent(scanned / all),
    seconds.toFixed(1),
    isLegal ? 'yes' : 'no',
  ]);
  return { leakage, seconds, isLegal };
}

export function benchSizingFilters(): void {
  printHeader(['design', 'filter', 'leakage, µW', 'filtered iterations', 'gates scanned', 'seconds', 'legal']);
  const runs = DESIGNS.map((design) => Object.fromEntries(FILTER_NAMES.map((name) => [name, sizeWith(design, name)])));
  console.log();
  check(
    'hgnn is legal, and leaks within 2% of all',
    runs.every(({ hgnn, all }) => hgnn.isLegal && hgnn.leakage <= 1.02 * all.leakage),
  );
  console.log(
    `- hgnn takes ${runs.map(({ hgnn, all }) => (hgnn.seconds / all.seconds).toFixed(2)).join(' and ')} times as long`,
  );
}

function total(picks: readonly Picks[], count: (each: Picks) => number): number {
  return picks.reduce((sum, each) => sum + count(each), 0);
}

export async function benchSizingRecall(): Promise<void> {
  const { module } = await runnerImport<typeof import('./sizing-picks.ts')>(resolve('bench/sizing-picks.ts'), {
    plugins: [assemblyScript()],
  });
  printHeader([
    'design',
    'iterations',
    'resized',
    'picked',
    ...module.RANKED.map((name) => `${name}: precision, recall`),
  ]);
  const early: number[] = [];
  for (const design of DESIGNS) {
    const all = module.picksIn(design, SPANS[SPANS.length - 1][1]);
    for (const [first, last] of SPANS) {
      const picks = all.slice(first - 1, last);
      const [gates, resized, picked] = (['gates', 'resized', 'picked'] as const).map((key) =>
        total(picks, (each) => each[key]),
      );
      const hits = module.RANKED.map((_, filter) => total(picks, (each) => each.hits[filter]));
      const scores = hits.map((count) => `${(count / picked).toFixed(2)}, ${(count / resized).toFixed(2)}`);
      printRow([design.name, `${first} to ${last}`, percent(resized / gates), percent(picked / gates), ...scores]);
    }
    early.push(...all.slice(0, EARLY).map(({ hits, resized }) => hits[0] / resized));
  }
  console.log();
  const least = Math.min(...early);
  check(`recall is at least 0.85 in each of the first ${EARLY} iterations (least ${least.toFixed(3)})`, least >= 0.85);
}
