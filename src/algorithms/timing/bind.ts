// Prepares a netlist for the timer if its masters are not Liberty cells, as those from LEF are not. Blocks and nets keep
// their numbers, so that a placer can apply slacks to its own netlist. Pins are numbered anew.

import { bucketsOf } from '../../core/buckets.ts';
import { type Findings, Tally } from '../../core/findings.ts';
import { type Cell, type Library, pinNamed } from '../../core/gates/library.ts';
import { unescaped } from '../../core/gates/names.ts';
import {
  type Circuit,
  cellOf,
  cellPinOf,
  type GateNetlist,
  type Hierarchy,
  numberPins,
  OPEN,
  pinName,
  pinsOn,
} from '../../core/gates/netlist.ts';
import { indexByName } from '../../core/lists.ts';

/** Stands for every master that the library lacks, such as a filler or a tap cell. */
const BLACK_BOX: Cell = {
  name: '',
  area: 0,
  leakage: 0,
  dontUse: true,
  dontTouch: true,
  isLatch: false,
  pins: [],
  ports: new Map(),
  arcs: [],
};

/** One module, in which each net is one wire. */
function flatHierarchy({ name, gateCount, blockNames, netNames, netOfPin }: GateNetlist): Hierarchy {
  const module = { name, ports: new Map(), bitNames: netNames, instanceNames: blockNames.slice(0, gateCount) };
  const gates = new Int32Array(gateCount).map((_, gate) => gate);
  const root = { module, prefix: '', firstWire: 0, firstGate: 0, endGate: gateCount, gates, children: new Map() };
  const netOfWire = new Int32Array(netNames.length).map((_, net) => net);
  return { root, wireNames: netNames, wireOfPin: netOfPin, netOfWire, joins: new Int32Array() };
}

function reportLostPins(netlist: GateNetlist, keptPins: Int32Array, findings: Findings): void {
  const isKept = new Uint8Array(netlist.netOfPin.length);
  for (const pin of keptPins) if (pin >= 0) isKept[pin] = 1;
  const lost = new Tally();
  const at = { file: netlist.file };
  for (let net = 0; net < netlist.netNames.length; net++) {
    for (const pin of pinsOn(netlist, net)) {
      if (netlist.netOfPin[pin] !== net)
        lost.add('a pin on several nets is timed on the last', at, pinName(netlist, pin));
      else if (!isKept[pin] && !cellPinOf(netlist, pin)?.isSupply)
        lost.add('no path is timed through a pin that the library lacks', at, pinName(netlist, pin));
    }
  }
  lost.report(findings.leaveUnchecked);
}

/** Matches cells and pins by name. A connected signal pin that has no match is listed as unchecked. */
export function bindLibrary(netlist: GateNetlist, library: Library, findings: Findings): Circuit {
  const { gateCount, ports, hierarchy } = netlist;
  const cells = [...library.cells, BLACK_BOX];
  const cellByName = indexByName(cells.map(({ name }) => name));
  const cellOfGate = netlist.cellOfGate.map(
    (master) => cellByName.get(netlist.cells[master]?.name) ?? cells.length - 1,
  );
  const { firstPin, blockOfPin } = numberPins(netlist.blockNames.length, (block) =>
    block < gateCount ? cells[cellOfGate[block]].pins.length : 1,
  );
  const originalPins = blockOfPin.map((block, pin) => {
    if (block >= gateCount) return netlist.firstPin[block];
    const own = pinNamed(cellOf(netlist, block), cells[cellOfGate[block]].pins[pin - firstPin[block]].name);
    return own < 0 ? -1 : netlist.firstPin[block] + own;
  });
  reportLostPins(netlist, originalPins, findings);
  const renumbered = (byPin: Int32Array): Int32Array => originalPins.map((pin) => (pin < 0 ? OPEN : byPin[pin]));
  const netOfPin = renumbered(netlist.netOfPin);
  // Constraints and parasitics are matched without the backslashes that DEF keeps in its names.
  const blockNames = [...netlist.blockNames.slice(0, gateCount), ...ports.map(({ name }) => name)].map(unescaped);
  const netNames = netlist.netNames.map(unescaped);
  const pinsOfNet = bucketsOf(netOfPin, netNames.length);
  const bound = { ...netlist, cells, cellOfGate, blockNames, netNames, firstPin, blockOfPin, netOfPin, pinsOfNet };
  return {
    ...bound,
    library: { ...library, cells },
    hierarchy: hierarchy ? { ...hierarchy, wireOfPin: renumbered(hierarchy.wireOfPin) } : flatHierarchy(bound),
  };
}
