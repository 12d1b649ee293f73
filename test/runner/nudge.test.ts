import { expect, test } from 'vitest';
import { boxOf } from '../../src/core/layout.ts';
import { layoutOf } from '../../src/runner/design.ts';
import { applyCommand } from '../../src/runner/editing/commands.ts';
import { constrained, file, fixture, open } from '../support.ts';

const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

const nudge = (design, draft, block, right, up) =>
  applyCommand(design, draft, { move: { kind: 'nudge', blocks: Int32Array.of(block), right, up }, pin: false });
const boxIn = (design, draft, block) => boxOf(layoutOf(design, draft.solution), block);

test('on an FPGA, a press takes a block of any type to the next site of that type in its line', async () => {
  const design = await open('fir-24');
  const { device, typeOfBlock, chains } = design.problem;
  const chained = new Set(chains.flatMap(({ blocks }) => [...blocks]));
  const cellOf = ({ x, y }) => y * device.width + x;
  const chainCells = new Set([...chained].map((block) => cellOf(boxIn(design, design.draft, block))));
  for (const type of new Set(typeOfBlock)) {
    const block = typeOfBlock.findIndex((own, each) => own === type && !chained.has(each));
    const from = boxIn(design, design.draft, block);
    let moves = 0;
    for (const [right, up] of DIRECTIONS) {
      const line = Array.from({ length: device.width }, (_, at) => ({
        x: from.x + (at + 1) * right,
        y: from.y + (at + 1) * up,
      })).filter(({ x, y }) => x >= 0 && y >= 0 && x < device.width && y < device.height);
      const next = line.find((site) => device.typeOfCell[cellOf(site)] === type && !chainCells.has(cellOf(site)));
      if (!next) continue;
      const draft = nudge(design, design.draft, block, right, up);
      expect(boxIn(design, draft, block)).toMatchObject(next);
      expect(design.evaluate(draft.solution).violations).toEqual([]);
      moves++;
    }
    expect(moves).toBeGreaterThan(0);
  }
  const [head] = chains[0].blocks;
  const drafts = DIRECTIONS.map(([right, up]) => nudge(design, design.draft, head, right, up));
  expect(drafts.filter((draft) => draft !== design.draft).length).toBeGreaterThan(1);
  for (const { solution } of drafts) expect(design.evaluate(solution).violations).toEqual([]);
});

test('a pad turns the corner of the rim, and merged presses go as far as single ones', async () => {
  const design = await open('multiplier-4', { width: 6 });
  const pad = design.names.indexOf('a[0]');
  const draft = constrained(design, 'pin a[0] 0 5');
  const twice = nudge(design, nudge(design, draft, pad, 0, 1), pad, 0, 1);
  expect(boxIn(design, twice, pad)).toMatchObject({ x: 1, y: 7 });
  expect(boxIn(design, nudge(design, draft, pad, 0, 9), pad)).toMatchObject({ x: 1, y: 7 });
  expect(nudge(design, twice, pad, 0, 1)).toBe(twice);
});

test('an operation passes over a PE that is kept out', async () => {
  const design = await open('fft-4', { side: 8 });
  const draft = constrained(design, `pin ${design.names[0]} 1 7\nkeepout gap 2 7 3 1`);
  expect(boxIn(design, nudge(design, draft, 0, 1, 0), 0)).toMatchObject({ x: 5, y: 7 });
});

test('a cell goes one site along its row, and to the next row', async () => {
  const design = await open(['tiny.def', 'tiny.lef'].map((name) => file(name, fixture(`macro/${name}`))));
  const { rows, onRows, fixed } = design.problem;
  const cell = onRows.findIndex((isOn, block) => isOn && !fixed[block]);
  const draft = constrained(design, `pin ${design.names[cell]} ${rows[0].x} ${rows[0].y}`);
  expect(boxIn(design, nudge(design, draft, cell, 1, 0), cell).x).toBeCloseTo(rows[0].x + rows[0].pitch);
  expect(boxIn(design, nudge(design, draft, cell, 0, 1), cell)).toMatchObject({ x: rows[0].x, y: rows[1].y });
  expect(nudge(design, draft, cell, -1, 0)).toBe(draft);
});

test.each(['soc-9', 'macros-12', 'chiplets-16', 'unet-2', 'tasks-200x3'])(
  'in %s, a block takes a step',
  async (name) => {
    const design = await open(name);
    const block = design.names.findIndex((_, each) => !design.fixed.includes(each));
    const from = boxIn(design, design.draft, block);
    expect(boxIn(design, nudge(design, design.draft, block, 2, 0), block).x).toBeCloseTo(from.x + 2 * design.step);
  },
);
