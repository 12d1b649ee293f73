import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../src/core/random.ts';
import { netOf } from './circuits.ts';
import { check, floorwright, type Options, printHeader, printRow, refereedCost } from './measure.ts';

const DRAGGED = 10;
const TURNS = 5;
const NEAR_SITES = 2;
const LIMIT_SECONDS = 0.5;

type Sites = Map<string, readonly [number, number]>;

export function sitesOf(place: string): Sites {
  const rows = readFileSync(place, 'utf8').matchAll(/^(\S+)\t(\d+)\t(\d+)\t\d+$/gm);
  return new Map([...rows].map(([, name, x, y]) => [name, [Number(x), Number(y)]]));
}

/** Pins logic blocks onto the sites of others, anywhere on the device, by the same code as a drag in the studio. */
export function drags(sites: Sites, seed: number): string {
  const edge = [...sites.values()].reduce((most, site) => Math.max(most, ...site), 0);
  const logic = [...sites].filter(([, site]) => site.every((at) => at > 0 && at < edge));
  const order = new Random(seed).shuffle(Int32Array.from(logic.keys()));
  const pin = (index: number): string =>
    `pin ${logic[order[index]][0]} ${logic[order[DRAGGED + index]][1].join(' ')}\n`;
  return Array.from({ length: DRAGGED }, (_, index) => pin(index)).join('');
}

export function benchReoptimize({ scratch, seed }: Options): void {
  const net = netOf('clma');
  const [placed, pins, again] = ['placed.place', 'drags.constraints', 'again.place'].map((name) => join(scratch, name));
  printHeader([
    'drags',
    'full run, s',
    're-optimizing, s',
    'share',
    'share, whole process',
    'within 2 sites',
    'cost: placed',
    'dragged',
    're-optimized',
  ]);
  const turns = Array.from({ length: TURNS }, (_, turn) => {
    const full = floorwright(['run', net, '--seed', String(seed), '--out', placed]);
    const before = sitesOf(placed);
    writeFileSync(pins, drags(before, turn + 1));
    const dragged = floorwright(['run', net, '--from', placed, '--constraints', pins, '--lock', '*']);
    const run = floorwright(['run', net, '--from', placed, '--constraints', pins, '--around-edits', '--out', again]);
    const distances = [...sitesOf(again)].map(([name, [x, y]]) => {
      const [formerX, formerY] = before.get(name) ?? [];
      return Math.abs(x - Number(formerX)) + Math.abs(y - Number(formerY));
    });
    const near = distances.filter((distance) => distance <= NEAR_SITES).length / distances.length;
    const share = run.engineSeconds / full.engineSeconds;
    printRow([
      turn + 1,
      ...[full.engineSeconds, run.engineSeconds].map((seconds) => seconds.toFixed(2)),
      ...[share, run.seconds / full.seconds, near].map((part) => `${(100 * part).toFixed(1)}%`),
      ...[full.metrics.bbCost, dragged.metrics.bbCost, refereedCost(net, again, run)].map((cost) => cost.toFixed(1)),
    ]);
    return { share, seconds: run.seconds, near };
  });
  console.log();
  check(
    "re-optimizing takes at most a tenth of a full run's engine time, in every turn",
    turns.every(({ share }) => share <= 0.1),
  );
  check(
    `re-optimizing takes at most ${LIMIT_SECONDS} s as a whole process, in every turn`,
    turns.every(({ seconds }) => seconds <= LIMIT_SECONDS),
  );
  check(
    'at least 80% of blocks stay within two sites, in every turn',
    turns.every(({ near }) => near >= 0.8),
  );
}
