// Mirhoseini and others, "A graph placement methodology for fast chip design". The departures are in docs/reference/learning.md.
import type { Engine } from '../../../../core/contracts/engine.ts';
import type { Trainer } from '../../../../core/contracts/learning.ts';
import { InputError } from '../../../../core/errors.ts';
import { weightsFor } from '../../../../formats/weights.ts';
import type { MacroProblem, Placement } from '../../model.ts';
import { COMMON, needsMacros, running } from '../index.ts';
import { SERIES } from '../job.ts';
import { MAP_CELLS, RL_MODEL } from './model.ts';
import { type LearningSettings, learningSettings, type RlSettings, rlSettings } from './settings.ts';

const refuses = needsMacros(RL_MODEL.id, MAP_CELLS);

export const rl: Engine<MacroProblem, Placement, RlSettings> = {
  ...COMMON,
  id: RL_MODEL.id,
  summary: 'A learned policy places the macros one by one: at once at fast effort, and else after fine-tuning.',
  paper: 'Mirhoseini and others, "A graph placement methodology for fast chip design", Nature 594, 2021',
  settings: rlSettings,
  series: [SERIES.cost, SERIES.sampled, SERIES.confidence],
  refuses,
  async *run(problem, request) {
    const { placeByPolicy } = await import('./flow.ts');
    const weights = request.settings.pretrained ? await weightsFor(RL_MODEL, problem.weights) : undefined;
    return yield* running<RlSettings>((job, settings) => placeByPolicy(job, settings, weights?.tensors))(
      problem,
      request,
    );
  },
};

export const rlTrainer: Trainer<MacroProblem, LearningSettings> = {
  model: RL_MODEL,
  summary: 'The policy of the engine rl, which learns from placing the macros again and again.',
  settings: learningSettings,
  series: [
    { id: 'sampled', title: 'Mean cost of the episodes', scale: 'linear', optional: true },
    { id: 'greedy', title: 'Cost with the likeliest cells', scale: 'linear', optional: true },
    { id: 'best', title: 'Least cost so far', scale: 'linear', optional: true },
    { id: 'error', title: "The encoder's error on new designs", scale: 'linear', optional: true },
    { id: 'unseen', title: 'Cost on unseen designs, over that of chance', scale: 'linear', optional: true },
  ],
  workUnit: 'episodes',
  reads: [],
  method: 'refines',
  async *train(request) {
    const refusal = request.problem && refuses(request.problem);
    if (refusal) throw new InputError(refusal);
    yield* (await import('./training.ts')).train(request);
  },
};
