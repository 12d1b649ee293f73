// Draws the logical array beside the device. If R-SAD placed it, that includes the regions, the order and the candidates.

import type { Layer, Tones } from '../../../core/contracts/scene.ts';
import { unlessFaulty } from '../../../core/errors.ts';
import type { Box } from '../../../core/geometry.ts';
import { borders, labelLayer, lineLayer, rectLayer, whenZoomedIn } from '../../../core/picture/layers.ts';
import { groupTones } from '../../../core/picture/tones.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { type FpgaProblem, type MacGrid, type Placement, UNPLACED } from '../model.ts';
import {
  type ArrayPlacement,
  anchorOf,
  dspColumns,
  macType,
  type Plan,
  placeCandidate,
  planArray,
} from '../place/systolic/plan.ts';
import { REGIONS } from '../place/systolic/sweep.ts';

/** The diagram's side, its distance from the device and a line of its text, as shares of the device's height. */
const SIDE = 0.58;
const GAP = 0.05;
const LINE = 0.03;
const MAX_CANDIDATES = 10;
/** The numbers of a sweep show from this many pixels per MAC. */
const NUMBER_PIXELS = 18;

/** The plan of R-SAD that the placement follows, if it follows one. */
function planOf(problem: FpgaProblem, grid: MacGrid, { x, y }: Placement): Plan | undefined {
  const isFollowed = (macs: ArrayPlacement): boolean =>
    grid.blocks.every((block, at) => x[block] === macs.x[at] && y[block] === macs.y[at]);
  return unlessFaulty(() => {
    const open = dspColumns(problem.device, macType(problem, grid));
    const plan = planArray(grid, open, anchorOf(problem));
    const placements = plan.candidates.map((candidate) => placeCandidate(grid, candidate));
    const winner = [plan.winner, ...placements.keys()].find((at) => isFollowed(placements[at]));
    if (winner === undefined) return undefined;
    const candidates = plan.candidates.with(winner, { ...plan.candidates[winner], length: placements[winner].length });
    return { candidates, winner, placement: placements[winner] };
  });
}

/** Colours each MAC by the column of the device that it is on. */
function columnTones({ blocks }: MacGrid, { x }: Placement): Tones {
  const columns = [...new Set(blocks.map((block) => x[block]).sort())];
  const names = columns.map((column) => (column === UNPLACED ? 'not placed' : `x = ${column}`));
  const groupOfBlock = Uint16Array.from(blocks, (block) => columns.indexOf(x[block]));
  return groupTones('DSP column', { names, groupOfBlock });
}

function sweepLayers({ placement }: Plan, cells: readonly Box[], pitch: number): Layer[] {
  const { parts, slots } = placement;
  const centre = (at: number): [number, number] => [
    cells[at].x + cells[at].width / 2,
    cells[at].y + cells[at].height / 2,
  ];
  const order = [...slots.keys()].sort((a, b) => parts[a] - parts[b] || slots[a] - slots[b]);
  const path = order.flatMap((at, step) =>
    step > 0 && parts[order[step - 1]] === parts[at] ? [...centre(order[step - 1]), ...centre(at)] : [],
  );
  const frames = [...new Set(parts)].map((part) => {
    const [first, last] = [cells[parts.indexOf(part)], cells[parts.lastIndexOf(part)]];
    return { ...first, width: last.x + last.width - first.x, height: last.y + last.height - first.y };
  });
  const numbers = order.map((at) => [String(slots[at] + 1), centre(at)[0], centre(at)[1] - 0.28 * pitch] as const);
  return [
    lineLayer(path, 'background', 0.7),
    lineLayer(borders(frames), 'text', 1, 2),
    whenZoomedIn(NUMBER_PIXELS / pitch, labelLayer(numbers, 0.3 * pitch)),
  ];
}

/** Draws a bar from each candidate's lower bound to its upper one. */
function candidateLayers({ candidates, winner }: Plan, area: Box, line: number): Layer[] {
  const shown = [...candidates.keys()]
    .sort((a, b) => candidates[a].lower - candidates[b].lower)
    .slice(0, MAX_CANDIDATES);
  const scale = (0.2 * area.width) / Math.max(...shown.map((at) => candidates[at].upper), 1);
  const rowOf = (rank: number): number => area.y + area.height - (rank + 1.5) * line;
  const across = (share: number): number => area.x + share * area.width;
  const heads = ['Candidate', 'Bounds', 'Wire'];
  const rows = shown.map((at) => {
    const { columns, width, turned, lower, upper, length } = candidates[at];
    const wire = length === undefined ? 'pruned' : `${formatCount(length)}${at === winner ? ' ✓' : ''}`;
    return [
      `${columns.length} × ${countOf(width, turned ? 'row' : 'column')}`,
      `${formatCount(lower)} to ${formatCount(upper)}`,
      wire,
    ];
  });
  const marks = [heads, ...rows].flatMap((row, rank) =>
    row.map((text, column) => [text, across([0.13, 0.43, 0.91][column]), rowOf(rank - 1)] as const),
  );
  const bars = shown.map((at, rank) => {
    const { lower, upper } = candidates[at];
    return {
      x: across(0.6) + scale * lower,
      y: rowOf(rank) - line / 4,
      width: Math.max(scale * (upper - lower), line / 8),
      height: line / 2,
    };
  });
  const tracks = bars.map((bar) => ({ ...bar, x: across(0.6), width: 0.2 * area.width + line / 8 }));
  return [rectLayer(tracks, 'area'), rectLayer(bars, 'accent'), labelLayer(marks, 0.6 * line)];
}

/** How much wider than the device the page must be. */
export function diagramWidth({ device }: FpgaProblem): number {
  return (SIDE + GAP) * device.height;
}

export function arrayLayers(problem: FpgaProblem, grid: MacGrid, placement: Placement): Layer[] {
  const { rows, columns, blocks } = grid;
  const { width, height } = problem.device;
  const [side, line] = [SIDE * height, LINE * height];
  const pitch = side / Math.max(rows, columns);
  const [left, bottom] = [width + GAP * height, height - 2 * line - rows * pitch];
  const cells = Array.from(blocks, (_, at) => ({
    x: left + (side - columns * pitch) / 2 + (at % columns) * pitch,
    y: bottom + Math.floor(at / columns) * pitch,
    width: 0.94 * pitch,
    height: 0.94 * pitch,
  }));
  const plan = planOf(problem, grid, placement);
  const fill = plan
    ? groupTones('Region of the sweep', { names: REGIONS, groupOfBlock: plan.placement.regions })
    : columnTones(grid, placement);
  const title = `${rows} × ${columns} MACs, found by ${grid.foundBy}`;
  return [
    { ...rectLayer(cells, fill), kind: 'blocks', blocks: blocks.slice(), pins: false },
    labelLayer([[title, left + side / 2, height - line]], 0.75 * line),
    ...(plan ? sweepLayers(plan, cells, pitch) : []),
    ...(plan ? candidateLayers(plan, { x: left, y: 0, width: side, height: bottom - line / 2 }, line) : []),
  ];
}
