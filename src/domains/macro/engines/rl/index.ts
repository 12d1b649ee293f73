// The engine `rl`. A policy places the macros one at a time on a grid of up to 32 by 32 cells. A graph neural network
// embeds the netlist, and deconvolutions turn that into a probability for each free cell. After the last macro, forces
// place the clusters, and the reward is the negative of a weighted sum of wirelength, density and congestion. At fast
// effort the pre-trained policy plays one greedy episode. Otherwise PPO first fine-tunes it on the design. The macros
// are then mirrored greedily, and the analytical flow places the cells.
//
// The source is Mirhoseini and others, "A graph placement methodology for fast chip design", Nature 594, 2021. Unlike
// there, the network is small enough for a CPU, sees a coarsened graph, encodes the canvas only a few times in an
// episode, gets hints about each cell, and is pre-trained on generated designs. The full list is in
// docs/reference/learning.md.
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
    const run = running<RlSettings>((job, settings) => placeByPolicy(job, settings, weights?.tensors));
    return yield* run(problem, request);
  },
};

export const rlTrainer: Trainer<MacroProblem, LearningSettings> = {
  model: RL_MODEL,
  usedBy: { engine: rl.id, settings: { pretrained: true } },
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
