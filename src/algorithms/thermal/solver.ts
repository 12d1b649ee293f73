// The steady state of HotSpot's grid model (Huang et al., 2006), with a node for each cell of each slab. The slabs are
// uniform, so a discrete cosine transform splits the network into one small tridiagonal system for each spatial
// frequency, or mode. The solution is therefore direct, and needs no iteration.

import { clamp } from '../../core/geometry.ts';
import { cos } from '../../core/portable-math.ts';
import { dot } from '../linear-system.ts';
import { AMBIENT_KELVIN, coolingOf, INTERFACE, SILICON, SINK, SPREADER } from './package.ts';

/** This is the grid of HotSpot's reference runs. */
const FINE_CELLS = 64;
const MIN_COARSE_CELLS = 4;
const MAX_COARSE_CELLS = 16;

/** The number of cells a side for a fast model: about two for each thermal healing length of the silicon. */
export function coarseCells(width: number, height: number): number {
  const healing = Math.sqrt((SILICON.conductivity * SILICON.thickness * INTERFACE.thickness) / INTERFACE.conductivity);
  return clamp(Math.ceil((2 * Math.max(width, height)) / healing), MIN_COARSE_CELLS, MAX_COARSE_CELLS);
}

/**
 * Sets `result[j][i]` to the sum of `basis[j][k] * grid[i][k]`. The result is transposed, so two calls transform both
 * axes.
 */
function transformRows(basis: Float64Array, grid: Float64Array, result: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += basis[j * size + k] * grid[i * size + k];
      result[j * size + i] = sum;
    }
  }
}

/** A stack of equal dies on a spreader and a sink. Tier 0 is nearest the sink. Grids run row by row from the bottom. */
export class ThermalSolver {
  /** The input: watts in each cell of each tier. */
  readonly power: Float64Array[];
  /** The output, in kelvin. */
  readonly temperature: Float64Array[];
  private readonly basis: Float64Array;
  private readonly inverseBasis: Float64Array;
  private readonly scratch: Float64Array;
  /** The amplitudes of the modes of each slab, from the sink up. */
  private readonly modes: Float64Array[];
  /** The conductance from each slab's node to the one below it. */
  private readonly downward: number[];
  /** For each slab and mode, the reciprocal of the pivot in the tridiagonal elimination. */
  private readonly pivots: Float64Array[];
  /**
   * The modes of one watt spread along the die's edge. Their dot product with a slab's modes is its mean at the edge.
   */
  private readonly edge: Float64Array;
  /**
   * The modes of every slab when one watt enters along the edge of the spreader, and when it enters along the sink's.
   */
  private readonly edgeResponses: Float64Array[][];
  /** The 2 × 2 matrix of resistances that heat meets on leaving over the edges of the spreader and the sink. */
  private readonly edgeResistance: number[][];

  /** Lengths are in metres. */
  constructor(
    readonly width: number,
    readonly height: number,
    tiers: number,
    readonly cells = FINE_CELLS,
  ) {
    const grid = (): Float64Array => new Float64Array(cells * cells);
    const slabs = [SINK, SPREADER, ...Array.from({ length: tiers }, () => [INTERFACE, SILICON]).flat()];
    const { toAir, rim } = coolingOf(width, height);
    const area = (width * height) / (cells * cells);
    const mode = (number: number, cell: number): number =>
      Math.sqrt((number === 0 ? 1 : 2) / cells) * cos((Math.PI * number * (cell + 0.5)) / cells);
    this.power = Array.from({ length: tiers }, grid);
    this.temperature = Array.from({ length: tiers }, grid);
    this.basis = grid().map((_, at) => mode(Math.floor(at / cells), at % cells));
    this.inverseBasis = grid().map((_, at) => this.basis[(at % cells) * cells + Math.floor(at / cells)]);
    this.scratch = grid();
    this.modes = slabs.map(grid);
    this.downward = slabs.map(
      ({ conductivity, thickness }, slab) => area * (slab === 0 ? toAir : conductivity / thickness),
    );

    const eigenvalues = Array.from({ length: cells }, (_, number) => 2 - 2 * cos((Math.PI * number) / cells));
    this.pivots = [];
    slabs.forEach(({ conductivity, thickness }, slab) => {
      const [down, up = 0] = this.downward.slice(slab);
      this.pivots[slab] = grid().map((_, at) => {
        const sideways =
          (eigenvalues[at % cells] * height) / width + (eigenvalues[Math.floor(at / cells)] * width) / height;
        const eliminated = slab === 0 ? 0 : down * down * this.pivots[slab - 1][at];
        return 1 / (conductivity * thickness * sideways + down + up - eliminated);
      });
    });

    const onEdge = (index: number): number => Number(index === 0) + Number(index === cells - 1);
    this.edge = grid().map(
      (_, at) =>
        (onEdge(at % cells) * height + onEdge(Math.floor(at / cells)) * width) / (2 * cells * (width + height)),
    );
    this.transform(this.basis, this.edge, this.edge);
    const sides = [1, 0];
    this.edgeResponses = sides.map((source) => {
      const modes = slabs.map((_, slab) => (slab === source ? this.edge.slice() : grid()));
      this.solveTridiagonal(modes);
      return modes;
    });
    this.edgeResistance = sides.map((slab, row) =>
      this.edgeResponses.map((modes, column) => dot(this.edge, modes[slab]) + rim[row][column]),
    );
  }

