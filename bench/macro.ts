import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { CORPUS } from '../scripts/corpus.ts';
import { formatCount } from '../src/core/text.ts';
import {
  attempt,
  check,
  floorwright,
  geometricMean,
  meanOf,
  type Options,
  overSeeds,
  type Placed,
  printHeader,
  printRow,
  refereedRun,
  setFlags,
} from './measure.ts';

/** WireMask-EA after 2,000 evaluations, from Table 11 of its paper. */
const WIREMASK_PAPER = { 'ibm01-256': 239_000, 'ibm02-256': 356_000 };
/** RePlAce with NTUplace3, legal, as the corpus records it. */
const REPLACE = { ibm01: 2_282_370, ibm02: 4_759_440, ibm06: 5_807_790, ibm10: 27_428_500, ibm14: 34_180_200 };
/** Speed must not cost quality: ibm14 may be no longer than this share of RePlAce's wirelength. */
const IBM14_RATIO = 0.933;
const SEEDS = 3;

const macroFile = (name: string): string => join(CORPUS, 'macro', name);
const whole = (value: number): string => formatCount(Math.round(value));

function refereed(aux: string, flags: readonly string[], { scratch }: Options): Placed {
  const run = refereedRun('macro', aux, flags, join(scratch, 'out.pl'));
  if (!run.legal) throw new Error(`${aux} ${flags.join(' ')} gave an illegal result`);
  return run;
}

export function benchWireMask(options: Options): void {
  const claims: [string, boolean][] = [];
  printHeader(['circuit', 'run', 'mean HPWL', 'worst', 'mean / paper', 'longest s']);
  for (const [name, paper] of Object.entries(WIREMASK_PAPER)) {
    const aux = macroFile(`wiremask/${name}/${name}.aux`);
    const flagsOf = (engine: string, settings = {}): string[] => [
      '--engine',
      engine,
      ...setFlags({ macros: 'all', ...settings }),
    ];
    const measure = (engine: string, settings = {}, seeds = SEEDS): { worst: number; seconds: number } => {
      const runs = overSeeds(options.seed, seeds, (seed) =>
        refereed(aux, [...flagsOf(engine, settings), ...seed], options),
      );
      const mean = meanOf(runs, ({ metrics }) => metrics.hpwl);
      const worst = Math.max(...runs.map(({ metrics }) => metrics.hpwl));
      const seconds = Math.max(...runs.map((run) => run.seconds));
      const label = [engine, ...Object.entries(settings).map((pair) => pair.join('='))].join(' ');
      printRow([name, label, whole(mean), whole(worst), (mean / paper).toFixed(3), seconds.toFixed(1)]);
      return { worst, seconds };
    };
    const evolved = measure('wiremask-ea');
    measure('wiremask-ea', { evaluations: 2000, localSearch: false });
    for (const engine of ['wiremask-rs', 'wiremask-bo', 'anneal']) measure(engine, {}, 1);
    const usual = measure('auto');
    measure('auto', { mirror: false }, 1);
    const [few, many] = [200, 2200].map(
      (evaluations) => floorwright(['run', aux, ...flagsOf('wiremask-ea', { evaluations })]).engineSeconds,
    );
    const milliseconds = (1000 * (many - few)) / 2000;
    claims.push(
      [
        `${name}: every seed of wiremask-ea reaches ${whole(paper)} within 20 s`,
        evolved.worst <= paper && evolved.seconds <= 20,
      ],
      [`${name}: every seed of the default engine is 10% below that`, usual.worst <= 0.9 * paper],
      [`${name}: an evaluation takes ${milliseconds.toFixed(2)} ms, against 2`, milliseconds <= 2],
    );
  }
  console.log();
  for (const claim of claims) check(...claim);
}

