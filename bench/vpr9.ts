// The default placer beside VPR 9's, on designs that VPR packs. VPR routes and times the placements of both.
import { copyFileSync, readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { CORPUS } from '../scripts/corpus.ts';
import { check, floorwright, geometricMean, type Options, overSeeds, printHeader, printRow, timed } from './measure.ts';

const DESIGNS = join(CORPUS, 'fpga/vtr-blif');
const ARCHITECTURE = join(CORPUS, 'fpga/vtr-arch/head/k6_frac_N10_mem32K_40nm.xml');
const TRACKS = 130;
const SEEDS = 3;
/** VPR prints its time to a hundredth of a second, so a shorter one than this is not known well enough to compare. */
const MIN_SECONDS = 0.05;

/** `placing` leaves out reading and writing. `process` is the whole command. */
const MEASURES = ['wire', 'pathNs', 'placing', 'process'] as const;
type Outcome = Readonly<Record<(typeof MEASURES)[number], number>>;

const TARGETS: Readonly<Record<string, { quality: number; time: number }>> = {
  fast: { quality: 1, time: 0.1 },
  default: { quality: 0.96, time: 0.5 },
};

function outcomeFrom(measure: (name: keyof Outcome) => number): Outcome {
  return Object.fromEntries(MEASURES.map((name) => [name, measure(name)])) as Outcome;
}

const meanOutcome = (outcomes: readonly Outcome[]): Outcome =>
  outcomeFrom((name) => geometricMean(outcomes.map((outcome) => outcome[name])));

function figureIn(log: string, pattern: RegExp): number {
  const match = pattern.exec(log);
  if (!match) throw new Error(`VPR printed no ${pattern}`);
  return Number(match[1]);
}

/** The mean outcome of VPR's placer on one design, and then of each effort of ours. */
function race(vpr9: string, design: string, efforts: readonly string[], { scratch, seed }: Options): Outcome[] {
  copyFileSync(join(DESIGNS, `${design}.blif`), join(scratch, `${design}.blif`));
  const vpr = (...flags: string[]): ReturnType<typeof timed> =>
    timed(vpr9, [ARCHITECTURE, `${design}.blif`, '--route_chan_width', String(TRACKS), ...flags], scratch);
  const routed = (placing: number, process: number): Outcome => {
    const { stdout } = vpr('--route');
    const wire = figureIn(stdout, /Total wirelength: (\d+)/);
    return { wire, pathNs: figureIn(stdout, /Final critical path delay \(least slack\): (\S+) ns/), placing, process };
  };
  vpr('--pack');
  const [net, place] = ['net', 'place'].map((ending) => join(scratch, `${design}.${ending}`));
  const turns = overSeeds(seed, SEEDS, (seeded) => {
    const { stdout, seconds } = vpr('--place', ...seeded);
    const theirs = routed(figureIn(stdout, /^# Placement took (\S+) seconds/m), seconds);
    const ours = efforts.map((effort) => {
      const run = floorwright(['run', net, ARCHITECTURE, '--effort', effort, ...seeded, '--out', place]);
      return routed(run.engineSeconds, run.seconds);
    });
    return [theirs, ...ours];
  });
  return turns[0].map((_, contender) => meanOutcome(turns.map((turn) => turn[contender])));
}

export function benchVpr9(options: Options): void {
  const { vpr9 } = options;
  if (!vpr9) {
    console.log('Skipped: vpr9 needs --vpr9.');
    return;
  }
  const efforts = options.efforts.filter((effort) => effort in TARGETS);
  const ratioCells = (ratio: Outcome): string[] => MEASURES.map((name) => ratio[name].toFixed(3));
  printHeader(['design', 'placer', 'wire', 'critical path', 'placing time', 'whole process']);
  const rows = readdirSync(DESIGNS).map((file) => {
    const design = parse(file).name;
    const [theirs, ...ours] = race(vpr9, design, efforts, options);
    const times = [theirs.placing, theirs.process].map((seconds) => `${seconds.toFixed(2)} s`);
    printRow([design, 'VPR 9', theirs.wire.toFixed(0), `${theirs.pathNs.toFixed(2)} ns`, ...times]);
    const ratios = ours.map((outcome) => outcomeFrom((name) => outcome[name] / theirs[name]));
    for (const [index, ratio] of ratios.entries()) printRow(['', efforts[index], ...ratioCells(ratio)]);
    return { ratios, isTimed: theirs.placing >= MIN_SECONDS };
  });
  const timedRows = rows.filter(({ isTimed }) => isTimed);
  console.log(
    `\nThe targets are for the ${timedRows.length} designs that VPR takes at least ${MIN_SECONDS} s to place.\n`,
  );
  efforts.forEach((effort, index) => {
    const [mean, ofAll] = [timedRows, rows].map((some) => meanOutcome(some.map(({ ratios }) => ratios[index])));
    console.log(`- ${effort}, over all ${rows.length} designs: ${ratioCells(ofAll).join(', ')}`);
    const { quality, time } = TARGETS[effort];
    const [wire, path, placing, process] = ratioCells(mean);
    check(
      `${effort}: wire ${wire} and critical path ${path} of VPR's (target ${quality})`,
      Math.max(mean.wire, mean.pathNs) <= quality,
    );
    check(
      `${effort}: placing takes ${placing} of its time (target ${time}), and the process ${process}`,
      mean.placing <= time,
    );
  });
}
