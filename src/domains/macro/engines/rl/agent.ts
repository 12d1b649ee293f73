// Plays episodes with the policy, and learns from them by PPO.
import { Adam } from '../../../../algorithms/learning/adam.ts';
import type { Outputs } from '../../../../algorithms/learning/network.ts';
import { tensor } from '../../../../algorithms/learning/parameters.ts';
import { drawAction, FORBIDDEN, likeliest, softmax } from '../../../../algorithms/learning/policy.ts';
import { type Decision, improve, type Lesson, lessonsOf } from '../../../../algorithms/learning/ppo.ts';
import { meanOf, standardScores } from '../../../../algorithms/learning/scores.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import type { Random } from '../../../../core/random.ts';
import { withSteps } from '../../../../core/steps.ts';
import type { Edges } from '../lattice.ts';
import type { Arena, Canvas, Score } from './arena.ts';
import { HINTS, MAP_CELLS } from './model.ts';
import { policyLoss, predict } from './network.ts';

export const EPISODES_A_ROUND = 16;
/** The network looks at the canvas at most this often in an episode, and gives the maps of the macros until the next. */
const LOOKS = 8;
const LOOKS_A_BATCH = 16;
const EPOCHS = 1;

interface State {
  /** The canvas at the last look. */
  readonly seen: readonly Edges[];
  readonly turn: number;
  readonly mask: Int32Array;
  /** For the cells that the mask allows. */
  readonly hints: Float32Array;
}

export interface Episode extends Canvas {
  readonly decisions: Decision<State>[];
  /** Of the last decision, for each cell that its mask allows. */
  probabilities?: Float32Array;
}

export interface Scored {
  readonly canvas: Canvas;
  readonly score: Score;
}

function spanOf({ order }: Arena): number {
  return Math.ceil(order.length / LOOKS);
}

/** The turns of one look. The last look repeats the last turn, to keep the shape. */
function turnsFrom(arena: Arena, first: number): number[] {
  return Array.from({ length: spanOf(arena) }, (_, at) => Math.min(first + at, arena.order.length - 1));
}

/** `room` is for the hints. They take megabytes, which cost more to allocate than to fill. */
function inputsOf({ graph, board }: Arena, span: number, states: readonly State[], room: Float32Array): Tensors {
  const canvases = states.filter((_, at) => at % span === 0).map(({ seen }) => seen);
  const mask = new Float32Array(states.length * MAP_CELLS).fill(FORBIDDEN);
  const hints = room.fill(0);
  states.forEach((state, row) => {
    const cells = board.cellsIn(state.mask);
    for (let at = 0; at < cells.length; at++) {
      const action = board.actions[cells[at]];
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
  { board }: Arena,
  outputs: Outputs,
  row: number,
  cells: Int32Array,
  hints: Float32Array,
): Float32Array {
  const logits = outputs.logits.values;
  const weights = outputs.hintWeights.values;
  const allowed = new Float32Array(cells.length);
  for (let at = 0; at < cells.length; at++) {
    let logit = logits[row * MAP_CELLS + board.actions[cells[at]]];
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

  /** Plays episodes side by side, and yields them after each macro. A lone one always takes the likeliest cell. */
  *play(arena: Arena, count: number): Generator<readonly Episode[] | undefined, Episode[], void> {
    const { board, graph, order } = arena;
    const span = spanOf(arena);
    const episodes = Array.from({ length: count }, (): Episode => ({ placed: [], forced: false, decisions: [] }));
    const trails = episodes.map(() => arena.hints.newTrail());
    for (let first = 0; first < order.length; first += span) {
      const canvases = episodes.map(({ placed }) => [...placed]);
      const turns = episodes.flatMap(() => turnsFrom(arena, first));
      const inputs = { ...graph.looks(canvases), ...graph.states(turns, count) };
      const outputs = yield* withSteps(predict(this.optimizer.weights, inputs), () => undefined);
      for (let turn = first; turn < Math.min(first + span, order.length); turn++) {
        episodes.forEach((episode, index) => {
          const row = index * span + turn - first;
          const { mask, forced } = board.maskFor(order[turn], episode.placed);
          const cells = board.cellsIn(mask);
          const hints = arena.hints.at(trails[index], cells);
          const probabilities = policyOver(arena, outputs, row, cells, hints);
          const choice = count === 1 ? likeliest(probabilities) : drawAction(probabilities, this.random);
          episode.decisions.push({
            state: { seen: canvases[index], turn, mask, hints },
            action: board.actions[cells[choice]],
            probability: probabilities[choice],
            value: outputs.values.values[row],
          });
          episode.placed.push(board.edgesAt(order[turn], cells[choice]));
          arena.hints.extend(trails[index], cells[choice]);
          episode.forced ||= forced;
          episode.probabilities = probabilities;
        });
        yield episodes;
      }
    }
    return episodes;
  }

  *greedyScore(arena: Arena): Generator<unknown, Score, void> {
    const [episode] = yield* this.play(arena, 1);
    return arena.score(episode);
  }

  /** One round of PPO. Returns its episodes, the best first. */
  *learn(arena: Arena, rate: number): Generator<unknown, Scored[], void> {
    const episodes = yield* this.play(arena, EPISODES_A_ROUND);
    const scored: Scored[] = [];
    for (const episode of episodes) {
      scored.push({ canvas: { placed: episode.placed, forced: episode.forced }, score: arena.score(episode) });
      yield;
    }
    // Rewards are relative to the round's, so that one value network serves designs of any cost.
    const finalRewards = standardScores(scored.map(({ score }) => -score.cost));
    const span = spanOf(arena);
    const groups = episodes.flatMap(({ decisions }, index): Lesson<State>[][] => {
      const rewards = new Float64Array(decisions.length).fill(finalRewards[index], -1);
      const lessons = lessonsOf(decisions, rewards, { discount: 1, trace: 1 });
      const firsts = [...lessons.keys()].filter((turn) => turn % span === 0);
      return firsts.map((first) => turnsFrom(arena, first).map((turn) => lessons[turn]));
    });
    const { optimizer, random } = this;
    const update = { loss: policyLoss, optimizer, random, epochs: EPOCHS, batchSize: LOOKS_A_BATCH, rate };
    const room = new Float32Array(LOOKS_A_BATCH * span * HINTS * MAP_CELLS);
    yield* improve(groups, { ...update, inputsOf: (states) => inputsOf(arena, span, states, room) });
    return scored.sort((a, b) => a.score.cost - b.score.cost);
  }
}

export function meanObjective(arena: Arena, round: readonly Scored[]): number {
  return meanOf(round.map(({ score }) => arena.objectiveOf(score)));
}
