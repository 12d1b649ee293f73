// How the whole wait for each domain's default engine grows with the design, and with one net on all of its blocks.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatCount } from '../src/core/text.ts';
import { check, floorwright, type Options, printHeader, printRow } from './measure.ts';
import * as designs from './scaling-designs.ts';

const MAX_GROWTH = 13;
const MAX_GLOBAL_NET = 1.2;

interface Family {
  /** The blocks of the small design, which takes a second or a little more. The large one has ten times as many. */
  readonly blocks: number;
  readonly objective: string;
  readonly files: (wiring: designs.Wiring) => designs.Files;
}

export const FAMILIES: Readonly<Record<string, Family>> = {
  fpga: { blocks: 30_000, objective: 'bbCost', files: designs.fpga },
  floorplan: { blocks: 300, objective: 'hpwl', files: designs.floorplan },
  macro: { blocks: 20_000, objective: 'hpwl', files: designs.macro },
  chiplet: { blocks: 50, objective: 'objective', files: designs.chiplet },
  cgrra: { blocks: 2000, objective: 'peakStress', files: designs.cgrra },
  wafer: { blocks: 100, objective: 'score', files: designs.wafer },
  sizing: { blocks: 10_000, objective: 'leakageMicrowatts', files: designs.sizing },
  mapping: { blocks: 150_000, objective: 'communicationCost', files: designs.mapping },
};

/** Writes a design into a new folder within `parent`, and returns the paths of its files. */
export function writeDesign(parent: string, domain: string, blocks: number, hasGlobalNet: boolean): string[] {
  const folder = join(parent, `${domain}-${blocks}${hasGlobalNet ? '-global' : ''}`);
  mkdirSync(folder, { recursive: true });
  return Object.entries(FAMILIES[domain].files(new designs.Wiring(blocks, hasGlobalNet))).map(([name, text]) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  });
}

export function benchScaling({ domains, scratch, seed }: Options): void {
  printHeader(['domain', 'blocks', 'seconds', 'cost', 'seconds with a net on all', 'cost with it']);
  const claims = domains.flatMap((domain): [string, boolean][] => {
    const { blocks, objective } = FAMILIES[domain];
    const [small, large] = [blocks, 10 * blocks].map((count) => {
      const [plain, global] = [false, true].map((hasGlobalNet) =>
        floorwright(['run', ...writeDesign(scratch, domain, count, hasGlobalNet), '--seed', String(seed)]),
      );
      const cells = [plain, global].flatMap((run) => [run.seconds.toFixed(2), run.metrics[objective].toPrecision(5)]);
      printRow([domain, formatCount(count), ...cells]);
      return { seconds: plain.seconds, withNet: global.seconds / plain.seconds };
    });
    const growth = large.seconds / small.seconds;
    const withNet = Math.max(small.withNet, large.withNet);
    return [
      [`${domain}: ten times the blocks take ${growth.toFixed(1)} times as long`, growth <= MAX_GROWTH],
      [`${domain}: a net on all blocks takes up to ${withNet.toFixed(2)} times as long`, withNet <= MAX_GLOBAL_NET],
    ];
  });
  console.log();
  for (const claim of claims) check(...claim);
}
