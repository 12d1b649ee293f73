// The steady state of HotSpot's grid model (Huang et al., 2006): a node for each cell of each slab. The slabs are
// uniform, so a cosine transform splits the network into one short chain for each wave, and no iteration is needed.
import { cos } from '../../core/portable-math.ts';
import { AMBIENT_KELVIN, coolingOf, INTERFACE, SILICON, SINK, SPREADER } from './package.ts';

/** As HotSpot's reference runs have it. */
const FINE_CELLS = 64;
const FEWEST_COARSE_CELLS = 4;
const MOST_COARSE_CELLS = 16;

/** The cells a side that a fast model needs: about two for the distance over which silicon evens heat out. */
export function coarseCells(width: number, height: number): number {
  const healing = Math.sqrt((SILICON.conductivity * SILICON.thickness * INTERFACE.thickness) / INTERFACE.conductivity);
  return Math.min(Math.max(Math.ceil((2 * Math.max(width, height)) / healing), FEWEST_COARSE_CELLS), MOST_COARSE_CELLS);
}

/** `result[j][i]` becomes the sum of `basis[j][k] * grid[i][k]`. Twice over, that transforms both axes. */
function transformRows(basis: Float64Array, grid: Float64Array, result: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += basis[j * size + k] * grid[i * size + k];
      result[j * size + i] = sum;
    }
  }
}

function dot(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < one.length; at++) sum += one[at] * other[at];
  return sum;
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
  /** For each slab from the sink up, its waves. */
  private readonly waves: Float64Array[];
  /** The conductance from each slab's node to the one below it. */
  private readonly downward: number[];
  /** For each slab and wave, one over the pivot of the chain's elimination. */
  private readonly pivots: Float64Array[];
  /** The waves of one watt spread along the die's edge. Their product with a slab's is its mean at the edge. */
  private readonly edge: Float64Array;
  /** For a watt that enters along the edge of the spreader, and of the sink: every slab's waves. */
  private readonly edgeResponses: Float64Array[][];
  /** What a watt that leaves over either edge does to the gap between the die's side and the rim's side of each. */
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
    const wave = (number: number, cell: number): number =>
      Math.sqrt((number === 0 ? 1 : 2) / cells) * cos((Math.PI * number * (cell + 0.5)) / cells);
    this.power = Array.from({ length: tiers }, grid);
    this.temperature = Array.from({ length: tiers }, grid);
    this.basis = grid().map((_, at) => wave(Math.floor(at / cells), at % cells));
    this.inverseBasis = grid().map((_, at) => this.basis[(at % cells) * cells + Math.floor(at / cells)]);
    this.scratch = grid();
    this.waves = slabs.map(grid);
    this.downward = slabs.map(
      ({ conductivity, thickness }, slab) => area * (slab === 0 ? toAir : conductivity / thickness),
    );

    const bends = Array.from({ length: cells }, (_, number) => 2 - 2 * cos((Math.PI * number) / cells));
    this.pivots = [];
    slabs.forEach(({ conductivity, thickness }, slab) => {
      const [down, up = 0] = this.downward.slice(slab);
      this.pivots[slab] = grid().map((_, at) => {
        const sideways = (bends[at % cells] * height) / width + (bends[Math.floor(at / cells)] * width) / height;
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
      const waves = slabs.map((_, slab) => (slab === source ? this.edge.slice() : grid()));
      this.solveChains(waves);
      return waves;
    });
    this.edgeResistance = sides.map((slab, row) =>
      this.edgeResponses.map((waves, column) => dot(this.edge, waves[slab]) + rim[row][column]),
    );
  }

  /** Adds watts that are spread evenly over a rectangle, in shares of the die's sides. What is off the die counts at its edge. */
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

  /** Turns `power` into `temperature`, clears it for the next time, and returns the peak. */
  solve(): number {
    const { waves, power, temperature, edgeResponses } = this;
    for (let slab = 0; slab < waves.length; slab++) {
      if (slab >= 3 && slab % 2 === 1) this.transform(this.basis, power[(slab - 3) / 2], waves[slab]);
      else waves[slab].fill(0);
    }
    this.solveChains(waves);
    const [[a, b], [c, d]] = this.edgeResistance;
    const atSpreader = dot(this.edge, waves[1]);
    const atSink = dot(this.edge, waves[0]);
    const fromSpreader = (d * atSpreader - b * atSink) / (a * d - b * c);
    const fromSink = (a * atSink - c * atSpreader) / (a * d - b * c);
    let peak = 0;
    for (let tier = 0; tier < power.length; tier++) {
      const slab = 3 + 2 * tier;
      const [own, first, second] = [waves[slab], edgeResponses[0][slab], edgeResponses[1][slab]];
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

  /** From the waves of power to those of temperature, in place. */
  private solveChains(waves: readonly Float64Array[]): void {
    const { pivots, downward } = this;
    const size = waves[0].length;
    for (let slab = 0; slab < waves.length; slab++) {
      const own = waves[slab];
      const below = waves[Math.max(slab - 1, 0)];
      const down = slab === 0 ? 0 : downward[slab];
      for (let at = 0; at < size; at++) own[at] = (own[at] + down * below[at]) * pivots[slab][at];
    }
    for (let slab = waves.length - 2; slab >= 0; slab--) {
      for (let at = 0; at < size; at++) waves[slab][at] += downward[slab + 1] * pivots[slab][at] * waves[slab + 1][at];
    }
  }
}
