// The congestion map. It is measured on the routes where there are any, and estimated from the nets' boxes otherwise.

import { mean } from 'd3-array';
import type { HeatLayer } from '../../../core/contracts/scene.ts';
import { heatLayer } from '../../../core/picture/layers.ts';
import { linearScale, scaleTones } from '../../../core/picture/tones.ts';
import { routedArea } from '../architecture/sites.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { trackDemand } from '../place/congestion.ts';
import { type Checked, checkRoutes } from '../route/check.ts';
import { ChannelGrid } from '../route/global/channels.ts';
import { densitiesOf } from '../route/global/check.ts';
import { isWire } from '../route/graph.ts';

const CHANNELS_PER_SITE = 4;

interface Congestion {
  readonly unit: string;
  /** One value for each site of the routed area, row by row. */
  readonly values: Float64Array;
}

function perSite({ device }: FpgaProblem, valueAt: (x: number, y: number) => number): Float64Array {
  const [left, bottom, right, top] = routedArea(device);
  const columns = right - left + 1;
  return Float64Array.from({ length: columns * (top - bottom + 1) }, (_, site) =>
    valueAt(left + (site % columns), bottom + Math.floor(site / columns)),
  );
}

/** A list of wires has no channels, so there the wires that pass a site are counted instead. */
function ofRoutes(problem: FpgaProblem, { graph, use }: Checked): Congestion {
  const { width, height } = problem.device;
  const passing = new Float64Array(width * height);
  use.forEach((nets, node) => {
    if (nets === 0 || !isWire(graph.kind[node])) return;
    const [left, bottom, right, top] = graph.reach.subarray(4 * node, 4 * node + 4);
    for (let y = Math.max(bottom, 0); y <= Math.min(top, height - 1); y++)
      for (let x = Math.max(left, 0); x <= Math.min(right, width - 1); x++) passing[y * width + x] += nets;
  });
  const [unit, channels] = graph.channelWidth ? ['tracks in use', CHANNELS_PER_SITE] : ['wires in use', 1];
  return { unit, values: perSite(problem, (x, y) => passing[y * width + x] / channels) };
}

function congestionOf(problem: FpgaProblem, placement: Placement): Congestion {
  const checked = checkRoutes(problem, placement);
  if (checked) return ofRoutes(problem, checked);
  if (!placement.globalRoutes) return { unit: 'tracks, estimated', values: trackDemand(problem, placement) };
  const channels = new ChannelGrid(problem.device);
  const densities = densitiesOf(channels, placement.globalRoutes);
  const values = perSite(problem, (x, y) => mean(channels.around(x, y), (segment) => densities[segment]) ?? 0);
  return { unit: 'global routes', values };
}

export function congestionLayer(problem: FpgaProblem, placement: Placement): HeatLayer {
  const [left, bottom, right, top] = routedArea(problem.device);
  const [columns, rows] = [right - left + 1, top - bottom + 1];
  const { unit, values } = congestionOf(problem, placement);
  const high = Math.ceil(values.reduce((most, value) => Math.max(most, value), 1));
  const tones = scaleTones(values, linearScale('heat', 'Congestion', unit, 0, high));
  return heatLayer({ x: left, y: bottom, width: columns, height: rows }, columns, tones);
}
