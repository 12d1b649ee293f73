// The default FPGA placer on large designs: meshes, whose optimum is known, and netlists with a Rent exponent.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS } from '../scripts/corpus.ts';
import { formatCount } from '../src/core/text.ts';
import { leastMeshCost, rentNetlist, shuffledMesh, written } from './large-netlists.ts';
import { check, floorwright, type Options, type Placed, printHeader, printRow, refereedCost } from './measure.ts';

export const DIV = join(CORPUS, 'fpga/epfl/div.blif');
const MESH_SIDES = [100, 173, 316, 548, 1000];
const MESH_TARGET = { excess: 1.1, seconds: 60, peakMiB: 1536 };
const RENT_BLOCKS = 100_000;
const RENT_TARGET = { cost: 0.97, time: 1 / 3 };

const effortOf = ({ seconds, peakMiB }: Placed): string[] => [seconds.toFixed(1), peakMiB.toFixed(0)];

function benchMeshes({ scratch, seed }: Options): void {
  printHeader(['shuffled mesh, blocks', 'seconds', 'peak MiB', 'bbCost / optimum']);
  const runs = MESH_SIDES.map((side) => {
    const mesh = written(scratch, 'mesh.blif', shuffledMesh(side));
    const [net, place] = ['mesh.net', 'mesh.place'].map((name) => join(scratch, name));
    const run = floorwright(['run', mesh, '--seed', String(seed), '--out', place]);
    // The referee needs the packed netlist. Writing that is no part of the timed run.
    floorwright(['run', mesh, '--from', place, '--lock', '*', '--out', net]);
    const excess = refereedCost(net, place, run) / leastMeshCost(side);
    printRow([formatCount(side * side), ...effortOf(run), excess.toFixed(3)]);
    return { ...run, excess };
  });
  console.log();
  check(
    'each mesh ends within 10% of its optimum, in 60 s and 1.5 GiB',
    runs.every((run) => (['excess', 'seconds', 'peakMiB'] as const).every((key) => run[key] <= MESH_TARGET[key])),
  );
}

function benchRent({ scratch, seed, baseline }: Options): void {
  const net = rentNetlist(scratch, RENT_BLOCKS);
  const place = join(scratch, 'rent.place');
  printHeader([`rent-netlist, ${formatCount(RENT_BLOCKS)} blocks`, 'seconds', 'peak MiB', 'bbCost']);
  const measure = (name: string, cli?: string): Placed => {
    const run = floorwright(['run', net, '--seed', String(seed), '--out', place], cli);
    printRow([name, ...effortOf(run), refereedCost(net, place, run).toFixed(0)]);
    return run;
  };
  const ours = measure('this build');
  if (!baseline) return;
  const theirs = measure('the baseline', baseline);
  const [cost, time] = [ours.metrics.bbCost / theirs.metrics.bbCost, ours.seconds / theirs.seconds];
  console.log();
  check(
    `the cost is ${cost.toFixed(3)} of the baseline's, in ${time.toFixed(2)} of its time`,
    cost <= RENT_TARGET.cost && time <= RENT_TARGET.time,
  );
}

function benchThreads({ scratch }: Options): void {
  const [net, place] = ['div.net', 'div.place'].map((name) => join(scratch, name));
  printHeader(['epfl/div.blif, threads', 'seconds', 'peak MiB', 'bbCost']);
  const [alone, paired] = [1, 2].map((threads) => {
    const run = floorwright(['run', DIV, '--threads', String(threads), '--out', place, '--out', net]);
    printRow([threads, ...effortOf(run), refereedCost(net, place, run).toFixed(1)]);
    return { ...run, placement: readFileSync(place, 'utf8') };
  });
  console.log();
  check('div.blif places within a minute and 1 GB', paired.seconds < 60 && paired.peakMiB * 2 ** 20 < 1e9);
  check('1 thread and 2 give the same placement', alone.placement === paired.placement);
}

export function benchScale(options: Options): void {
  benchMeshes(options);
  benchRent(options);
  benchThreads(options);
}
