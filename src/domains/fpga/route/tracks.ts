// The wires in the channels of an island device, and the switches where channels cross.

import { cross, maxIndex, range } from 'd3-array';
import type { Channels, Segment, Side, SwitchPattern } from '../architecture/wiring.ts';

/** All horizontal or all vertical channels. Channel c lies after row or column c, from tile 1 to `length`. */
export class Axis {
  /** The node of the wire at each channel, position and track. */
  readonly wires: Int32Array;

  constructor(
    readonly tracks: readonly Track[],
    readonly channelCount: number,
    readonly length: number,
  ) {
    this.wires = new Int32Array(channelCount * length * tracks.length);
  }

  index(channel: number, position: number, track: number): number {
    return (channel * this.length + position - 1) * this.tracks.length + track;
  }

  wireAt(channel: number, position: number, track: number): number {
    return this.wires[this.index(channel, position, track)];
  }

  /** How many tiles of the wire would precede this one on a device without edges. Wire ends are staggered. */
  phase(channel: number, position: number, track: number): number {
    const { segment, stagger } = this.tracks[track];
    return Number.isFinite(segment.length) ? (position - 1 + channel + stagger) % segment.length : position - 1;
  }

  /** Whether the wire stops at the lower (-1) or upper (1) end of this tile. */
  stops(channel: number, position: number, track: number, end: number): boolean {
    if (end < 0) return position === 1 || this.phase(channel, position, track) === 0;
    return position === this.length || this.phase(channel, position + 1, track) === 0;
  }
}

export interface Track {
  readonly segment: Segment;
  readonly stagger: number;
  /** 1 or -1, or 0 if signals go both ways. */
  readonly direction: number;
}

/** Each track, or pair of tracks, goes to the kind of wire that is furthest below its share. */
export function assignTracks({ segments, directional }: Channels, width: number): Track[] {
  const directions = directional ? [1, -1] : [0];
  const total = segments.reduce((sum, { frequency }) => sum + frequency, 0);
  const groups = width / directions.length;
  const counts = segments.map(() => 0);
  for (let group = 0; group < groups; group++) {
    const lacks = segments.map(({ frequency }, kind) => (groups * frequency) / total - counts[kind]);
    counts[maxIndex(lacks)]++;
  }
  return segments.flatMap((segment, kind) =>
    cross(range(counts[kind]), directions, (stagger, direction) => ({ segment, stagger, direction })),
  );
}

/** One of the channels that meet at a switch box. `end` says which end of its tile touches the box. */
export interface BoxSide {
  readonly side: Side;
  readonly axis: Axis;
  readonly channel: number;
  readonly position: number;
  readonly end: number;
}

/** The track that `track` connects to on another side. The patterns are named as in Wilton's thesis (1997). */
function turn(pattern: SwitchPattern, from: Side, to: Side, track: number, width: number): number {
  const joins = (one: Side, other: Side): boolean => (from === one && to === other) || (from === other && to === one);
  if (pattern === 'subset' || joins('left', 'right') || joins('top', 'bottom')) return track % width;
  const own = track % width;
  if (pattern === 'universal') return joins('left', 'top') || joins('right', 'bottom') ? width - 1 - own : own;
  if (joins('left', 'top')) return (width - own) % width;
  if (joins('right', 'bottom')) return (2 * width - 2 - own) % width;
  return (own + (from === 'left' || from === 'right' ? width - 1 : 1)) % width;
}

const stops = ({ axis, channel, position, end }: BoxSide, track: number): boolean =>
  axis.stops(channel, position, track, end);

function hasSwitch(side: BoxSide, track: number): boolean {
  const corner = side.axis.phase(side.channel, side.position, track) + Number(side.end > 0);
  return stops(side, track) || (side.axis.tracks[track].segment.switchesAt?.[corner] ?? true);
}

const wireOf = ({ axis, channel, position }: BoxSide, track: number): number => axis.wireAt(channel, position, track);

/** Lists the switches of one switch box. Each wire that arrives meets one wire on each other side (Fs = 3). */
export function joinSwitchBox(
  { pattern, directional }: Channels,
  sides: readonly BoxSide[],
  edge: (from: number, to: number) => void,
): void {
  const { tracks } = sides[0].axis;
  const all = [...tracks.keys()];
  const where = (side: BoxSide, heading: number, test: typeof stops): number[] =>
    all.filter((track) => tracks[track].direction === heading * side.end && test(side, track));
  const starting = sides.map((side) => (directional ? where(side, -1, stops) : all));
  for (const from of sides) {
    const passes = (side: BoxSide, track: number): boolean => !stops(side, track) && hasSwitch(side, track);
    const [ending, passing] = directional ? [where(from, 1, stops), where(from, 1, passes)] : [all, []];
    sides.forEach((to, side) => {
      const targets = starting[side];
      if (to === from || targets.length === 0) return;
      (to.axis === from.axis ? ending : [...ending, ...passing]).forEach((track, rank) => {
        const target = targets[turn(pattern, from.side, to.side, rank, targets.length)];
        if (hasSwitch(from, track) && hasSwitch(to, target)) edge(wireOf(from, track), wireOf(to, target));
      });
    });
  }
}
