/** Which blocks are on which nets, as compressed sparse rows. It holds only typed arrays, so it crosses threads cheaply. */
export interface Connectivity {
  readonly blockCount: number;
  readonly netCount: number;
  /** The pins of net n are `netStart[n]` up to `netStart[n + 1]`, the driver first. */
  readonly netStart: Int32Array;
  /** A block appears once for each of its pins on the net. */
  readonly blockOfPin: Int32Array;
  /** The nets of block b are `netsOfBlock[blockStart[b]]` up to `blockStart[b + 1]`, each once. */
  readonly blockStart: Int32Array;
  readonly netsOfBlock: Int32Array;
  /** 1 for nets on dedicated wiring, such as clocks, which cost nothing. */
  readonly isGlobal: Uint8Array;
}

export interface Netlist extends Connectivity {
  readonly blockNames: readonly string[];
  readonly netNames: readonly string[];
}

/** Turns counts stored at index + 1 into row starts. */
export function accumulate(counts: Int32Array): Int32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts;
}

/** Completes a list of nets with the nets of each block. */
export function connect(
  blockCount: number,
  netStart: Int32Array,
  blockOfPin: Int32Array,
  isGlobal: Uint8Array,
): Connectivity {
  const netCount = netStart.length - 1;
  // For each block, the last net that it was on plus one, and a count. They lie side by side to share a cache line.
  const seen = new Int32Array(2 * blockCount);
  for (let net = 0; net < netCount; net++) {
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const at = 2 * blockOfPin[pin];
      seen[at + 1] += Number(seen[at] !== net + 1);
      seen[at] = net + 1;
    }
  }
  const blockStart = new Int32Array(blockCount + 1);
  for (let block = 0; block < blockCount; block++) {
    blockStart[block + 1] = blockStart[block] + seen[2 * block + 1];
    seen[2 * block] = 0;
    seen[2 * block + 1] = blockStart[block];
  }
  const netsOfBlock = new Int32Array(blockStart[blockCount]);
  for (let net = 0; net < netCount; net++) {
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      const at = 2 * blockOfPin[pin];
      if (seen[at] !== net + 1) netsOfBlock[seen[at + 1]++] = net;
      seen[at] = net + 1;
    }
  }
  return { blockCount, netCount, netStart, blockOfPin, blockStart, netsOfBlock, isGlobal };
}

/** Builds the connectivity of nets that are given as lists of blocks. None of them is global. */
export function connectLists(blockCount: number, nets: readonly (readonly number[])[]): Connectivity {
  const netStart = accumulate(Int32Array.from([0, ...nets.map(({ length }) => length)]));
  return connect(blockCount, netStart, Int32Array.from(nets.flat()), new Uint8Array(nets.length));
}

export function blocksOn(netlist: Connectivity, net: number): Int32Array {
  return netlist.blockOfPin.subarray(netlist.netStart[net], netlist.netStart[net + 1]);
}

export function netsOf(netlist: Connectivity, block: number): Int32Array {
  return netlist.netsOfBlock.subarray(netlist.blockStart[block], netlist.blockStart[block + 1]);
}

/** Larger nets are not followed, because their blocks have little to do with each other. */
const MAX_PINS_FOLLOWED = 8;

/** The blocks that small nets join to a block, once for each pin. */
export function neighboursOf(netlist: Connectivity, block: number): number[] {
  const nets = [...netsOf(netlist, block)].filter((net) => !netlist.isGlobal[net]);
  const small = nets.filter((net) => blocksOn(netlist, net).length <= MAX_PINS_FOLLOWED);
  return small.flatMap((net) => [...blocksOn(netlist, net)]).filter((other) => other !== block);
}

/** The indices below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const found = new Int32Array(count);
  let size = 0;
  for (let index = 0; index < count; index++) if (test(index)) found[size++] = index;
  return found.slice(0, size);
}

/**
 * The nets in order of size. Visiting them in this order lets the processor predict a kernel's loops. No block may be
 * on a net twice.
 */
export function netsBySize({
  netCount,
  netStart,
  blockCount,
}: Pick<Connectivity, 'netCount' | 'netStart' | 'blockCount'>): Int32Array {
  const next = new Int32Array(blockCount + 2);
  for (let net = 0; net < netCount; net++) next[netStart[net + 1] - netStart[net] + 1]++;
  accumulate(next);
  const order = new Int32Array(netCount);
  for (let net = 0; net < netCount; net++) order[next[netStart[net + 1] - netStart[net]]++] = net;
  return order;
}
