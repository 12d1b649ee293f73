// What an architecture says about its routing resources. Delays are in nanoseconds.

export const SIDES = ['top', 'right', 'bottom', 'left'] as const;
export type Side = (typeof SIDES)[number];
export const SWITCH_PATTERNS = ['subset', 'wilton', 'universal'] as const;
export type SwitchPattern = (typeof SWITCH_PATTERNS)[number];

export const MAX_TRACKS = 1000;
export const MAX_WIRE_LENGTH = 1000;

export interface Switch {
  readonly ns: number;
  readonly ohms: number;
  readonly inFarads: number;
  readonly outFarads: number;
}

/** A kind of wire. The resistance and capacitance of its metal are given for the length of one tile. */
export interface Segment {
  readonly frequency: number;
  /** In tiles; infinite for one that crosses the device. */
  readonly length: number;
  /** Whether pins connect at each tile along the wire, and other wires at each corner. Absent if all do. */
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
  /** The switch from a wire into a block. */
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

/** Island-style routing: channels of any width run between all rows and columns. */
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
  /** The wires that this one drives, as indices into the list. */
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

/** Placement needs no routing, so an error in the wiring is kept as a `refusal` until a router needs the wires. */
export type Wiring = Island | WireList | { readonly refusal: string };
