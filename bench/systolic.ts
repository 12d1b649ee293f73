// R-SAD against annealing alone, on the generated accelerators.
import { median } from 'simple-statistics';
import { planArray } from '../src/domains/fpga/place/systolic/plan.ts';
import { check, floorwright, geometricMean, type Options, printHeader, printRow } from './measure.ts';

/** Both engines get these seconds, after the design is read and packed. */
const SECONDS = { '8x8': 3, '16x16': 6, '32x32': 20 };
const REPEATS = 21;

/** On five uneven columns of 360 sites. The first call, which compiles the code, is timed too. */
function timeMacPhase(): number[] {
  const ys = Array.from({ length: 360 }, (_, slot) => Math.floor(2.5 * slot));
  const open = [26, 62, 102, 136, 174].map((x) => ({ x, ys }));
  return Array.from({ length: REPEATS }, () => {
    const began = performance.now();
    planArray({ rows: 32, columns: 32 }, open, [100, 450]);
    return performance.now() - began;
  });
}

export function benchSystolic({ seed }: Options): void {
  const times = timeMacPhase();
  printHeader(['design', 'seconds', 'HPWL: anneal', 'rsad', 'change', 'MAC wire: anneal', 'rsad', 'change']);
  const change = (ratio: number): string => `${ratio > 1 ? '+' : ''}${(100 * (ratio - 1)).toFixed(0)}%`;
  const ratios = Object.entries(SECONDS).flatMap(([size, seconds]) =>
    ['os', 'is'].map((flow) => {
      const flags = [`example:systolic-${size}-${flow}`, '--time', String(seconds), '--seed', String(seed)];
      const [plain, regular] = ['anneal', 'rsad'].map(
        (engine) => floorwright(['run', ...flags, '--engine', engine]).metrics,
      );
      const ids = ['hpwl', 'macWirelength'];
      printRow([
        `${size}-${flow}`,
        seconds,
        ...ids.flatMap((id) => [plain[id], regular[id], change(regular[id] / plain[id])]),
      ]);
      return ids.map((id) => regular[id] / plain[id]);
    }),
  );
  const [whole, macs] = [0, 1].map((at) => change(geometricMean(ratios.map((pair) => pair[at]))));
  console.log(
    `\nIn the geometric mean, HPWL changes by ${whole} and MAC wire by ${macs}. The paper has -23 to -25% in HPWL.\n`,
  );
  check(
    `the MAC phase of 32 x 32 takes ${times[0].toFixed(1)} ms at first and then ${median(times).toFixed(2)} ms, against a limit of 10`,
    times[0] < 10,
  );
}
