// The materials and the cooling of HotSpot's example package. Lengths are in metres.
import { log, pow } from '../../core/portable-math.ts';
import { solveDense } from '../linear-system.ts';

export interface Slab {
  readonly thickness: number;
  /** In W/(m·K). */
  readonly conductivity: number;
}

export const AMBIENT_KELVIN = 318.15;
export const SILICON: Slab = { thickness: 150e-6, conductivity: 130 };
/** This layer lies under each die: between the first die and the spreader, and between any two dies. */
export const INTERFACE: Slab = { thickness: 20e-6, conductivity: 4 };
export const SPREADER: Slab = { thickness: 1e-3, conductivity: 400 };
export const SINK: Slab = { thickness: 6.9e-3, conductivity: 400 };
const SPREADER_SIDE = 0.03;
/** A die that would not fit gets a spreader this much larger than itself. */
const MIN_OVERHANG = 1.25;
const SINK_OVER_SPREADER = 2;
const CONVECTION_KELVIN_PER_WATT = 0.1;
const RINGS = 3;

export interface Cooling {
  /** The conductance from the top of the sink to the air, in W/(m²·K). */
  readonly toAir: number;
  /**
   * The thermal resistances of the rim. `rim[i][j]` is the rise at the die's edge in layer i for each watt that leaves
   * there in layer j, where 0 is the spreader and 1 the sink.
   */
  readonly rim: readonly (readonly number[])[];
}

/** Models the parts of the spreader and the sink that reach past a die as concentric square rings. */
export function coolingOf(width: number, height: number): Cooling {
  const die = (width + height) / 2;
  const spreader = Math.max(SPREADER_SIDE, MIN_OVERHANG * Math.max(width, height));
  const sink = SINK_OVER_SPREADER * spreader;
  const toAir = 1 / (SINK.thickness / SINK.conductivity + CONVECTION_KELVIN_PER_WATT * sink * sink);
  const sides = [...Array.from({ length: RINGS + 1 }, (_, ring) => die * pow(spreader / die, ring / RINGS)), sink];

  // Nodes 0 and 1 are the die's edge. Each ring then has a node in the spreader and one in the sink, except the
  // outermost, which lies in the sink only.
  const count = 2 * RINGS + 3;
  const matrix = Array.from({ length: count }, () => new Array<number>(count).fill(0));
  const join = (one: number, other: number, conductance: number): void => {
    matrix[one][one] += conductance;
    matrix[other][other] += conductance;
    matrix[one][other] -= conductance;
    matrix[other][one] -= conductance;
  };
  let inner = die;
  for (let ring = 0; ring <= RINGS; ring++) {
    const middle = (sides[ring] + sides[ring + 1]) / 2;
    const area = sides[ring + 1] * sides[ring + 1] - (ring === 0 ? width * height : sides[ring] * sides[ring]);
    const outward = ({ conductivity, thickness }: Slab): number => (8 * conductivity * thickness) / log(middle / inner);
    const ofSink = Math.min(2 * ring + 3, count - 1);
    join(2 * ring + 1, ofSink, outward(SINK));
    matrix[ofSink][ofSink] += toAir * area;
    if (ring < RINGS) {
      join(2 * ring, 2 * ring + 2, outward(SPREADER));
      join(2 * ring + 2, ofSink, (area * SPREADER.conductivity) / SPREADER.thickness);
    }
    inner = middle;
  }
  const unitAt = (node: number): number[] => matrix.map((_, index) => Number(index === node));
  return { toAir, rim: [0, 1].map((node) => solveDense(matrix, unitAt(node)).slice(0, 2)) };
}
