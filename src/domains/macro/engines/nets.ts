import { positionsIn } from '../../../core/lists.ts';
import { type Connectivity, connect } from '../../../core/netlist.ts';
import { oriented } from '../../../core/orientation.ts';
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

class NetList {
  readonly nodes: number[] = [];
  readonly x: number[] = [];
  readonly y: number[] = [];
  readonly starts = [0];
  readonly weights: number[] = [];

  addPin(node: number, x: number, y: number): void {
    this.nodes.push(node);
    this.x.push(x);
    this.y.push(y);
  }

  dropPinsFrom(first: number): void {
    for (const values of [this.nodes, this.x, this.y]) while (values.length > first) values.pop();
  }

  /** Left, bottom, right and top of the pins from `first` on. */
  edgesFrom(first: number): number[] {
    const edges = [this.x[first], this.y[first], this.x[first], this.y[first]];
    for (let pin = first + 1; pin < this.x.length; pin++) {
      edges[0] = Math.min(edges[0], this.x[pin]);
      edges[1] = Math.min(edges[1], this.y[pin]);
      edges[2] = Math.max(edges[2], this.x[pin]);
      edges[3] = Math.max(edges[3], this.y[pin]);
    }
    return edges;
  }
}

/** Builds the netlist between the nodes. Nets within one node are dropped, and identical nets of clusters are merged. */
export function contract(task: Task, contraction: Contraction = nodesOf(task)): Nets {
  const { nodeOfBlock, nodeCount: origin, firstCluster = origin, forRouting = false } = contraction;
  const { placement, problem } = task;
  const { netCount, netStart, blockOfPin, pinX, pinY, netWeight } = problem.netlist;
  const list = new NetList();
  const lastNetOf = new Int32Array(origin).fill(-1);
  const netByPins = new Map<string, number>();
  const addPins = (net: number, moving: boolean, held: boolean): void => {
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const block = blockOfPin[pin];
      const node = nodeOfBlock[block];
      const orientation = placement.orientation[block];
      const x = oriented(orientation, pinX[pin], pinY[pin], 0);
      const y = oriented(orientation, pinX[pin], pinY[pin], 1);
      if (node === HELD && held && hasPlace(placement, block))
        list.addPin(origin, centreOf(task, block, 0) + x, centreOf(task, block, 1) + y);
      if (node < 0 || !moving) continue;
      if (node < firstCluster) list.addPin(node, x, y);
      else if (lastNetOf[node] !== net) list.addPin(node, 0, 0);
      lastNetOf[node] = net;
    }
  };
  let constant = 0;
  for (let net = 0; net < netCount; net++) {
    const first = list.nodes.length;
    addPins(net, true, forRouting);
    const moving = list.nodes.length;
    if (!forRouting) addPins(net, false, true);
    if (list.nodes.length > moving + 2) {
      const [left, bottom, right, top] = list.edgesFrom(moving);
      list.dropPinsFrom(moving);
      list.addPin(origin, left, bottom);
      list.addPin(origin, right, top);
    }
    if (list.nodes.length === first) continue;
    let isRigid = !forRouting || list.nodes.length === first + 1;
    for (let pin = first; isRigid && pin < list.nodes.length; pin++) isRigid = list.nodes[pin] === list.nodes[first];
    const key = firstCluster < origin && [list.nodes, list.x, list.y].map((values) => values.slice(first)).join();
    const duplicate = key ? netByPins.get(key) : undefined;
    if (isRigid) {
      const [left, bottom, right, top] = list.edgesFrom(first);
      constant += netWeight[net] * (right - left + top - bottom);
      list.dropPinsFrom(first);
    } else if (duplicate !== undefined) {
      list.weights[duplicate] += netWeight[net];
      list.dropPinsFrom(first);
    } else {
      if (key) netByPins.set(key, list.weights.length);
      list.weights.push(netWeight[net]);
      list.starts.push(list.nodes.length);
    }
  }
  const { starts, nodes, weights } = list;
  return {
    ...connect(origin + 1, Int32Array.from(starts), Int32Array.from(nodes), new Uint8Array(weights.length)),
    pinX: Float64Array.from(list.x),
    pinY: Float64Array.from(list.y),
    netWeight: Float64Array.from(weights),
    constant,
  };
}
