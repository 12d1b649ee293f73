// The timing graph of a design on a LUT array, whose blocks hold LUTs that may each be registered.

import { indexByName } from '../../../core/lists.ts';
import { blocksOn } from '../../../core/netlist.ts';
import type { Architecture } from '../architecture/architecture.ts';
import { type Circuit, isPad, Kind, type Subblock } from '../model.ts';
import { NEVER, TimingBuilder, type TimingGraph } from './graph.ts';

/** Describes every block, pads included, as one subblock. That is right for a netlist that lists none. */
export function singleSubblocks({ netlist, kindOfBlock }: Circuit): Subblock[] {
  const subblocks = netlist.blockNames.map((name, block) => ({
    name,
    block,
    clocked: kindOfBlock[block] !== Kind.lut,
    inputs: [] as string[],
    siblings: [],
    output: undefined as string | undefined,
  }));
  netlist.netNames.forEach((name, net) => {
    const blocks = blocksOn(netlist, net);
    subblocks[blocks[0]].output = name;
    for (const block of blocks.subarray(1)) subblocks[block].inputs.push(name);
  });
  return subblocks;
}

export function subblockTiming(circuit: Circuit, { lutBlock, routing }: Architecture): TimingGraph | undefined {
  const delays = lutBlock?.delays;
  if (!delays || !routing) return undefined;
  const { netlist, kindOfBlock } = circuit;
  const subblocks = circuit.subblocks ?? singleSubblocks(circuit).filter(({ block }) => !isPad(kindOfBlock[block]));
  const builder = new TimingBuilder();
  const netByName = indexByName(netlist.netNames);
  const nodeOfNet = new Int32Array(netlist.netCount);
  let number = 0;
  const own = subblocks.map(({ block }, at) => {
    number = block === subblocks[at - 1]?.block ? number + 1 : 0;
    return delays.subblocks[number] ?? delays.subblocks[0];
  });
  const nodes = subblocks.map(({ name, block, clocked, output = '' }, at) => {
    const node = builder.node(name, block, clocked ? own[at].clockToOutput : NEVER);
    nodeOfNet[netByName.get(output) ?? -1] = node;
    return node;
  });
  const isFromPad = (net: number): boolean => isPad(kindOfBlock[blocksOn(netlist, net)[0]]);
  netlist.netNames.forEach((name, net) => {
    if (isFromPad(net)) nodeOfNet[net] = builder.node(name, blocksOn(netlist, net)[0], delays.inputPad);
  });
  const read = (net: number, to: number, delay: number): void => {
    if (!netlist.isGlobal[net]) builder.arc(nodeOfNet[net], to, delay + (isFromPad(net) ? 0 : delays.outOfBlock), net);
  };
  subblocks.forEach(({ name, block, clocked, inputs, siblings }, at) => {
    const to = clocked ? builder.endpoint(name, block) : nodes[at];
    const delay = clocked ? own[at].setup : own[at].lut;
    for (const input of inputs) read(netByName.get(input) ?? 0, to, delays.intoBlock + delay);
    for (const sibling of siblings) builder.arc(nodes[sibling], to, delays.withinBlock + delay, -1);
  });
  for (let net = 0; net < netlist.netCount; net++) {
    for (const block of blocksOn(netlist, net).subarray(1)) {
      if (isPad(kindOfBlock[block])) read(net, builder.endpoint(netlist.blockNames[block], block), delays.outputPad);
    }
  }
  return builder.build(routing);
}
