import type { OutputFormat } from '../../../../core/contracts/format.ts';
import { quote } from '../../../../core/errors.ts';
import { blocksOn } from '../../../../core/netlist.ts';
import { type FpgaProblem, isPad, Kind, type Placement } from '../../model.ts';
import type { Packing } from '../../pack/packing.ts';
import { OPEN } from '../vtr/net.ts';
import { writeXmlNet } from '../vtr/net-writer.ts';
import { vprNet } from './net.ts';

function whyNoXmlNet({ architecture, logic }: Packing): string | undefined {
  if (architecture.builtIn || architecture.dialect === 'ispd')
    return 'VPR needs the design packed for an architecture file of its own';
  const isReserved = [...logic.nets, ...logic.cells].some(({ name }) => name === OPEN);
  return isReserved ? `a net or cell is named "${OPEN}", which .net files reserve` : undefined;
}

function refuses({ circuit, architecture, packing }: FpgaProblem): string | undefined {
  if (circuit.pinsPerBlock !== undefined || packing?.source) return `${circuit.file} is a packed netlist already`;
  if (packing) return whyNoXmlNet(packing);
  if (circuit.netlist.netNames.includes(OPEN)) return `a net is named "${OPEN}", which .net files reserve`;
  const unread = circuit.netlist.netNames.find((_, net) => blocksOn(circuit.netlist, net).length < 2);
  if (unread !== undefined) return `nothing reads net ${quote(unread)}, which .net files do not allow`;
  if (!architecture.lutBlock?.pins.includes('clock') && circuit.clockOfBlock.some((net) => net >= 0))
    return `${architecture.file} has no global pin for the clock`;
  const unclocked = circuit.kindOfBlock.findIndex(
    (kind, block) => (kind === Kind.flipFlop || kind === Kind.lutAndFlipFlop) && circuit.clockOfBlock[block] < 0,
  );
  return unclocked < 0 ? undefined : `the latch on line ${circuit.lineOfBlock[unclocked]} names no clock`;
}

function write({ circuit, architecture, packing }: FpgaProblem): string {
  if (packing) return writeXmlNet(packing);
  const { netlist, kindOfBlock, clockOfBlock } = circuit;
  const { lutSize = 0, pins: roles = [] } = architecture.lutBlock ?? {};
  const inputPins = roles.flatMap((role, pin) => (role === 'input' ? [pin] : []));
  const outputPin = roles.indexOf('output');
  const clockPin = roles.indexOf('clock');

  const driven: string[] = [];
  const read = netlist.blockNames.map((): number[] => []);
  netlist.netNames.forEach((name, net) => {
    const blocks = blocksOn(netlist, net);
    driven[blocks[0]] = name;
    for (const block of blocks.subarray(1)) read[block].push(net);
  });

  const entries = netlist.blockNames.map((name, block) => {
    if (isPad(kindOfBlock[block])) {
      const input = kindOfBlock[block] === Kind.input;
      return `${input ? '.input' : '.output'} ${name}\npinlist: ${input ? driven[block] : netlist.netNames[read[block][0]]}\n`;
    }
    const clock = clockOfBlock[block];
    const inputs = read[block];
    const pins = roles.map(() => OPEN);
    if (clock >= 0) {
      inputs.splice(inputs.indexOf(clock), 1);
      pins[clockPin] = netlist.netNames[clock];
    }
    pins[outputPin] = driven[block];
    inputs.forEach((net, index) => {
      pins[inputPins[index]] = netlist.netNames[net];
    });
    const lutPins = Array.from({ length: lutSize }, (_, index) => (index < inputs.length ? inputPins[index] : OPEN));
    const subblock = [name, ...lutPins, outputPin, clock < 0 ? OPEN : clockPin];
    return `.clb ${name}\npinlist: ${pins.join(' ')}\nsubblock: ${subblock.join(' ')}\n`;
  });
  const globals = netlist.netNames.filter((_, net) => netlist.isGlobal[net]).map((name) => `.global ${name}\n`);
  return [...globals, ...entries].join('\n');
}

/** The packed form of a BLIF design, which VPR needs beside a `.place` file in order to route it. */
export const vprNetWriter: OutputFormat<FpgaProblem, Placement> = {
  id: vprNet.id,
  title: vprNet.title,
  extensions: vprNet.extensions,
  refuses,
  write,
};
