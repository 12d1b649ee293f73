import {
  borders,
  groupTones,
  type HeatLayer,
  type Layer,
  type LineLayer,
  type Scene,
  type SceneView,
  scaleTones,
  shownLayers,
  type Tones,
} from '../../../core/contracts/scene.ts';
import { union } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { routedArea } from '../architecture/sites.ts';
import { trackDemand } from '../metrics/congestion.ts';
import { NetMeasure } from '../metrics/wirelength.ts';
import { type FpgaProblem, isPad, type Placement, UNPLACED } from '../model.ts';
import { groupByKind, groupByModule } from '../netlist/groups.ts';
import { checkRoutes } from '../route/check.ts';
import { CHANNEL_HALF } from '../route/island.ts';
import { timingOf } from '../timing/placed.ts';
import { deviceLayers } from './device.ts';
import { DENSITY_LAYER, densityHistogram, globalLayers, PLAIN, plainIf } from './global-routes.ts';
import { listedWireLayer, routeLayers } from './routes.ts';
import { arrayLayers, diagramWidth } from './systolic.ts';
import { criticalityTones, pathLayers, slackHistogram } from './timing.ts';

/** The gap on each side of a block, in sites. */
const INSET = 0.07;
/** More lines than this hide the blocks and slow a software renderer. */
const MAX_LINES = 30_000;
/** The lines of a larger net say nothing but that it is everywhere. */
const MAX_PINS_DRAWN = 64;
/** Nets are drawn by default only while they can be told apart. */
const MAX_BLOCKS_WITH_NETS = 3000;
/** Over routes only the worst is, since thin red lines there would pass for wires. */
const PATHS_DRAWN = 10;

function blockRects({ device, circuit, typeOfBlock }: FpgaProblem, placement: Placement): Float32Array {
  const rects = new Float32Array(4 * typeOfBlock.length);
  // Routes need room between the blocks.
  const inset = placement.routing || placement.globalRoutes ? CHANNEL_HALF : INSET;
  for (let block = 0; block < typeOfBlock.length; block++) {
    const { capacity, width, height } = device.siteTypes[typeOfBlock[block]];
    const x = placement.x[block];
    // The blocks of a site share it along the edge of the chip.
    const stacked = height > width || (isPad(circuit.kindOfBlock[block]) && (x === 0 || x === device.width - 1));
    const share = ((stacked ? height : width) - 2 * inset + INSET) / capacity;
    const offset = inset + share * Math.min(Math.max(placement.subblock[block], 0), capacity - 1);
    const length = share - Math.min(INSET, share / 4);
    rects[4 * block] = x + (stacked ? inset : offset);
    rects[4 * block + 1] = placement.y[block] + (stacked ? offset : inset);
    rects[4 * block + 2] = stacked ? width - 2 * inset : length;
    rects[4 * block + 3] = stacked ? length : height - 2 * inset;
  }
  return rects;
}

/** Each net's wire, shared among its pins. The scale is fixed by the device, so a run visibly cools. */
function wireTones(problem: FpgaProblem, placement: Placement): Tones {
  const { netStart, blockOfPin, netCount, blockCount } = problem.circuit.netlist;
  const wire = new Float32Array(blockCount);
  const net = new NetMeasure(problem, placement);
  for (let index = 0; index < netCount; index++) {
    if (!net.measure(index)) continue;
    const share = (net.weight * net.halfPerimeter) / (netStart[index + 1] - netStart[index]);
    for (let pin = netStart[index]; pin < netStart[index + 1]; pin++) wire[blockOfPin[pin]] += share;
  }
  const high = Math.max(problem.device.width, problem.device.height);
  return scaleTones(wire, { kind: 'scale', title: 'Wire per block', unit: 'sites', low: 1, high, logarithmic: true });
}

