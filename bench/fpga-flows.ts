// Heterogeneous devices and timing, judged by VPR's routers.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS } from '../scripts/corpus.ts';
import { ARCH_PATH, netOf, runVpr } from './circuits.ts';
import { check, floorwright, meanOf, type Options, printHeader, printRow, setFlags, timed } from './measure.ts';

const K6 = 'k6_frac_N10_mem32K_40nm.xml';
/** VPR 7's costs of its own placements, from the corpus's notes. */
const VTR_COSTS = { ch_intrinsics: 22.378, diffeq1: 53.9911, raygentop: 163.459 };
const VTR_TRACKS = 100;

export function benchVtr({ vpr7, scratch, seed }: Options): void {
  const architecture = join(scratch, K6);
  copyFileSync(join(CORPUS, 'fpga/vtr-arch/v7', K6), architecture);
  const routes = (name: string): boolean | undefined => {
    if (!vpr7) return undefined;
    const flags = [K6, name, '--route', '--route_chan_width', String(VTR_TRACKS), '--nodisp'];
    return /successfully routed/i.test(timed(vpr7, flags, scratch).stdout);
  };
  printHeader(['circuit', "VPR's cost", 'as we score it', 'anneal', 'VPR 7 routes it', 'and our own packing']);
  const rows = Object.entries(VTR_COSTS).map(([name, theirs]) => {
    const [net, place] = ['net', 'place'].map((ending) => join(CORPUS, `fpga/vtr-packed/${name}.${ending}`));
    const blif = join(CORPUS, `fpga/vtr-blif/${name}.blif`);
    const outs = (...endings: string[]): string[] =>
      endings.flatMap((ending) => ['--out', join(scratch, `${name}.${ending}`)]);
    const scored = floorwright(['score', net, architecture, '--from', place]).metrics.bbCost;
    const run = floorwright([
      'run',
      net,
      architecture,
      '--seed',
      String(seed),
      ...setFlags({ timing: 0 }),
      ...outs('place'),
    ]);
    copyFileSync(net, join(scratch, `${name}.net`));
    copyFileSync(blif, join(scratch, `${name}.blif`));
    const routed = [routes(name)];
    floorwright(['run', blif, architecture, ...outs('blif', 'net', 'place')]);
    routed.push(routes(name));
    const ours = `${run.metrics.bbCost.toFixed(3)} in ${run.seconds.toFixed(1)} s`;
    printRow([name, theirs, scored.toPrecision(6), ours, ...routed.map((verdict) => String(verdict ?? 'not run'))]);
    return { theirs, scored, ours: run.metrics.bbCost, routed };
  });
  console.log();
  check(
    "our score of VPR's placements is VPR's, to five digits",
    rows.every(({ theirs, scored }) => Math.abs(scored / theirs - 1) < 1e-5),
  );
  check(
    'anneal is no worse on any',
    rows.every(({ theirs, ours }) => ours <= theirs),
  );
  if (vpr7)
    check(
      'VPR 7 routes every placement',
      rows.every(({ routed }) => routed.every(Boolean)),
    );
}

/** About a third above the least widths, as is usual when delays are compared. */
const TIMED_TRACKS = { tseng: 10, ex5p: 19, alu4: 15, diffeq: 11, misex3: 15 };
const BALANCE = 0.5;

export function benchTiming(options: Options): void {
  const { vpr, scratch, seed } = options;
  if (!vpr) {
    console.log('Skipped: timing needs --vpr.');
    return;
  }
  printHeader(['circuit', 'tracks', 'timing=0', `timing=${BALANCE}`, 'path', 'wire', 'our estimates', 'time']);
  const percent = (change: number): string => `${change > 0 ? '+' : ''}${(100 * change).toFixed(1)}%`;
  const changes = Object.entries(TIMED_TRACKS).map(([circuit, tracks]) => {
    const [plain, fast] = [0, BALANCE].map((timing) => {
      const flags = ['--seed', String(seed), ...setFlags({ timing }), '--out', join(scratch, 'ours.place')];
      const { metrics, seconds } = floorwright(['run', netOf(circuit), ARCH_PATH, ...flags]);
      const { stdout } = runVpr(vpr, options, netOf(circuit), 'ours.place', `-route_only -route_chan_width ${tracks}`);
      const pathNs = 1e9 * Number(/^Critical Path: (\S+)/m.exec(stdout)?.[1]);
      return { pathNs, wire: Number(/Total wirelength: (\d+)/.exec(stdout)?.[1]), metrics, seconds };
    });
    const change = { path: fast.pathNs / plain.pathNs - 1, wire: fast.wire / plain.wire - 1 };
    printRow([
      circuit,
      tracks,
      ...[plain, fast].map(({ pathNs, wire }) => `${pathNs.toFixed(1)} ns, ${wire} wires`),
      percent(change.path),
      percent(change.wire),
      [plain, fast].map(({ metrics }) => metrics.criticalPath.toFixed(1)).join(', '),
      [plain, fast].map(({ seconds }) => `${seconds.toFixed(1)} s`).join(', '),
    ]);
    return change;
  });
  const [path, wire] = [meanOf(changes, (change) => change.path), meanOf(changes, (change) => change.wire)];
  console.log();
  check(`the routed critical path changes by ${percent(path)}, against a target of -15%`, path <= -0.15);
  check(`routed wirelength changes by ${percent(wire)}, against a limit of +8%`, wire <= 0.08);
}
