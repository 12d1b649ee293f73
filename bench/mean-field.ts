import { join, resolve } from 'node:path';
import { runnerImport } from 'vite';
import { assemblyScript } from '../scripts/assemblyscript-plugin.ts';
import { CORPUS, corpusTable } from '../scripts/corpus.ts';
import { netOf, placeWithUs } from './circuits.ts';
import {
  check,
  floorwright,
  geometricMean,
  meanOf,
  type Options,
  overSeeds,
  printHeader,
  printRow,
} from './measure.ts';

const PAPERS_CIRCUITS = ['C432', 'C499', 'C880', 'C1355', 'C1908', 'C3540', 's1238'];
const SEEDS = 5;
const ROUTERS = [
  { name: 'mfa-route', flags: ['--engine', 'mfa-route'] },
  { name: 'locus-route', flags: ['--engine', 'locus-route'] },
  { name: 'anneal-route', flags: ['--engine', 'anneal-route'] },
  { name: 'one pass', flags: ['--engine', 'locus-route', '--set', 'reroutes=0'] },
];

const smallCircuits = (): Record<string, string>[] => corpusTable('fpga/vpr-results/results-small.tsv');

/** An illegal placement, by our evaluator or the referee, ends the benchmark. */
export function benchMeanFieldPlacement(options: Options): void {
  printHeader(['circuit', 'VPR cost', 'mfa / VPR', 'worst seed', 'mfa s', 'longest s', 'classic / VPR', 'classic s']);
  const circuits = smallCircuits().filter(({ circuit }) => PAPERS_CIRCUITS.includes(circuit));
  const rows = circuits.map(({ circuit, bb_cost }) => {
    const [mfa, classic] = ['mfa', 'classic'].map((engine) => {
      const runs = overSeeds(options.seed, SEEDS, (flags) =>
        placeWithUs(options, circuit, ['--engine', engine, ...flags]),
      );
      const [ratios, times] = [runs.map(({ cost }) => cost / Number(bb_cost)), runs.map(({ seconds }) => seconds)];
      return {
        ratio: geometricMean(ratios),
        worst: Math.max(...ratios),
        seconds: geometricMean(times),
        longest: Math.max(...times),
      };
    });
    printRow([
      circuit,
      bb_cost,
      ...[mfa.ratio, mfa.worst].map((ratio) => ratio.toFixed(3)),
      ...[mfa.seconds, mfa.longest].map((seconds) => seconds.toFixed(2)),
      classic.ratio.toFixed(3),
      classic.seconds.toFixed(2),
    ]);
    return { mfa, classic };
  });
  const [cost, time] = (['ratio', 'seconds'] as const).map((figure) =>
    geometricMean(rows.map(({ mfa, classic }) => mfa[figure] / classic[figure])),
  );
  const [worst, longest] = (['worst', 'longest'] as const).map((figure) =>
    Math.max(...rows.map(({ mfa }) => mfa[figure])),
  );
  console.log(`\n- mfa has ${cost.toFixed(3)} of the cost of classic, in ${time.toFixed(2)} of its time`);
  check(`every run is legal and within 15% of VPR (${worst.toFixed(3)})`, worst <= 1.15);
  check(`every run takes at most 2 s (${longest.toFixed(2)} s)`, longest <= 2);
}

/** All routers take VPR's placements. */
export async function benchGlobalRouting({ seed }: Options): Promise<void> {
  // The reader of netlists has a kernel, which only Vite can compile.
  const { module } = await runnerImport<typeof import('./balance-bound.ts')>(resolve('bench/balance-bound.ts'), {
    plugins: [assemblyScript()],
  });
  printHeader(['circuit', ...ROUTERS.map(({ name }) => `${name} cost, peak`), 'lower bound']);
  const rows = smallCircuits().map(({ circuit }) => {
    const place = join(CORPUS, `fpga/vpr-results/${circuit}.in10.place`);
    const runs = ROUTERS.map(({ flags }) =>
      floorwright(['run', netOf(circuit), '--from', place, '--seed', String(seed), ...flags]),
    );
    const bound = module.balanceBound(netOf(circuit), place);
    if (runs.some(({ metrics }) => metrics.balanceCost < bound)) throw new Error(`the bound of ${circuit} is none`);
    printRow([circuit, ...runs.map(({ metrics }) => `${metrics.balanceCost}, ${metrics.peakDensity}`), bound]);
    return {
      runs,
      costs: [...runs.map(({ metrics }) => metrics.balanceCost), bound],
      peaks: runs.map(({ metrics }) => metrics.peakDensity),
    };
  });
  const below = (column: number): number => 100 * meanOf(rows, ({ costs }) => 1 - costs[column] / costs[1]);
  printRow(['below locus-route', ...rows[0].costs.map((_, column) => `${below(column).toFixed(2)}%`)]);
  printRow(['mean peak', ...ROUTERS.map((_, column) => meanOf(rows, ({ peaks }) => peaks[column]).toFixed(2)), '']);
  printRow([
    'mean engine s',
    ...ROUTERS.map((_, column) => meanOf(rows, ({ runs }) => runs[column].engineSeconds).toFixed(3)),
    '',
  ]);
  const higher = rows.filter(({ peaks }) => peaks[0] > peaks[1]).length;
  console.log();
  check(`mfa-route is 3% below locus-route on average (${below(0).toFixed(2)}%)`, below(0) >= 3);
  check(`its peak density is nowhere higher (${higher} of ${rows.length} are)`, higher === 0);
}