function congestionLayer(problem: FpgaProblem, placement: Placement): HeatLayer {
  const [left, bottom, right, top] = routedArea(problem.device);
  const [columns, rows] = [right - left + 1, top - bottom + 1];
  const demand = trackDemand(problem, placement);
  const high = Math.ceil(demand.reduce((most, tracks) => Math.max(most, tracks), 1));
  const tones = scaleTones(demand, {
    kind: 'heat',
    title: 'Congestion',
    unit: 'tracks',
    low: 0,
    high,
    logarithmic: false,
  });
  return {
    kind: 'heat',
    id: 'congestion',
    bounds: { x: left, y: bottom, width: columns, height: rows },
    columns,
    rows,
    tones,
  };
}

/** A line from each driver to each of its readers. */
function netLayer({ circuit, device }: FpgaProblem, { x }: Placement, rects: Float32Array): LineLayer {
  const { netStart, blockOfPin, netCount, isGlobal } = circuit.netlist;
  const pinsOn = (net: number): number => netStart[net + 1] - netStart[net];
  const nets = indicesWhere(netCount, (net) => !isGlobal[net] && pinsOn(net) <= MAX_PINS_DRAWN);
  const stride = Math.ceil(nets.reduce((sum, net) => sum + pinsOn(net) - 1, 1) / MAX_LINES);
  const centre = (block: number, axis: number): number => rects[4 * block + axis] + rects[4 * block + 2 + axis] / 2;
  const segments: number[] = [];
  let length = 0;
  for (let index = 0; index < nets.length; index += stride) {
    const driver = blockOfPin[netStart[nets[index]]];
    for (let pin = netStart[nets[index]] + 1; pin < netStart[nets[index] + 1]; pin++) {
      const reader = blockOfPin[pin];
      if (x[driver] === UNPLACED || x[reader] === UNPLACED) continue;
      segments.push(centre(driver, 0), centre(driver, 1), centre(reader, 0), centre(reader, 1));
      length += Math.abs(centre(driver, 0) - centre(reader, 0)) + Math.abs(centre(driver, 1) - centre(reader, 1));
    }
  }
  const caveats = [
    ...(stride > 1 ? [`One net in ${stride} is drawn.`] : []),
    ...(nets.length < netCount ? [`Global nets and those over ${MAX_PINS_DRAWN} pins are not drawn.`] : []),
  ];
  // About the same amount of ink however long the wires are.
  const opacity = Math.min(0.45, Math.max(0.02, (25 * (device.width + device.height)) / (length + 1)));
  return {
    kind: 'lines',
    id: 'nets',
    segments: Float32Array.from(segments),
    stroke: 'wire',
    opacity,
    note: caveats.join(' '),
  };
}

/** A frame round each chain. */
function chainLayer({ chains }: FpgaProblem, { x, y }: Placement): LineLayer {
  const frames = chains.flatMap(({ blocks }) => {
    const ends = [blocks[0], blocks[blocks.length - 1]];
    const [first, last] = ends.map((block) => ({ x: x[block], y: y[block], width: 1, height: 1 }));
    return ends.some((block) => x[block] === UNPLACED) ? [] : union(first, last);
  });
  return { kind: 'lines', id: 'chains', segments: borders(frames), stroke: 'text', opacity: 0.8, width: 1.5 };
}

function onlyPlaced(rects: Float32Array, tones: Tones, { x }: Placement): Layer {
  const blocks = indicesWhere(x.length, (block) => x[block] !== UNPLACED);
  if (blocks.length === x.length) return { kind: 'rects', id: 'blocks', rects, fill: tones, blocks, pins: true };
  const fill = { ...tones, values: tones.values.filter((_, block) => x[block] !== UNPLACED) };
  return {
    kind: 'rects',
    id: 'blocks',
    rects: rects.filter((_, index) => x[index >> 2] !== UNPLACED),
    fill,
    blocks,
    pins: true,
  };
}

