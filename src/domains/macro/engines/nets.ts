import { positionsIn } from '../../../core/lists.ts';
import { type Connectivity, connect } from '../../../core/netlist.ts';
import { oriented } from '../../../core/orientation.ts';
import { mixSeed } from '../../../core/random.ts';
import { hasPlace, type Wiring } from '../model.ts';
import { centreOf, type Task } from './task.ts';

/** These mark, in `nodeOfBlock`, a block that stays where it is and a block whose pins do not count. */
export const HELD = -1;
export const IGNORED = -2;

/**
 * A contracted netlist, whose pin offsets are for the blocks' current orientations. Its last node is the origin. That
 * node holds all the pins that do not move, so their offsets are their positions.
 */
export interface Nets extends Connectivity, Wiring {
  /** The total length of the nets that were left out because no move changes them. */
  readonly constant: number;
}

interface Contraction {
  readonly nodeOfBlock: Int32Array;
  readonly nodeCount: number;
  /** Nodes from this one on stand for several blocks, and have their pins at their centres. */
  readonly firstCluster?: number;
  /** Keeps every net and pin, which routing needs and wirelength does not. */
  readonly forRouting?: boolean;
}

/** Makes each movable block a node of its own. The others get -1, which is `HELD`. */
export function nodesOf({ problem, movable }: Task): Contraction {
  return { nodeOfBlock: positionsIn(movable, problem.kind.length), nodeCount: movable.length };
}

/** A list of nets under construction. The pins of the open net are those from `first` on. */
class NetList {
  readonly nodes: Int32Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly starts: Int32Array;
  readonly weights: Float64Array;
  netCount = 0;
  first = 0;
  end = 0;
  /** A hash table of the nets that `merge` has seen, with each as its number plus 1. */
  private readonly table: Int32Array;

  constructor(mostNets: number, mostPins: number) {
    this.nodes = new Int32Array(mostPins);
    this.x = new Float64Array(mostPins);
    this.y = new Float64Array(mostPins);
    this.starts = new Int32Array(mostNets + 1);
    this.weights = new Float64Array(mostNets);
    this.table = new Int32Array(2 * mostNets + 1);
  }

  addPin(node: number, x: number, y: number): void {
    this.nodes[this.end] = node;
    this.x[this.end] = x;
    this.y[this.end++] = y;
  }

  /** Replaces the pins from `from` on, which are on one node, by two corners of their box. Returns its half-perimeter. */
  keepCorners(from: number): number {
    const { x, y, nodes } = this;
    let [left, bottom, right, top] = [x[from], y[from], x[from], y[from]];
    for (let pin = from + 1; pin < this.end; pin++) {
      left = Math.min(left, x[pin]);
      bottom = Math.min(bottom, y[pin]);
      right = Math.max(right, x[pin]);
      top = Math.max(top, y[pin]);
    }
    if (this.end > from + 2) {
      this.end = from;
      this.addPin(nodes[from], left, bottom);
      this.addPin(nodes[from], right, top);
    }
    return right - left + top - bottom;
  }

  isOnOneNode(): boolean {
    for (let pin = this.first + 1; pin < this.end; pin++) if (this.nodes[pin] !== this.nodes[this.first]) return false;
    return true;
  }

  drop(): void {
    this.end = this.first;
  }

  close(weight: number): void {
    this.weights[this.netCount] = weight;
    this.first = this.starts[++this.netCount] = this.end;
  }

  /** Closes the open net, or adds its weight to an earlier one that has the same pins. */
  merge(weight: number): void {
    const { table, nodes, x, y } = this;
    let hash = 0;
    for (let pin = this.first; pin < this.end; pin++) hash = mixSeed(hash + 64 * x[pin] + 4096 * y[pin], nodes[pin]);
    let slot = hash % table.length;
    while (table[slot] > 0 && !this.equals(table[slot] - 1)) slot = (slot + 1) % table.length;
    if (table[slot] > 0) {
      this.weights[table[slot] - 1] += weight;
      this.drop();
    } else {
      this.close(weight);
      table[slot] = this.netCount;
    }
  }

  private equals(net: number): boolean {
    const { nodes, x, y, starts } = this;
    if (starts[net + 1] - starts[net] !== this.end - this.first) return false;
    for (let pin = this.first, other = starts[net]; pin < this.end; pin++, other++)
      if (nodes[pin] !== nodes[other] || x[pin] !== x[other] || y[pin] !== y[other]) return false;
    return true;
  }
}

/** Builds the netlist between the nodes. Nets within one node are dropped, and identical nets of clusters are merged. */
export function contract(task: Task, contraction: Contraction = nodesOf(task)): Nets {
  const { nodeOfBlock, nodeCount: origin, firstCluster = origin, forRouting = false } = contraction;
  const { placement, problem } = task;
  const { netCount, netStart, blockOfPin, pinX, pinY, netWeight } = problem.netlist;
  const list = new NetList(netCount, blockOfPin.length);
  const lastNetOf = new Int32Array(origin).fill(-1);
  /** Returns whether the net has a pin that is held. */
  const addPins = (net: number, moving: boolean, held: boolean): boolean => {
    let hasHeld = false;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const block = blockOfPin[pin];
      const node = nodeOfBlock[block];
      hasHeld ||= node === HELD;
      if (node < 0 ? !(held && node === HELD && hasPlace(placement, block)) : !moving) continue;
      if (node >= firstCluster) {
        if (lastNetOf[node] !== net) list.addPin(node, 0, 0);
        lastNetOf[node] = net;
        continue;
      }
      const x = oriented(placement.orientation[block], pinX[pin], pinY[pin], 0);
      const y = oriented(placement.orientation[block], pinX[pin], pinY[pin], 1);
      if (node === HELD) list.addPin(origin, centreOf(task, block, 0) + x, centreOf(task, block, 1) + y);
      else list.addPin(node, x, y);
    }
    return hasHeld;
  };
  let constant = 0;
  for (let net = 0; net < netCount; net++) {
    if (addPins(net, true, forRouting) && !forRouting) {
      const firstHeld = list.end;
      addPins(net, false, true);
      list.keepCorners(firstHeld);
    }
    if (list.end === list.first) continue;
    if (forRouting ? list.end === list.first + 1 : list.isOnOneNode()) {
      constant += netWeight[net] * list.keepCorners(list.first);
      list.drop();
    } else if (firstCluster < origin) list.merge(netWeight[net]);
    else list.close(netWeight[net]);
  }
  const { starts, nodes, x, y, weights, end } = list;
  return {
    ...connect(origin + 1, starts.slice(0, list.netCount + 1), nodes.slice(0, end), new Uint8Array(list.netCount)),
    pinX: x.slice(0, end),
    pinY: y.slice(0, end),
    netWeight: weights.slice(0, list.netCount),
    constant,
  };
}
