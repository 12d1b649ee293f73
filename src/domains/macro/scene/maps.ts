import type { HeatLayer } from '../../../core/contracts/scene.ts';
import { heatLayer } from '../../../core/picture/layers.ts';
import { tonesFromZero } from '../../../core/picture/tones.ts';
import { congestionMaps, densityMap } from '../metrics/proxy.ts';
import { netBoxes, pinPlaces, RUDY_BINS, rudyMap } from '../metrics/wirelength.ts';
import type { MacroProblem, Placement } from '../model.ts';

function densityLayer(problem: MacroProblem, placement: Placement): HeatLayer {
  const { columns, rows } = problem.objective === 'proxy' ? problem.proxy : { columns: RUDY_BINS, rows: RUDY_BINS };
  const percents = densityMap(problem, placement, columns, rows).map((share) => 100 * share);
  return heatLayer(problem.die, columns, tonesFromZero(percents, 'heat', 'Density', '% covered', 100));
}

function rudyLayer(problem: MacroProblem, placement: Placement): HeatLayer {
  const { die, unit } = problem;
  const values = rudyMap(problem, netBoxes(problem, pinPlaces(problem, placement)));
  return heatLayer(die, RUDY_BINS, tonesFromZero(values, 'heat', 'RUDY', `wire, ${unit} / ${unit}²`));
}

/** Each bin shows the worse of its horizontal and its vertical congestion. */
function congestionLayer(problem: MacroProblem, placement: Placement): HeatLayer {
  const { die, proxy } = problem;
  const shares = congestionMaps(problem, placement, pinPlaces(problem, placement));
  const bins = shares.length / 2;
  const percents = shares.slice(0, bins).map((across, bin) => 100 * Math.max(across, shares[bins + bin]));
  return heatLayer(die, proxy.columns, tonesFromZero(percents, 'heat', 'Congestion', "% of the proxy's tracks"));
}

export const HEAT_MAPS = [
  { id: 'density', title: 'Density', draw: densityLayer },
  { id: 'rudy', title: 'RUDY', draw: rudyLayer },
  { id: 'congestion', title: 'Congestion', draw: congestionLayer },
];
