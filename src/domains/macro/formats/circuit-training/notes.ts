// Circuit Training keeps a design's settings in the comments of its files.

import type { TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote } from '../../../../core/errors.ts';
import type { Box } from '../../../../core/geometry.ts';
import { isNumber } from '../../../../core/text.ts';
import type { Blockage, MacroProblem, ProxyModel } from '../../model.ts';
import { MAX_PROXY_BINS } from '../../settings.ts';

export interface Notes {
  name?: string;
  canvas?: Box;
  proxy: Partial<ProxyModel>;
  readonly blockages: Blockage[];
}

/** From this rate on, a blockage bars cells as well as macros. */
const FULL_RATE = 0.99;
const LARGEST = 1e9;

interface Note {
  readonly start: RegExp;
  readonly expected: string;
  readonly count: number;
  fits(value: number, index: number, values: readonly number[]): boolean;
  apply(notes: Notes, values: readonly number[]): void;
}

const NOTES: readonly Note[] = [
  {
    start: /^Columns\s*:/i,
    expected: `columns and rows, each from 1 to ${MAX_PROXY_BINS}`,
    count: 2,
    fits: (value) => Number.isInteger(value) && value >= 1 && value <= MAX_PROXY_BINS,
    apply: ({ proxy }, [columns, rows]) => Object.assign(proxy, { columns, rows }),
  },
  {
    start: /^Width\s*:/i,
    expected: 'a width and a height above 0',
    count: 2,
    fits: (value) => value > 1 / LARGEST,
    apply: (notes, [width, height]) => Object.assign(notes, { canvas: { x: 0, y: 0, width, height } }),
  },
  {
    start: /^FP bbox\s*:/i,
    expected: 'two corners',
    count: 4,
    fits: (value, index, values) => index < 2 || value > values[index - 2],
    apply: (notes, [x, y, right, top]) => Object.assign(notes, { canvas: { x, y, width: right - x, height: top - y } }),
  },
  {
    start: /^Routes per micron/i,
    expected: 'two numbers of routes above 0',
    count: 2,
    fits: (value) => value > 1 / LARGEST,
    apply: ({ proxy }, tracks) => Object.assign(proxy, { tracks }),
  },
  {
    start: /^Routes used by macros/i,
    expected: 'two numbers of routes',
    count: 2,
    fits: (value) => value >= 0,
    apply: ({ proxy }, macroTracks) => Object.assign(proxy, { macroTracks }),
  },
  {
    start: /^Smoothing factor/i,
    expected: `a smoothing factor from 0 to ${MAX_PROXY_BINS}`,
    count: 1,
    fits: (value) => value >= 0 && value <= MAX_PROXY_BINS,
    apply: ({ proxy }, [range]) => Object.assign(proxy, { smoothing: Math.floor(range) }),
  },
  {
    start: /^Blockage\s*:/i,
    expected: 'two corners and a rate',
    count: 5,
    fits: (value, index, values) => index < 2 || index > 3 || value >= values[index - 2],
    apply(notes, [x, y, right, top, rate]) {
      const box = { x, y, width: right - x, height: top - y };
      if (box.width * box.height === 0) return;
      notes.blockages.push({ ...box, barsMacros: true, barsCells: rate >= FULL_RATE, share: Math.max(rate, 0) });
    },
  },
];

export function readNotes({ name, text }: TextFile): Notes {
  const notes: Notes = { proxy: {}, blockages: [] };
  const header = text.slice(0, Math.max(text.search(/^[ \t]*[^#\s]/m), 0) || text.length);
  header.split('\n').forEach((line, index) => {
    const comment = line.trim().slice(1).trim().replace(/\s+/g, ' ');
    notes.name = /^Block\s*:\s*(?!unset_block)(\S+)/i.exec(comment)?.[1] ?? notes.name;
    const note = NOTES.find(({ start }) => start.test(comment));
    if (!note) return;
    const words = comment.split(/[\s:{},]+/);
    const values = words.filter(isNumber).map(Number);
    if (values.length !== note.count || !values.every(note.fits) || values.some((value) => Math.abs(value) > LARGEST))
      throw new InputError(`expected ${note.expected}, found ${quote(comment)}`, { file: name, line: index + 1 });
    note.apply(notes, values);
  });
  return notes;
}

export function writeNotes({ name, die, proxy, blockages }: MacroProblem): string[] {
  return [
    `Columns : ${proxy.columns}  Rows : ${proxy.rows}`,
    `Width : ${die.width}  Height : ${die.height}`,
    // The line above alone would move the canvas to the origin.
    ...(die.x || die.y ? [`FP bbox : {${die.x} ${die.y}} {${die.x + die.width} ${die.y + die.height}}`] : []),
    `Block : ${name.replace(/\s/g, '_')}`,
    `Routes per micron, hor : ${proxy.tracks[0]}  ver : ${proxy.tracks[1]}`,
    `Routes used by macros, hor : ${proxy.macroTracks[0]}  ver : ${proxy.macroTracks[1]}`,
    `Smoothing factor : ${proxy.smoothing}`,
    ...blockages.map(({ x, y, width, height, share }) => `Blockage : ${x} ${y} ${x + width} ${y + height} ${share}`),
  ];
}
