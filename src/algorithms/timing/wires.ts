import { maxIndex, sum } from 'd3-array';
import { type Location, quoteSome } from '../../core/errors.ts';
import type { Findings } from '../../core/findings.ts';
import type { Constraints } from '../../core/gates/constraints.ts';
import type { Names } from '../../core/gates/names.ts';
import { type Circuit, cellPinOf, drives, pinsOn } from '../../core/gates/netlist.ts';
import type { NetParasitics, RcNetwork } from '../../core/gates/parasitics.ts';
import { IntList } from '../../core/lists.ts';
import { countOf } from '../../core/text.ts';

/** A net whose parasitics are missing or incomplete, or are in a form that the timer does not follow. */
export interface Gap {
  readonly kind: 'missing' | 'undriven' | 'unmatched' | 'reduced';
  readonly net: number;
  readonly at: Location;
}

/** The parasitics of every net: one capacitance, or an RC tree that is rooted at the driver. */
export interface Wires {
  /** The capacitance of each net in fF, without its pins. */
  readonly capacitance: Float64Array;
  /** The range of each net's tree nodes. Parents come before their children. */
  readonly treeStart: Int32Array;
  readonly treeEnd: Int32Array;
  /** These have an entry for each tree node. The resistance, in kΩ, is that between the node and its parent. */
  readonly parent: Int32Array;
  readonly nodeResistance: Float32Array;
  readonly nodeCapacitance: Float32Array;
  /** Counted from the net's first node, as `parent` is. A pin that the parasitics omit is put at the farthest node. */
  readonly nodeOfPin: Int32Array;
  /** How many nets the files cover. */
  readonly annotatedCount: number;
  readonly gaps: readonly Gap[];
}

/** The nets are read one at a time, so that a large file is never held as objects. */
type ParasiticsFile = { readonly name: string; readonly nets: Iterable<NetParasitics> };

/** The RC trees of all nets, one after another. */
class Forest {
  readonly parent = new IntList();
  readonly resistance: number[] = [];
  readonly capacitance: number[] = [];

  addNode(parent: number, resistance: number, capacitance: number): void {
    this.parent.push(parent);
    this.resistance.push(resistance);
    this.capacitance.push(capacitance);
  }

  /**
   * Adds the network as a tree and returns the position of each node in it. Resistor loops are broken by taking a
   * spanning tree, as other timers do. A node that is cut off from the root gets -1, and its capacitance moves to the
   * root.
   */
  add({ capacitances, resistors }: RcNetwork, root: number): number[] {
    // Each node has a linked list of the resistor ends that touch it.
    const firstEnd = capacitances.map(() => -1);
    const nextEnd = resistors.map(() => -1);
    for (let end = resistors.length - 1; end >= 0; end--) {
      if (end % 3 === 2) continue;
      nextEnd[end] = firstEnd[resistors[end]];
      firstEnd[resistors[end]] = end;
    }
    const first = this.parent.length;
    const places = capacitances.map(() => -1);
    const queue: number[] = [];
    const reach = (node: number, parent: number, resistance: number): void => {
      places[node] = queue.push(node) - 1;
      this.addNode(parent, resistance, capacitances[node]);
    };
    reach(root, 0, 0);
    for (const node of queue) {
      for (let end = firstEnd[node]; end >= 0; end = nextEnd[end]) {
        const at = end - (end % 3);
        const other = resistors[at] + resistors[at + 1] - node;
        if (places[other] < 0) reach(other, places[node], resistors[at + 2]);
      }
    }
    places.forEach((place, node) => {
      if (place < 0) this.capacitance[first] += capacitances[node];
    });
    return places;
  }

  /** Finds the node of the last tree, which starts at `first`, with the most resistance between it and the root. */
  farthest(first: number): number {
    const before = [0];
    for (let node = first + 1; node < this.parent.length; node++)
      before.push(before[this.parent.at(node)] + this.resistance[node]);
    return maxIndex(before);
  }
}

class WireBuilder {
  readonly capacitance: Float64Array;
  readonly treeStart: Int32Array;
  readonly treeEnd: Int32Array;
  readonly nodeOfPin: Int32Array;
  readonly forest = new Forest();
  readonly gaps: Gap[] = [];
  private readonly circuit: Circuit;

  constructor(private readonly names: Names) {
    this.circuit = names.circuit;
    const { netNames, netOfPin } = this.circuit;
    this.capacitance = new Float64Array(netNames.length).fill(Number.NaN);
    [this.treeStart, this.treeEnd] = [0, 1].map(() => new Int32Array(netNames.length));
    this.nodeOfPin = new Int32Array(netOfPin.length);
  }

