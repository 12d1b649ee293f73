import { NO_NODE, Node, type RoutingGraph } from '../../route/graph.ts';
import type { Tree } from '../../route/routing.ts';

/** The tree of the net that is being routed. */
export class GrowingTree {
  size = 0;
  /** Whether it has left its source by an output pin. */
  hasOutput = false;
  readonly nodes: Int32Array;
  readonly parents: Int32Array;
  /** The delay from the source to each node. */
  readonly delays: Float32Array;
  /** The place of each node in `nodes`, if it is there. */
  private readonly indices: Int32Array;

  constructor(private readonly graph: RoutingGraph) {
    this.nodes = new Int32Array(graph.nodeCount);
    this.parents = new Int32Array(graph.nodeCount);
    this.delays = new Float32Array(graph.nodeCount);
    this.indices = new Int32Array(graph.nodeCount);
  }

  has(node: number): boolean {
    return this.indices[node] < this.size && this.nodes[this.indices[node]] === node;
  }

  delayTo(node: number): number {
    return this.delays[this.indices[node]];
  }

  clear(): void {
    this.size = 0;
    this.hasOutput = false;
  }

  add(node: number, parent: number): void {
    const at = this.size++;
    this.nodes[at] = node;
    this.indices[node] = at;
    this.parents[at] = parent === NO_NODE ? -1 : this.indices[parent];
    this.delays[at] = parent === NO_NODE ? 0 : this.delayTo(parent) + this.graph.delay[node];
    this.hasOutput ||= this.graph.kind[node] === Node.output;
  }

  /** Follows `previous` back from a node to the tree, or to a source if the tree is empty. */
  addPath(last: number, previous: Int32Array): void {
    const path: number[] = [];
    for (let node = last; node !== NO_NODE && !this.has(node); node = previous[node]) path.push(node);
    for (const node of path.reverse()) this.add(node, previous[node]);
  }

  /** Starts anew from those paths of an earlier tree that have only valid nodes and end at a sink. */
  prune({ nodes, parents }: Tree, isValid: (node: number) => boolean): void {
    const [BROKEN, VALID, NEEDED] = [0, 1, 2];
    const state = new Uint8Array(nodes.length);
    for (let at = 0; at < nodes.length; at++)
      state[at] = (at === 0 || state[parents[at]] === VALID) && isValid(nodes[at]) ? VALID : BROKEN;
    for (let at = nodes.length - 1; at > 0; at--) {
      if (state[at] === VALID && this.graph.kind[nodes[at]] === Node.sink) state[at] = NEEDED;
      if (state[at] === NEEDED) state[parents[at]] = NEEDED;
    }
    this.clear();
    for (let at = 0; at < nodes.length; at++)
      if (state[at] === NEEDED) this.add(nodes[at], at === 0 ? NO_NODE : nodes[parents[at]]);
  }

  copy(): Tree {
    return { nodes: this.nodes.slice(0, this.size), parents: this.parents.slice(0, this.size) };
  }
}
