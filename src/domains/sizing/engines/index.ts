import * as z from 'zod/mini';
import { inTopologicalNumbers, Renumbering } from '../../../algorithms/timing/renumber.ts';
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
  async *run(given, request) {
    // The sizer works on a copy whose gates are numbered in the order of its sweeps, which suits the cache.
    const { graph, blocks } = inTopologicalNumbers(given.graph);
    const problem = { ...given, graph, isUntouchable: blocks.sorted(given.isUntouchable) };
    const start = { ...request.start, solution: blocks.sorted(request.start.solution) };
    const locked = request.locked && blocks.sorted(request.locked);
    const back = new Renumbering(blocks.newOf);
    const { filter: name, share, threshold } = request.settings;
    const filter = name === 'hgnn' ? await networkFilter(problem) : filterNamed(name, share);
    const sizer = new Sizer(problem, { ...request, start, locked }, { filter, threshold });
    const nearest = (): Sizes => back.sorted(sizer.nearest());
    const solutions = {
      current: () => back.sorted(sizer.current()),
      best: () => (sizer.isLegal ? nearest() : undefined),
      nearest,
    };
    for (const step of sizer.run()) yield { ...step, ...solutions };
    return nearest();
  },
};
