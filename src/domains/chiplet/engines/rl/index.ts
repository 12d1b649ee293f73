// MMFP-RL of Roman-Vicharra, Chen and Hu. It is `mmfp-sa` without cooling: a policy network, trained by PPO, chooses
// the moves within each die from features of the levels of that die's B*-tree.
//
// Departures: an action is a kind of move and a level of the tree, a harmful move is judged as at the annealer's last
// temperature, each answer of the network serves many moves, and features and rewards are relative, so that one policy
// fits every design. docs/reference/learning.md lists them all.

import type { Engine } from '../../../../core/contracts/engine.ts';
import type { Trainer } from '../../../../core/contracts/learning.ts';
import { InputError } from '../../../../core/errors.ts';
import { Random } from '../../../../core/random.ts';
import { weightsFor } from '../../../../formats/weights.ts';
import type { ChipletProblem, Plan } from '../../model.ts';
import { whyImpossible } from '../feasibility.ts';
import { COMMON, PAPER } from '../index.ts';
import { Run } from '../run.ts';
import { MMFP_RL_MODEL, untrained } from './model.ts';
import { type RlSettings, rlSettings, type TrainingSettings, trainingSettings } from './settings.ts';

export const mmfpRl: Engine<ChipletProblem, Plan, RlSettings> = {
  ...COMMON,
  id: MMFP_RL_MODEL.id,
  summary: 'As mmfp-sa, but without cooling: a learned policy chooses the moves within the dies.',
  paper: PAPER,
  settings: rlSettings,
  series: COMMON.series.map((series) => ({ ...series, optional: series.id === 'temperature' })),
  async *run(problem, request) {
    const { interval, moves, pretrained } = request.settings;
    const { search } = await import('./agent.ts');
    const weights = pretrained ? (await weightsFor(MMFP_RL_MODEL, problem.learned)).tensors : untrained(new Random(0));
    const run = new Run(problem, request, moves);
    yield* search(run, weights, interval);
    return yield* run.finish();
  },
};

export const mmfpRlTrainer: Trainer<ChipletProblem, TrainingSettings> = {
  model: MMFP_RL_MODEL,
  usedBy: { engine: mmfpRl.id, settings: { pretrained: true } },
  summary: 'The policy of the engine mmfp-rl, which learns which moves pay in which trees.',
  settings: trainingSettings,
  series: [{ id: 'tested', title: 'Cost in test runs, over that of random moves', scale: 'linear' }],
  workUnit: 'episodes',
  reads: [],
  method: 'refines',
  async *train(request) {
    const refusal = request.problem && whyImpossible(request.problem);
    if (refusal) throw new InputError(refusal);
    yield* (await import('./training.ts')).train(request);
  },
};
