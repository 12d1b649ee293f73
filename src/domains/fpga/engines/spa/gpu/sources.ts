// The kernels of one round, as source text for GPU.js: a minified function would not compile. Every value is a
// float32. `$name[index]` reads a table, and costs are in 1/UNIT_WEIGHT sites, as in the WebAssembly kernel.

import { UNIT_WEIGHT } from '../../kernel/weights.as.ts';
import type { SpaModel } from '../cells.ts';
import { DRAW_COUNT, STAR_FACTOR } from '../constants.as.ts';
import type { Grid } from '../grids.ts';
import { PATTERN_FIELDS } from '../patterns.ts';
import { PACK } from './tables.ts';

/** The tally is read back as this many partial sums of swaps, and as many of accepted ones. */
export const PARTIAL_SUMS = 64;
/** Each net has four values: its edges on four sides, or the mean and the squared distances on two axes. */
export const VALUES_PER_NET = 4;

const high = (both: string): string => `Math.floor(${both} * ${1 / PACK})`;
const low = (both: string): string => `(${both} - ${PACK} * ${high(both)})`;

/** No helper calls another, since GPU.js may then emit them in an order that GLSL rejects. */
export const HELPERS = [
  `function high(both) { return ${high('both')}; }`,
  `function low(both) { return ${low('both')}; }`,
  `function wrapDraw(value) { return value - ${DRAW_COUNT} * Math.floor(value * ${1 / DRAW_COUNT}); }`,
  // The same as in ../patterns.ts. Adding a half keeps an inexact division from landing just below a whole number.
  `function displaced(index, extent, magnitude, shift) {
    if (magnitude === 0) return index;
    const run = Math.floor((index + shift + 0.5) / magnitude);
    let target = index - magnitude;
    if (run === 2 * Math.floor(run * 0.5)) target = index + magnitude;
    if (target < 0 || target >= extent) return -1;
    return target;
  }`,
  // Sides 0 to 3 are left, bottom, right and top, each measured so that the outermost pin has the least value.
  `function inward(position, side) {
    let along = ${low('position')};
    if (side === 1 || side === 3) along = ${high('position')};
    if (side > 1) return ${PACK - 1} - along;
    return along;
  }`,
  `function edgeGrowth(edges, before, after) {
    let others = ${low('edges')};
    if (others === before) others = ${high('edges')};
    return ${low('edges')} - Math.min(others, after);
  }`,
  // The difference of two roots as a quotient, which cannot cancel.
  `function starGrowth(mean, squares, before, after, count) {
    const growth = (after - before) * (2 * (before - mean) + (after - before) * (1 - 1 / count));
    return growth / (Math.sqrt(squares + 1) + Math.sqrt(Math.max(squares + 1 + growth, 1)));
  }`,
  `function within(site, lowBound, highBound) {
    if (${low('site')} < ${low('lowBound')} || ${high('site')} < ${high('lowBound')}) return 0;
    if (${low('site')} > ${low('highBound')} || ${high('site')} > ${high('highBound')}) return 0;
    return 1;
  }`,
];

function partnerInGrid({ firstCell, columns, rows }: Grid, index: number): string {
  return `if (cell >= ${firstCell} && cell < ${firstCell + columns * rows}) {
    column = column + turn${index};
    if (column >= ${columns}) column = column - ${columns};
    column = displaced(column, ${columns}, magnitudeX${index}, shiftX${index});
    row = displaced(row, ${rows}, magnitudeY${index}, shiftY${index});
    if (column < 0 || row < 0) return -1;
    column = column - turn${index};
    if (column < 0) column = column + ${columns};
    partner = ${firstCell} + row * ${columns} + column;
  }`;
}

/** Each cell's partner if the pair is a swap to be costed, else -1. */
function pairs({ grids }: SpaModel): string {
  const patterns = grids.flatMap((_, index) => PATTERN_FIELDS.map((name) => name + index));
  return `function (occupants, ${patterns.join(', ')}) {
    const cell = this.thread.x;
    let column = $columnOfCell[cell];
    let row = $rowOfCell[cell];
    let partner = column;
    ${grids.map(partnerInGrid).join('\n')}
    const block = occupants[cell];
    const other = occupants[partner];
    if (block === other || $siteOfCell[cell] < 0 || $siteOfCell[partner] < 0) return -1;
    if (block >= 0) {
      if (within($siteOfCell[partner], $lowBound[block], $highBound[block]) === 0) return -1;
    }
    if (other >= 0) {
      if (within($siteOfCell[cell], $lowBound[other], $highBound[other]) === 0) return -1;
    }
    return partner;
  }`;
}

/** GPU.js lifts a loop's counter out of it, so two loops in one scope need two names. */
const eachPin = (i: string): string => `for (let ${i} = 0; ${i} < count; ${i}++) {
  const block = $blockOfPin[first + ${i}];
  const cell = cells[block];
  const position = $positionOfCell[cell];`;

const BOX_VALUE = `
  let least = ${PACK - 1};
  let second = ${PACK - 1};
  ${eachPin('i')}
    const along = inward(position, part);
    second = Math.min(second, Math.max(least, along));
    least = Math.min(least, along);
  }
  return least + ${PACK} * second;`;

