import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS, corpusTable, hasReferee, referee } from '../scripts/corpus.ts';
import type { TextFile } from '../src/core/contracts/format.ts';
import { UNRESTRICTED } from '../src/core/restrictions.ts';
import { assemble } from '../src/domains/cgrra/assemble.ts';
import { milp } from '../src/domains/cgrra/engines/milp/index.ts';
import { example } from '../src/domains/cgrra/examples/index.ts';
import { dot } from '../src/domains/cgrra/formats/dot.ts';
import { longestPaths } from '../src/domains/cgrra/metrics/timing.ts';
import type { CgrraProblem } from '../src/domains/cgrra/model.ts';
import { cgrraSettings } from '../src/domains/cgrra/settings.ts';
import { check, floorwright, meanOf, type Options, type Placed, printHeader, printRow, setFlags } from './measure.ts';

/** Table I of Hu et al.: contexts, side, and the operations at low, medium and high usage. */
const TABLE = [
  [4, 4, 24, 35, 52],
  [4, 8, 79, 148, 175],
  [4, 16, 192, 451, 554],
  [8, 4, 44, 62, 87],
  [8, 8, 142, 280, 327],
  [8, 16, 534, 1101, 1521],
  [16, 4, 88, 147, 193],
  [16, 8, 259, 531, 737],
  [16, 16, 1011, 2165, 3089],
];
const ROUNDING = 1e-9;

const CONTENDERS = {
  freeze: ['--engine', 'milp', ...setFlags({ paths: 'freeze' })],
  rotate: ['--engine', 'milp', ...setFlags({ paths: 'rotate' })],
  anneal: ['--engine', 'anneal'],
  'rotate, all ties frozen': ['--engine', 'milp', ...setFlags({ frozenPaths: 9999 })],
};
type Contender = keyof typeof CONTENDERS;

interface Case {
  readonly problem: CgrraProblem;
  readonly baseline: Placed;
  readonly runs: Readonly<Record<string, Placed>>;
}

/** Runs the baseline and the contenders. The referee must find each legal against the baseline, and agree on its figures. */
function runCase(design: string, graph: TextFile, contenders: readonly Contender[], { scratch, seed }: Options): Case {
  const ignore = (): void => {};
  const problem = assemble(dot.read(graph, ignore), cgrraSettings.parse({}), ignore);
  const [before, after] = ['baseline.csv', 'result.csv'].map((name) => join(scratch, name));
  const baseline = floorwright(['run', design, '--engine', 'baseline', '--out', before]);
  const runs = contenders.map((contender) => {
    const run = floorwright(['run', design, ...CONTENDERS[contender], '--seed', String(seed), '--out', after]);
    const { legal, metrics } = hasReferee ? referee('cgrra', before, after, `side=${problem.side}`) : run;
    if (!legal || Object.entries(metrics).some(([id, value]) => Math.abs(value - run.metrics[id]) > ROUNDING))
      throw new Error(`the referee disagrees on ${contender} for ${design}`);
    return [contender, run] as const;
  });
  return { problem, baseline, runs: Object.fromEntries(runs) };
}

function percent(share: number): string {
  return `${(100 * Math.max(share, 0)).toFixed(1)}%`;
}

function printSummary(cases: readonly Case[]): void {
  printHeader([
    'engine',
    'mttfGain',
    'stressGain',
    'gap to packingBound',
    'at it',
    'gap to peakStressBound',
    'longest s',
  ]);
  for (const contender of Object.keys(cases[0].runs)) {
    const runs = cases.map((each) => each.runs[contender]);
    const gapTo = (bound: string): string =>
      percent(meanOf(runs, ({ metrics }) => metrics.peakStress / metrics[bound] - 1));
    printRow([
      contender,
      ...['mttfGain', 'stressGain'].map((id) => meanOf(runs, ({ metrics }) => metrics[id]).toFixed(2)),
      gapTo('packingBound'),
      `${runs.filter(({ metrics }) => metrics.peakStress <= metrics.packingBound + ROUNDING).length} of ${runs.length}`,
      gapTo('peakStressBound'),
      Math.max(...runs.map(({ seconds }) => seconds)).toFixed(1),
    ]);
  }
  const excesses = cases.map(
    ({ problem: { chains, delayNs, wireDelayNs }, baseline }) =>
      baseline.metrics.criticalPath - longestPaths(chains, delayNs, () => wireDelayNs).criticalPathNs,
  );
  const ideal = excesses.filter((excess) => excess <= ROUNDING).length;
  console.log(
    `\nThe baseline's critical path is that of wires of one PE in ${ideal} of ${cases.length} cases, ` +
      `and at most ${Math.max(...excesses).toFixed(2)} ns longer.\n`,
  );
}

