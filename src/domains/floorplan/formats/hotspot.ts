import { max, min } from 'd3-array';
import type { DesignFormat, OutputFormat } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import type { Named } from '../../../core/findings.ts';
import { blocksOn } from '../../../core/netlist.ts';
import { countOf, isNumber } from '../../../core/text.ts';
import type { BookshelfNet } from '../../../formats/bookshelf/nets.ts';
import { coordinateAt, sizeAt } from '../../../formats/bookshelf/syntax.ts';
import { amountAt, expectEnd, type Statement, statements, unexpected } from '../../../formats/text/statements.ts';
import { type Floorplan, type FloorplanProblem, hardShape } from '../model.ts';
import type { FloorplanParts } from './parts.ts';
import { unitFinder } from './power.ts';

const MICRONS_PER_METRE = 1e6;
const MAX_METRES = 1e3;
const MAX_WIRE_DENSITY = 1e9;
/** This marks the files that Floorwright wrote. */
const HEADER = '# name, width, height, left and bottom, in metres';

/** Converts a value to another unit, and rounds away the noise of the multiplication. */
function scaled(value: number, factor: number): number {
  return Number((value * factor).toPrecision(13));
}

/** Reads lines of `UNIT UNIT WIRE_DENSITY`. A pair that is stated in both orders is one net. */
function readConnections(lines: readonly Statement[], units: readonly Named[]): BookshelfNet[] {
  const find = unitFinder(units);
  const netByPair = new Map<string, BookshelfNet>();
  for (const statement of lines) {
    const ends = [0, 1].map((index) => {
      const unit = find(statement.words[index]);
      if (unit === undefined) throw unexpected(statement, index, 'the name of a unit');
      return units[unit].name;
    });
    const weight = amountAt(statement, 2, 'a wire density');
    if (weight > MAX_WIRE_DENSITY) throw unexpected(statement, 2, 'a wire density of a real size');
    const pair = ends.toSorted().join(' ');
    if (ends[0] === ends[1]) throw new InputError(`${quote(ends[0])} is connected to itself`, statement);
    if ((netByPair.get(pair)?.weight ?? weight) !== weight)
      throw new InputError(`${ends.map(quote).join(' and ')} have another wire density on an earlier line`, statement);
    const { file, line } = statement;
    if (weight > 0)
      netByPair.set(pair, { name: ends.join('-'), pins: ends.map((name) => ({ name, file, line })), weight });
  }
  return [...netByPair.values()];
}

