// Section VI-D of Hu et al.: the order in which an m x h array goes onto one column. Rows and columns count from 1 here.

export const REGIONS = [
  'Lower left',
  'Lower middle',
  'Lower right',
  'Centre',
  'Upper left',
  'Upper middle',
  'Upper right',
];

/** Equation 1 for one g, in slots. */
function sweepLength(m: number, h: number, g: number): number {
  return (2 * (g - g * g * g)) / 3 + 2 * h * g * g - (h * h + h) * g + m * h * h + m * h - m - h;
}

/** The side of the corner squares that gives least wire; 0 for a single row or column, which has no corners. */
function bestCorner(m: number, h: number): number {
  let best = Math.min(m, h) < 2 ? 0 : 1;
  for (let g = 2; 2 * g <= Math.min(m, h); g++) if (sweepLength(m, h, g) < sweepLength(m, h, best)) best = g;
  return best;
}

export interface Sweep {
  /** Row by row: each MAC's slot from 0, and its region. */
  readonly slots: Int32Array;
  readonly regions: Uint8Array;
}

/** Equations 3 and 4. */
const lowerLeft = (i: number, j: number): number => (i >= j ? i * i - i + j : (j - 1) * (j - 1) + i);
const lowerRight = (i: number, j: number, g: number): number =>
  i <= g - j + 1 ? (j * (2 * g + 3 - j)) / 2 - g + i - 1 : (g * (g - 1) + i * (i - 1)) / 2 + j;

export function sweep(m: number, h: number): Sweep {
  const g = bestCorner(m, h);
  const slots = Int32Array.from({ length: m * h }, (_, at) => at);
  const regions = new Uint8Array(m * h).fill(3);
  for (let i = 1; i <= g; i++) {
    for (let j = 1; j <= h; j++) {
      const at = (i - 1) * h + j - 1;
      regions[at] = j <= g ? 0 : j <= h - g ? 1 : 2;
      const orders = [lowerLeft(i, j), (j - 1) * g + i, (h - g) * g + lowerRight(i, j - h + g, g)];
      slots[at] = orders[regions[at]] - 1;
      // Equations 5 to 7 say that the upper regions are the lower ones, turned about the centre.
      slots[m * h - 1 - at] = m * h - 1 - slots[at];
      regions[m * h - 1 - at] = 6 - regions[at];
    }
  }
  return { slots, regions };
}

/** The sweep goes along the longer side, so an array that is wider than tall is swept on its side. */
export function bestSweep(m: number, h: number): Sweep {
  if (m >= h) return sweep(m, h);
  const { slots, regions } = sweep(h, m);
  const turned = (at: number): number => (at % h) * m + Math.floor(at / h);
  return { slots: slots.map((_, at) => slots[turned(at)]), regions: regions.map((_, at) => regions[turned(at)]) };
}

/** The length of `bestSweep`, which is the least of any order (Mitchison and Durbin, 1986). */
export function minLength(m: number, h: number): number {
  const [long, short] = [Math.max(m, h), Math.min(m, h)];
  return short < 2 ? long - 1 : sweepLength(long, short, bestCorner(long, short));
}
