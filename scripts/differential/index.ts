// Times random designs here and in OpenSTA, and compares every endpoint.

import { Timer } from '../../src/algorithms/timing/timer.ts';
import { pinName } from '../../src/core/gates/netlist.ts';
import { readLiberty } from '../../src/formats/liberty/index.ts';
import { loadDesign } from '../../src/formats/timed-design.ts';
import { readVerilog } from '../../src/formats/verilog/netlist/parse.ts';
import { openStaSlacks, type TimedFiles } from '../opensta.ts';
import { randomConstraints } from './constraints.ts';
import { Dice } from './dice.ts';
import { libraryText } from './library.ts';
import { randomNetlist } from './netlist.ts';

export const TOLERANCE_PS = 0.5;

export function randomFiles(seed: number): TimedFiles {
  const dice = new Dice(seed);
  const style = dice.pick(['bare', 'gated', 'gated', 'propagated'] as const);
  const netlist = randomNetlist(dice, style);
  return { lib: libraryText(dice), v: netlist.text, sdc: randomConstraints(dice, netlist, style) };
}

/** By endpoint, in ps. */
export function ownSlacks({ lib, liberty, v, sdc, spef }: TimedFiles): Map<string, number> {
  const ignore = (): void => {};
  const filesOf = (...texts: (string | undefined)[]) => texts.flatMap((text) => (text ? { name: 'a', text } : []));
  const libraries = filesOf(lib, liberty).flatMap((file) => readLiberty(file, ignore));
  const inputs = { libraries, modules: readVerilog({ name: 'a', text: v }), sdc: filesOf(sdc), spef: filesOf(spef) };
  const { graph } = loadDesign(inputs, {}, ignore);
  const timer = new Timer(graph, graph.circuit.cellOfGate);
  const slacks = new Map<string, number>();
  graph.endPins.forEach((pin, end) => {
    const [name, slack] = [pinName(graph.circuit, pin), timer.slack(graph.netCount + end)];
    if (slack < (slacks.get(name) ?? Number.POSITIVE_INFINITY)) slacks.set(name, slack);
  });
  return slacks;
}

export interface Comparison {
  readonly endpoint: string;
  /** Infinite where the timer has no timed path. */
  readonly own: number;
  readonly theirs: number;
}

/** Every endpoint that either timer has. */
export function compare(files: TimedFiles): Comparison[] {
  const [own, theirs] = [ownSlacks(files), openStaSlacks(files)];
  return Array.from(new Set([...own.keys(), ...theirs.keys()]), (endpoint) => ({
    endpoint,
    own: own.get(endpoint) ?? Number.POSITIVE_INFINITY,
    theirs: theirs.get(endpoint) ?? Number.POSITIVE_INFINITY,
  }));
}

export function differs({ own, theirs }: Comparison): boolean {
  return !(Math.abs(own - theirs) <= TOLERANCE_PS);
}
