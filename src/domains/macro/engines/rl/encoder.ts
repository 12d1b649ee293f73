// Supervised pre-training of the encoder: it learns to predict the wirelength and congestion of finished placements.
import type { Adam } from '../../../../algorithms/learning/adam.ts';
import { tensor } from '../../../../algorithms/learning/parameters.ts';
import { drawAction, softmax } from '../../../../algorithms/learning/policy.ts';
import { standardScores } from '../../../../algorithms/learning/scores.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import type { Random } from '../../../../core/random.ts';
import type { Canvas, Environment } from './environment.ts';
import { ENCODER_SHAPES } from './model.ts';
import { predictionLoss } from './network.ts';

const PLACEMENTS_PER_DESIGN = 16;
const REPLAYS = 32;
const MAX_DESIGNS = 256;
const MAX_BIAS = 12;
const RATE = 0.008;

/** Draws a random placement. `bias` says how strongly it may favour one side, the rim or the middle. */
export function randomCanvas({ grid, order }: Environment, bias: number, random: Random): Canvas {
  const [right, up, outwards] = [0, 1, 2].map(() => bias * (2 * random.fraction() - 1));
  const logitOf = (cell: number): number => {
    const x = (2 * (cell % grid.columns) + 1) / grid.columns - 1;
    const y = (2 * Math.floor(cell / grid.columns) + 1) / grid.rows - 1;
    return right * x + up * y + outwards * (x * x + y * y);
  };
  const logits = Float32Array.from(grid.actions.keys(), logitOf);
  const canvas: Canvas = { placed: [], forced: false };
  for (const macro of order) {
    const { mask, forced } = grid.maskFor(macro, canvas.placed);
    const cells = grid.cellsIn(mask);
    const choice = drawAction(softmax(new Float32Array(cells).map((cell) => logits[cell])), random);
    canvas.placed.push(grid.edgesAt(macro, cells[choice]));
    canvas.forced ||= forced;
  }
  return canvas;
}

/** Makes the inputs of `predictionLoss`. The labels are standardized over the design's placements. */
export function* labelledPlacements(env: Environment, random: Random): Generator<void, Tensors, void> {
  const [canvases, terms]: [Canvas[], number[][]] = [[], [[], []]];
  while (canvases.length < PLACEMENTS_PER_DESIGN) {
    const canvas = randomCanvas(env, MAX_BIAS * random.fraction(), random);
    const { wirelength, congestion } = env.score(canvas);
    canvases.push(canvas);
    terms[0].push(wirelength);
    terms[1].push(congestion);
    yield;
  }
  const scores = terms.map(standardScores);
  const labels = Float32Array.from({ length: 2 * canvases.length }, (_, at) => scores[at % 2][at >> 1]);
  return {
    ...env.graph.looks(canvases.map(({ placed }) => placed)),
    ...env.graph.metadataAt(canvases.map(({ placed }) => placed.length)),
    labels: tensor(labels, canvases.length, 2),
  };
}

export function encoderOf(tensors: Tensors): Tensors {
  return Object.fromEntries(Object.keys(ENCODER_SHAPES).map((name) => [name, tensors[name]]));
}

/**
 * Returns a function that trains on one more design, with replays of the earlier ones. It returns the error on that
 * design before the training, where guessing the mean scores 1.
 */
export function encoderTrainer(optimizer: Adam, random: Random): (env: Environment) => Generator<void, number, void> {
  const designs: Tensors[] = [];
  return function* (env) {
    const fresh = yield* labelledPlacements(env, random);
    const { loss } = yield* predictionLoss(optimizer.weights, fresh);
    if (designs.push(fresh) > MAX_DESIGNS) designs.shift();
    for (let replay = 0; replay < REPLAYS; replay++) {
      const { gradients } = yield* predictionLoss(optimizer.weights, designs[random.below(designs.length)]);
      optimizer.step(gradients, RATE);
      yield;
    }
    return loss;
  };
}
