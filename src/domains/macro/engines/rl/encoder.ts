// Supervised pre-training of the encoder: it learns to predict the wirelength and congestion of finished placements.
import { Adam } from '../../../../algorithms/learning/adam.ts';
import { initialTensors, tensor } from '../../../../algorithms/learning/parameters.ts';
import { drawAction, softmax } from '../../../../algorithms/learning/policy.ts';
import { standardScores } from '../../../../algorithms/learning/scores.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import type { Random } from '../../../../core/random.ts';
import type { Arena, Canvas } from './arena.ts';
import { ENCODER_SHAPES, PREDICTOR_SHAPES } from './model.ts';
import { predictionLoss } from './network.ts';

const PLACEMENTS_A_DESIGN = 16;
const REPLAYS = 32;
const MOST_DESIGNS = 256;
const STRONGEST_LEAN = 12;
const RATE = 0.008;

/** A placement by chance, leaning to a random side, or to the rim or the middle, as far as `lean` says. */
export function randomCanvas({ board, order }: Arena, lean: number, random: Random): Canvas {
  const [right, up, outwards] = [0, 1, 2].map(() => lean * (2 * random.fraction() - 1));
  const logitOf = (cell: number): number => {
    const x = (2 * (cell % board.columns) + 1) / board.columns - 1;
    const y = (2 * Math.floor(cell / board.columns) + 1) / board.rows - 1;
    return right * x + up * y + outwards * (x * x + y * y);
  };
  const logits = Float32Array.from(board.actions.keys(), logitOf);
  const canvas: Canvas = { placed: [], forced: false };
  for (const macro of order) {
    const { mask, forced } = board.maskFor(macro, canvas.placed);
    const cells = board.cellsIn(mask);
    const choice = drawAction(softmax(new Float32Array(cells).map((cell) => logits[cell])), random);
    canvas.placed.push(board.edgesAt(macro, cells[choice]));
    canvas.forced ||= forced;
  }
  return canvas;
}

/** The inputs of `predictionLoss`. Labels are in deviations from the mean of the design's placements. */
export function* labelledPlacements(arena: Arena, random: Random): Generator<void, Tensors, void> {
  const [canvases, terms]: [Canvas[], number[][]] = [[], [[], []]];
  while (canvases.length < PLACEMENTS_A_DESIGN) {
    const canvas = randomCanvas(arena, STRONGEST_LEAN * random.fraction(), random);
    const { wirelength, congestion } = arena.score(canvas);
    canvases.push(canvas);
    terms[0].push(wirelength);
    terms[1].push(congestion);
    yield;
  }
  const scores = terms.map(standardScores);
  const labels = Float32Array.from({ length: 2 * canvases.length }, (_, at) => scores[at % 2][at >> 1]);
  return {
    ...arena.graph.looks(canvases.map(({ placed }) => placed)),
    ...arena.graph.metadataAt(canvases.map(({ placed }) => placed.length)),
    labels: tensor(labels, canvases.length, 2),
  };
}

export function encoderOf(tensors: Tensors): Tensors {
  return Object.fromEntries(Object.keys(ENCODER_SHAPES).map((name) => [name, tensors[name]]));
}

export class EncoderTutor {
  readonly optimizer: Adam;
  private readonly designs: Tensors[] = [];

  constructor(
    start: Tensors,
    private readonly random: Random,
  ) {
    this.optimizer = new Adam({ ...encoderOf(start), ...initialTensors(PREDICTOR_SHAPES, random) });
  }

  /** Learns from one more design, among the earlier ones. Returns the error on it from before, where guessing has 1. */
  *learn(arena: Arena): Generator<void, number, void> {
    const { optimizer, designs, random } = this;
    const fresh = yield* labelledPlacements(arena, random);
    const { loss } = yield* predictionLoss(optimizer.weights, fresh);
    if (designs.push(fresh) > MOST_DESIGNS) designs.shift();
    for (let replay = 0; replay < REPLAYS; replay++) {
      const { gradients } = yield* predictionLoss(optimizer.weights, designs[random.below(designs.length)]);
      optimizer.step(gradients, RATE);
      yield;
    }
    return loss;
  }
}
