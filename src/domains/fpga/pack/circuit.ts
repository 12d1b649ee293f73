// What placement sees of a packed design: its blocks, the nets between them, and the chains that tie blocks together.
import { graphOf } from '../architecture/block-graph.ts';
import { Model } from '../architecture/fabric.ts';
import { CircuitBuilder } from '../formats/circuit-builder.ts';
import { type Chain, type Circuit, Kind } from '../model.ts';
import { isConstant } from '../netlist/cells.ts';
import { runFrom } from './links.ts';
import type { PackedBlock, Packing } from './packing.ts';

function kindOf({ fabric, logic }: Packing, { tile, cells }: PackedBlock): Kind {
  const { use } = fabric.tiles[tile];
  if (use !== 'pad') return use === 'logic' ? Kind.cluster : Kind.hard;
  const { model, pins } = logic.cells[cells[0]];
  return model !== Model.output && pins.some(({ role }) => role === 'output') ? Kind.input : Kind.output;
}

export function circuitOf(packing: Packing): Circuit {
  const { logic, fabric, blocks } = packing;
  const builder = new CircuitBuilder(logic.file);
  for (const packed of blocks) {
    const tile = fabric.tiles[packed.tile];
    const graph = graphOf(tile);
    const { line } = logic.cells[packed.cells[0]];
    const block = builder.addBlock(packed.name, kindOf(packing, packed), line);
    packed.pins.forEach((pin, at) => {
      if (pin >= graph.outerPinCount) return;
      const { name, driver } = logic.nets[packed.nets[at]];
      const net = builder.net(name);
      const { role } = graph.pins[pin].port;
      // VPR does not route constants. Version 7 knows them by their names.
      net.global ||=
        role === 'clock' ||
        (fabric.dialect === 'vtr7' ? /^(gnd|vcc)$/.test(name) : isConstant(logic.cells[driver.cell]));
      const own = { number: pin, place: tile.pinPlaces?.[pin] };
      if (role !== 'output') builder.read(block, net, line, own);
      else if (net.driver !== block) builder.drive(block, net, line, own);
    });
  }
  builder.checkDrivers('');
  return builder.build();
}

export function chainsOf({ fabric, blocks }: Packing): Chain[] {
  const carries = (wanted: 'input' | 'output'): Map<number, number> =>
    new Map(
      blocks.flatMap(({ tile, pins, nets }, block) => {
        const graph = graphOf(fabric.tiles[tile]);
        const at = pins.findIndex((pin) => graph.isDirect(pin) && graph.pins[pin].port.role === wanted);
        return at < 0 ? [] : [[nets[at], block]];
      }),
    );
  const readers = carries('input');
  const next = new Map(
    [...carries('output')].flatMap(([net, block]) => (readers.has(net) ? [[block, readers.get(net) ?? 0]] : [])),
  );
  const fed = new Set(next.values());
  return [...next.keys()]
    .filter((head) => !fed.has(head))
    .map((head) => {
      const { dx = 0, dy = 0 } = fabric.tiles[blocks[head].tile].direct ?? {};
      return { blocks: Int32Array.from(runFrom(head, next)), dx, dy };
    });
}
