import { bucketsOf } from '../../../core/buckets.ts';
import { entryOf } from '../../../core/lists.ts';
import type { RoutingDelays } from '../architecture/device.ts';

export const NO_LINK = -1;
export const NEVER = Number.NEGATIVE_INFINITY;

/** Signals and the delays between them, in nanoseconds. All clocks are one ideal clock, which times the pads too. */
export interface TimingGraph {
  readonly routing: RoutingDelays;
  readonly nodeNames: readonly string[];
  readonly blockOfNode: Int32Array;
  /** The time at which a pad or register launches its signal, and `NEVER` for any other node. */
  readonly launch: Float64Array;
  /** The inputs of registers and pads. Their setup times are in the arcs to them. */
  readonly endpoints: Int32Array;
  /** Arcs are sorted so that each comes after all that lead to it. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly delay: Float64Array;
  /** The link that an arc passes through the routing on, or `NO_LINK`. */
  readonly linkOfArc: Int32Array;
  /** A number that the builder's caller gave with each arc. */
  readonly tagOfArc: Int32Array;
  /** A link is a connection through the routing: one net from its driver to one block. */
  readonly links: { readonly net: Int32Array; readonly from: Int32Array; readonly to: Int32Array };
  /** A node on each combinational loop. The loop is cut there. */
  readonly loops: readonly number[];
}

export class TimingBuilder {
  private readonly names: string[] = [];
  private readonly blocks: number[] = [];
  private readonly launches: number[] = [];
  private readonly endpoints: number[] = [];
  private readonly arcs: { from: number; to: number; delay: number; link: number; tag: number }[] = [];
  private readonly links: { net: number; from: number; to: number }[] = [];
  private readonly linkByKey = new Map<number, number>();

  node(name: string, block: number, launch = NEVER): number {
    this.blocks.push(block);
    this.launches.push(launch);
    return this.names.push(name) - 1;
  }

  endpoint(name: string, block: number): number {
    this.endpoints.push(this.names.length);
    return this.node(name, block);
  }

  /** `net` is the one that carries the signal through the routing, or negative if it needs none. */
  arc(from: number, to: number, delay: number, net: number, tag = 0): void {
    const addLink = (): number => this.links.push({ net, from: this.blocks[from], to: this.blocks[to] }) - 1;
    const link = net < 0 ? NO_LINK : entryOf(this.linkByKey, net * 2 ** 24 + this.blocks[to], addLink);
    this.arcs.push({ from, to, delay, tag, link });
  }

  build(routing: RoutingDelays): TimingGraph {
    const { order, loops } = this.sorted();
    const column = (field: 'from' | 'to' | 'link' | 'tag'): Int32Array =>
      Int32Array.from(order, (arc) => this.arcs[arc][field]);
    const [net, from, to] = (['net', 'from', 'to'] as const).map((field) =>
      Int32Array.from(this.links, (link) => link[field]),
    );
    return {
      routing,
      nodeNames: this.names,
      blockOfNode: Int32Array.from(this.blocks),
      launch: Float64Array.from(this.launches),
      endpoints: Int32Array.from(this.endpoints),
      from: column('from'),
      to: column('to'),
      delay: Float64Array.from(order, (arc) => this.arcs[arc].delay),
      linkOfArc: column('link'),
      tagOfArc: column('tag'),
      links: { net, from, to },
      loops,
    };
  }

  /**
   * Sorts the arcs by a backward depth-first search. An arc from a node that is still open closes a loop, and is left
   * out.
   */
  private sorted(): { order: number[]; loops: number[] } {
    const { arcs } = this;
    const { start, items: incoming } = bucketsOf(new Int32Array(arcs.map(({ to }) => to)), this.names.length);
    const next = start.slice();
    const [UNSEEN, OPEN, DONE] = [0, 1, 2];
    const state = new Uint8Array(this.names.length);
    const order: number[] = [];
    const loops = new Set<number>();
    for (let root = 0; root < state.length; root++) {
      const stack = state[root] === UNSEEN ? [root] : [];
      while (stack.length > 0) {
        const node = stack[stack.length - 1];
        state[node] = next[node] < start[node + 1] ? OPEN : DONE;
        const from = state[node] === OPEN ? arcs[incoming[next[node]]].from : -1;
        if (from < 0) stack.pop();
        else if (state[from] === UNSEEN) stack.push(from);
        else if (state[from] === DONE) order.push(incoming[next[node]++]);
        else {
          loops.add(from);
          next[node]++;
        }
      }
    }
    return { order, loops: [...loops] };
  }
}
