import { borderOf } from '../../../algorithms/packing/pieces.ts';
import type { HeatLayer, Layer, LineLayer, Role, Tones } from '../../../core/contracts/scene.ts';
import { type Box, grown } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { type Colorings, groupColoring } from '../../../core/picture/builder.ts';
import { blockLayer, heatLayer, lineLayer } from '../../../core/picture/layers.ts';
import { linearScale, logScale, scaleTones, tonesFromZero } from '../../../core/picture/tones.ts';
import { groupByKind, groupByName } from '../describe.ts';
import { spanOf } from '../evaluate.ts';
import { heatOf } from '../metrics/heat.ts';
import { type Floorplan, type FloorplanProblem, piecesAt, placeOf } from '../model.ts';
import { boxIn, type PageView } from './views.ts';

/** The side of a pad's mark, as a share of the page. */
const PAD_SIDE = 0.006;

/** Colours each block by the mean length of its connections. A net of n pins counts as n - 1 connections. */
function wireTones(problem: FloorplanProblem, plan: Floorplan): Tones {
  const { netStart, blockOfPin, netCount, blockCount } = problem.netlist;
  const [wire, pins] = [new Float32Array(blockCount), new Float32Array(blockCount)];
  for (let net = 0; net < netCount; net++) {
    const length = (spanOf(problem, plan, net).halfPerimeter || 0) / Math.max(netStart[net + 1] - netStart[net] - 1, 1);
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      wire[blockOfPin[pin]] += length;
      pins[blockOfPin[pin]]++;
    }
  }
  const side = Math.max(problem.width, problem.height);
  const means = wire.map((sum, block) => sum / pins[block]);
  return scaleTones(means, logScale('scale', 'Mean connection', 'µm', side / 32, side));
}

function densityTones({ modules }: FloorplanProblem, power: Float64Array): Tones {
  const densities = Float64Array.from(modules, ({ area }, block) => (1e6 * power[block]) / area);
  return tonesFromZero(densities, 'scale', 'Power density', 'W/mm²');
}

function areaTones({ modules }: FloorplanProblem): Tones {
  const areas = modules.map(({ area }) => area);
  return scaleTones(areas, logScale('scale', 'Area', 'µm²', Math.min(...areas), Math.max(...areas)));
}

/** The default colouring does not change as blocks move, so that the eye can follow them. */
export function coloringsOf(problem: FloorplanProblem, plan: Floorplan): Colorings {
  const { netlist, modules, power } = problem;
  const [families, kinds] = [groupByName(problem), groupByKind(problem)];
  return [
    groupColoring('name', 'Name', families) || { id: 'area', title: 'Area', tones: () => areaTones(problem) },
    netlist.netCount > 0 && { id: 'cost', title: 'Wire', tones: () => wireTones(problem, plan) },
    power && { id: 'power', title: 'Power', tones: () => densityTones(problem, power) },
    kinds.groupOfBlock.subarray(0, modules.length).some(Boolean) && groupColoring('type', 'Type', kinds),
  ];
}

function shownBlocks({ netlist, modules, tiers }: FloorplanProblem, plan: Floorplan): Int32Array {
  return indicesWhere(
    netlist.blockCount,
    (block) => block >= modules.length || (!Number.isNaN(plan.x[block]) && plan.tier[block] < tiers),
  );
}

/** A block's largest piece comes first, so that it gets the label. */
function piecesOnPage({ modules, pads }: FloorplanProblem, plan: Floorplan, page: PageView, block: number): Box[] {
  if (block < modules.length)
    return piecesAt(modules[block], placeOf(plan, block))
      .sort((a, b) => b.width * b.height - a.width * a.height)
      .map((piece) => boxIn(page.tiers[plan.tier[block]], piece));
  const side = PAD_SIDE * Math.max(page.bounds.width, page.bounds.height);
  const pad = 2 * (block - modules.length);
  return [grown(boxIn(page.tiers[0], { x: pads[pad], y: pads[pad + 1], width: 0, height: 0 }), side / 2)];
}

export function moduleLayer(problem: FloorplanProblem, plan: Floorplan, page: PageView, fill: Role | Tones): Layer {
  const shown = shownBlocks(problem, plan);
  const pieces = Array.from(shown, (block) => piecesOnPage(problem, plan, page, block));
  const blocks = Int32Array.from(pieces.flatMap((own, at) => own.map(() => shown[at])));
  return blockLayer(pieces.flat(), blocks, fill);
}

/** Blocks abut, so they need borders; these also show through a heat map. */
export function borderLayer(problem: FloorplanProblem, plan: Floorplan, page: PageView): LineLayer {
  const blocks = shownBlocks(problem, plan).filter((block) => block < problem.modules.length);
  const segments = [...blocks].flatMap((block) => borderOf(piecesOnPage(problem, plan, page, block)));
  return lineLayer(segments, 'background');
}

/** All tiers share one scale. */
export function temperatureLayers(problem: FloorplanProblem, plan: Floorplan, page: PageView): HeatLayer[] {
  const heat = heatOf(problem);
  if (!heat) return [];
  const high = heat.solve(plan);
  const low = Math.min(...heat.grids.map((grid) => Math.min(...grid)));
  const scale = linearScale('heat', 'Temperature', 'K', low, high);
  return page.tiers.map((view) => heatLayer(view.die, heat.cells, scaleTones(heat.grids[view.tier], scale)));
}
