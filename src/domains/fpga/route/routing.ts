// What an architecture says of its routing, and the routes of a design. Delays are in nanoseconds.

export const SIDES = ['top', 'right', 'bottom', 'left'] as const;
export type Side = (typeof SIDES)[number];
export const SWITCH_PATTERNS = ['subset', 'wilton', 'universal'] as const;
export type SwitchPattern = (typeof SWITCH_PATTERNS)[number];

export const MAX_TRACKS = 1000;

export interface Switch {
  readonly ns: number;
  readonly ohms: number;
  readonly inFarads: number;
  readonly outFarads: number;
}

/** A kind of wire. Its metal is given by the tile. */
export interface Segment {
  readonly frequency: number;
  /** In tiles; infinite for one that crosses the device. */
  readonly length: number;
  /** For each tile along it, whether pins can reach it; and for each corner, whether other wires can. Absent: all. */
  readonly pinsAt?: readonly boolean[];
  readonly switchesAt?: readonly boolean[];
  readonly metalOhms: number;
  readonly metalFarads: number;
  readonly driver: Switch;
}

export interface Channels {
  /** Whether each wire is driven at its start alone. Tracks then come in pairs, one each way. */
  readonly directional: boolean;
  readonly pattern: SwitchPattern;
  readonly segments: readonly Segment[];
  /** From a wire into a block. */
  readonly input: Pick<Switch, 'ns' | 'inFarads'>;
}

/** Fc: how many of a channel's tracks a pin meets. */
export interface Flexibility {
  readonly value: number;
  readonly absolute: boolean;
}

/** A side of one cell of a site. */
export interface PinSpot {
  readonly x: number;
  readonly y: number;
  readonly side: Side;
}

export interface SitePin {
  /** A pin with wiring of its own, such as a clock or a carry, is `unrouted`. */
  readonly role: 'input' | 'output' | 'unrouted';
  /** The pins of one class can stand in for each other. */
  readonly class: number;
  readonly spots: readonly PinSpot[];
  readonly flexibility: Flexibility;
}

/** Channels between all rows and columns, of any width. */
export interface Island extends Channels {
  /** By site type. */
  readonly pins: readonly (readonly SitePin[])[];
}

export interface ListedWire {
  readonly name: string;
  readonly weight: number;
  readonly delay: number;
  /** x and y of its two ends, in sites. */
  readonly ends: readonly number[];
  /** By their numbers in the list. */
  readonly drives: readonly number[];
}

/** The place of one block, with the wires that it can read and drive. */
export interface ListedSlot {
  readonly x: number;
  readonly y: number;
  readonly isPad: boolean;
  readonly reads: readonly number[];
  readonly drives: readonly number[];
}

/** A fabric given wire by wire. */
export interface WireList {
  readonly wires: readonly ListedWire[];
  readonly slots: readonly ListedSlot[];
}

/** Placement needs no routing, so a fault in its description waits until it is wanted. */
export type Wiring = Island | WireList | { readonly refusal: string };

/** A tree of nodes of the routing graph for each net. That of a net with no route is empty. */
export interface Routing {
  /** Absent for a list of wires. */
  readonly channelWidth?: number;
  /** The nodes of net n are `nodes[netStart[n]]` up to `netStart[n + 1]`, each after its parent. */
  readonly netStart: Int32Array;
  readonly nodes: Int32Array;
  /** Counted from the net's start; -1 for its root. */
  readonly parents: Int32Array;
}

export interface Tree {
  readonly nodes: ArrayLike<number>;
  readonly parents: ArrayLike<number>;
}

export const NO_TREE: Tree = { nodes: [], parents: [] };

export function treeOf({ netStart, nodes, parents }: Routing, net: number): Record<keyof Tree, Int32Array> {
  const span = [netStart[net], netStart[net + 1]];
  return { nodes: nodes.subarray(...span), parents: parents.subarray(...span) };
}

export function treesOf(routing: Routing): Tree[] {
  return Array.from(routing.netStart.subarray(1), (_, net) => treeOf(routing, net));
}

export function routingOf(trees: readonly Tree[], channelWidth?: number): Routing {
  const netStart = new Int32Array(trees.length + 1);
  for (const [net, { nodes }] of trees.entries()) netStart[net + 1] = netStart[net] + nodes.length;
  const [nodes, parents] = (['nodes', 'parents'] as const).map((field) => {
    const all = new Int32Array(netStart[trees.length]);
    for (const [net, tree] of trees.entries()) all.set(tree[field], netStart[net]);
    return all;
  });
  return { channelWidth, netStart, nodes, parents };
}