/** The longest that `milp` goes without giving way, which is the longest that Stop can take. */
async function longestPieceMs(problem: CgrraProblem, seed: number): Promise<number> {
  const helpers = { count: 0, start(): void {} };
  const request = { seed, effort: 'default', settings: milp.settings.parse({}), helpers, warn: console.warn } as const;
  let [longest, began] = [0, performance.now()];
  for await (const _ of milp.run(problem, {
    ...request,
    ...UNRESTRICTED,
    start: { kind: 'fresh', solution: problem.baseline },
  })) {
    longest = Math.max(longest, performance.now() - began);
    began = performance.now();
  }
  return longest;
}

async function benchSuite(table: readonly number[][], options: Options): Promise<void> {
  const contenders = Object.keys(CONTENDERS) as Contender[];
  console.log(
    'The graphs are generated, with the sizes of Table I. Cells are peak stress in ns, mttfGain and seconds.',
  );
  printHeader(['contexts', 'side', 'operations', 'baseline', 'packingBound', ...contenders]);
  const cases = table.flatMap(([contexts, side, ...counts]) =>
    counts.map((count) => {
      const name = `contexts-${contexts}x${side}x${count}`;
      const found = runCase(`example:${name}`, example(name)[0], contenders, options);
      const { problem, baseline, runs } = found;
      const cells = Object.values(runs).map(
        ({ metrics, seconds }) =>
          `${metrics.peakStress.toFixed(2)}, ${metrics.mttfGain.toFixed(2)}, ${seconds.toFixed(1)}`,
      );
      const stresses = ['peakStress', 'packingBound'].map((id) => baseline.metrics[id].toFixed(2));
      printRow([problem.opsOfContext.length, problem.side, problem.delayNs.length, ...stresses, ...cells]);
      return found;
    }),
  );
  printSummary(cases);
  const pieceMs = await longestPieceMs(cases[cases.length - 1].problem, options.seed);
  console.log(`On the last case, milp gives way at least every ${pieceMs.toFixed(0)} ms.\n`);
  const gainOf = (contender: Contender): number => meanOf(cases, ({ runs }) => runs[contender].metrics.mttfGain);
  const noWorse = (one: Contender, other: Contender): boolean =>
    gainOf(one) >= gainOf(other) &&
    cases.every(({ runs }) => runs[one].metrics.peakStress <= runs[other].metrics.peakStress + ROUNDING);
  const within = (contender: Contender, most: number): boolean =>
    cases.every(({ runs }) => runs[contender].seconds <= most);
  if (table.length === TABLE.length) check('milp with rotation gains at least 2.5 on average', gainOf('rotate') >= 2.5);
  check('rotation is no worse than freezing, in each peak stress and in the mean gain', noWorse('rotate', 'freeze'));
  check('milp takes at most 2 minutes a case', within('rotate', 120) && within('freeze', 120));
  check('anneal is no worse than milp, in each peak stress and in the mean gain', noWorse('anneal', 'rotate'));
  check('anneal takes at most 5 s a case', within('anneal', 5));
}

export function benchCgrra(options: Options): Promise<void> {
  return benchSuite(TABLE, options);
}

export function benchSmallCgrra(options: Options): Promise<void> {
  return benchSuite(
    TABLE.filter(([, side]) => side === 4),
    options,
  );
}

export function benchCgrraCorpus(options: Options): void {
  const rows = corpusTable('cgrra/counts.tsv');
  const cases = rows.map(({ file }) => {
    const name = join(CORPUS, 'cgrra', file);
    return runCase(name, { name, text: readFileSync(name, 'utf8') }, ['freeze', 'rotate', 'anneal'], options);
  });
  printSummary(cases);
  const counted = cases.every(
    ({ problem: { graph } }, index) =>
      graph.operations.length === Number(rows[index].nodes) && graph.edges.length === Number(rows[index].edges),
  );
  check(`all ${cases.length} graphs have Graphviz's counts of nodes and edges`, counted);
  check(
    'every baseline meets the clock',
    cases.every(({ problem, baseline }) => baseline.metrics.criticalPath <= problem.clockNs),
  );
}