  /**
   * Adds watts, spread evenly over a rectangle that is given in shares of the die's sides. A rectangle that reaches off
   * the die is pushed back onto it.
   */
  addPower(tier: number, watts: number, x: number, y: number, width: number, height: number): void {
    const { cells } = this;
    const grid = this.power[tier];
    const across = Math.min(width, 1) * cells;
    const up = Math.min(height, 1) * cells;
    const left = Math.min(Math.max(x * cells, 0), cells - across);
    const bottom = Math.min(Math.max(y * cells, 0), cells - up);
    const density = watts / (across * up);
    for (let row = Math.floor(bottom); row < bottom + up && row < cells; row++) {
      const strip = density * (Math.min(row + 1, bottom + up) - Math.max(row, bottom));
      for (let column = Math.floor(left); column < left + across && column < cells; column++) {
        grid[row * cells + column] += strip * (Math.min(column + 1, left + across) - Math.max(column, left));
      }
    }
  }

  /** Computes `temperature` from `power`, clears `power` for the next call, and returns the peak temperature. */
  solve(): number {
    const { modes, power, temperature, edgeResponses } = this;
    for (let slab = 0; slab < modes.length; slab++) {
      if (slab >= 3 && slab % 2 === 1) this.transform(this.basis, power[(slab - 3) / 2], modes[slab]);
      else modes[slab].fill(0);
    }
    this.solveTridiagonal(modes);
    const [[a, b], [c, d]] = this.edgeResistance;
    const atSpreader = dot(this.edge, modes[1]);
    const atSink = dot(this.edge, modes[0]);
    const fromSpreader = (d * atSpreader - b * atSink) / (a * d - b * c);
    const fromSink = (a * atSink - c * atSpreader) / (a * d - b * c);
    let peak = 0;
    for (let tier = 0; tier < power.length; tier++) {
      const slab = 3 + 2 * tier;
      const [own, first, second] = [modes[slab], edgeResponses[0][slab], edgeResponses[1][slab]];
      for (let at = 0; at < own.length; at++) own[at] -= fromSpreader * first[at] + fromSink * second[at];
      const grid = temperature[tier];
      this.transform(this.inverseBasis, own, grid);
      for (let at = 0; at < grid.length; at++) {
        grid[at] += AMBIENT_KELVIN;
        peak = Math.max(peak, grid[at]);
      }
      power[tier].fill(0);
    }
    return peak;
  }

  private transform(basis: Float64Array, grid: Float64Array, result: Float64Array): void {
    transformRows(basis, grid, this.scratch, this.cells);
    transformRows(basis, this.scratch, result, this.cells);
  }

  /** Turns modes of power into modes of temperature, in place, by the Thomas algorithm. */
  private solveTridiagonal(modes: readonly Float64Array[]): void {
    const { pivots, downward } = this;
    const size = modes[0].length;
    for (let slab = 0; slab < modes.length; slab++) {
      const own = modes[slab];
      const below = modes[Math.max(slab - 1, 0)];
      const down = slab === 0 ? 0 : downward[slab];
      for (let at = 0; at < size; at++) own[at] = (own[at] + down * below[at]) * pivots[slab][at];
    }
    for (let slab = modes.length - 2; slab >= 0; slab--) {
      for (let at = 0; at < size; at++) modes[slab][at] += downward[slab + 1] * pivots[slab][at] * modes[slab + 1][at];
    }
  }
}
