// The paper's heterogeneous graph (section 3.2), and the neighbourhoods of it that make up a batch (section 3.5).

import type { TimingGraph } from '../../../../algorithms/timing/graph.ts';
import { type Buckets, bucket, bucketsOf } from '../../../../core/buckets.ts';
import { drives } from '../../../../core/gates/netlist.ts';
import { IntList } from '../../../../core/lists.ts';
import type { Work } from '../job.ts';
import { EDGE_TYPES, LAYERS } from './model.ts';

export const TO_GATE = 0;
const IN_GATE = 1;
const ALONG_NET = 2;
const NODES_PER_SLICE = 20_000;

export interface Edges {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** The pin whose timing each edge carries. For an edge between two pins, that is the input pin. */
  readonly pin: Int32Array;
}

/** The subgraph on which the network's output for some gates depends. Its edges refer to indices into `nodes`. */
export interface Neighbourhood {
  /** These gates are the first nodes. */
  readonly gates: Int32Array;
  readonly nodes: Int32Array;
  /** The edges of each type. */
  readonly edges: readonly Edges[];
}

/** The nodes are the pins, and then the gates. Edges are found on demand, since a design may have millions. */
export class PinGraph {
  readonly pinCount: number;
  readonly isOutput: Uint8Array;
  private readonly driversOfNet: Buckets;
  /** For each node, its index in the neighbourhood that is being built, or -1. */
  private readonly places: Int32Array;

  constructor(private readonly timing: TimingGraph) {
    const { circuit, netCount } = timing;
    this.pinCount = circuit.netOfPin.length;
    this.isOutput = Uint8Array.from(circuit.netOfPin, (_, pin) => Number(drives(circuit, pin)));
    const driven = circuit.netOfPin.map((net, pin) => (this.isOutput[pin] ? net : -1));
    this.driversOfNet = bucketsOf(driven, netCount);
    this.places = new Int32Array(this.pinCount + circuit.gateCount).fill(-1);
  }

  /** The nodes within `LAYERS` edges of the gates, with every edge into all but the farthest. */
  *around(gates: Int32Array): Work<Neighbourhood> {
    const { places } = this;
    const nodes = Array.from(gates, (gate) => this.pinCount + gate);
    for (const [place, node] of nodes.entries()) places[node] = place;
    const lists = Array.from({ length: EDGE_TYPES }, () => ({
      from: new IntList(),
      to: new IntList(),
      pin: new IntList(),
    }));
    let place = 0;
    const join = (type: number, from: number, pin: number): void => {
      if (places[from] < 0) places[from] = nodes.push(from) - 1;
      lists[type].from.push(places[from]);
      lists[type].to.push(place);
      lists[type].pin.push(pin);
    };
    for (let hop = 0; hop < LAYERS; hop++) {
      for (const end = nodes.length; place < end; place++) {
        this.eachEdgeInto(nodes[place], join);
        if (place % NODES_PER_SLICE === NODES_PER_SLICE - 1) yield;
      }
    }
    for (const node of nodes) places[node] = -1;
    const edges = lists.map(({ from, to, pin }) => ({ from: from.finish(), to: to.finish(), pin: pin.finish() }));
    return { gates, nodes: Int32Array.from(nodes), edges };
  }

  private eachEdgeInto(node: number, visit: (type: number, from: number, pin: number) => void): void {
    const { isOutput, pinCount } = this;
    const { circuit, isClock } = this.timing;
    const { firstPin, blockOfPin, netOfPin, pinsOfNet } = circuit;
    const block = node < pinCount ? blockOfPin[node] : node - pinCount;
    for (let pin = firstPin[block]; pin < firstPin[block + 1]; pin++) {
      if (node >= pinCount) visit(TO_GATE, pin, pin);
      else if (isOutput[pin] !== isOutput[node]) visit(IN_GATE, pin, isOutput[pin] ? node : pin);
    }
    const net = node < pinCount ? netOfPin[node] : -1;
    // An ideal clock does not couple the gates that it drives.
    if (net < 0 || isClock[net]) return;
    for (const pin of bucket(isOutput[node] ? pinsOfNet : this.driversOfNet, net))
      if (isOutput[pin] !== isOutput[node]) visit(ALONG_NET, pin, isOutput[pin] ? node : pin);
  }
}