  annotate(net: number, stated: NetParasitics): void {
    const { network, pinsInTotal } = stated;
    const at = { file: stated.file, line: stated.line };
    if (stated.isReduced) this.gaps.push({ kind: 'reduced', net, at });
    const counted = pinsInTotal ? pinsOn(this.circuit, net).flatMap((pin) => cellPinOf(this.circuit, pin) ?? []) : [];
    const ofPins = sum(counted, (pin) =>
      pinsInTotal === 'all' || pin.direction === 'input' ? Math.min(...pin.capacitance) : 0,
    );
    const total = Math.max(stated.capacitance - ofPins, 0);
    const ofNodes = network && sum(network.capacitances);
    this.capacitance[net] = ofNodes || total;
    const kind = network && this.addTree(net, network);
    if (kind) this.gaps.push({ kind, net, at });
  }

  /**
   * Estimates a wire with the wire load model. A balanced tree has a branch for each sink. The worst-case tree has all
   * sinks at the end of one branch.
   */
  estimate(net: number, constraints: Constraints): void {
    const { circuit, forest } = this;
    const { wireLoad = circuit.library.wireLoad, conditions = circuit.library.conditions } = constraints;
    const { start, items } = circuit.pinsOfNet;
    let fanout = 0;
    for (let at = start[net]; at < start[net + 1]; at++) fanout += Number(!drives(circuit, items[at]));
    const total = wireLoad?.(fanout) ?? 0;
    this.capacitance[net] = total;
    if (!wireLoad?.resistance || fanout === 0 || total === 0 || conditions?.treeType === 'best_case_tree') return;
    const branches = conditions?.treeType === 'worst_case_tree' ? 1 : fanout;
    this.treeStart[net] = forest.parent.length;
    forest.addNode(0, 0, 0);
    for (let branch = 0; branch < branches; branch++)
      forest.addNode(0, (wireLoad.resistance * total) / branches, total / branches);
    this.treeEnd[net] = forest.parent.length;
    for (let at = start[net], sink = 0; at < start[net + 1]; at++)
      if (!drives(circuit, items[at])) this.nodeOfPin[items[at]] = 1 + (sink++ % branches);
  }

  /** Returns what the tree lacks, if anything. */
  private addTree(net: number, network: RcNetwork): Gap['kind'] | undefined {
    const { circuit, names, forest } = this;
    const pins = network.terminals.map(({ instance, name }) => {
      const pin = instance === undefined ? circuit.firstPin[names.port(name) ?? -1] : names.pin(instance, name);
      return pin !== undefined && circuit.netOfPin[pin] === net ? pin : -1;
    });
    const driver = pins.findIndex((pin) => pin >= 0 && drives(circuit, pin));
    if (driver < 0) return 'undriven';
    this.treeStart[net] = forest.parent.length;
    const places = forest.add(network, network.terminals[driver].node);
    this.treeEnd[net] = forest.parent.length;
    const { start, items } = circuit.pinsOfNet;
    for (let at = start[net]; at < start[net + 1]; at++) this.nodeOfPin[items[at]] = -1;
    pins.forEach((pin, terminal) => {
      if (pin >= 0) this.nodeOfPin[pin] = places[network.terminals[terminal].node];
    });
    let farthest: number | undefined;
    for (let at = start[net]; at < start[net + 1]; at++) {
      if (this.nodeOfPin[items[at]] >= 0) continue;
      farthest ??= forest.farthest(this.treeStart[net]);
      this.nodeOfPin[items[at]] = farthest;
    }
    return farthest === undefined ? undefined : 'unmatched';
  }
}

/** Nets that the files do not cover get the wire load model. A `set_load` on a net overrides both. */
export function wiresOf(names: Names, files: ParasiticsFile[], constraints: Constraints, findings: Findings): Wires {
  const builder = new WireBuilder(names);
  const { capacitance, treeStart, treeEnd, nodeOfPin, forest, gaps } = builder;
  const unknown: string[] = [];
  let annotatedCount = 0;
  for (const { name, nets } of files) {
    const before = annotatedCount + unknown.length;
    for (const stated of nets) {
      const net = names.net(stated.name);
      annotatedCount += Number(net !== undefined);
      if (net === undefined) unknown.push(stated.name);
      else if (!Number.isNaN(capacitance[net])) capacitance[net] += stated.capacitance;
      else if (!constraints.netLoads.has(net)) builder.annotate(net, stated);
    }
    if (annotatedCount + unknown.length === before)
      findings.refuse('expected a net; the file may be cut off', { file: name });
  }
  for (const [net, load] of constraints.netLoads) capacitance[net] = load;
  const at = { file: files.at(0)?.name ?? '' };
  capacitance.forEach((known, net) => {
    if (!Number.isNaN(known)) return;
    builder.estimate(net, constraints);
    if (files.length > 0) gaps.push({ kind: 'missing', net, at });
  });
  if (unknown.length > 0)
    findings.warn(`the netlist lacks ${countOf(unknown.length, 'net')} of the parasitics: ${quoteSome(unknown)}`, at);
  const nodeResistance = new Float32Array(forest.resistance);
  const nodeCapacitance = new Float32Array(forest.capacitance);
  const parent = forest.parent.finish();
  return { capacitance, treeStart, treeEnd, parent, nodeResistance, nodeCapacitance, nodeOfPin, annotatedCount, gaps };
}
