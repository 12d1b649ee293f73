// The fabric in some contexts, with their operations and wires.
import type { Layer, Panel } from '../../../core/contracts/scene.ts';
import { pathLimitNs } from '../evaluate.ts';
import { contextTitle, TOLERANCE_NS } from '../model.ts';
import { labels, lines, operationLayer, rects, type Subject, square, titleOver } from './sheet.ts';

const INSET = 0.07;
/** A wire stops this far from the centre of a PE, to leave the name clear. */
const CLEARANCE = 0.3;
/** In pixels a PE. Below these, a grid is a haze and wide wires hide the operations. */
const SCALE_FOR_GRID = 4;
const SCALE_FOR_WIDE_WIRES = 12;
const MAX_WIDE_WIRES = 4000;

/** The ends of a wire between two operations. */
type WireEnds = (producer: number, consumer: number) => number[];

/** The chained edges of some operations: all of them, those on a critical path, and those on one that is too long. */
export function chainLayers({ problem, timing, shows }: Subject, ops: readonly number[], endsOf: WireEnds): Layer[] {
  const limitNs = pathLimitNs(problem);
  const [plain, critical, late]: number[][] = [[], [], []];
  for (const op of ops) {
    for (const producer of new Set(problem.chains.producers[op])) {
      const pathNs = timing.overEdgeNs(producer, op);
      const isCritical = shows('critical') && pathNs >= Math.min(timing.criticalPathNs, limitNs) - TOLERANCE_NS;
      if (pathNs > limitNs + TOLERANCE_NS) late.push(...endsOf(producer, op));
      else if (isCritical) critical.push(...endsOf(producer, op));
      else if (shows('wires')) plain.push(...endsOf(producer, op));
    }
  }
  const hairlines = [
    lines(plain, 'wire', 0.5, undefined, 'wires'),
    lines(critical, 'accent', 1, undefined, 'critical'),
  ];
  const wide = [lines(plain, 'wire', 0.5, 1.5, 'wires'), lines(critical, 'accent', 1, 3, 'critical')]
    .filter(({ segments }) => segments.length <= 4 * MAX_WIDE_WIRES)
    .map((layer) => ({ ...layer, minScale: SCALE_FOR_WIDE_WIRES }));
  return [...hairlines, ...wide, lines(late, 'danger', 1, 3)];
}

export function contextLayers(subject: Subject, panels: readonly Panel[], titleSize: number): Layer[] {
  const { problem, binding } = subject;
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
  const boxOf = (op: number): ReturnType<typeof square> => {
    const [x, y] = cornerOf(op);
    return square(x + INSET, y + INSET, 1 - 2 * INSET);
  };
  return [
    rects(
      panels.map(({ bounds }) => bounds),
      'area',
    ),
    { ...lines(grid, 'background', 1), minScale: SCALE_FOR_GRID },
    operationLayer(subject, ops, boxOf),
    ...chainLayers(subject, ops, endsOf),
    labels(
      panels.map(({ page, bounds }) => titleOver(bounds, contextTitle(problem, page), titleSize)),
      titleSize,
    ),
  ];
}
