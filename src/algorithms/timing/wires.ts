import { bucket } from '../../core/buckets.ts';
import { type Location, quoteSome, type Warn } from '../../core/errors.ts';
import { countOf } from '../../core/text.ts';
import { drives } from './circuit.ts';
import { IntList } from './lists.ts';
import type { Names } from './names.ts';
import type { NetParasitics, RcNetwork } from './spef.ts';

/** The parasitics of every net: one capacitance, or an RC tree that is rooted at the driver. */
export interface Wires {
  /** By net, in fF, without the pins. */
  readonly capacitance: Float64Array;
  /** By net: its first tree node, and the one after its last. Parents come before their children. */
  readonly treeStart: Int32Array;
  readonly treeEnd: Int32Array;
  /** By tree node. The resistance, in kΩ, is that to its parent. */
  readonly parent: Int32Array;
  readonly nodeResistance: Float32Array;
  readonly nodeCapacitance: Float32Array;
  /** A pin that its net's tree lacks is at the root. Counted from the net's first node, as `parent` is. */
  readonly nodeOfPin: Int32Array;
  /** How many nets the files cover. */
  readonly annotatedCount: number;
}

class Forest {
  readonly parent = new IntList();
  readonly resistance: number[] = [];
  readonly capacitance: number[] = [];

  /** Adds a spanning tree, and returns the place in it of each node. What is cut off from the root counts as there. */
  add({ capacitances, resistors }: RcNetwork, root: number): { places: Int32Array; hasLoop: boolean } {
    const resistorsAt = capacitances.map((): number[] => []);
    for (let at = 0; at < resistors.length; at += 3)
      for (const end of [0, 1]) resistorsAt[resistors[at + end]].push(at);
    const first = this.parent.length;
    const places = new Int32Array(capacitances.length).fill(-1);
    const queue: number[] = [];
    const reach = (node: number, parent: number, resistance: number): void => {
      places[node] = queue.push(node) - 1;
      this.parent.push(parent);
      this.resistance.push(resistance);
      this.capacitance.push(capacitances[node]);
    };
    reach(root, 0, 0);
    let ends = 0;
    for (const node of queue) {
      for (const at of resistorsAt[node]) {
        const other = resistors[at] + resistors[at + 1] - node;
        if (other !== node) ends++;
        if (places[other] < 0) reach(other, places[node], resistors[at + 2]);
      }
    }
    places.forEach((place, node) => {
      if (place < 0) this.capacitance[first] += capacitances[node];
    });
    return { places: places.map((place) => Math.max(place, 0)), hasLoop: ends / 2 >= queue.length };
  }
}

/** Collects the names of one kind of fault, for one warning. */
class Faults {
  private readonly names: string[] = [];
  private first?: Location;

  add(name: string, at?: Location): void {
    this.names.push(name);
    this.first ??= at;
  }

  report(warn: Warn, message: (count: string) => string): void {
    if (this.names.length > 0)
      warn(`${message(countOf(this.names.length, 'net'))}: ${quoteSome(this.names)}`, this.first);
  }
}

/** Nets that the files do not cover get the library's wire load, and `loads` go before both. */
export function wiresOf(
  names: Names,
  files: readonly Iterable<NetParasitics>[],
  loads: ReadonlyMap<number, number>,
  warn: Warn,
): Wires {
  const { circuit } = names;
  const { netNames, netOfPin, firstPin, pinsOfNet, library } = circuit;
  const capacitance = new Float64Array(netNames.length).fill(Number.NaN);
  const [treeStart, treeEnd] = [0, 1].map(() => new Int32Array(netNames.length));
  const nodeOfPin = new Int32Array(netOfPin.length);
  const forest = new Forest();
  const [unknown, unmatched, looped, bare] = [0, 1, 2, 3].map(() => new Faults());

  const addTree = (net: number, network: RcNetwork, stated: NetParasitics): void => {
    const pins = network.terminals.map(({ instance, name }) => {
      const pin = instance === undefined ? firstPin[names.port(name) ?? -1] : names.pin(instance, name);
      return pin !== undefined && netOfPin[pin] === net ? pin : -1;
    });
    const driver = pins.findIndex((pin) => pin >= 0 && drives(circuit, pin));
    if (driver < 0 || pins.filter((pin) => pin >= 0).length < bucket(pinsOfNet, net).length)
      unmatched.add(stated.name, stated);
    if (driver < 0) return;
    treeStart[net] = forest.parent.length;
    const { places, hasLoop } = forest.add(network, network.terminals[driver].node);
    treeEnd[net] = forest.parent.length;
    if (hasLoop) looped.add(stated.name, stated);
    pins.forEach((pin, terminal) => {
      if (pin >= 0) nodeOfPin[pin] = places[network.terminals[terminal].node];
    });
  };

  let annotatedCount = 0;
  for (const file of files) {
    for (const stated of file) {
      const net = names.net(stated.name);
      if (net === undefined) unknown.add(stated.name, stated);
      else if (!Number.isNaN(capacitance[net])) capacitance[net] += stated.capacitance;
      else {
        annotatedCount++;
        capacitance[net] = stated.network?.capacitances.reduce((sum, each) => sum + each, 0) || stated.capacitance;
        if (stated.network && !loads.has(net)) addTree(net, stated.network, stated);
      }
    }
  }
  for (const [net, load] of loads) capacitance[net] = load;
  capacitance.forEach((known, net) => {
    if (!Number.isNaN(known)) return;
    const fanout = pinsOfNet.start[net + 1] - pinsOfNet.start[net] - 1;
    capacitance[net] = library.wireLoad?.(fanout) ?? 0;
    if (files.length > 0 && fanout > 0) bare.add(netNames[net]);
  });
  unknown.report(warn, (count) => `the netlist lacks ${count} of the parasitics`);
  bare.report(warn, (count) => `the parasitics lack ${count} of the netlist`);
  unmatched.report(warn, (count) => `the parasitics lack pins, which get no wire delay, of ${count}`);
  looped.report(warn, (count) => `loops of resistors were cut in ${count}`);
  const [nodeResistance, nodeCapacitance] = [forest.resistance, forest.capacitance].map((list) =>
    Float32Array.from(list),
  );
  return {
    capacitance,
    treeStart,
    treeEnd,
    parent: forest.parent.finish(),
    nodeResistance,
    nodeCapacitance,
    nodeOfPin,
    annotatedCount,
  };
}
