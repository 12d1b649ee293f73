import * as z from 'zod/mini';
import type { Engine, Step } from '../../../../core/contracts/engine.ts';
import { timingOf } from '../../metrics/timing.ts';
import { type Binding, type CgrraProblem, copyOf, largest } from '../../model.ts';
import { PATH_SERIES, STRESS_SERIES } from '../progress.ts';
import { placeCompactly } from './placer.ts';

/** The design has its baseline from the moment it is opened. This makes it again, to be watched. */
function* run(problem: CgrraProblem): Generator<Step<Binding>, Binding, void> {
  const best = (): Binding => copyOf(problem.baseline);
  if (problem.imported) return best();
  for (const { fabric, progress, moves } of placeCompactly(problem)) {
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
  series: [STRESS_SERIES, PATH_SERIES],
  workUnit: 'moves',
  goal: (_, usual) => ['criticalPath', ...usual],
  honours: [],
  run,
};
