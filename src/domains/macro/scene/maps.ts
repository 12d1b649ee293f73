import { type HeatLayer, scaleTones } from '../../../core/contracts/scene.ts';
import { congestionMaps, densityMap } from '../metrics/proxy.ts';
import { netBoxes, pinPlaces, RUDY_BINS, rudyMap } from '../metrics/wirelength.ts';
import type { MacroProblem, Placement } from '../model.ts';

export interface HeatMap {
  readonly id: string;
  readonly title: string;
  draw(problem: MacroProblem, placement: Placement): HeatLayer;
}

interface Values {
  readonly values: Float64Array;
  readonly columns: number;
  readonly unit: string;
  /** The scale reaches at least this far. */
  readonly full: number;
}

function heatMap(id: string, title: string, measure: (problem: MacroProblem, placement: Placement) => Values): HeatMap {
  const draw: HeatMap['draw'] = (problem, placement) => {
    const { values, columns, unit, full } = measure(problem, placement);
    const high = values.reduce((most, value) => Math.max(most, value), full);
    const tones = scaleTones(values, { kind: 'heat', title, unit, low: 0, high, logarithmic: false });
    return { kind: 'heat', id, bounds: problem.die, columns, rows: values.length / columns, tones };
  };
  return { id, title, draw };
}

export const HEAT_MAPS: readonly HeatMap[] = [
  heatMap('density', 'Density', (problem, placement) => {
    const { columns, rows } = problem.objective === 'proxy' ? problem.proxy : { columns: RUDY_BINS, rows: RUDY_BINS };
    const values = densityMap(problem, placement, columns, rows).map((share) => 100 * share);
    return { values, columns, unit: '% covered', full: 100 };
  }),
  heatMap('rudy', 'RUDY', (problem, placement) => {
    const values = rudyMap(problem, netBoxes(problem, pinPlaces(problem, placement)));
    return { values, columns: RUDY_BINS, unit: `wire, ${problem.unit} / ${problem.unit}²`, full: 0 };
  }),
  heatMap('congestion', 'Congestion', (problem, placement) => {
    const shares = congestionMaps(problem, placement, pinPlaces(problem, placement));
    const bins = shares.length / 2;
    const values = shares.slice(0, bins).map((across, bin) => 100 * Math.max(across, shares[bins + bin]));
    return { values, columns: problem.proxy.columns, unit: "% of the proxy's tracks", full: 0 };
  }),
];
