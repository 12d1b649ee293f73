// Draws the dataflow graph from left to right, with a column for each context.

import type { Page } from '../../../core/contracts/scene.ts';
import type { Box } from '../../../core/geometry.ts';
import { oncePer } from '../../../core/memo.ts';
import { blockLayer, lineLayer, rectLayer } from '../../../core/picture/layers.ts';
import { depthsOf } from '../dataflow/dependences.ts';
import { type CgrraProblem, largest } from '../model.ts';
import { chainLayers } from './contexts.ts';
import type { Subject } from './sheet.ts';

const NODE_WIDTH = 1.2;
const NODE_HEIGHT = 0.7;
const RANK_PITCH = 2.2;
const ROW_PITCH = 0.9;
const GAP = 0.12;
const SWEEPS = 8;
/** How far a loop reaches out, as a share of a node's width. */
const LOOP_SIZE = 0.15;

interface GraphLayout {
  /** The band of each context. */
  readonly columns: readonly Box[];
  readonly boxes: readonly Box[];
}

/** Orders each rank by the barycentre of its neighbours, which removes most crossings. Heights run from 0 to 1. */
function heightsOf({ flow }: CgrraProblem, ranks: readonly number[][]): Float64Array {
  const heights = new Float64Array(flow.order.length);
  const spread = (rank: readonly number[]): void => {
    for (const [index, op] of rank.entries()) heights[op] = (index + 0.5) / rank.length;
  };
  ranks.forEach(spread);
  for (let sweep = 1; sweep <= SWEEPS; sweep++) {
    const neighbours = sweep % 2 === 0 ? flow.producers : flow.consumers;
    for (const rank of sweep % 2 === 0 ? ranks : ranks.toReversed()) {
      for (const op of rank)
        if (neighbours[op].length > 0)
          heights[op] = neighbours[op].reduce((sum, other) => sum + heights[other], 0) / neighbours[op].length;
      spread(rank.sort((a, b) => heights[a] - heights[b]));
    }
  }
  return heights;
}

export const graphLayout = oncePer((problem: CgrraProblem): GraphLayout => {
  const { opsOfContext, side } = problem;
  const depthOf = depthsOf(problem.chains);
  const ranksOfContext = opsOfContext.map((ops) => {
    const ranks = Array.from({ length: largest(ops.map((op) => depthOf[op])) + 1 }, (): number[] => []);
    for (const op of ops) ranks[depthOf[op]].push(op);
    return ranks;
  });
  const heights = heightsOf(problem, ranksOfContext.flat());
  const height = ROW_PITCH * largest(ranksOfContext.flat().map(({ length }) => length));
  const boxes = new Array<Box>(depthOf.length);
  let left = 0;
  const columns = ranksOfContext.map((ranks) => {
    const column = { x: left, y: 0, width: Math.max(side, RANK_PITCH * ranks.length), height };
    left += column.width + GAP * side;
    for (const op of ranks.flat()) {
      const x = column.x + (column.width * (depthOf[op] + 0.5)) / ranks.length - NODE_WIDTH / 2;
      boxes[op] = { x, y: height * (1 - heights[op]) - NODE_HEIGHT / 2, width: NODE_WIDTH, height: NODE_HEIGHT };
    }
    return column;
  });
  return { columns, boxes };
});

export function graphLayers(subject: Subject): Page['layers'] {
  const { problem, tones, builder } = subject;
  const { columns, boxes } = graphLayout(problem);
  const { graph, contextOf } = problem;
  const endsOf = (producer: number, consumer: number): number[] => {
    const [from, to] = [boxes[producer], boxes[consumer]];
    return [from.x + NODE_WIDTH, from.y + NODE_HEIGHT / 2, to.x, to.y + NODE_HEIGHT / 2];
  };
  // A loop-carried edge leaves the producer, runs back over both operations, and enters the consumer.
  const loopOf = (producer: number, consumer: number): number[] => {
    const [x1, y1, x2, y2] = endsOf(producer, consumer);
    const [out, over] = [LOOP_SIZE * NODE_WIDTH, ROW_PITCH / 2];
    return [x1, y1, x1 + out, y1 + over, x1 + out, y1 + over, x2 - out, y2 + over, x2 - out, y2 + over, x2, y2];
  };
  const registered = graph.edges.filter(({ from, to, carried }) => !carried && contextOf[from] !== contextOf[to]);
  const loops = graph.edges.filter(({ carried }) => carried).flatMap(({ from, to }) => loopOf(from, to));
  const ops = [...contextOf.keys()];
  const note = `An operation is marked in the graph and on its PE.${loops.length > 0 ? ' Blue edges are loop-carried.' : ''}`;
  const opacity = Math.max(0.08, Math.min(0.3, 5 / Math.sqrt(registered.length)));
  const wires = builder.shows('wires') ? registered.flatMap(({ from, to }) => endsOf(from, to)) : [];
  return [
    { ...rectLayer(columns, 'area'), id: 'graph' },
    { ...lineLayer(wires, 'wire', opacity), id: 'wires' },
    { ...blockLayer(boxes, Int32Array.from(ops), tones), id: 'graph', note },
    ...chainLayers(subject, ops, endsOf),
    { ...lineLayer(loops, 'region', 0.9, 1.5), id: 'graph' },
  ];
}
