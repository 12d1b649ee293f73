import { borderOf } from '../../../algorithms/packing/pieces.ts';
import {
  type Coloring,
  groupTones,
  type HeatLayer,
  type Layer,
  type LineLayer,
  packBoxes,
  scaleTones,
  type Tones,
} from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { groupByKind, groupByName } from '../describe.ts';
import { spanOf } from '../evaluate.ts';
import { heatOf } from '../metrics/heat.ts';
import { type Floorplan, type FloorplanProblem, placeOf } from '../model.ts';
import { piecesAt } from '../shapes.ts';
import { boxIn, type PageView } from './views.ts';

/** The side of a pad's mark, in shares of the page. */
const PAD_SIDE = 0.006;

/** Each net's wire, shared among its pins, over the block's pins: how far its connections reach. */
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
  const legend = {
    kind: 'scale',
    title: 'Mean connection',
    unit: 'µm',
    low: side / 32,
    high: side,
    logarithmic: true,
  } as const;
  return scaleTones(
    wire.map((sum, block) => sum / pins[block]),
    legend,
  );
}

function densityTones({ netlist, modules }: FloorplanProblem, power: Float64Array): Tones {
  const densities = Float64Array.from(netlist.blockNames, (_, block) =>
    block < modules.length ? (1e6 * power[block]) / modules[block].area : 0,
  );
  return scaleTones(densities, {
    kind: 'scale',
    title: 'Power density',
    unit: 'W/mm²',
    low: 0,
    high: Math.max(...densities.subarray(0, modules.length)),
    logarithmic: false,
  });
}

function areaTones({ netlist, modules }: FloorplanProblem): Tones {
  const areas = modules.map(({ area }) => area);
  const [low, high] = [Math.min(...areas), Math.max(...areas)];
  const legend = { kind: 'scale', title: 'Area', unit: 'µm²', low, high, logarithmic: true } as const;
  return scaleTones(
    Float64Array.from(netlist.blockNames, (_, block) => areas[block] ?? low),
    legend,
  );
}

/** The first does not change as blocks move, so that one can follow them. */
export function coloringsOf(problem: FloorplanProblem, plan: Floorplan): Coloring[] {
  const { netlist, modules, power } = problem;
  const [families, kinds] = [groupByName(problem), groupByKind(problem)];
  return [
    families
      ? { id: 'name', title: 'Name', tones: () => groupTones('Name', families) }
      : { id: 'area', title: 'Area', tones: () => areaTones(problem) },
    ...(netlist.netCount > 0 ? [{ id: 'cost', title: 'Wire', tones: () => wireTones(problem, plan) }] : []),
    ...(power ? [{ id: 'power', title: 'Power', tones: () => densityTones(problem, power) }] : []),
    ...(kinds.groupOfBlock.subarray(0, modules.length).some(Boolean)
      ? [{ id: 'type', title: 'Type', tones: () => groupTones('Type', kinds) }]
      : []),
  ];
}

function shownBlocks({ netlist, modules, tiers }: FloorplanProblem, plan: Floorplan): Int32Array {
  return indicesWhere(
    netlist.blockCount,
    (block) => block >= modules.length || (!Number.isNaN(plan.x[block]) && plan.tier[block] < tiers),
  );
}

/** The largest comes first, and gets the label. */
function piecesOnPage({ modules, pads }: FloorplanProblem, plan: Floorplan, page: PageView, block: number): Box[] {
  if (block < modules.length)
    return piecesAt(modules[block], placeOf(plan, block))
      .sort((a, b) => b.width * b.height - a.width * a.height)
      .map((piece) => boxIn(page.tiers[plan.tier[block]], piece));
  const side = PAD_SIDE * Math.max(page.bounds.width, page.bounds.height);
  const pad = 2 * (block - modules.length);
  const { x, y } = boxIn(page.tiers[0], { x: pads[pad], y: pads[pad + 1], width: 0, height: 0 });
  return [{ x: x - side / 2, y: y - side / 2, width: side, height: side }];
}

/** Without tones the blocks are plain, as they are under a heat map. */
export function blockLayer(problem: FloorplanProblem, plan: Floorplan, page: PageView, tones?: Tones): Layer {
  const shown = shownBlocks(problem, plan);
  const pieces = Array.from(shown, (block) => piecesOnPage(problem, plan, page, block));
  const blocks = Int32Array.from(pieces.flatMap((own, at) => own.map(() => shown[at])));
  const rects = packBoxes(pieces.flat());
  const fill = tones ? { ...tones, values: Uint8Array.from(blocks, (block) => tones.values[block]) } : 'edge';
  return { kind: 'rects', id: 'blocks', rects, blocks, fill };
}

/** Blocks abut, so they need borders; these also show through a heat map. */
export function borderLayer(problem: FloorplanProblem, plan: Floorplan, page: PageView): LineLayer {
  const blocks = shownBlocks(problem, plan).filter((block) => block < problem.modules.length);
  const segments = Float32Array.from(
    [...blocks].flatMap((block) => borderOf(piecesOnPage(problem, plan, page, block))),
  );
  return { kind: 'lines', id: 'blocks', segments, stroke: 'background', opacity: 1 };
}

/** All tiers on one scale. */
export function temperatureLayers(problem: FloorplanProblem, plan: Floorplan, page: PageView): HeatLayer[] {
  const heat = heatOf(problem);
  if (!heat) return [];
  const high = heat.solve(plan);
  const low = Math.min(...heat.grids.map((grid) => Math.min(...grid)));
  const legend = { kind: 'heat', title: 'Temperature', unit: 'K', low, high, logarithmic: false } as const;
  return page.tiers.map((view) => ({
    kind: 'heat',
    id: 'temperature',
    bounds: boxIn(view, { x: 0, y: 0, width: problem.width, height: problem.height }),
    columns: heat.cells,
    rows: heat.cells,
    tones: scaleTones(heat.grids[view.tier], legend),
  }));
}
