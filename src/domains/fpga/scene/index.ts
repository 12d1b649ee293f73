import type { LineLayer, Scene, SceneView, Tones } from '../../../core/contracts/scene.ts';
import { clamp, union } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { groupColoring, layoutPage, SceneBuilder, toggle } from '../../../core/picture/builder.ts';
import { borders, lineLayer, placedBlocks } from '../../../core/picture/layers.ts';
import { groupTones } from '../../../core/picture/tones.ts';
import { type FpgaProblem, isPad, type Placement, UNPLACED } from '../model.ts';
import { groupByKind, groupByModule } from '../netlist/groups.ts';
import { checkRoutes } from '../route/check.ts';
import { CHANNEL_HALF } from '../route/island.ts';
import { timingOf } from '../timing/placed.ts';
import { congestionLayer } from './congestion.ts';
import { deviceLayers } from './device.ts';
import { DENSITY_LAYER, densityHistogram, globalLayers } from './global-routes.ts';
import { listedWireLayer, routeLayers } from './routes.ts';
import { arrayLayers, diagramWidth } from './systolic.ts';
import { criticalityTones, pathLayers, slackHistogram } from './timing.ts';
import { wireTones } from './wire-tones.ts';

/** The gap on each side of a block, in sites. */
const INSET = 0.07;
/** More lines than this hide the blocks and slow a software renderer. */
const MAX_LINES = 30_000;
/** A net with more pins reaches everywhere, so its lines would tell nothing. */
const MAX_PINS_DRAWN = 64;
/** Nets are drawn by default only while they can be told apart. */
const MAX_BLOCKS_WITH_NETS = 3000;
/** A routed design shows only its worst path, because thin red lines would be mistaken for wires. */
const PATHS_DRAWN = 10;

function blockRects({ device, circuit, typeOfBlock }: FpgaProblem, placement: Placement): Float32Array {
  const rects = new Float32Array(4 * typeOfBlock.length);
  // Routes need room between the blocks.
  const inset = placement.routing || placement.globalRoutes ? CHANNEL_HALF : INSET;
  for (let block = 0; block < typeOfBlock.length; block++) {
    const { capacity, width, height } = device.siteTypes[typeOfBlock[block]];
    const x = placement.x[block];
    // The blocks of one site stand in a row. For pads, that row follows the edge of the chip.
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

/** Draws a line from each driver to each of its readers. */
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
  // Longer wires are drawn fainter, so that they never hide the blocks.
  const opacity = clamp((25 * (device.width + device.height)) / (length + 1), 0.02, 0.45);
  return { ...lineLayer(segments, 'wire', opacity), note: caveats.join(' ') };
}

/** Draws a frame around each carry chain. */
function chainLayer({ chains }: FpgaProblem, { x, y }: Placement): LineLayer {
  const frames = chains.flatMap(({ blocks }) => {
    const ends = [blocks[0], blocks[blocks.length - 1]];
    const [first, last] = ends.map((block) => ({ x: x[block], y: y[block], width: 1, height: 1 }));
    return ends.some((block) => x[block] === UNPLACED) ? [] : union(first, last);
  });
  return lineLayer(borders(frames), 'text', 0.8, 1.5);
}

export function scene(problem: FpgaProblem, placement: Placement, view: SceneView): Scene {
  const { circuit, device, macGrid } = problem;
  const { wiring } = problem.architecture;
  const { blockCount } = circuit.netlist;
  const { routing, globalRoutes } = placement;
  const timing = timingOf(problem, placement);
  const checked = checkRoutes(problem, placement);
  const isListed = 'wires' in wiring;
  const typeTones = (): Tones => groupTones('Type', groupByKind(problem));
  const colorings = [
    // Plain blocks leave all colour to the channels.
    globalRoutes && !routing && { id: 'plain', title: 'Plain', tones: typeTones },
    groupColoring('hierarchy', 'Hierarchy', groupByModule(problem), 'Module'),
    { id: 'cost', title: 'Cost', tones: () => wireTones(problem, placement) },
    { id: 'type', title: 'Type', tones: typeTones },
    timing && { id: 'criticality', title: 'Criticality', tones: () => criticalityTones(timing, blockCount) },
  ];
  const builder = new SceneBuilder(view, colorings, [
    toggle('sites', 'Sites', true),
    toggle('wires', 'All wires', isListed && wiring.wires.length <= MAX_LINES, isListed),
    toggle('blocks', 'Blocks', true),
    toggle('congestion', 'Congestion', false),
    toggle('nets', 'Nets', blockCount <= MAX_BLOCKS_WITH_NETS && !routing && !globalRoutes),
    toggle('routes', 'Routes', true, Boolean(routing)),
    toggle('array', 'Systolic array', true, Boolean(macGrid)),
    toggle(DENSITY_LAYER, 'Global routes', !routing, Boolean(globalRoutes)),
    toggle('chains', 'Carry chains', true, problem.chains.length > 0),
    toggle('paths', 'Critical paths', !checked?.shared.length, Boolean(timing)),
  ]);
  const rects = blockRects(problem, placement);
  const layers = builder.draw({
    sites: () => deviceLayers(device),
    wires: () => isListed && listedWireLayer(wiring),
    blocks() {
      const fill = builder.coloring.id === 'plain' ? 'background' : builder.tones();
      return { ...placedBlocks(rects, fill, (block) => placement.x[block] !== UNPLACED), pins: true };
    },
    congestion: () => congestionLayer(problem, placement),
    nets: () => netLayer(problem, placement, rects),
    routes: () => routing && checked && routeLayers(problem, checked, routing),
    array: () => macGrid && arrayLayers(problem, macGrid, placement),
    [DENSITY_LAYER]: () => globalRoutes && globalLayers(problem, placement, globalRoutes),
    chains: () => chainLayer(problem, placement),
    paths: () => timing && pathLayers(timing, rects, routing ? 1 : PATHS_DRAWN),
  });
  const page = layoutPage('Device', { x: 0, y: 0, width: device.width, height: device.height }, layers);
  // Room is kept for the array even when it is hidden, so that switching it does not move the picture.
  const bounds = { ...page.bounds, width: device.width + diagramWidth(problem) };
  return builder.scene(
    [macGrid ? { ...page, bounds, avoidsLegend: true } : page],
    [timing && slackHistogram(timing), globalRoutes && densityHistogram(problem, globalRoutes)],
  );
}
