import type { TimingGraph } from '../../algorithms/timing/graph.ts';
import { InputError, locate, quote, type Warn } from '../../core/errors.ts';
import { drives, hypergraphOf } from '../../core/gates/netlist.ts';
import type { Netlist } from '../../core/netlist.ts';
import { globMatcher } from '../../core/text.ts';
import { loadDesign } from '../../formats/timed-design.ts';
import { familiesOf, thresholdsOf } from './families.ts';
import { floorByLevel, floorFromDef } from './floor.ts';
import type { SizingParts } from './formats/design.ts';
import type { SizingProblem } from './model.ts';
import type { SizingSettings } from './settings.ts';

/** A `Netlist` has the driver of each net first. */
function netlistOf({ circuit, isClock, netCount }: TimingGraph): Netlist {
  const { start, items } = circuit.pinsOfNet;
  const pins = items.slice();
  for (let net = 0; net < netCount; net++) {
    let driver = start[net];
    while (driver + 1 < start[net + 1] && !drives(circuit, pins[driver])) driver++;
    [pins[start[net]], pins[driver]] = [pins[driver], pins[start[net]]];
  }
  return hypergraphOf(circuit, isClock, pins);
}

function usableCells({ circuit, constraints }: TimingGraph, patterns: string, unchecked: string[]): Uint8Array {
  const { cells } = circuit.library;
  const matchers = (patterns.match(/[^\s,]+/g) ?? []).map((pattern) => {
    const matches = globMatcher(pattern);
    if (!cells.some(({ name }) => matches(name)))
      unchecked.push(locate(`no cell matches ${quote(pattern)} of the setting dontUse`, circuit.library));
    return matches;
  });
  return Uint8Array.from(cells, ({ name, dontUse }, cell) =>
    Number(!dontUse && !constraints.dontUse.has(cell) && !matchers.some((matches) => matches(name))),
  );
}

export function assemble(
  parts: Partial<SizingParts>,
  settings: SizingSettings,
  warn: Warn,
  isStored?: boolean,
): SizingProblem {
  const { libraries, modules, sdc, spef, def } = parts;
  if (!modules) throw new InputError('gate sizing needs a netlist; open a structural Verilog file (.v) too');
  if (!libraries) throw new InputError('gate sizing needs a cell library; open a Liberty file (.lib) too');
  const design = loadDesign({ libraries, modules, sdc, spef }, { ...settings, isStored }, warn);
  const unchecked = [...design.unchecked];
  const { graph } = design;
  const { library, cellOfGate } = graph.circuit;
  const { cells } = library;
  if (graph.constraints.clocks.length > 0 && !graph.deadlines.some(Number.isFinite))
    warn('no path is constrained, so only the limits on load and slew bear on the sizes');
  return {
    ...design,
    unchecked,
    netlist: netlistOf(graph),
    families: familiesOf(cells, settings.footprints),
    isUsable: usableCells(graph, settings.dontUse ?? '', unchecked),
    isUntouchable: Uint8Array.from(cellOfGate, (cell, gate) =>
      Number(cells[cell].dontTouch || graph.constraints.dontTouch.has(gate) || graph.isOnClockTree[gate]),
    ),
    thresholds: thresholdsOf(cells),
    floor: def ? floorFromDef(graph, def, warn) : floorByLevel(graph),
    weights: parts.weights,
  };
}
