import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS } from '../scripts/corpus.ts';
import type { TextFile } from '../src/core/contracts/format.ts';
import { assemble } from '../src/domains/floorplan/assemble.ts';
import { flpOfDesign, ptrace } from '../src/domains/floorplan/formats/hotspot.ts';
import { heatOf } from '../src/domains/floorplan/metrics/heat.ts';
import { floorplanSettings } from '../src/domains/floorplan/settings.ts';
import { check, meanOf, printHeader, printRow } from './measure.ts';

const ev6 = (name: string): TextFile => ({ name, text: readFileSync(join(CORPUS, 'thermal/ev6', name), 'utf8') });

export function benchThermal(): void {
  const parts = { ...flpOfDesign.read(ev6('ev6.flp'), console.warn), ...ptrace.read(ev6('gcc.ptrace'), console.warn) };
  const problem = assemble(parts, floorplanSettings.parse({}), console.warn);
  const [heat, plan] = [heatOf(problem), problem.given];
  if (!heat || !plan) throw new Error('ev6 has no power or no floorplan');
  heat.solve(plan);
  const rows = ev6('ref/grid64.steady').text.matchAll(/^(\S+)\t(\S+)$/gm);
  const reference = new Map([...rows].map(([, name, kelvin]) => [name, Number(kelvin)]));
  const blocks = problem.netlist.blockNames.map((name, block) => {
    const [ours, theirs] = [heat.under(plan, block).mean, Number(reference.get(name))];
    return { name, ours, theirs, error: Math.abs(ours - theirs) };
  });
  printHeader(['worst blocks', 'ours, K', 'HotSpot, K', 'difference']);
  for (const { name, ours, theirs, error } of blocks.toSorted((a, b) => b.error - a.error).slice(0, 3))
    printRow([name, ...[ours, theirs, error].map((kelvin) => kelvin.toFixed(2))]);
  console.log(
    `\nThe mean difference of ${blocks.length} blocks is ${meanOf(blocks, ({ error }) => error).toFixed(2)} K.\n`,
  );
  check(
    'every block is within 2 K',
    blocks.every(({ error }) => error <= 2),
  );
}
