// Circuit Training's proxy cost: a weighted sum of wirelength, density and congestion.

import { sum } from 'd3-array';
import { AreaGrid } from '../../../algorithms/packing/area-grid.ts';
import { bodyOf, FILLER, hasPlace, MACRO, type MacroProblem, type Placement, PORT } from '../model.ts';
import { piecesOf } from '../shapes.ts';
import { Routes } from './routes.ts';
import type { PinPlaces } from './wirelength.ts';

/** The density term is half the mean of the fullest tenth of the bins. */
export const DENSITY_SCALE = 0.5;
export const DENSEST_SHARE = 0.1;
export const MOST_CONGESTED_SHARE = 0.05;
export const DENSITY_WEIGHT = 0.5;
export const CONGESTION_WEIGHT = 0.5;
/** A density below this is only rounding noise. */
const EMPTY = 1e-12;

export function topCount(length: number, share: number): number {
  return Math.max(Math.floor(length * share), 1);
}

export function meanOfTop(values: Float64Array, share: number): number {
  const top = values.toSorted().subarray(-topCount(values.length, share));
  return top.reduce((total, value) => total + value, 0) / top.length;
}

/** The share of each bin that blocks cover. It is over 1 where they overlap. */
export function densityMap(problem: MacroProblem, placement: Placement, columns: number, rows: number): Float64Array {
  const grid = new AreaGrid(problem.die, columns, rows);
  problem.kind.forEach((kind, block) => {
    if (kind === PORT || kind === FILLER || !hasPlace(placement, block)) return;
    for (const { x, y, width, height } of piecesOf(problem, placement, block)) grid.add(x, y, width, height);
  });
  return grid.values();
}

/** Adds the tracks that the placed macros block. */
export function addMacros(routes: Routes, problem: MacroProblem, placement: Placement): void {
  problem.kind.forEach((kind, block) => {
    if (kind !== MACRO || !hasPlace(placement, block)) return;
    const { x, y, width, height } = bodyOf(problem, placement, block);
    routes.addMacro(x, y, width, height, 1);
  });
}

/** Returns the horizontal and the vertical congestion, laid out as `Routes.values` describes. */
export function congestionMaps(problem: MacroProblem, placement: Placement, pins: PinPlaces): Float64Array {
  const { netStart, netWeight } = problem.netlist;
  const routes = new Routes(problem.die, problem.proxy);
  const bins = new Int32Array(pins.x.length);
  for (let pin = 0; pin < bins.length; pin++)
    bins[pin] = Number.isNaN(pins.x[pin]) ? -1 : routes.binAt(pins.x[pin], pins.y[pin]);
  for (let net = 0; net < netWeight.length; net++)
    routes.addNet(bins, netStart[net], netStart[net + 1], netWeight[net]);
  addMacros(routes, problem, placement);
  return routes.values();
}

/** The factor from wirelength to the proxy's first term. That term is 1 if every net spans the die. */
export function wirelengthScale({ die, netlist }: MacroProblem): number {
  return 1 / ((die.width + die.height) * (sum(netlist.netWeight) || 1));
}

function densityTerm(densities: Float64Array): number {
  if (densities.length * DENSEST_SHARE >= 1) return DENSITY_SCALE * meanOfTop(densities, DENSEST_SHARE);
  // On a grid of under ten bins, Circuit Training averages over all bins that are not empty.
  const occupied = densities.filter((density) => density > EMPTY);
  return occupied.length > 0 ? DENSITY_SCALE * meanOfTop(occupied, 1) : 0;
}

export function proxyMetrics(
  problem: MacroProblem,
  placement: Placement,
  pins: PinPlaces,
  hpwl: number,
): Record<string, number> {
  const proxyWirelength = hpwl * wirelengthScale(problem);
  const proxyDensity = densityTerm(densityMap(problem, placement, problem.proxy.columns, problem.proxy.rows));
  const proxyCongestion = meanOfTop(congestionMaps(problem, placement, pins), MOST_CONGESTED_SHARE);
  const proxyCost = proxyWirelength + DENSITY_WEIGHT * proxyDensity + CONGESTION_WEIGHT * proxyCongestion;
  return { proxyCost, proxyWirelength, proxyDensity, proxyCongestion };
}
