// The cost of dies and their package. Areas are in mm². The wafer and the package are those of Chiplet Actuary.
import { sum } from 'd3-array';
import { pow } from '../../../core/portable-math.ts';
import type { Technology } from '../technologies.ts';

type Process = Pick<Technology, 'defects' | 'clustering' | 'waferCost'>;

const WAFER_RADIUS = 150;
const EDGE_LOSS = 5;
const SCRIBE_LANE = 0.2;
const INTERPOSER: Process = { defects: 0.06, clustering: 6, waferCost: 1937 };
const BOND_YIELD = 0.95;
const MICROBUMP_DOLLARS_PER_MM2 = 0.01;

/** The paper's equation 4, which is the negative binomial yield model. */
export function yieldOf({ defects, clustering }: Process, area: number): number {
  return pow(1 + (defects * area) / 100 / clustering, -clustering);
}

/** The paper's C = Φ / Y, where Φ is the wafer's cost for each cm². */
export function yieldedCost(process: Process, area: number): number {
  return process.waferCost / ((Math.PI * WAFER_RADIUS * WAFER_RADIUS) / 100) / yieldOf(process, area);
}

/** The cost of one good die. A die that is too large for the formula of dies per wafer takes a whole wafer. */
export function goodDieDollars(process: Process, area: number): number {
  const side = Math.sqrt(area) + SCRIBE_LANE;
  const radius = WAFER_RADIUS - EDGE_LOSS;
  const diesPerWafer = (Math.PI * radius * radius) / (side * side) - (2 * Math.PI * radius) / (Math.SQRT2 * side);
  return process.waferCost / (Math.max(diesPerWafer, 1) * yieldOf(process, area));
}

/**
 * The cost of good dies on a silicon interposer, where one failed bond loses them all. A single die needs no
 * interposer.
 */
export function assembledDollars(dieDollars: number, dieAreas: readonly number[], interposerArea: number): number {
  if (dieAreas.length < 2) return dieDollars;
  const bumps = MICROBUMP_DOLLARS_PER_MM2 * sum(dieAreas);
  return (dieDollars + bumps + goodDieDollars(INTERPOSER, interposerArea)) / pow(BOND_YIELD, dieAreas.length);
}
