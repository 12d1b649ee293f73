import { range } from 'd3-array';
import type { OutputFormat } from '../../../../core/contracts/format.ts';
import { quote } from '../../../../core/errors.ts';
import { blocksOn } from '../../../../core/netlist.ts';
import { type FpgaProblem, Kind, type Placement } from '../../model.ts';
import type { Packing } from '../../pack/packing.ts';
import { singleSubblocks } from '../../timing/subblocks.ts';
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

  const entries = singleSubblocks(circuit).map(({ name, block, inputs: read, output = OPEN }) => {
    if (kindOfBlock[block] === Kind.input) return `.input ${name}\npinlist: ${output}\n`;
    if (kindOfBlock[block] === Kind.output) return `.output ${name}\npinlist: ${read[0]}\n`;
    const clock = clockOfBlock[block] < 0 ? undefined : netlist.netNames[clockOfBlock[block]];
    const inputs = clock ? read.toSpliced(read.indexOf(clock), 1) : read;
    const pins = roles.map(() => OPEN);
    if (clock) pins[clockPin] = clock;
    pins[outputPin] = output;
    for (const [index, net] of inputs.entries()) pins[inputPins[index]] = net;
    const lutPins = range(lutSize).map((index) => (index < inputs.length ? inputPins[index] : OPEN));
    const subblock = [name, ...lutPins, outputPin, clock ? clockPin : OPEN];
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
