import { firstWhere } from '../../core/bisect.ts';
import { exp, log } from '../../core/portable-math.ts';

export interface Technology {
  readonly name: string;
  /** The defect density, per cm². */
  readonly defects: number;
  /** The α of the negative binomial yield model. */
  readonly clustering: number;
  /** Dollars for a wafer of 300 mm. */
  readonly waferCost: number;
  /** The area and power of a block in this technology, relative to what it has at 45 nm. */
  readonly logicArea: number;
  readonly memoryArea: number;
  readonly power: number;
}

/** These bear only on blocks that are scaled to a technology. */
export const SCALING_FIGURES = ['logicArea', 'memoryArea', 'power'] as const;
export const FIGURES = ['defects', 'clustering', 'waferCost', ...SCALING_FIGURES] as const;

/** By the node in nm: defects a cm² and dollars a wafer, from Chiplet Actuary (Feng and Ma, DAC 2022). */
const FOUNDRY = [
  [3, 0.2, 30_000],
  [5, 0.11, 16_988],
  [7, 0.09, 9346],
  [10, 0.08, 5992],
  [14, 0.08, 3984],
  [20, 0.07, 3677],
  [28, 0.07, 2891],
  [40, 0.07, 2274],
  [55, 0.07, 1937],
];
const CLUSTERING = 10;

/** By the node in nm: the area of logic and of memory, and an inverter's power, as ChipletPart scales them. */
const SCALING = [
  [7, 0.059, 0.17, 0.789],
  [10, 0.1, 0.21, 0.866],
  [14, 0.17, 0.22, 0.995],
  [20, 0.21, 0.22, 1.51],
  [32, 0.46, 0.44, 2.47],
  [45, 1, 1, 5.19],
  [65, 1.5, 1.18, 8.58],
];
const POWER_AT_45_NM = 5.19;

/**
 * Interpolates on a log-log scale between the two rows around a node. Below the table, it extrapolates from the first
 * two.
 */
function interpolated(table: readonly number[][], nm: number, column: number): number {
  const exact = table.find(([node]) => node === nm);
  if (exact) return exact[column];
  const above = firstWhere(1, table.length - 1, (row) => table[row][0] > nm);
  const [low, high] = [table[above - 1], table[above]];
  const along = log(nm / low[0]) / log(high[0] / low[0]);
  return Number((low[column] * exp(along * log(high[column] / low[column]))).toPrecision(3));
}

export const BUILT_IN_RANGE = '3nm to 55nm';

/** Returns the built-in technology of a name such as `7nm`, if there is one. */
export function builtIn(name: string): Technology | undefined {
  const nm = Number(/^(\d{1,2})nm$/.exec(name)?.[1]);
  if (!(nm >= FOUNDRY[0][0] && nm <= FOUNDRY[FOUNDRY.length - 1][0])) return undefined;
  return {
    name,
    defects: interpolated(FOUNDRY, nm, 1),
    clustering: CLUSTERING,
    waferCost: interpolated(FOUNDRY, nm, 2),
    logicArea: interpolated(SCALING, nm, 1),
    memoryArea: interpolated(SCALING, nm, 2),
    power: Number((interpolated(SCALING, nm, 3) / POWER_AT_45_NM).toPrecision(3)),
  };
}

/** `7 NM` and `7nm` are one technology. */
export function technologyName(given: string): string {
  return given.trim().replace(/^(\d+)\s*nm$/i, '$1nm');
}
