// Where an and or an or gates a clock, its other inputs must settle before the clock's pulse gets through.

import { type Constraints, caseOf } from '../../core/gates/constraints.ts';
import { EDGES, FALL, type Logic, RISE } from '../../core/gates/library.ts';
import { type Circuit, cellOf } from '../../core/gates/netlist.ts';
import { type Capture, captureBy } from './checks.ts';
import type { ClockNetwork } from './clock-network.ts';
import type { ClockTree } from './clock-tree.ts';
import type { LiveArcs } from './live-arcs.ts';

interface Surroundings {
  readonly circuit: Circuit;
  readonly constraints: Constraints;
  readonly clocks: ClockNetwork;
  readonly live: LiveArcs;
  readonly tree?: ClockTree;
  readonly isClock: Uint8Array;
}

/** The edge that starts a pulse. There is none unless the clock's other level fixes the output. */
function leadingEdge({ variables, truth }: Logic, clockName: string): number | undefined {
  const bit = variables.indexOf(clockName);
  const fixes = (level: number): boolean => new Set(truth.filter((_, row) => ((row >> bit) & 1) === level)).size === 1;
  return bit < 0 ? undefined : fixes(0) ? RISE : fixes(1) ? FALL : undefined;
}

/** By enable pin, the checks of a gate that a clock passes. There are none unless that goes on to a register. */
export function gatingChecks(
  gate: number,
  { circuit, constraints, clocks, live, tree, isClock }: Surroundings,
): Map<number, Capture[]> {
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
      return clocks.at(pin).map((arrival) => {
        const stated = [
          gatingSetupOfPin.get(enable),
          gatingSetupOfPin.get(pin),
          arrival.clock.gatingSetup,
          gatingSetup,
        ];
        const lead = EDGES.map(
          (edge) => stated.map((each) => each?.[caseOf(edge)]).find((time) => time !== undefined) ?? 0,
        );
        return captureBy('gating', arrival, pinEdge, constraints, tree?.at(pin, pinEdge, arrival), lead);
      });
    });
    if (captures.length > 0) checks.set(enable, isClock[circuit.netOfPin[first + arc.to]] ? captures : []);
  }
  return checks;
}
