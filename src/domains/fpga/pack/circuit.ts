// What placement sees of a packed design: its blocks, the nets between them, and the chains that tie blocks together.

import { Model } from '../architecture/architecture.ts';
import { type Chain, type Circuit, Kind, type PackedDesign } from '../model.ts';
import { isConstant, type Logic } from '../netlist/cells.ts';
import { CircuitBuilder } from '../netlist/circuit-builder.ts';
import { linkedRuns, type PackedBlock, type Packing } from './packing.ts';

function kindOf(logic: Logic, { graph, cells }: PackedBlock): Kind {
  const { use } = graph.tile;
  if (use !== 'pad') return use === 'logic' ? Kind.cluster : Kind.hard;
  const { model, pins } = logic.cells[cells[0]];
  return model !== Model.output && pins.some(({ role }) => role === 'output') ? Kind.input : Kind.output;
}

function circuitOf({ logic, architecture, blocks }: Packing): Circuit {
  const builder = new CircuitBuilder(logic.file);
  for (const packed of blocks) {
    const { graph } = packed;
    const { line } = logic.cells[packed.cells[0]];
    const block = builder.addBlock(builder.names.add(packed.name), kindOf(logic, packed), line);
    packed.pins.forEach((pin, at) => {
      if (pin >= graph.outerPinCount) return;
      const { name, driver } = logic.nets[packed.nets[at]];
      const net = builder.names.add(name);
      const { role } = graph.pins[pin].port;
      // VPR does not route constants. Version 7 knows them by their names.
      const isGlobal =
        role === 'clock' ||
        (architecture.dialect === 'vtr7' ? /^(gnd|vcc)$/.test(name) : isConstant(logic.cells[driver.cell]));
      if (isGlobal) builder.markGlobal(net);
      if (role !== 'output') builder.read(net);
      else if (builder.driverOf(net) !== block) builder.drive(net);
      else return;
      builder.describePin(pin, graph.tile.pinPlaces?.[pin]);
    });
  }
  const stated = builder.finish();
  stated.checkDrivers('');
  return stated.build();
}

function chainsOf({ blocks }: Packing): Chain[] {
  const blockByCarry = { input: new Map<number, number>(), output: new Map<number, number>() };
  blocks.forEach(({ graph, pins, nets }, block) => {
    for (const role of ['input', 'output'] as const) {
      const at = pins.findIndex((pin) => graph.isDirect(pin) && graph.pins[pin].port.role === role);
      if (at >= 0) blockByCarry[role].set(nets[at], block);
    }
  });
  const next = new Map<number, number>();
  for (const [net, block] of blockByCarry.output)
    if (blockByCarry.input.has(net)) next.set(block, blockByCarry.input.get(net) ?? 0);
  return linkedRuns(next.keys(), next).map((run) => {
    const { dx = 0, dy = 0 } = blocks[run[0]].graph.tile.direct ?? {};
    return { blocks: Int32Array.from(run), dx, dy };
  });
}

export function packedDesign(packing: Packing): PackedDesign {
  const { architecture, blocks } = packing;
  const typeOfBlock = Uint8Array.from(blocks, ({ tile }) => tile);
  return { architecture, packing, typeOfBlock, chains: chainsOf(packing), circuit: circuitOf(packing) };
}
