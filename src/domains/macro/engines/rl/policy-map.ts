import { borders, type Layer, packBoxes, scaleTones } from '../../../../core/contracts/scene.ts';
import type { Box } from '../../../../core/geometry.ts';
import type { Edges, Lattice } from '../lattice.ts';
import type { Episode } from './agent.ts';
import type { Arena } from './arena.ts';
import { POLICY_MAP } from './settings.ts';

/** The scale is logarithmic, and reaches this far below the likeliest cell. */
const RANGE = 1000;

function boxOn({ origin, steps }: Lattice, [left, bottom, right, top]: Edges): Box {
  const [width, height] = [(right - left) * steps[0], (top - bottom) * steps[1]];
  return { x: origin[0] + left * steps[0], y: origin[1] + bottom * steps[1], width, height };
}

/** Where the policy might have put the episode's last macro, under the macros so far. It stays as it is now. */
export function policyMap({ board, coarse }: Arena, episode: Episode): () => Layer[] {
  const { decisions, placed, probabilities = new Float32Array() } = episode;
  const { id, title } = POLICY_MAP;
  const turn = placed.length - 1;
  return () => {
    const { columns, rows } = board;
    const percents = new Float64Array(columns * rows);
    for (const [at, cell] of board.cellsIn(decisions[turn].state.mask).entries())
      percents[cell] = 100 * probabilities[at];
    const high = Math.max(...percents);
    const tones = scaleTones(percents, {
      kind: 'heat',
      title,
      unit: '% a cell',
      low: high / RANGE,
      high,
      logarithmic: true,
    });
    const boxes = placed.slice(0, turn + 1).map((edges) => boxOn(coarse.lattice, edges));
    return [
      { kind: 'heat', id, bounds: coarse.task.problem.core, columns, rows, tones },
      { kind: 'rects', id, rects: packBoxes(boxes.slice(0, -1)), fill: 'region' },
      { kind: 'lines', id, segments: borders(boxes), stroke: 'edge', opacity: 1 },
      { kind: 'lines', id, segments: borders(boxes.slice(-1)), stroke: 'accent', opacity: 1, width: 3 },
    ];
  };
}
