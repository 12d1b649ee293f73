// The wires in the channels of an island device, and the switches where channels cross.
import type { Channels, Segment, Side, SwitchPattern } from './routing.ts';

/** Rows of horizontal wires, or columns of vertical ones. Channel c lies after tile c, and runs from tile 1 to `length`. */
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

  /** How many tiles of the wire lie before this one, had the device no edge. The ends are staggered. */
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
export function dealTracks({ segments, directional }: Channels, width: number): Track[] {
  const directions = directional ? [1, -1] : [0];
  const total = segments.reduce((sum, { frequency }) => sum + frequency, 0);
  const groups = width / directions.length;
  const counts = segments.map(() => 0);
  for (let group = 0; group < groups; group++) {
    const lacks = segments.map(({ frequency }, kind) => (groups * frequency) / total - counts[kind]);
    counts[lacks.indexOf(Math.max(...lacks))]++;
  }
  return segments.flatMap((segment, kind) =>
    Array.from({ length: counts[kind] }, (_, stagger) =>
      directions.map((direction) => ({ segment, stagger, direction })),
    ).flat(),
  );
}

/** One of the channels that meet at a corner. `end` is the end of its tile that is at the corner. */
export interface Arm {
  readonly side: Side;
  readonly axis: Axis;
  readonly channel: number;
  readonly position: number;
  readonly end: number;
}

/** The track that another turns into. The names are those of Wilton's thesis (1997). */
function turn(pattern: SwitchPattern, from: Side, to: Side, track: number, width: number): number {
  const joins = (one: Side, other: Side): boolean => (from === one && to === other) || (from === other && to === one);
  if (pattern === 'subset' || joins('left', 'right') || joins('top', 'bottom')) return track % width;
  const own = track % width;
  if (pattern === 'universal') return joins('left', 'top') || joins('right', 'bottom') ? width - 1 - own : own;
  if (joins('left', 'top')) return (width - own) % width;
  if (joins('right', 'bottom')) return (2 * width - 2 - own) % width;
  return (own + (from === 'left' || from === 'right' ? width - 1 : 1)) % width;
}

const stops = ({ axis, channel, position, end }: Arm, track: number): boolean =>
  axis.stops(channel, position, track, end);

function hasSwitch(arm: Arm, track: number): boolean {
  const corner = arm.axis.phase(arm.channel, arm.position, track) + Number(arm.end > 0);
  return stops(arm, track) || (arm.axis.tracks[track].segment.switchesAt?.[corner] ?? true);
}

const wireOf = ({ axis, channel, position }: Arm, track: number): number => axis.wireAt(channel, position, track);

/** The switches at one corner. Each wire that comes to it meets one on each other side. */
export function joinArms(
  { pattern, directional }: Channels,
  arms: readonly Arm[],
  edge: (from: number, to: number) => void,
): void {
  const { tracks } = arms[0].axis;
  const all = [...tracks.keys()];
  const where = (arm: Arm, heading: number, test: typeof stops): number[] =>
    all.filter((track) => tracks[track].direction === heading * arm.end && test(arm, track));
  const starting = arms.map((arm) => (directional ? where(arm, -1, stops) : all));
  for (const from of arms) {
    const passes = (arm: Arm, track: number): boolean => !stops(arm, track) && hasSwitch(arm, track);
    const [ending, passing] = directional ? [where(from, 1, stops), where(from, 1, passes)] : [all, []];
    arms.forEach((to, arm) => {
      const targets = starting[arm];
      if (to === from || targets.length === 0) return;
      (to.axis === from.axis ? ending : [...ending, ...passing]).forEach((track, rank) => {
        const target = targets[turn(pattern, from.side, to.side, rank, targets.length)];
        if (hasSwitch(from, track) && hasSwitch(to, target)) edge(wireOf(from, track), wireOf(to, target));
      });
    });
  }
}
