import type { Layer } from '../../../../core/contracts/scene.ts';
import type { Box } from '../../../../core/geometry.ts';
import { borders, heatLayer, lineLayer, rectLayer } from '../../../../core/picture/layers.ts';
import { logScale, scaleTones } from '../../../../core/picture/tones.ts';
import type { Edges, Lattice } from '../lattice.ts';
import type { Episode } from './agent.ts';
import type { Environment } from './environment.ts';
import { POLICY_MAP } from './settings.ts';

/** The scale is logarithmic, and reaches this far below the likeliest cell. */
const RANGE = 1000;

function boxOn({ origin, steps }: Lattice, [left, bottom, right, top]: Edges): Box {
  const [width, height] = [(right - left) * steps[0], (top - bottom) * steps[1]];
  return { x: origin[0] + left * steps[0], y: origin[1] + bottom * steps[1], width, height };
}

/**
 * Maps where the policy might have put the episode's latest macro. Later steps of the episode do not change the map.
 */
export function policyMap({ grid, coarse }: Environment, episode: Episode): () => Layer[] {
  const { decisions, placed, probabilities = new Float32Array() } = episode;
  const turn = placed.length - 1;
  return () => {
    const { columns, rows } = grid;
    const percents = new Float64Array(columns * rows);
    for (const [at, cell] of grid.cellsIn(decisions[turn].state.mask).entries())
      percents[cell] = 100 * probabilities[at];
    const high = Math.max(...percents);
    const tones = scaleTones(percents, logScale('heat', POLICY_MAP.title, '% a cell', high / RANGE, high));
    const boxes = placed.slice(0, turn + 1).map((edges) => boxOn(coarse.lattice, edges));
    return [
      heatLayer(coarse.task.problem.core, columns, tones),
      rectLayer(boxes.slice(0, -1), 'region'),
      lineLayer(borders(boxes), 'edge'),
      lineLayer(borders(boxes.slice(-1)), 'accent', 1, 3),
    ];
  };
}
