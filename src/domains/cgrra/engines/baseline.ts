// The aging-unaware flow, which stands in for the commercial tools of Hu et al. and has no source of its own. List
// scheduling makes the contexts (dataflow/schedule.ts), and timing-driven annealing packs them into one corner of the
// fabric (place/compact.ts). A design gets this binding when it is opened, so the engine only repeats the placement for
// the user to watch.
import * as z from 'zod/mini';
import type { Engine } from '../../../core/contracts/engine.ts';
import { timingOf } from '../metrics/timing.ts';
import { type Binding, type CgrraProblem, copyOf, largest } from '../model.ts';
import { placeCompactly } from '../place/compact.ts';
import { BINDING_SERIES, type Work } from './search.ts';

function* run(problem: CgrraProblem): Work<Binding> {
  const best = (): Binding => copyOf(problem.baseline);
  if (problem.imported) return best();
  for (const { fabric, progress, moves } of placeCompactly(problem, problem.clockNs)) {
    const series = { peakStress: largest(fabric.stressNs), criticalPath: timingOf(problem, fabric).criticalPathNs };
    const current = (): Binding => fabric.binding();
    yield { progress, phase: 'Placing', work: moves, series, facts: [], current, best, nearest: best };
  }
  return best();
}

export const baseline: Engine<CgrraProblem, Binding> = {
  id: 'baseline',
  summary: 'The compact, timing-driven binding that knows nothing of aging. Every gain is measured against it.',
  settings: z.object({}),
  series: BINDING_SERIES,
  workUnit: 'moves',
  goal: (_, usual) => ['criticalPath', ...usual],
  honours: [],
  run,
};
