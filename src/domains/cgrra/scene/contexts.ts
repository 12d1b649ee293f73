// Draws the fabric in some of its contexts, with their operations and wires.
import type { Page, Panel } from '../../../core/contracts/scene.ts';
import { withId } from '../../../core/picture/builder.ts';
import { blockLayer, labelLayer, lineLayer, rectLayer, whenZoomedIn } from '../../../core/picture/layers.ts';
import { pathLimitNs } from '../evaluate.ts';
import { contextTitle, TOLERANCE_NS } from '../model.ts';
import { type Subject, square, titleOver } from './sheet.ts';

const INSET = 0.07;
/** A wire stops this far from the centre of a PE, to leave the name clear. */
const CLEARANCE = 0.3;
/** In pixels per PE. Below these scales, the grid is a haze and wide wires hide the operations. */
const SCALE_FOR_GRID = 4;
const SCALE_FOR_WIDE_WIRES = 12;
const MAX_WIDE_WIRES = 4000;

/** The ends of a wire between two operations. */
type WireEnds = (producer: number, consumer: number) => number[];

/** Draws the chained edges into some operations. Those on a critical path, or on one that is too long, stand out. */
export function chainLayers(
  { problem, timing, builder }: Subject,
  ops: readonly number[],
  endsOf: WireEnds,
): Page['layers'] {
  const limitNs = pathLimitNs(problem);
  const [plain, critical, late]: number[][] = [[], [], []];
  for (const op of ops) {
    for (const producer of new Set(problem.chains.producers[op])) {
      const pathNs = timing.overEdgeNs(producer, op);
      const isCritical = builder.shows('critical') && pathNs >= Math.min(timing.criticalPathNs, limitNs) - TOLERANCE_NS;
      if (pathNs > limitNs + TOLERANCE_NS) late.push(...endsOf(producer, op));
      else if (isCritical) critical.push(...endsOf(producer, op));
      else if (builder.shows('wires')) plain.push(...endsOf(producer, op));
    }
  }
  const wires = (plainWidth: number, criticalWidth: number) => [
    { ...lineLayer(plain, 'wire', 0.5, plainWidth), id: 'wires' },
    { ...lineLayer(critical, 'accent', 1, criticalWidth), id: 'critical' },
  ];
  const wide = wires(1.5, 3)
    .filter(({ segments }) => segments.length <= 4 * MAX_WIDE_WIRES)
    .map((layer) => whenZoomedIn(SCALE_FOR_WIDE_WIRES, layer));
  return [...wires(0, 0), ...wide, { ...lineLayer(late, 'danger', 1, 3), id: 'late' }];
}

export function contextLayers(subject: Subject, panels: readonly Panel[], titleSize: number): Page['layers'] {
  const { problem, binding, tones } = subject;
  const { side, opsOfContext, contextOf } = problem;
  const boundsOf = new Map(panels.map(({ page, bounds }) => [page, bounds]));
  const cornerOf = (op: number): [number, number] => {
    const { x, y } = boundsOf.get(contextOf[op]) ?? panels[0].bounds;
    return [x + binding.x[op], y + binding.y[op]];
  };
  const endsOf: WireEnds = (producer, consumer) => {
    const [[x1, y1], [x2, y2]] = [cornerOf(producer), cornerOf(consumer)];
    const share = CLEARANCE / (Math.max(Math.abs(x2 - x1), Math.abs(y2 - y1)) || 1);
    const [across, up] = [share * (x2 - x1), share * (y2 - y1)];
    return [x1 + across, y1 + up, x2 - across, y2 - up].map((coordinate) => coordinate + 0.5);
  };
  const grid = panels.flatMap(({ bounds: { x, y } }) =>
    Array.from({ length: side - 1 }, (_, index) => index + 1).flatMap((at) => [
      ...[x + at, y, x + at, y + side],
      ...[x, y + at, x + side, y + at],
    ]),
  );
  const ops = panels.flatMap(({ page }) => opsOfContext[page]);
  const boxes = ops.map(cornerOf).map(([x, y]) => square(x + INSET, y + INSET, 1 - 2 * INSET));
  const titles = panels.map(({ page, bounds }) => titleOver(bounds, contextTitle(problem, page), titleSize));
  return [
    ...withId('contexts', [
      rectLayer([...boundsOf.values()], 'area'),
      whenZoomedIn(SCALE_FOR_GRID, lineLayer(grid, 'background')),
      blockLayer(boxes, Int32Array.from(ops), tones),
    ]),
    ...chainLayers(subject, ops, endsOf),
    { ...labelLayer(titles, titleSize), id: 'titles' },
  ];
}
