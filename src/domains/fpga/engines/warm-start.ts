import { equilibriumTemperature, expectedChange, geometric } from '../../../algorithms/search/cooling.ts';
import type { RunRequest } from '../../../core/contracts/engine.ts';
import { clamp } from '../../../core/geometry.ts';
import { Random } from '../../../core/random.ts';
import type { Placement } from '../model.ts';
import { Swapper } from './classic/swapper.ts';
import type { Beginning } from './start.ts';
import { type Heat, widestRange } from './vpr-schedule.ts';
import type { WeightedNets } from './weighted-nets.ts';

const SAMPLED_MOVES = 16_384;
const SAMPLED_RANGE = 2;
const MOVES_PER_STEP = 2048;
/** In sites of wire. Below this a placement is frozen. */
const COLDEST = 0.2;

/**
 * Where VPR's schedule should take up a start: at its equilibrium, or as much hotter as the user wants it shaken.
 * Returns nothing if most blocks are new, since the schedule should then begin with a melt.
 */
export function* warmStart(
  beginning: Beginning,
  nets: WeightedNets,
  request: RunRequest<Placement, unknown>,
): Generator<void, Heat | undefined, void> {
  const { problem, assignment, newShare } = beginning;
  if (newShare >= 0.5) return undefined;
  const swapper = new Swapper(beginning, nets, assignment, new Random(request.seed));
  const deltas = new Float64Array(SAMPLED_MOVES);
  for (let move = 0; move < deltas.length; move++) {
    if (move % MOVES_PER_STEP === 0) yield;
    deltas[move] = swapper.probe(SAMPLED_RANGE);
  }
  const melting = Math.max(swapper.boxes.cost / nets.blockCount, COLDEST);
  const settled = yield* equilibriumTemperature((at) => expectedChange(deltas, at), COLDEST, melting);
  const temperature = geometric(settled, melting, beginning.shake);
  // The range narrows by itself within a few temperatures, and a stray block needs it wide.
  return { temperature, rangeLimit: clamp(4 * temperature, SAMPLED_RANGE, widestRange(problem)) };
}
