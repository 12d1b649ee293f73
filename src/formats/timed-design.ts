import { min } from 'd3-array';
import { bindLibrary } from '../algorithms/timing/bind.ts';
import { buildGraph } from '../algorithms/timing/build-graph.ts';
import { assumeClock } from '../algorithms/timing/clock-network.ts';
import { reportGaps, reportLibrary } from '../algorithms/timing/diagnostics.ts';
import type { TimingGraph } from '../algorithms/timing/graph.ts';
import { wiresOf } from '../algorithms/timing/wires.ts';
import type { TextFile } from '../core/contracts/format.ts';
import type { Warn } from '../core/errors.ts';
import { Findings } from '../core/findings.ts';
import type { Clock } from '../core/gates/constraints.ts';
import type { Cell, Library } from '../core/gates/library.ts';
import { Names } from '../core/gates/names.ts';
import type { Circuit, GateNetlist } from '../core/gates/netlist.ts';
import { joinLibraries } from './liberty/join.ts';
import { type ConstraintFile, readSdc } from './sdc/index.ts';
import { readSpef } from './spef.ts';
import { type Linked, type LinkOptions, link } from './verilog/netlist/link.ts';
import type { Module } from './verilog/netlist/module.ts';

/** Constraints and parasitics are kept as text, because they can be read only against a netlist. */
export interface TimingInputs {
  readonly libraries: readonly Library[];
  readonly sdc?: readonly ConstraintFile[];
  readonly spef?: readonly TextFile[];
}

export interface TimingOptions extends LinkOptions {
  /** The period of the fastest clock, in ps. The other clocks keep their ratio to it. */
  readonly period?: number;
  /** In ps, added to every clock's uncertainty. */
  readonly margin?: number;
  /** The files come from a project, which must open even with mistakes in them. */
  readonly isStored?: boolean;
}

export interface Timing {
  readonly graph: TimingGraph;
  /** For `Evaluation.unchecked`. */
  readonly unchecked: readonly string[];
}

export interface TimedDesign extends Timing, Pick<Linked<Cell>, 'leftOut'> {
  readonly modules: readonly Module[];
}

function scaleClocks(clocks: readonly Clock[], period: number): void {
  const fastest = min(clocks, (clock) => clock.period) ?? period;
  for (const clock of clocks) {
    clock.period = (clock.period / fastest) * period;
    clock.edges = clock.edges.map((time) => (time / fastest) * period);
  }
}

function timingOf(circuit: Circuit, inputs: TimingInputs, options: TimingOptions, findings: Findings): Timing {
  const { libraries, sdc = [], spef = [] } = inputs;
  const { period, margin = 0 } = options;
  const names = new Names(circuit);
  const constraints = readSdc(sdc, names, findings);
  constraints.margin = margin;
  if (period !== undefined && constraints.clocks.length === 0) assumeClock(circuit, constraints, period);
  else if (period !== undefined) scaleClocks(constraints.clocks, period);
  const parasitics = spef.map((file) => ({ name: file.name, nets: readSpef(file) }));
  const graph = buildGraph(circuit, constraints, wiresOf(names, parasitics, constraints, findings), findings);
  reportGaps(graph, findings);
  reportLibrary(graph, spef.length > 0 || libraries.length > 1, findings);
  return { graph, unchecked: findings.unchecked };
}

/** Builds the graph that a `Timer` takes, from Verilog modules that are linked straight to the libraries. */
export function loadDesign(
  inputs: TimingInputs & Pick<TimedDesign, 'modules'>,
  options: TimingOptions,
  warn: Warn,
): TimedDesign {
  const findings = new Findings(warn, options.isStored);
  const library = joinLibraries(inputs.libraries, warn);
  const { netlist, leftOut } = link(inputs.modules, library, options, findings);
  return { leftOut, modules: inputs.modules, ...timingOf({ ...netlist, library }, inputs, options, findings) };
}

/** Builds the graph that a `Timer` takes, for a netlist that exists already, such as that of a macro problem. */
export function timeNetlist(netlist: GateNetlist, inputs: TimingInputs, options: TimingOptions, warn: Warn): Timing {
  const findings = new Findings(warn, options.isStored);
  return timingOf(bindLibrary(netlist, joinLibraries(inputs.libraries, warn), findings), inputs, options, findings);
}
