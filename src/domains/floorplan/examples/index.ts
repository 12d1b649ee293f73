// Generated designs: blocks on a hidden grid, wired mostly to their neighbours there, so that a good floorplan exists.

import { sum } from 'd3-array';
import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { clamp } from '../../../core/geometry.ts';
import { pow } from '../../../core/portable-math.ts';
import { Random } from '../../../core/random.ts';

const MIN_BLOCKS = 2;
const MAX_BLOCKS = 2000;
const NETS_PER_BLOCK = 6;
const MEAN_SIDE = 300;
const UNITS = ['core', 'cache', 'noc', 'dsp', 'dma', 'phy'];
/** The power density of each unit, in µW/µm². */
const DENSITIES = [2.4, 0.3, 0.8, 1.6, 0.6, 1];

function shapeLine(name: string, soft: boolean, random: Random): { line: string; area: number } {
  const side = MEAN_SIDE * pow(2, 1.4 * random.fraction() - 0.7);
  const stretch = pow(2, random.fraction() - 0.5);
  const [width, height] = [Math.round(side * stretch), Math.round(side / stretch)];
  const hard = `hardrectilinear 4 (0, 0) (0, ${height}) (${width}, ${height}) (${width}, 0)`;
  return { line: `${name} ${soft ? `softrectangular ${width * height} 0.4 2.5` : hard}`, area: width * height };
}

function design(name: string, count: number, softShare: number, tiers: number): TextFile[] {
  const random = new Random(count);
  const columns = Math.ceil(Math.sqrt(count));
  const rows = Math.ceil(count / columns);
  const units = Array.from({ length: count }, () => random.below(UNITS.length));
  const names = units.map((unit, block) => `${UNITS[unit]}${block}`);
  const shapes = names.map((each) => shapeLine(each, random.fraction() < softShare, random));
  const side = Math.round(Math.sqrt((1.15 * sum(shapes, ({ area }) => area)) / tiers));
  const blockAt = (column: number, row: number): string =>
    names[
      Math.min(clamp(Math.round(row), 0, rows - 1) * columns + clamp(Math.round(column), 0, columns - 1), count - 1)
    ];
  const jitter = (reach: number): number => reach * (random.fraction() + random.fraction() - 1);

  const nets = Array.from({ length: NETS_PER_BLOCK * count }, (_, net) => {
    const driver = net % count;
    const reach = random.below(10) === 0 ? columns : 2.5;
    const readers = Array.from({ length: random.below(4) === 0 ? 3 : 1 }, () =>
      blockAt((driver % columns) + jitter(reach), Math.floor(driver / columns) + jitter(reach)),
    );
    return [...new Set([names[driver], ...readers])];
  }).filter((pins) => pins.length > 1);
  const pads = Array.from({ length: 16 * columns }, (_, pad) => {
    const along = (Math.floor(pad / 4) + 0.5) / (4 * columns);
    const x = [along, 1, along, 0][pad % 4];
    const y = [0, along, 1, along][pad % 4];
    nets.push([`io${pad}`, blockAt(x * (columns - 1) + jitter(1), y * (rows - 1) + jitter(1))]);
    return `io${pad} ${Math.round(x * side)} ${Math.round(y * side)}`;
  });
  const linesByExtension = {
    blocks: ['UCSC blocks 1.0', ...shapes.map(({ line }) => line), ...pads.map((_, pad) => `io${pad} terminal`)],
    nets: [
      'UCLA nets 1.0',
      ...nets.flatMap((pins) => [`NetDegree : ${pins.length}`, ...pins.map((pin) => `${pin} B`)]),
    ],
    pl: ['UCLA pl 1.0', ...pads],
    power: ['# power density in uW/um^2', ...units.map((unit) => String(DENSITIES[unit]))],
  };
  return Object.entries(linesByExtension).map(([extension, lines]) => ({
    name: `${name}.${extension}`,
    text: `${lines.join('\n')}\n`,
  }));
}

const FAMILIES: Readonly<Record<string, { readonly softShare: number; readonly tiers: number }>> = {
  soc: { softShare: 0, tiers: 1 },
  softsoc: { softShare: 0.7, tiers: 1 },
  stack: { softShare: 0.3, tiers: 3 },
};

export function example(name: string): TextFile[] {
  const [, family = '', size] = /^(\w+)-(\d+)$/.exec(name) ?? [];
  const count = Number(size);
  if (!Object.hasOwn(FAMILIES, family) || count < MIN_BLOCKS || count > MAX_BLOCKS)
    throw new InputError(
      `unknown example ${quote(name)}; expected ${name.split('-')[0]}-N, with N from ${MIN_BLOCKS} to ${MAX_BLOCKS}`,
    );
  return design(name, count, FAMILIES[family].softShare, FAMILIES[family].tiers);
}
