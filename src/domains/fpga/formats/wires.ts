// A fabric as a list of weighted, directed wires. docs/domains/fpga-routing.md defines the format.

import { group, rollup } from 'd3-array';
import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import {
  expectEnd,
  integerWithin,
  numberAt,
  type Statement,
  statements,
  unexpected,
  wordAt,
} from '../../../formats/text/statements.ts';
import type { Architecture, ArrayDelays } from '../architecture/architecture.ts';
import { MAX_CAPACITY, MAX_SIDE } from '../architecture/device.ts';
import { listedLayout, lutArray, singleLutBlock } from '../architecture/lut-array.ts';
import type { ListedSlot } from '../architecture/wiring.ts';
import type { FpgaParts } from './parts.ts';

const KEYWORDS = ['size', 'lut', 'delay', 'wire', 'logic', 'pad', 'end'];
const DELAYS = ['lut', 'setup', 'clock', 'input', 'output', 'link', 'site'];
const MAX_WEIGHT = 100;
const MAX_LUT_SIZE = 16;

function numberUpTo(statement: Statement, index: number, what: string, limit: number): number {
  const value = numberAt(statement, index, what);
  if (value < 0 || value > limit) throw unexpected(statement, index, `${what} from 0 to ${limit}`);
  return value;
}

function readDelays(lines: readonly Statement[]): ArrayDelays | undefined {
  if (lines.length === 0) return undefined;
  const stated = new Map<string, number>();
  for (const line of lines) {
    const name = line.words[1]?.toLowerCase();
    if (!DELAYS.includes(name)) throw unexpected(line, 1, DELAYS.join(', '));
    expectEnd(line, 3);
    stated.set(name, numberUpTo(line, 2, 'a delay', 1e6));
  }
  const [lut, setup, clockToOutput, inputPad, outputPad, baseNs, perSiteNs] = DELAYS.map(
    (name) => stated.get(name) ?? 0,
  );
  const inside = { intoBlock: 0, withinBlock: 0, outOfBlock: 0 };
  return { ...inside, subblocks: [{ lut, setup, clockToOutput }], inputPad, outputPad, routing: { baseNs, perSiteNs } };
}

/** Returns the capacity of one kind of site, which must be the same for all sites of that kind. */
function capacityOf(lines: readonly Statement[], slots: readonly ListedSlot[], limit: number): number {
  const sites = slots.map(({ x, y }) => `${x}, ${y}`);
  const counts = rollup(sites, (same) => same.length, String);
  const capacity = Math.min([...counts.values()][0], limit);
  const odd = sites.findIndex((site) => counts.get(site) !== capacity);
  if (odd < 0) return capacity;
  const found = counts.get(sites[odd]);
  throw new InputError(`expected ${capacity} such lines for the site (${sites[odd]}), found ${found}`, lines[odd]);
}

function read(file: TextFile): Architecture {
  const lines = group(statements(file), (statement) => {
    const keyword = statement.words[0].toLowerCase();
    if (!KEYWORDS.includes(keyword)) throw unexpected(statement, 0, KEYWORDS.join(', '));
    return keyword;
  });
  const required = (keyword: string): Statement[] => {
    const list = lines.get(keyword) ?? [];
    const hint = keyword === 'end' ? '; the file may be cut off' : '';
    if (list.length === 0)
      throw new InputError(`expected a line with ${keyword}, found none${hint}`, { file: file.name });
    if (list.length > 1 && ['size', 'lut'].includes(keyword)) throw new InputError(`${keyword} is set twice`, list[1]);
    return list;
  };
  required('end');
  const size = [1, 2].map((index) => integerWithin(required('size')[0], index, 'a size', 1, MAX_SIDE));
  const lutSize = integerWithin(required('lut')[0], 1, "the LUT's inputs", 1, MAX_LUT_SIZE);

  const wireByName = new Map<string, number>();
  required('wire').forEach((line, wire) => {
    const name = wordAt(line, 1, "the wire's name");
    if (wireByName.has(name)) throw new InputError(`the wire ${quote(name)} is defined twice`, line);
    wireByName.set(name, wire);
  });
  /** The wires after the word at `first`, which must be `keyword`. */
  const wiresAfter = (line: Statement, keyword: string, first: number, end = line.words.length): number[] => {
    if (first < end && line.words[first].toLowerCase() !== keyword) throw unexpected(line, first, keyword);
    return line.words.slice(first + 1, end).map((name) => {
      const wire = wireByName.get(name);
      if (wire === undefined) throw new InputError(`there is no wire ${quote(name)}`, line);
      return wire;
    });
  };
  const wires = required('wire').map((line) => ({
    name: line.words[1],
    weight: integerWithin(line, 2, 'a weight', 1, MAX_WEIGHT),
    delay: numberUpTo(line, 3, 'a delay', 1e6),
    ends: [0, 1, 2, 3].map((at) => numberUpTo(line, 4 + at, 'xy'[at % 2], size[at % 2] + 2)),
    drives: wiresAfter(line, 'drives', 8),
  }));
  const [logic, pads] = ['logic', 'pad'].map((keyword) =>
    required(keyword).map((line): ListedSlot => {
      const isPad = keyword === 'pad';
      const [x, y] = [0, 1].map((axis) =>
        integerWithin(line, 1 + axis, 'xy'[axis], isPad ? 0 : 1, size[axis] + Number(isPad)),
      );
      if (isPad && x >= 1 && y >= 1 && x <= size[0] && y <= size[1])
        throw new InputError(`a pad must be in the ring round the array, and (${x}, ${y}) is inside it`, line);
      const split = line.words.findIndex((word) => word.toLowerCase() === 'drives');
      const end = split < 0 ? line.words.length : split;
      return { x, y, isPad, reads: wiresAfter(line, 'reads', 3, end), drives: wiresAfter(line, 'drives', end) };
    }),
  );
  capacityOf(required('logic'), logic, 1);
  const padsPerSite = capacityOf(required('pad'), pads, MAX_CAPACITY);
  const slots = [...logic, ...pads];
  const delays = readDelays(lines.get('delay') ?? []);
  const array = lutArray(file.name, { ...singleLutBlock(lutSize), delays }, padsPerSite, { wires, slots });
  return { ...array, dialect: 'wires', layouts: [listedLayout(size, slots)], routing: delays?.routing };
}

export const wireList: DesignFormat<FpgaParts> = {
  id: 'wires',
  title: 'List of wires',
  extensions: ['.wires'],
  sniff: (head) => /^[ \t]*wire[ \t]+\S+([ \t]+[\d.]+){6}\s/im.test(head),
  read: (file) => ({ architecture: read(file) }),
};
