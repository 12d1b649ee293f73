// Lists as unchecked what the parasitics and the libraries leave open, where it bears on this design.
import { type Buckets, bucket } from '../../core/buckets.ts';
import { quoteSome } from '../../core/errors.ts';
import type { Findings } from '../../core/findings.ts';
import { countOf } from '../../core/text.ts';
import type { TimingGraph } from './graph.ts';
import type { Gap } from './wires.ts';

const GAPS = {
  bare: (count: string): string => `the parasitics lack ${count} of the netlist`,
  unmatched: (count: string): string => `the parasitics lack pins of ${count}, which are timed at the wire's far end`,
  undriven: (count: string): string => `the parasitics lack the driver, so that there is no wire delay, of ${count}`,
  reduced: (count: string): string => `only the total capacitance is used of ${count} in reduced form (*R_NET)`,
};

/** A gap matters on a net that is driven, and whose signal some arc takes further. */
export function reportGaps(
  { wires, circuit, isIdeal, isOnClockTree, arcsInto, arcsOutOf }: TimingGraph,
  findings: Findings,
): void {
  const hasArcs = ({ start }: Buckets, net: number): boolean => start[2 * net + 2] > start[2 * net];
  const matters = ({ net }: Gap): boolean =>
    isIdeal[net]
      ? bucket(circuit.pinsOfNet, net).some((pin) => isOnClockTree[circuit.blockOfPin[pin]])
      : hasArcs(arcsInto, net) && hasArcs(arcsOutOf, net);
  for (const [kind, message] of Object.entries(GAPS)) {
    const gaps = wires.gaps.filter((gap) => gap.kind === kind && matters(gap));
    const names = gaps.map(({ net }) => circuit.netNames[net]);
    if (gaps.length === 0) continue;
    const text = `${message(countOf(gaps.length, 'net'))}: ${quoteSome(names)}`;
    if (kind === 'unmatched') findings.warn(text, gaps[0].at);
    else findings.leaveUnchecked(text, gaps[0].at);
  }
}

export function reportLibrary({ circuit, constraints }: TimingGraph, mixesUnits: boolean, findings: Findings): void {
  const { library, cellOfGate } = circuit;
  const ofCells = Array.from(new Set(cellOfGate), (cell) => library.cells[cell].doubt);
  for (const doubt of [...library.doubts, mixesUnits ? library.unitDoubt : undefined, ...ofCells])
    if (doubt) findings.leaveUnchecked(doubt.message, doubt);
  if ((constraints.conditions ?? library.conditions)?.scalesDelays)
    findings.leaveUnchecked('the factors that scale delays to the operating conditions are not applied', library);
}
