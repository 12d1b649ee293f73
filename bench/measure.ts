import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { hasReferee, referee } from '../scripts/corpus.ts';

export interface Options {
  /** A VPR 4.30 binary. */
  readonly vpr?: string;
  /** A VPR 7 binary. */
  readonly vpr7?: string;
  /** A VPR 9 binary. */
  readonly vpr9?: string;
  /** The `dist/cli.js` of another build of Floorwright. */
  readonly baseline?: string;
  /** A binary of the slicing floorplanner that docs/reference/benchmarks.md names. */
  readonly slicer?: string;
  readonly efforts: readonly string[];
  readonly domains: readonly string[];
  readonly seed: number;
  /** An empty folder for this run's files. */
  readonly scratch: string;
}

export interface Timed {
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** The wall time of a whole process. */
export function timed(command: string, args: readonly string[], cwd?: string, statuses = [0]): Timed {
  const began = performance.now();
  const { stdout, stderr, status, error } = spawnSync(command, args, { encoding: 'utf8', cwd, maxBuffer: 2 ** 28 });
  const seconds = (performance.now() - began) / 1000;
  if (!statuses.includes(status ?? -1))
    throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stderr + stdout.slice(-500)}`);
  return { seconds, stdout, stderr };
}

export interface Placed extends Timed {
  readonly legal: boolean;
  readonly metrics: Record<string, number>;
  /** Without starting Node, reading and writing. */
  readonly engineSeconds: number;
  readonly peakMiB: number;
}

const REPORT_MEMORY = [
  '--import',
  'data:text/javascript,process.on("exit",()=>console.error("peak KiB",process.resourceUsage().maxRSS))',
];

/** A command whose result may be illegal. */
export function attempt(args: readonly string[], cli = resolve('dist/cli.js')): Placed {
  const run = timed(process.execPath, [...REPORT_MEMORY, cli, ...args, '--json'], undefined, [0, 1]);
  const { legal, metrics, seconds } = JSON.parse(run.stdout);
  const peakMiB = Math.max(...[...run.stderr.matchAll(/peak KiB (\d+)/g)].map((match) => Number(match[1]))) / 1024;
  return { ...run, legal, metrics, engineSeconds: seconds, peakMiB };
}

export function floorwright(args: readonly string[], cli?: string): Placed {
  const run = attempt(args, cli);
  if (!run.legal) throw new Error(`${args.join(' ')} gave an illegal result`);
  return run;
}

export function setFlags(settings: Readonly<Record<string, string | number | boolean>>): string[] {
  return Object.entries(settings).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
}

/** Runs with `count` seeds, from `first` up. */
export function overSeeds<Result>(first: number, count: number, run: (flags: string[]) => Result): Result[] {
  return Array.from({ length: count }, (_, index) => run(['--seed', String(first + index)]));
}

export function meanOf<Item>(items: readonly Item[], measure: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + measure(item), 0) / items.length;
}

/** The referee's cost of a placement, which must be legal and agree with ours. Without the referee, ours. */
export function refereedCost(net: string, place: string, ours: Placed): number {
  if (!hasReferee) return ours.metrics.bbCost;
  const { legal, metrics } = referee('fpga', net, place);
  if (!legal) throw new Error(`the referee finds the placement of ${net} illegal`);
  if (Math.abs(metrics.bbCost / ours.metrics.bbCost - 1) > 1e-9)
    throw new Error(`the referee's cost of ${net} differs`);
  return metrics.bbCost;
}

/** Runs a design into a `.pl`. The referee, where there is one, must agree on its legality and wirelength. */
export function refereedRun(
  domain: string,
  design: string,
  flags: readonly string[],
  out: string,
  ...rest: string[]
): Placed {
  const run = attempt(['run', design, '--out', out, ...flags]);
  if (!hasReferee) return run;
  const { legal, metrics } = referee(domain, design, out, ...rest);
  if (legal !== run.legal || Math.abs(metrics.hpwl / run.metrics.hpwl - 1) > 1e-6)
    throw new Error(`the referee disagrees on ${design}`);
  return run;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function printRow(cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeader(cells: readonly string[]): void {
  console.log();
  printRow(cells);
  printRow(cells.map(() => '---'));
}

/** Prints a figure against its target. A miss makes the benchmark exit with 1. */
export function check(claim: string, met: boolean): void {
  console.log(`- ${met ? 'met' : 'NOT MET'}: ${claim}`);
  if (!met) process.exitCode = 1;
}
