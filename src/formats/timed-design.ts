import { buildGraph } from '../algorithms/timing/build-graph.ts';
import { assumeClock } from '../algorithms/timing/clock-network.ts';
import { reportGaps, reportLibrary } from '../algorithms/timing/doubts.ts';
import type { TimingGraph } from '../algorithms/timing/graph.ts';
import { wiresOf } from '../algorithms/timing/wires.ts';
import type { TextFile } from '../core/contracts/format.ts';
import type { Warn } from '../core/errors.ts';
import { Findings } from '../core/findings.ts';
import type { Clock } from '../core/gates/constraints.ts';
import type { Library } from '../core/gates/library.ts';
import type { Module } from '../core/gates/module.ts';
import { Names } from '../core/gates/names.ts';
import { joinLibraries } from './liberty/index.ts';
import { type ConstraintFile, readSdc } from './sdc/index.ts';
import { readSpef } from './spef.ts';
import { type Linked, type LinkOptions, link } from './verilog/netlist/link.ts';

/** Constraints and parasitics name the netlist's parts, so they can only be read once it is linked. */
export interface TimingInputs {
  readonly libraries: readonly Library[];
  readonly modules: readonly Module[];
  readonly sdc?: readonly ConstraintFile[];
  readonly spef?: readonly TextFile[];
}

export interface TimingOptions extends LinkOptions {
  /** Of the fastest clock, in ps. The others keep their ratio to it. */
  readonly period?: number;
  /** In ps, added to every clock's uncertainty. */
  readonly margin?: number;
  /** The files come from a project, which must open even with mistakes in them. */
  readonly isStored?: boolean;
}

export interface TimedDesign extends Omit<Linked, 'circuit'> {
  readonly graph: TimingGraph;
  readonly modules: readonly Module[];
  /** For `Evaluation.unchecked`. */
  readonly unchecked: readonly string[];
}

function scaleClocks(clocks: readonly Clock[], period: number): void {
  const fastest = clocks.reduce((least, clock) => Math.min(least, clock.period), Number.POSITIVE_INFINITY);
  for (const clock of clocks) {
    clock.period = (clock.period / fastest) * period;
    clock.edges = clock.edges.map((time) => (time / fastest) * period);
  }
}

/** From what the files hold to a graph that a `Timer` takes. */
export function loadDesign(inputs: TimingInputs, options: TimingOptions, warn: Warn): TimedDesign {
  const { libraries, modules, sdc = [], spef = [] } = inputs;
  const { period, margin = 0 } = options;
  const findings = new Findings(warn, options.isStored);
  const { circuit, leftOut } = link(modules, joinLibraries(libraries, warn), options, findings);
  const names = new Names(circuit);
  const constraints = readSdc(sdc, names, findings);
  constraints.margin = margin;
  if (period !== undefined && constraints.clocks.length === 0) assumeClock(circuit, constraints, period);
  else if (period !== undefined) scaleClocks(constraints.clocks, period);
  const wires = wiresOf(
    names,
    spef.map((file) => ({ name: file.name, nets: readSpef(file) })),
    constraints,
    findings,
  );
  const graph = buildGraph(circuit, constraints, wires, findings);
  reportGaps(graph, findings);
  reportLibrary(graph, spef.length > 0 || libraries.length > 1, findings);
  return { leftOut, modules, graph, unchecked: findings.unchecked };
}
