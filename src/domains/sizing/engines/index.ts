import * as z from 'zod/mini';
import type { Engine } from '../../../core/contracts/engine.ts';
import { decimal, described } from '../../../core/settings/schema.ts';
import { weightsFor } from '../../../formats/weights.ts';
import type { Sizes, SizingProblem } from '../model.ts';
import { type CandidateFilter, FILTER_NAMES, filterNamed } from './filters.ts';
import { HGNN_MODEL } from './hgnn/model.ts';
import { Sizer } from './sizer.ts';

const settings = z.object({
  filter: described(
    z._default(z.enum(FILTER_NAMES), 'all'),
    'Candidates',
    'The gates that an iteration looks at: all, those of least slack or of most weighted delay, or those that a graph network picks.',
  ),
  share: described(
    z._default(decimal(0, 1), 0.16),
    'Share of candidates',
    'How many of the gates a heuristic filter picks.',
  ),
  threshold: described(
    z._default(decimal(0, 1), 0.2),
    'Filter threshold',
    'The filter is dropped once a smaller share of its candidates is resized.',
  ),
});

type Settings = z.infer<typeof settings>;

async function networkFilter(problem: SizingProblem): Promise<CandidateFilter> {
  const { learnedFilter } = await import('./hgnn/filter.ts');
  return learnedFilter(problem, (await weightsFor(HGNN_MODEL, problem.weights)).tensors);
}

export const lr: Engine<SizingProblem, Sizes, Settings> = {
  id: 'lr',
  summary: 'Lagrangian relaxation of the timing constraints, then timing and power recovery.',
  paper:
    'Zhou et al., "Heterogeneous Graph Neural Network-based Imitation Learning for Gate Sizing Acceleration", ICCAD 2022',
  settings,
  series: [
    { id: 'leakageMicrowatts', title: 'Leakage, µW', scale: 'log' },
    { id: 'violationPs', title: 'Timing violation, ps', scale: 'symlog' },
    { id: 'candidates', title: 'Candidates', scale: 'percent', optional: true },
  ],
  workUnit: 'evaluations',
  honours: ['locks'],
  async *run(problem, request) {
    const { filter: name, share, threshold } = request.settings;
    const filter = name === 'hgnn' ? await networkFilter(problem) : filterNamed(name, share);
    return yield* new Sizer(problem, request, { filter, threshold }).run();
  },
};
