// Plays episodes with the policy, and learns from them by PPO.
import { Adam } from '../../../../algorithms/learning/adam.ts';
import type { Outputs } from '../../../../algorithms/learning/network.ts';
import { tensor } from '../../../../algorithms/learning/parameters.ts';
import { drawAction, FORBIDDEN, likeliest, softmax } from '../../../../algorithms/learning/policy.ts';
import { type Decision, improve, type Sample, samplesOf } from '../../../../algorithms/learning/ppo.ts';
import { meanOf, standardScores } from '../../../../algorithms/learning/scores.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import type { Random } from '../../../../core/random.ts';
import { withSteps } from '../../../../core/steps.ts';
import type { Edges } from '../lattice.ts';
import type { ActionGrid } from './action-grid.ts';
import type { Canvas, Environment, Score } from './environment.ts';
import { HINTS, MAP_CELLS } from './model.ts';
import { policyLoss, predict } from './network.ts';

export const EPISODES_PER_ROUND = 16;
/** The encoder runs at most this often in an episode. Each such look gives the logits of all macros until the next. */
const LOOKS = 8;
const LOOKS_PER_BATCH = 16;
const EPOCHS = 1;

interface State {
  /** The canvas at the last look. */
  readonly seen: readonly Edges[];
  readonly turn: number;
  readonly mask: Int32Array;
  /** The hints of the cells that the mask allows. */
  readonly hints: Float32Array;
}

export interface Episode extends Canvas {
  readonly decisions: Decision<State>[];
  /** The last decision's probability for each cell that its mask allows. */
  probabilities?: Float32Array;
}

export interface Scored {
  readonly canvas: Canvas;
  readonly score: Score;
}

function spanOf({ order }: Environment): number {
  return Math.ceil(order.length / LOOKS);
}

/** Returns the turns of one look. The last look repeats the final turn, so that all inputs have the same shape. */
function turnsFrom(env: Environment, first: number): number[] {
  return Array.from({ length: spanOf(env) }, (_, at) => Math.min(first + at, env.order.length - 1));
}

/** `buffer` is reused for the hints. They take megabytes, which cost more to allocate than to fill. */
function inputsOf({ graph, grid }: Environment, span: number, states: readonly State[], buffer: Float32Array): Tensors {
  const canvases = states.filter((_, at) => at % span === 0).map(({ seen }) => seen);
  const mask = new Float32Array(states.length * MAP_CELLS).fill(FORBIDDEN);
  const hints = buffer.fill(0);
  states.forEach((state, row) => {
    const cells = grid.cellsIn(state.mask);
    for (let at = 0; at < cells.length; at++) {
      const action = grid.actions[cells[at]];
      mask[row * MAP_CELLS + action] = 0;
      for (let hint = 0; hint < HINTS; hint++)
        hints[(row * HINTS + hint) * MAP_CELLS + action] = state.hints[HINTS * at + hint];
    }
  });
  const turns = states.map(({ turn }) => turn);
  return {
    ...graph.looks(canvases),
    ...graph.states(turns, canvases.length),
    mask: tensor(mask, states.length, MAP_CELLS),
    hints: tensor(hints, states.length, HINTS, MAP_CELLS),
  };
}

/** The probability of each of the cells, from one row of the network's outputs. */
function policyOver(
  grid: ActionGrid,
  outputs: Outputs,
  row: number,
  cells: Int32Array,
  hints: Float32Array,
): Float32Array {
  const logits = outputs.logits.values;
  const weights = outputs.hintWeights.values;
  const allowed = new Float32Array(cells.length);
  for (let at = 0; at < cells.length; at++) {
    let logit = logits[row * MAP_CELLS + grid.actions[cells[at]]];
    for (let hint = 0; hint < HINTS; hint++) logit += weights[row * HINTS + hint] * hints[HINTS * at + hint];
    allowed[at] = logit;
  }
  return softmax(allowed);
}

export class Agent {
  readonly optimizer: Adam;

  constructor(
    start: Tensors,
    private readonly random: Random,
  ) {
    this.optimizer = new Adam(start);
  }

  /** Plays episodes in lockstep, and yields them after each macro. A single episode is played greedily. */
  *play(env: Environment, count: number): Generator<readonly Episode[] | undefined, Episode[], void> {
    const { grid, graph, order } = env;
    const span = spanOf(env);
    const episodes = Array.from({ length: count }, (): Episode => ({ placed: [], forced: false, decisions: [] }));
    const histories = episodes.map(() => env.hints.newHistory());
    for (let first = 0; first < order.length; first += span) {
      const canvases = episodes.map(({ placed }) => [...placed]);
      const turns = episodes.flatMap(() => turnsFrom(env, first));
      const inputs = { ...graph.looks(canvases), ...graph.states(turns, count) };
      const outputs = yield* withSteps(predict(this.optimizer.weights, inputs), () => undefined);
      for (let turn = first; turn < Math.min(first + span, order.length); turn++) {
        episodes.forEach((episode, index) => {
          const row = index * span + turn - first;
          const { mask, forced } = grid.maskFor(order[turn], episode.placed);
          const cells = grid.cellsIn(mask);
          const hints = env.hints.at(histories[index], cells);
          const probabilities = policyOver(grid, outputs, row, cells, hints);
          const choice = count === 1 ? likeliest(probabilities) : drawAction(probabilities, this.random);
          episode.decisions.push({
            state: { seen: canvases[index], turn, mask, hints },
            action: grid.actions[cells[choice]],
            probability: probabilities[choice],
            value: outputs.values.values[row],
          });
          episode.placed.push(grid.edgesAt(order[turn], cells[choice]));
          env.hints.extend(histories[index], cells[choice]);
          episode.forced ||= forced;
          episode.probabilities = probabilities;
        });
        yield episodes;
      }
    }
    return episodes;
  }

  *greedyScore(env: Environment): Generator<unknown, Score, void> {
    const [episode] = yield* this.play(env, 1);
    return env.score(episode);
  }

  /** One round of PPO. Returns its episodes, the best first. */
  *learn(env: Environment, rate: number): Generator<unknown, Scored[], void> {
    const episodes = yield* this.play(env, EPISODES_PER_ROUND);
    const scored: Scored[] = [];
    for (const episode of episodes) {
      scored.push({ canvas: { placed: episode.placed, forced: episode.forced }, score: env.score(episode) });
      yield;
    }
    // Rewards are standardized within the round, so that one value network serves designs of any cost.
    const finalRewards = standardScores(scored.map(({ score }) => -score.cost));
    const span = spanOf(env);
    const groups = episodes.flatMap(({ decisions }, index): Sample<State>[][] => {
      const rewards = new Float64Array(decisions.length).fill(finalRewards[index], -1);
      const samples = samplesOf(decisions, rewards, { discount: 1, trace: 1 });
      const firsts = [...samples.keys()].filter((turn) => turn % span === 0);
      return firsts.map((first) => turnsFrom(env, first).map((turn) => samples[turn]));
    });
    const { optimizer, random } = this;
    const update = { loss: policyLoss, optimizer, random, epochs: EPOCHS, batchSize: LOOKS_PER_BATCH, rate };
    const buffer = new Float32Array(LOOKS_PER_BATCH * span * HINTS * MAP_CELLS);
    yield* improve(groups, { ...update, inputsOf: (states) => inputsOf(env, span, states, buffer) });
    return scored.sort((a, b) => a.score.cost - b.score.cost);
  }
}

export function meanObjective(env: Environment, round: readonly Scored[]): number {
  return meanOf(round.map(({ score }) => env.objectiveOf(score)));
}
