import { sum } from 'd3-array';
import { InputError, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { connect, type Netlist } from '../../core/netlist.ts';
import type { Mapping, MappingParts, MappingProblem } from './model.ts';
import type { MappingSettings } from './settings.ts';
import { floorOf } from './topology/floor.ts';
import { forEachEdge, type Graph } from './topology/graph.ts';
import { parseTarget } from './topology/target.ts';

const DEFAULT_IMBALANCE_PERCENT = 2;

function netlistOf(graph: Graph): Netlist {
  // Tasks are numbered from 1, as in both file formats.
  const blockNames = Array.from({ length: graph.taskCount }, (_, task) => `t${task + 1}`);
  const blockOfPin = new Int32Array(graph.neighbours.length);
  let pin = 0;
  forEachEdge(graph, (one, other) => {
    blockOfPin[pin++] = one;
    blockOfPin[pin++] = other;
  });
  const netCount = pin / 2;
  const netStart = new Int32Array(netCount + 1).map((_, net) => 2 * net);
  const nameOf = (net: number): string => `${blockNames[blockOfPin[2 * net]]}-${blockNames[blockOfPin[2 * net + 1]]}`;
  let netNames: string[] | undefined;
  return {
    ...connect(graph.taskCount, netStart, blockOfPin, new Uint8Array(netCount)),
    blockNames,
    // A run needs no names for its millions of edges, and making them would take a sixth of its time.
    get netNames() {
      netNames ??= Array.from({ length: netCount }, (_, net) => nameOf(net));
      return netNames;
    },
  };
}

export function assemble(
  parts: Partial<MappingParts>,
  settings: MappingSettings,
  warn: Warn,
  isStored?: boolean,
): MappingProblem {
  const findings = new Findings(warn, isStored, parts.mistakes);
  const source = parts['task graph'];
  if (!source) throw new InputError('a mapping needs its task graph: open a .mtx or .graph file with it');
  const { graph, weightsPerTask, file } = source;
  if (weightsPerTask) {
    const message = `each vertex has ${weightsPerTask} weights, of which only the first is balanced`;
    // Without a limit on the imbalance, balance plays no part in the verdict.
    if (settings.imbalance === undefined) warn(message, { file });
    else findings.leaveUnchecked(message, { file });
  }
  const target = parseTarget(settings.target);
  const total = sum(graph.weights);
  const meanLoad = total / target.processorCount;
  // Loads are whole numbers. The small term keeps a product such as 0.29 × 100 from falling short of one.
  const share = Math.floor((meanLoad * (settings.imbalance ?? DEFAULT_IMBALANCE_PERCENT)) / 100 + 1e-9);
  const allowedSpread = settings.imbalance === undefined ? Math.max(share, Math.ceil(total / graph.taskCount)) : share;
  const [netlist, floor] = [netlistOf(graph), floorOf(target)];
  return { ...source, netlist, target, floor, settings, meanLoad, allowedSpread, unchecked: findings.unchecked };
}

/** Assigns the tasks in the order of their file, with an even share of the weight for each processor. */
export function inFileOrder({ graph, target, meanLoad }: MappingProblem): Mapping {
  const processorOf = new Int32Array(graph.taskCount);
  let before = 0;
  graph.weights.forEach((weight, task) => {
    const share = meanLoad > 0 ? Math.floor((before + weight / 2) / meanLoad) : task % target.processorCount;
    processorOf[task] = Math.min(share, target.processorCount - 1);
    before += weight;
  });
  return { processorOf };
}
