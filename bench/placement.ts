import { placeWithUs, placeWithVpr, recorded } from './circuits.ts';
import { check, geometricMean, type Options, printHeader, printRow } from './measure.ts';

export interface Contender {
  readonly name: string;
  readonly flags: readonly string[];
  /** Geometric means of cost over VPR's and of VPR's time over ours, and the worst circuit's cost. */
  readonly target?: { readonly cost: number; readonly speed: number; readonly worst?: number };
}

const TARGETS: Record<string, Contender['target']> = {
  fast: { cost: 1.03, speed: 50 },
  default: { cost: 1, speed: 30, worst: 1.04 },
  best: { cost: 0.965, speed: 2 },
};

/** Places the large circuits with each contender, circuit by circuit, so that all share the machine's moods. */
function race(options: Options, innerNum: number, contenders: readonly Contender[]): void {
  const { vpr } = options;
  console.log(
    vpr
      ? `Beside VPR at inner_num ${innerNum}, run now.`
      : `Beside VPR's recorded figures at inner_num ${innerNum}; its times are from another run, so speeds are approximate.`,
  );
  printHeader([
    'circuit',
    'VPR cost',
    'VPR s',
    ...contenders.flatMap(({ name }) => [`${name} cost / VPR`, `${name} s`]),
  ]);
  const rows = [...recorded(innerNum)].map(([circuit, record]) => {
    const theirs = vpr ? placeWithVpr(vpr, options, circuit, innerNum) : record;
    const ours = contenders.map(({ flags }) => placeWithUs(options, circuit, flags));
    const cells = ours.flatMap(({ cost, seconds }) => [(cost / theirs.cost).toFixed(3), seconds.toFixed(2)]);
    printRow([circuit, theirs.cost.toFixed(1), theirs.seconds.toFixed(1), ...cells]);
    return ours.map(({ cost, seconds }) => ({ cost: cost / theirs.cost, speed: theirs.seconds / seconds }));
  });
  console.log();
  contenders.forEach(({ name, target }, index) => {
    const costs = rows.map((row) => row[index].cost);
    const cost = geometricMean(costs);
    const worst = Math.max(...costs);
    const speed = geometricMean(rows.map((row) => row[index].speed));
    const figures = `${name}: cost ${cost.toFixed(3)} of VPR's, worst ${worst.toFixed(3)}, ${speed.toFixed(1)} times its speed`;
    if (!target) console.log(`- ${figures}`);
    else
      check(
        `${figures} (target ${JSON.stringify(target)})`,
        cost <= target.cost && speed >= target.speed && worst <= (target.worst ?? worst),
      );
  });
}

export const SPA: readonly Contender[] = [
  { name: 'spa', flags: ['--engine', 'spa'], target: { cost: 1.06, speed: 5 } },
  { name: 'spa star+', flags: ['--engine', 'spa', '--set', 'costModel=star+'] },
];

export function benchPlacement(options: Options): void {
  const efforts = options.efforts.map((name) => ({ name, flags: ['--effort', name], target: TARGETS[name] }));
  race(options, 10, [...efforts, ...(options.efforts.includes('default') ? SPA : [])]);
}

export function benchClassic(options: Options): void {
  race(options, 1, [{ name: 'classic', flags: ['--engine', 'classic', '--set', 'innerNum=1'] }]);
}
