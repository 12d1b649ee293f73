// What the studio says about a design, a block and a net.

import { rollups } from 'd3-array';
import type { Outline } from '../../core/contracts/domain.ts';
import { blocksOn } from '../../core/netlist.ts';
import { type Fact, factsOf, formatCount, formatNumber } from '../../core/text.ts';
import { baseName, stem } from '../../formats/text/paths.ts';
import { isPadModel, Model } from './architecture/architecture.ts';
import { roomByType, routedArea } from './architecture/sites.ts';
import { countByType, type FpgaProblem, isPad, type Placement, UNPLACED } from './model.ts';
import { groupByKind, groupByModule, kindName } from './netlist/groups.ts';
import type { Packing } from './pack/packing.ts';
import { NetMeasure } from './place/wirelength.ts';
import { checkRoutes, wirelengthOf } from './route/check.ts';
import { treeOf } from './route/routing.ts';
import { blockCriticalities, formatDelay, timingOf } from './timing/placed.ts';

const MODEL_NAMES = new Map<string, string>([
  [Model.lut, 'LUTs'],
  [Model.latch, 'Flip-flops'],
  ['adder', 'Adders'],
  ['multiply', 'Multipliers'],
  ['single_port_ram', 'RAM bits, 1 port'],
  ['dual_port_ram', 'RAM bits, 2 ports'],
  ['dual_clock_ram', 'RAM bits, 2 clocks'],
]);
const MAX_CELLS_NAMED = 6;

/** How many of some cells there are of each model, apart from pads. */
function cellFacts({ logic }: Packing, cells: Iterable<number>): Fact[] {
  const models = Array.from(cells, (cell) => logic.cells[cell].model).filter((model) => !isPadModel(model));
  return rollups(models, (same) => same.length, String)
    .sort((a, b) => b[1] - a[1])
    .map(([model, count]) => ({ label: MODEL_NAMES.get(model) ?? model, value: formatCount(count) }));
}

function blockFacts({ circuit, device, typeOfBlock, packing, chains, macGrid }: FpgaProblem): Fact[] {
  const room = roomByType(device);
  const used = room.map((_, type) => countByType(typeOfBlock)[type] ?? 0);
  const [left, bottom, right, top] = routedArea(device);
  const common = { Nets: formatCount(circuit.netlist.netCount), Array: `${right - left + 1} × ${top - bottom + 1}` };
  if (!packing) {
    const [logic, pads] = used.map(formatCount);
    const inUse = `${Math.round((100 * used[0]) / room[0])}%`;
    return factsOf({ 'Logic blocks': logic, Pads: pads, ...common, 'Logic in use': inUse });
  }
  const usage = device.siteTypes.flatMap(({ name }, type) =>
    factsOf({ [`${name} blocks`]: used[type] > 0 && `${formatCount(used[type])} of ${formatCount(room[type])}` }),
  );
  const others = factsOf({
    'Carry chains': chains.length > 0 && formatCount(chains.length),
    'Systolic array': macGrid && `${macGrid.rows} × ${macGrid.columns}, by ${macGrid.foundBy}`,
    ...common,
  });
  return [...cellFacts(packing, packing.logic.cells.keys()), ...usage, ...others];
}

export function outline(problem: FpgaProblem): Outline {
  const { circuit, architecture, synthesisLog, top, timing } = problem;
  const loops = timing?.loops.length;
  return {
    name: stem(circuit.file),
    facts: [
      ...factsOf({ 'Top module': top }),
      ...blockFacts(problem),
      ...factsOf({ Architecture: baseName(architecture.file) }),
    ],
    conventions: { ...(top && { top }), ...(loops && { loops: `${formatCount(loops)} cut for the critical path` }) },
    netlist: circuit.netlist,
    directed: true,
    settingNotes: timing ? [] : [{ kind: 'idle', key: 'timing' }],
    log: synthesisLog === undefined ? undefined : { title: 'Synthesis log', text: synthesisLog },
    get groups() {
      return groupByModule(problem) ?? groupByKind(problem);
    },
  };
}

function contents(packing: Packing, block: number): Fact[] {
  const { cells } = packing.blocks[block];
  const names = cells.map((cell) => packing.logic.cells[cell].name).filter((name) => !name.startsWith('$'));
  const shown = `${names.slice(0, MAX_CELLS_NAMED).join(', ')}${names.length > MAX_CELLS_NAMED ? ', …' : ''}`;
  return [...cellFacts(packing, cells), ...(cells.length > 1 && shown ? [{ label: 'Cells', value: shown }] : [])];
}

export function inspectBlock(problem: FpgaProblem, placement: Placement, block: number): Fact[] {
  const { circuit, packing, chains, macGrid } = problem;
  const mac = macGrid?.blocks.indexOf(block) ?? -1;
  const { x, y, subblock } = placement;
  const placed = x[block] !== UNPLACED;
  const chain = chains.find(({ blocks }) => blocks.includes(block))?.blocks;
  const timing = timingOf(problem, placement);
  const criticality = timing && blockCriticalities(timing, x.length)[block];
  return [
    ...factsOf({
      Type: kindName(problem, block),
      Site: placed ? `${x[block]}, ${y[block]}` : 'not placed',
      Subblock: placed && isPad(circuit.kindOfBlock[block]) && String(subblock[block]),
    }),
    ...(packing ? contents(packing, block) : []),
    ...factsOf({
      MAC: macGrid && mac >= 0 && `row ${Math.floor(mac / macGrid.columns)}, column ${mac % macGrid.columns}`,
      'Carry chain': chain && `block ${chain.indexOf(block) + 1} of ${chain.length}`,
      Slack: criticality ? formatDelay((1 - criticality) * timing.criticalPath) : undefined,
      'Defined on': `line ${circuit.lineOfBlock[block]}`,
    }),
  ];
}

export function inspectNet(problem: FpgaProblem, placement: Placement, net: number): Fact[] {
  const { netlist } = problem.circuit;
  const Pins = formatCount(blocksOn(netlist, net).length);
  const measure = new NetMeasure(problem, placement);
  if (!measure.measure(net)) return factsOf({ Pins, Cost: netlist.isGlobal[net] ? 'none: global' : 'not placed' });
  const graph = checkRoutes(problem, placement)?.graph;
  const wire = graph && placement.routing && wirelengthOf(graph, treeOf(placement.routing, net).nodes);
  return factsOf({
    Pins,
    'Routed wire': wire ? formatCount(wire) : undefined,
    'Half-perimeter': `${formatCount(measure.halfPerimeter)} sites`,
    Weight: formatNumber(measure.weight, 4),
    Cost: formatNumber(measure.bbCost, 4),
  });
}
