// Clock-gating checks. Where an AND or OR gate passes a clock, its other inputs must settle before the pulse starts.

import { type Constraints, caseOf } from '../../core/gates/constraints.ts';
import { EDGES, FALL, type Logic, RISE } from '../../core/gates/library.ts';
import { type Circuit, cellOf } from '../../core/gates/netlist.ts';
import { type Capture, captureBy } from './checks.ts';
import type { ClockNetwork } from './clock-network.ts';
import type { ClockTree } from './clock-tree.ts';
import type { LiveArcs } from './live-arcs.ts';

/** The parts of the graph's builder that a gating check needs. */
interface Context {
  readonly circuit: Circuit;
  readonly constraints: Constraints;
  readonly clocks: ClockNetwork;
  readonly live: LiveArcs;
  readonly tree?: ClockTree;
  readonly isClock: Uint8Array;
}

/**
 * Returns the edge that starts a pulse through the gate, or undefined if neither level of the clock fixes the output.
 */
function leadingEdge({ variables, truth }: Logic, clockName: string): number | undefined {
  const bit = variables.indexOf(clockName);
  const fixes = (level: number): boolean => new Set(truth.filter((_, row) => ((row >> bit) & 1) === level)).size === 1;
  return bit < 0 ? undefined : fixes(0) ? RISE : fixes(1) ? FALL : undefined;
}

/** Returns the checks at each enable pin of a gate. The lists are empty unless the gated clock reaches a register. */
export function gatingChecks(gate: number, context: Context): Map<number, Capture[]> {
  const { circuit, constraints, clocks, live, tree, isClock } = context;
  const { gatingSetup, gatingSetupOfPin, noGatingChecks } = constraints;
  const { pins, arcs } = cellOf(circuit, gate);
  const first = circuit.firstPin[gate];
  const checks = new Map<number, Capture[]>();
  for (const arc of arcs) {
    const enable = first + arc.from;
    const { logic } = pins[arc.to];
    if (!logic || arc.kind !== 'logic' || clocks.sources.has(first + arc.to) || !live.isLive(gate, arc)) continue;
    if (clocks.at(enable).length > 0 || noGatingChecks.has(enable)) continue;
    const captures = pins.flatMap(({ name }, own) => {
      const pin = first + own;
      const pinEdge = leadingEdge(logic, name);
      if (pinEdge === undefined || noGatingChecks.has(pin)) return [];
      const ofPins = [gatingSetupOfPin.get(enable), gatingSetupOfPin.get(pin)];
      return clocks.at(pin).map((arrival) => {
        const stated = [...ofPins, arrival.clock.gatingSetup, gatingSetup];
        const lead = EDGES.map((edge) => stated.flatMap((figures) => figures?.[caseOf(edge)] ?? []).at(0) ?? 0);
        return captureBy('gating', arrival, pinEdge, constraints, tree?.at(pin, pinEdge, arrival), lead);
      });
    });
    if (captures.length > 0) checks.set(enable, isClock[circuit.netOfPin[first + arc.to]] ? captures : []);
  }
  return checks;
}
