// Section IV of the paper: the move pairs of one round.
import { mixSeed, Random } from '../../../../core/random.ts';
import { DRAW_COUNT } from './constants.as.ts';
import type { Grid } from './grids.ts';

export const PATTERN_FIELDS = ['magnitudeX', 'shiftX', 'magnitudeY', 'shiftY', 'turn'] as const;

/** The displacement patterns of one grid. A ring is first turned by `turn` cells, so that no place on it is an end. */
export type Pattern = Readonly<Record<(typeof PATTERN_FIELDS)[number], number>>;

export interface Round {
  readonly temperature: number;
  /** One for each grid. */
  readonly patterns: readonly Pattern[];
  /** See `drawIndex`. */
  readonly keys: readonly [number, number, number];
}

/** Runs of `magnitude` indices move up and down by turns. Returns -1 for a move past either end. */
export function displaced(index: number, extent: number, magnitude: number, shift: number): number {
  if (magnitude === 0) return index;
  const target = (index + shift) % (2 * magnitude) < magnitude ? index + magnitude : index - magnitude;
  return target >= 0 && target < extent ? target : -1;
}

/** The cell that `cell` is paired with, or -1. */
export function partnerOf({ firstCell, columns, rows }: Grid, pattern: Pattern, cell: number): number {
  const turned = (((cell - firstCell) % columns) + pattern.turn) % columns;
  const column = displaced(turned, columns, pattern.magnitudeX, pattern.shiftX);
  const row = displaced(Math.floor((cell - firstCell) / columns), rows, pattern.magnitudeY, pattern.shiftY);
  const partner = firstCell + row * columns + ((column + columns - pattern.turn) % columns);
  return column < 0 || row < 0 || partner === cell ? -1 : partner;
}

/** Calls `visit` once for each pair, with its lower cell first. */
export function forEachPair(
  grids: readonly Grid[],
  { patterns }: Round,
  visit: (cell: number, partner: number) => void,
): void {
  grids.forEach((grid, index) => {
    for (let cell = grid.firstCell; cell < grid.firstCell + grid.columns * grid.rows; cell++) {
      const partner = partnerOf(grid, patterns[index], cell);
      if (partner > cell) visit(cell, partner);
    }
  });
}

function drawPattern(grid: Grid, rangeLimit: number, random: Random): Pattern {
  const reach = (extent: number, perSite: number): number =>
    Math.min(extent - 1, Math.ceil(Math.floor(rangeLimit) * perSite));
  const reachX = reach(grid.columns, grid.columnsPerSite);
  const reachY = reach(grid.rows, grid.rowsPerSite);
  // Any two magnitudes in reach but (0, 0), unless the grid is one cell.
  const others = (reachX + 1) * (reachY + 1) - 1;
  const both = others > 0 ? 1 + random.below(others) : 0;
  const magnitudeX = both % (reachX + 1);
  const magnitudeY = Math.floor(both / (reachX + 1));
  const [shiftX, shiftY] = [random.below(2 * magnitudeX), random.below(2 * magnitudeY)];
  return { magnitudeX, shiftX, magnitudeY, shiftY, turn: grid.ring ? random.below(grid.columns) : 0 };
}

/** A round depends on the seed and its number, and on no earlier draw. */
export function planRound(
  grids: readonly Grid[],
  seed: number,
  number: number,
  temperature: number,
  rangeLimit: number,
): Round {
  const random = new Random(mixSeed(seed, number));
  const patterns = grids.map((grid) => drawPattern(grid, rangeLimit, random));
  const draw = (): number => random.below(DRAW_COUNT);
  return { temperature, patterns, keys: [draw() | 1, draw() | 1, draw()] };
}

/**
 * Which of the shuffled thresholds a pair draws, from its lower cell and the round's keys. GPU.js has only float32,
 * so this hash keeps every product below 2^24, where it is exact.
 */
export function drawIndex(cell: number, [low, high, offset]: Round['keys']): number {
  return ((cell % DRAW_COUNT) * low + Math.floor(cell / DRAW_COUNT) * high + offset) % DRAW_COUNT;
}