export const flpOfDesign: DesignFormat<FloorplanParts> = {
  id: 'flp',
  title: 'HotSpot floorplan',
  extensions: ['.flp'],
  sniff: (head) => /^[ \t]*[^\s#]+([ \t]+0\.\d+){2}([ \t]+0(\.\d+)?){2}[ \t]*$/m.test(head),
  read(file) {
    const lines = [...statements(file)];
    const names = new Set(lines.flatMap(({ words }) => (words.length > 3 ? words[0].toLowerCase() : [])));
    const isConnection = ({ words }: Statement): boolean =>
      words.length === 3 && (!isNumber(words[1]) || names.has(words[1].toLowerCase()));
    const unitLines = lines.filter((statement) => !isConnection(statement));
    const units = unitLines.map((statement) => {
      const [width, height, x, y] = [
        sizeAt(statement, 1, "the unit's width in metres", MAX_METRES),
        sizeAt(statement, 2, "the unit's height in metres", MAX_METRES),
        coordinateAt(statement, 3, "the unit's x"),
        coordinateAt(statement, 4, "the unit's y"),
      ].map((metres) => scaled(metres, MICRONS_PER_METRE));
      expectEnd(statement, 7);
      return { name: statement.words[0], file: file.name, line: statement.line, x, y, ...hardShape(width, height) };
    });
    // HotSpot's die is the box around the units. In an export it starts at the origin, so that the blocks keep their places.
    const farthest = file.text.includes(HEADER) ? 0 : Number.POSITIVE_INFINITY;
    const [left, bottom] = [min(units, ({ x }) => x), min(units, ({ y }) => y)].map((edge = 0) =>
      Math.min(edge, farthest),
    );
    const upright = { orientation: 0, tier: 0, fixed: false };
    const rows = units.map((unit) => ({ ...unit, ...upright, x: unit.x - left, y: unit.y - bottom }));
    const outline = [
      max(rows, ({ x, width }) => x + width) ?? 0,
      max(rows, ({ y, height }) => y + height) ?? 0,
    ] as const;
    const connections = readConnections(lines.filter(isConnection), units);
    const ownMaterial = units.find((_, unit) => unitLines[unit].words.length > 5);
    const placed = { rows, isFloorplan: true };
    return { blocks: { file: file.name, modules: units, pads: [], outline, connections, ownMaterial, placed } };
  },
};

export const flp: OutputFormat<FloorplanProblem, Floorplan> = {
  id: 'flp',
  title: flpOfDesign.title,
  extensions: flpOfDesign.extensions,
  refuses: ({ tiers }) => (tiers > 1 ? 'a .flp holds one tier' : undefined),
  write({ netlist, netWeights, connections }, { x, y, width, height }) {
    const rows = Array.from(x, (left, block) => {
      const metres = [width, height, x, y].map((values) => scaled(values[block], 1 / MICRONS_PER_METRE));
      return Number.isNaN(left) ? '' : `${netlist.blockNames[block]}\t${metres.join('\t')}\n`;
    });
    const wires = Array.from({ length: connections }, (_, net) => {
      const ends = Array.from(blocksOn(netlist, net), (block) => netlist.blockNames[block]);
      return `${ends.join('\t')}\t${netWeights?.[net] ?? 1}\n`;
    });
    return `${HEADER}\n${rows.join('')}${wires.length > 0 ? `\n${wires.join('')}` : ''}`;
  },
};

/** A trace is reduced to each unit's mean power, from which the steady state is computed. */
export const ptrace: DesignFormat<FloorplanParts> = {
  id: 'ptrace',
  title: 'HotSpot power trace',
  extensions: ['.ptrace'],
  sniff: (head) => /^\s*[A-Za-z_]\S*([ \t]+[A-Za-z_]\S*)+[ \t]*\n\s*[\d.][\d.e+\- \t]*(\n|$)/.test(head),
  read(file) {
    const lines = statements(file);
    const names = lines.next().value?.words ?? [];
    const sums = names.map(() => 0);
    let count = 0;
    for (const statement of lines) {
      for (let unit = 0; unit < names.length; unit++)
        sums[unit] += amountAt(statement, unit, `the watts of ${countOf(names.length, 'unit')}`);
      expectEnd(statement, names.length);
      count++;
    }
    if (count === 0)
      throw new InputError('expected a line of names and then lines of watts, found no watts', { file: file.name });
    return { power: { file: file.name, names, values: sums.map((sum) => sum / count) } };
  },
};

/** Corblivar's list of power densities, or lines of `NAME WATTS` as ATPlace has them. */
export const densities: DesignFormat<FloorplanParts> = {
  id: 'power',
  title: 'Power of the blocks',
  extensions: ['.power'],
  sniff: (head) => /^\s*#[ \t]*power density/i.test(head),
  read(file) {
    const lines = [...statements(file)];
    if (lines[0]?.words.length === 2 && !isNumber(lines[0].words[0])) {
      for (const statement of lines) expectEnd(statement, 2);
      const values = lines.map((statement) => amountAt(statement, 1, "the block's watts"));
      return { power: { file: file.name, names: lines.map(({ words }) => words[0]), values } };
    }
    const values = lines.flatMap((statement) =>
      statement.words.map((_, index) => amountAt(statement, index, 'a power density')),
    );
    return { power: { file: file.name, values } };
  },
};
