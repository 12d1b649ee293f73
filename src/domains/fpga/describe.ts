import type { Outline } from '../../core/domain.ts';
import { baseName, stem } from '../../core/input/paths.ts';
import { blocksOn } from '../../core/netlist.ts';
import type { Fact } from '../../core/text.ts';
import { formatCount, formatNumber } from '../../core/text.ts';
import { NetMeasure } from './evaluate.ts';
import { groupByKind, groupByModule } from './groups.ts';
import { type FpgaProblem, isPad, KIND_NAMES, type Placement, UNPLACED } from './model.ts';

export function outline({ circuit, device, architecture }: FpgaProblem): Outline {
  const { netlist } = circuit;
  const pads = circuit.kindOfBlock.reduce((count, kind) => count + Number(isPad(kind)), 0);
  const logic = netlist.blockCount - pads;
  const columns = device.width - 2;
  const rows = device.height - 2;
  const facts = [
    { label: 'Logic blocks', value: formatCount(logic) },
    { label: 'Pads', value: formatCount(pads) },
    { label: 'Nets', value: formatCount(netlist.netCount) },
    { label: 'Array', value: `${columns} × ${rows}` },
    { label: 'Logic in use', value: `${Math.round((100 * logic) / (columns * rows))}%` },
    ...(architecture ? [{ label: 'Architecture', value: baseName(architecture.file) }] : []),
  ];
  return {
    name: stem(circuit.file),
    facts,
    netlist,
    get groups() {
      return groupByModule(circuit) ?? groupByKind(circuit);
    },
  };
}

export function inspectBlock({ circuit }: FpgaProblem, { x, y, subblock }: Placement, block: number): Fact[] {
  const kind = circuit.kindOfBlock[block];
  const placed = x[block] !== UNPLACED;
  return [
    { label: 'Type', value: KIND_NAMES[kind] },
    { label: 'Site', value: placed ? `${x[block]}, ${y[block]}` : 'not placed' },
    ...(placed && isPad(kind) ? [{ label: 'Subblock', value: String(subblock[block]) }] : []),
    { label: 'Defined on', value: `line ${circuit.lineOfBlock[block]}` },
  ];
}

export function inspectNet(problem: FpgaProblem, placement: Placement, net: number): Fact[] {
  const { netlist } = problem.circuit;
  const pins = { label: 'Pins', value: formatCount(blocksOn(netlist, net).length) };
  const measure = new NetMeasure(problem, placement);
  if (!measure.measure(net))
    return [pins, { label: 'Cost', value: netlist.isGlobal[net] ? 'none: global' : 'not placed' }];
  return [
    pins,
    { label: 'Half-perimeter', value: `${formatCount(measure.halfPerimeter)} sites` },
    { label: 'Weight', value: formatNumber(measure.weight, 4) },
    { label: 'Cost', value: formatNumber(measure.bbCost, 4) },
  ];
}