// Two passes, since in float32 the sum of squares less the squared sum is all rounding error.
// The sum is kept in multiples of PACK and a rest, so that it stays exact on a net of any size.
const STAR_VALUE = `
  const axis = part - 2 * Math.floor(part * 0.5);
  let rest = 0;
  let carried = 0;
  ${eachPin('i')}
    rest += inward(position, axis);
    carried += high(rest);
    rest = low(rest);
  }
  const mean = (${PACK} * carried + rest) / count;
  if (part < 2) return mean;
  let squares = 0;
  ${eachPin('j')}
    const offset = inward(position, axis) - mean;
    squares += offset * offset;
  }
  return squares;`;

function netValues({ costModel }: SpaModel): string {
  return `function (cells) {
    const index = this.thread.x;
    const net = Math.floor(index * ${1 / VALUES_PER_NET});
    const part = index - ${VALUES_PER_NET} * net;
    const first = $netStart[net];
    const count = $netStart[net + 1] - first;
    ${costModel === 'star+' ? STAR_VALUE : BOX_VALUE}
  }`;
}

const BOX_DELTA = `return $weightOfNet[net] * (${[0, 1, 2, 3]
  .map((side) => `edgeGrowth(values[at + ${side}], inward(before, ${side}), inward(after, ${side}))`)
  .join(' + ')});`;

const STAR_DELTA = `
  const count = $netStart[net + 1] - $netStart[net];
  const alongX = starGrowth(values[at], values[at + 2], low(before), low(after), count);
  const alongY = starGrowth(values[at + 1], values[at + 3], high(before), high(after), count);
  return ${STAR_FACTOR * UNIT_WEIGHT} * (alongX + alongY);`;

/** The change in one net's cost if one of its blocks moves. A net on both blocks of a swap does not change. */
function connectionDeltas({ costModel }: SpaModel): string {
  return `function (cells, occupants, partners, values) {
    const link = this.thread.x;
    const block = $blockOfLink[link];
    const cell = cells[block];
    const partner = partners[cell];
    if (partner < 0) return 0;
    const net = $netOfLink[link];
    const other = occupants[partner];
    if (other >= 0) {
      const first = $blockStart[other];
      const links = $blockStart[other + 1] - first;
      for (let i = 0; i < links; i++) {
        if ($netOfLink[first + i] === net) return 0;
      }
    }
    const before = $positionOfCell[cell];
    const after = $positionOfCell[partner];
    const at = ${VALUES_PER_NET} * net;
    ${costModel === 'star+' ? STAR_DELTA : BOX_DELTA}
  }`;
}

const addDeltasOf = (end: string): string => `if (occupants[${end}] >= 0) {
  const block = occupants[${end}];
  const first = $blockStart[block];
  const links = $blockStart[block + 1] - first;
  for (let i = 0; i < links; i++) sum += deltas[first + i];
}`;

/** The sum of a swap's connection deltas, at its lower cell. */
const SWAP_DELTAS = `function (occupants, partners, deltas) {
  const cell = this.thread.x;
  const partner = partners[cell];
  if (partner < cell) return 0;
  let sum = 0;
  ${addDeltasOf('cell')}
  ${addDeltasOf('partner')}
  return sum;
}`;

/** Where each cell's content goes: its partner if the swap is accepted, else itself. As `drawIndex` in ../patterns.ts. */
const ACCEPTANCE = `function (partners, deltas, temperature, lowKey, highKey, offsetKey) {
  const cell = this.thread.x;
  const partner = partners[cell];
  if (partner < 0) return cell;
  const lower = Math.min(cell, partner);
  const draw = wrapDraw(wrapDraw(wrapDraw(lower) * lowKey) + wrapDraw(Math.floor(lower * ${1 / DRAW_COUNT}) * highKey) + offsetKey);
  if (deltas[lower] > $threshold[draw] * temperature) return cell;
  return partner;
}`;

/** A swap is its own inverse, so the scatter can be done as two gathers: occupants by targets, and targets by cells. */
const GATHER = `function (values, indices) {
  const index = indices[this.thread.x];
  return values[index];
}`;

/** Counts a cell's swaps in the low part and its accepted ones in the high part. `keep` is 0 to start again. */
const TALLY = `function (counts, partners, targets, keep) {
  const cell = this.thread.x;
  let count = keep * counts[cell];
  if (partners[cell] > cell) count += 1;
  if (targets[cell] > cell) count += ${PACK};
  return count;
}`;

function tallySums({ slotOfCell }: SpaModel): string {
  return `function (counts) {
    const index = this.thread.x;
    const part = Math.floor(index * 0.5);
    let sum = 0;
    for (let i = 0; i < ${Math.ceil(slotOfCell.length / PARTIAL_SUMS)}; i++) {
      const cell = part + i * ${PARTIAL_SUMS};
      if (cell < ${slotOfCell.length}) {
        if (index === 2 * part) sum += low(counts[cell]);
        else sum += high(counts[cell]);
      }
    }
    return sum;
  }`;
}

const UPLOAD = 'function (values) { return values[this.thread.x]; }';

export type SourceName = keyof ReturnType<typeof kernelSources>;

/** A kernel that reads tables takes them as its first argument. */
export function kernelSources(model: SpaModel, offsets: Readonly<Record<string, number>>) {
  const spell = (source: string): string =>
    source
      .replace('function (', 'function (tables, ')
      .replace(/\$(\w+)\[/g, (_, name: string) => `tables[${offsets[name]} + `);
  return {
    pairs: spell(pairs(model)),
    netValues: spell(netValues(model)),
    connectionDeltas: spell(connectionDeltas(model)),
    swapDeltas: spell(SWAP_DELTAS),
    acceptance: spell(ACCEPTANCE),
    gather: GATHER,
    tally: TALLY,
    tallySums: tallySums(model),
    upload: UPLOAD,
  };
}