/** The referee reads no gzip. */
function unpacked(name: string, { scratch }: Options): string {
  const folder = macroFile(`iccad04/${name}`);
  for (const file of readdirSync(folder)) {
    const bytes = readFileSync(join(folder, file));
    writeFileSync(join(scratch, file.replace(/\.gz$/, '')), file.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  }
  return join(scratch, `${name}.aux`);
}

export function benchMixedSize(options: Options): void {
  const seed = ['--seed', String(options.seed)];
  printHeader(['circuit', 'HPWL', '/ RePlAce', 'seconds', 'peak MiB', 'fast, unmirrored / RePlAce', 'seconds']);
  const rows = Object.entries(REPLACE).map(([name, theirs]) => {
    const aux = unpacked(name, options);
    const run = refereed(aux, seed, options);
    const plain = refereed(aux, [...seed, '--effort', 'fast', '--set', 'mirror=false'], options);
    const [ratio, plainRatio] = [run, plain].map(({ metrics }) => metrics.hpwl / theirs);
    const figures = [
      ratio.toFixed(3),
      run.seconds.toFixed(1),
      whole(run.peakMiB),
      plainRatio.toFixed(3),
      plain.seconds.toFixed(1),
    ];
    printRow([name, whole(run.metrics.hpwl), ...figures]);
    return { ...run, ratio, plainRatio };
  });
  const ariane = macroFile('lefdef/ct-ariane/ariane.def.gz');
  const [loaded, placed] = [attempt(['score', ariane]), attempt(['run', ariane, ...seed])];
  const [smallest, largest] = [rows[0], rows[rows.length - 1]];
  const [mean, plainMean] = [rows.map(({ ratio }) => ratio), rows.map(({ plainRatio }) => plainRatio)].map(
    geometricMean,
  );
  console.log();
  const worst = Math.max(...rows.map(({ ratio }) => ratio));
  const means = `${mean.toFixed(3)} in the mean (fast and unmirrored ${plainMean.toFixed(3)})`;
  check(`HPWL is ${means} and at most ${worst.toFixed(3)} of RePlAce's, against 1`, worst <= 1);
  check('ibm01 within 20 s', smallest.seconds <= 20);
  check(
    `ibm14 takes ${largest.seconds.toFixed(1)} s against 15, and is within 2 GB and ${IBM14_RATIO} of RePlAce's HPWL`,
    largest.seconds <= 15 && largest.peakMiB * 2 ** 20 <= 2e9 && largest.ratio <= IBM14_RATIO,
  );
  check(`Ariane loads and is scored in ${loaded.seconds.toFixed(1)} s, against 5`, loaded.seconds < 5);
  const lengths = `HPWL ${whole(placed.metrics.hpwl)} where its DEF has ${whole(loaded.metrics.hpwl)}`;
  check(`Ariane is placed legally, cells too, in ${placed.seconds.toFixed(0)} s, with ${lengths}`, placed.legal);
}

export function benchProxy({ seed }: Options): void {
  const [netlist, initial, legalized] = ['netlist.pb.txt.gz', 'initial.plc', 'legalized.plc'].map((name) =>
    macroFile(`circuit-training/ariane133-ng45/${name}`),
  );
  printHeader(['ariane133', 'proxyCost', 'wirelength', 'density', 'congestion', 'seconds']);
  const row = (label: string, args: readonly string[]): number => {
    const { metrics, seconds } = floorwright([...args, '--set', 'objective=proxy']);
    const terms = [metrics.proxyCost, metrics.proxyWirelength, metrics.proxyDensity, metrics.proxyCongestion];
    printRow([label, ...terms.map((term) => term.toFixed(4)), seconds.toFixed(1)]);
    return metrics.proxyCost;
  };
  row('legalized.plc', ['score', netlist, legalized]);
  const costs = overSeeds(seed, SEEDS, (flags) => row(`auto, seed ${flags[1]}`, ['run', netlist, initial, ...flags]));
  row('auto, from legalized.plc', ['run', netlist, '--from', legalized]);
  row('anneal', ['run', netlist, initial, '--engine', 'anneal']);
  console.log();
  check('every seed of the default engine is legal at 0.65 or less', Math.max(...costs) <= 0.65);
}