export function scene(problem: FpgaProblem, placement: Placement, view: SceneView): Scene {
  const { circuit, device, macGrid, wiring } = problem;
  const modules = groupByModule(problem);
  const timing = timingOf(problem, placement);
  const colorings = [
    ...(placement.globalRoutes && !placement.routing
      ? [{ ...PLAIN, tones: () => groupTones('Type', groupByKind(problem)) }]
      : []),
    ...(modules ? [{ id: 'hierarchy', title: 'Hierarchy', tones: () => groupTones('Module', modules) }] : []),
    { id: 'cost', title: 'Cost', tones: () => wireTones(problem, placement) },
    { id: 'type', title: 'Type', tones: () => groupTones('Type', groupByKind(problem)) },
    ...(timing
      ? [{ id: 'criticality', title: 'Criticality', tones: () => criticalityTones(timing, circuit.netlist.blockCount) }]
      : []),
  ];
  const coloring = colorings.find(({ id }) => id === view.coloring) ?? colorings[0];
  const rects = blockRects(problem, placement);
  const fewBlocks = circuit.netlist.blockCount <= MAX_BLOCKS_WITH_NETS;
  const { routing, globalRoutes } = placement;
  const checked = checkRoutes(problem, placement);
  const isListed = 'wires' in wiring;
  const layers = shownLayers(view, [
    { id: 'sites', title: 'Sites', usual: true },
    { id: 'wires', title: 'All wires', usual: isListed && wiring.wires.length <= MAX_LINES, offered: isListed },
    { id: 'blocks', title: 'Blocks', usual: true },
    { id: 'congestion', title: 'Congestion', usual: false },
    { id: 'nets', title: 'Nets', usual: fewBlocks && !routing && !globalRoutes },
    { id: 'routes', title: 'Routes', usual: true, offered: Boolean(routing) },
    { id: 'array', title: 'Systolic array', usual: true, offered: Boolean(macGrid) },
    { id: DENSITY_LAYER, title: 'Global routes', usual: !routing, offered: Boolean(globalRoutes) },
    { id: 'chains', title: 'Carry chains', usual: true, offered: problem.chains.length > 0 },
    { id: 'paths', title: 'Critical paths', usual: !checked?.shared.length, offered: Boolean(timing) },
  ]);
  const draw: Record<string, (id: string) => Layer | Layer[] | undefined> = {
    sites: (id) => deviceLayers(device, id),
    wires: (id) => (isListed ? listedWireLayer(wiring, id) : undefined),
    blocks: () => plainIf(coloring.id, onlyPlaced(rects, coloring.tones(), placement)),
    congestion: () => congestionLayer(problem, placement),
    nets: () => netLayer(problem, placement, rects),
    routes: (id) => routing && checked && routeLayers(problem, checked, routing, id),
    array: (id) => macGrid && arrayLayers(problem, macGrid, placement, id),
    [DENSITY_LAYER]: () => globalRoutes && globalLayers(problem, placement, globalRoutes),
    chains: () => chainLayer(problem, placement),
    paths: (id) => timing && pathLayers(timing, rects, id, routing ? 1 : PATHS_DRAWN),
  };
  const bounds = { x: 0, y: 0, width: device.width, height: device.height };
  // Room is kept for the array even when it is hidden, so that switching it does not move the picture.
  const frame = macGrid
    ? {
        bounds: { ...bounds, width: device.width + diagramWidth(problem) },
        panels: [{ page: 0, bounds }],
        uncovered: true,
      }
    : { bounds };
  return {
    pages: [{ title: 'Device', ...frame, layers: layers.flatMap(({ id, shown }) => (shown && draw[id](id)) || []) }],
    layers,
    colorings: colorings.map(({ id, title }) => ({ id, title })),
    coloring: coloring.id,
    histograms: [
      ...(timing ? [slackHistogram(timing)] : []),
      ...(globalRoutes ? [densityHistogram(problem, globalRoutes)] : []),
    ],
  };
}
