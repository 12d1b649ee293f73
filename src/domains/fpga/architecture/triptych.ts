// Fabrics in the manner of Triptych (Hauck, Borriello and Ebeling, 1992). docs/domains/fpga-routing.md lists what is assumed.

import type { TextFile } from '../../../core/contracts/format.ts';
import { span } from '../../../core/lists.ts';

/** The length of each track's segments, and how far they are shifted. Sixteen rows have sixteen segments. */
const TRACKS = [
  [4, 0],
  [4, 2],
  [8, 0],
  [8, 4],
  [16, 0],
  [16, 8],
];
const PADS_PER_SITE = 2;
const HEADER =
  'lut 3\ndelay lut 2.5\ndelay setup 3\ndelay clock 1\ndelay input 1\ndelay output 1\ndelay link 1.5\ndelay site 0.75';
/** The weight and the delay of each kind of wire, as the list states them. */
const INPUT = '1 0.5';
const OUTPUT = '1 1';
const busCost = (length: number): string => `${1 + Math.ceil(length / 8)} ${1 + length / 8}`;

const at = (...points: number[]): string => points.map((value) => value.toFixed(2)).join(' ');

class Triptych {
  /** A block's inputs and outputs: towards its upper and lower neighbours, and then to the buses. */
  private readonly ports: string[];

  constructor(
    inputs: number,
    private readonly columns: number,
    private readonly rows: number,
  ) {
    this.ports = ['n', 's', 'a', 'b'].slice(0, inputs);
  }

  lines(): string[] {
    const { columns, rows } = this;
    const [xs, ys] = [span(1, columns), span(1, rows)];
    return [
      `size ${columns} ${rows}`,
      HEADER,
      ...xs.flatMap((x) => ys.flatMap((y) => this.block(x, y))),
      ...[0, ...xs].flatMap((channel) => this.busLines(channel)),
      ...[0, columns + 1].flatMap((x) => ys.flatMap((y) => this.pads(x, y))),
      'end\n',
    ];
  }

  /** Like the squares of a chessboard, blocks pass signals to the right (1) or to the left (-1). */
  private direction(x: number, y: number): number {
    return (x + y) % 2 === 0 ? 1 : -1;
  }

  private wires(way: 'in' | 'out', x: number, y: number, ports = this.ports): string[] {
    const exists = x >= 1 && x <= this.columns && y >= 1 && y <= this.rows;
    return exists ? ports.map((port) => `${way}.${x}.${y}.${port}`) : [];
  }

  /** The first row of the segment that passes row y. On a device of sixteen rows, the longest segments are not cut. */
  private segmentStart(track: number, y: number): number {
    const [length, shift] = TRACKS[track];
    return length >= this.rows ? 1 : Math.max(y - ((y - 1 + shift) % length), 1);
  }

  /** Channel c lies to the right of column c. */
  private buses(channel: number, y: number): string[] {
    return TRACKS.map((_, track) => `bus.${channel}.${track}.${this.segmentStart(track, y)}`);
  }

  private block(x: number, y: number): string[] {
    const way = this.direction(x, y);
    const [inputs, outputs] = [this.wires('in', x, y), this.wires('out', x, y)];
    const lines = this.ports.flatMap((port, index) => {
      const height = y + [0.74, 0.26, 0.42, 0.58][index];
      const stretch = (side: number): string => at(x + 0.5 + 0.3 * side, height, x + 0.5 + 0.16 * side, height);
      const row = y + (port === 'n' ? 1 : -1);
      const facing = [port === 'n' ? 's' : 'n'];
      // The diagonal neighbour ahead, and the one in this column, which leads back.
      const readers =
        index < 2
          ? [...this.wires('in', x + way, row, facing), ...this.wires('in', x, row, facing)]
          : this.buses(way > 0 ? x : x - 1, y);
      return [
        `wire ${inputs[index]} ${INPUT} ${stretch(-way)} drives ${outputs.join(' ')}`,
        `wire ${outputs[index]} ${OUTPUT} ${stretch(way)} drives ${readers.join(' ')}`,
      ];
    });
    return [...lines, `logic ${x} ${y} reads ${inputs.join(' ')} drives ${outputs.join(' ')}`];
  }

  private busLines(channel: number): string[] {
    return TRACKS.flatMap(([length], track) =>
      span(1, this.rows)
        .filter((y) => this.segmentStart(track, y) === y)
        .map((first) => {
          const passed = span(1, this.rows).filter((y) => this.segmentStart(track, y) === first);
          const readers = passed.flatMap((y) =>
            [channel, channel + 1].flatMap((x, right) =>
              this.direction(x, y) === 2 * right - 1 ? this.wires('in', x, y, this.ports.slice(2)) : [],
            ),
          );
          const x = channel + 1 + 0.05 * (track - 2.5);
          const ends = at(x, first + 0.1, x, first + passed.length - 0.1);
          return `wire ${this.buses(channel, first)[track]} ${busCost(length)} ${ends} drives ${readers.join(' ')}`;
        }),
    );
  }

  /** A pad meets the buses beside it, and those diagonal wires of the adjacent block that have no neighbour. */
  private pads(x: number, y: number): string[] {
    const inward = x === 0 ? 1 : -1;
    const buses = this.buses(Math.min(x, this.columns), y);
    const leadsIn = this.direction(x + inward, y) === inward;
    const [reads, drives] = (['out', 'in'] as const).map((way) =>
      [...buses, ...(leadsIn === (way === 'in') ? this.wires(way, x + inward, y, ['n', 's']) : [])].join(' '),
    );
    return Array.from({ length: PADS_PER_SITE }, () => `pad ${x} ${y} reads ${reads} drives ${drives}`);
  }
}

/** `name` is like `triptych3-4x16`. */
export function triptych(name: string): TextFile {
  const [inputs, columns, rows] = (name.match(/\d+/g) ?? []).map(Number);
  return { name, text: new Triptych(inputs, columns, rows).lines().join('\n') };
}
