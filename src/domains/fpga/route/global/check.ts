// Checks and measures global routes from scratch. It shares no code with a router.

import { max, sum } from 'd3-array';
import type { MetricInfo, Violation } from '../../../../core/contracts/domain.ts';
import { quote, quoteSome } from '../../../../core/errors.ts';
import { metric, minorMetric } from '../../../../core/evaluation.ts';
import { blocksOn } from '../../../../core/netlist.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { ChannelGrid } from './channels.ts';
import { type Connection, connectionsOf, type GlobalRoutes } from './routes.ts';

export const GLOBAL_METRICS: readonly MetricInfo[] = [
  metric(
    'balanceCost',
    'Balance cost',
    'The squares of the densities of all channel segments. A density counts the two-pin connections of the global routes.',
  ),
  metric('peakDensity', 'Peak density', 'The most connections in one channel segment.'),
  minorMetric('globalWirelength', 'Global wire', 'The channel segments of all connections.'),
];

export function densitiesOf({ count }: ChannelGrid, { segments }: GlobalRoutes): Float64Array {
  const densities = new Float64Array(count);
  for (const segment of segments) densities[segment]++;
  return densities;
}

export function globalMetrics({ device }: FpgaProblem, { globalRoutes }: Placement): Record<string, number> {
  if (!globalRoutes) return {};
  const densities = densitiesOf(new ChannelGrid(device), globalRoutes);
  const balanceCost = sum(densities, (density) => density * density);
  return { balanceCost, peakDensity: max(densities) ?? 0, globalWirelength: globalRoutes.segments.length };
}

function pathError(channels: ChannelGrid, { x, y }: Placement, { from, to, path }: Connection): string | undefined {
  if (!channels.around(x[from], y[from]).includes(path[0])) return 'does not start beside the first';
  if (!channels.around(x[to], y[to]).includes(path[path.length - 1])) return 'does not end beside the second';
  for (let at = 1; at < path.length; at++)
    if (!channels.jointOf(path[at - 1], path[at])) return `has a gap after ${at} of its segments`;
  return undefined;
}

/** The blocks that connections do not join to the first. */
function unreached(blocks: Int32Array, connections: readonly Connection[]): number[] {
  const joined = new Map(Array.from(blocks, (block): [number, number[]] => [block, []]));
  for (const { from, to } of connections) {
    joined.get(from)?.push(to);
    joined.get(to)?.push(from);
  }
  const reached = new Set([blocks[0]]);
  for (const block of reached) for (const other of joined.get(block) ?? []) reached.add(other);
  return [...joined.keys()].filter((block) => !reached.has(block));
}

export function globalViolations({ device, circuit }: FpgaProblem, placement: Placement): Violation[] {
  if (!placement.globalRoutes) return [];
  const { netlist } = circuit;
  const { blockNames, netNames, isGlobal } = netlist;
  const channels = new ChannelGrid(device);
  const ofNet = netNames.map((): Connection[] => []);
  const violations: Violation[] = [];
  for (const connection of connectionsOf(placement.globalRoutes)) {
    const { net, from, to } = connection;
    ofNet[net].push(connection);
    const error = pathError(channels, placement, connection);
    if (!error) continue;
    const ends = `from ${quote(blockNames[from])} to ${quote(blockNames[to])}`;
    violations.push({
      message: `the global route of net ${quote(netNames[net])} ${ends} ${error}`,
      blocks: [from, to],
    });
  }
  ofNet.forEach((connections, net) => {
    const blocks = isGlobal[net] ? [] : unreached(blocksOn(netlist, net), connections);
    if (blocks.length === 0) return;
    const names = quoteSome(blocks.map((block) => blockNames[block]));
    violations.push({ message: `the global routes of net ${quote(netNames[net])} do not reach ${names}`, blocks });
  });
  return violations;
}
