import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { sampleCorrelation } from 'simple-statistics';
import { afterAll, describe, expect, test } from 'vitest';
import { Adam } from '../../src/algorithms/learning/adam.ts';
import { initialTensors, tensor } from '../../src/algorithms/learning/parameters.ts';
import { softmax } from '../../src/algorithms/learning/policy.ts';
import { sampleInputs } from '../../src/algorithms/learning/ppo.ts';
import { meanOf } from '../../src/algorithms/learning/scores.ts';
import { AreaGrid } from '../../src/algorithms/packing/area-grid.ts';
import { clamp, overlaps } from '../../src/core/geometry.ts';
import { Random } from '../../src/core/random.ts';
import { finished } from '../../src/core/steps.ts';
import { levelsOf } from '../../src/domains/chiplet/engines/rl/levels.ts';
import { untrained as untrainedMoves } from '../../src/domains/chiplet/engines/rl/model.ts';
import * as moveNetwork from '../../src/domains/chiplet/engines/rl/network.ts';
import { Run as ChipletRun } from '../../src/domains/chiplet/engines/run.ts';
import { boxOfEdges } from '../../src/domains/macro/engines/legalize-macros.ts';
import { chooseGrid } from '../../src/domains/macro/engines/rl/action-grid.ts';
import { generatedDesign } from '../../src/domains/macro/engines/rl/designs.ts';
import {
  encoderOf,
  encoderTrainer,
  labelledPlacements,
  randomCanvas,
} from '../../src/domains/macro/engines/rl/encoder.ts';
import { environmentOf } from '../../src/domains/macro/engines/rl/environment.ts';
import { linksOf, topologicalRanks } from '../../src/domains/macro/engines/rl/links.ts';
import { HINTS, MAP_CELLS, PREDICTOR_SHAPES, untrained } from '../../src/domains/macro/engines/rl/model.ts';
import { policyLoss, predictionLoss } from '../../src/domains/macro/engines/rl/network.ts';
import { taskOf } from '../../src/domains/macro/engines/task.ts';
import { findTrainer } from '../../src/runner/training/catalog.ts';
import { gather } from '../../src/runner/training/order.ts';
import { TrainingPlayer } from '../../src/runner/training/player.ts';
import { Training } from '../../src/runner/training/training.ts';
import { expectTrueGradients } from '../algorithms/learning-support.ts';
import { file, fixture, open, place, startRun } from '../support.ts';
import { generatedDef, text } from './macro/support.ts';

const PAIR = [file('tiny.lef', text('tiny.lef')), file('made.def', generatedDef({ seed: 1, macros: 2, cells: 0 }))];

const orderOf = (example, settings, files = []) => ({ source: { example, files }, settings, seed: 1, effort: 'fast' });

async function train(model, order) {
  const training = new Training(await gather(await findTrainer(model), order, () => {}), order, () => {});
  await training.advance(Number.POSITIVE_INFINITY);
  return training;
}

/** Away from the zeros of a fresh network, where ReLU has its kink and later layers hide earlier ones. */
function jittered(tensors, random) {
  for (const { values } of Object.values(tensors))
    values.set(values.map((value) => value + 0.3 * random.fraction() - 0.15));
  return tensors;
}

const samplesFor = (actions, probability) =>
  sampleInputs(actions.map((action, at) => ({ action, probability, advantage: at % 2 ? 1 : -1, target: at / 4 })));

describe('rl', () => {
  const random = new Random(1);
  const environmentFor = (problem) => finished(environmentOf(taskOf(problem, {}, false), 500, random));

  test('the gradients of the policy and of the encoder agree with finite differences', async () => {
    const env = environmentFor((await open('macros-12')).problem);
    const weights = jittered(untrained(random), random);
    const { placed } = randomCanvas(env, 0, random);
    expectTrueGradients(policyLoss, weights, {
      ...env.graph.looks([placed.slice(0, 4), placed.slice(0, 8)]),
      ...env.graph.states([4, 5, 8, 9], 2),
      ...samplesFor([3, 500, 77, 1000], 1 / MAP_CELLS),
      mask: tensor(new Float32Array(4 * MAP_CELLS), 4, MAP_CELLS),
      hints: tensor(
        Float32Array.from({ length: 4 * HINTS * MAP_CELLS }, () => random.fraction()),
        4,
        HINTS,
        MAP_CELLS,
      ),
    });
    const predictor = { ...encoderOf(weights), ...initialTensors(PREDICTOR_SHAPES, random) };
    expectTrueGradients(predictionLoss, predictor, finished(labelledPlacements(env, random)));
  });

  test('the encoder learns the wirelength of placements that it never saw', async () => {
    const env = environmentFor((await open(PAIR)).problem);
    const weights = { ...encoderOf(untrained(random)), ...initialTensors(PREDICTOR_SHAPES, random) };
    const learnFrom = encoderTrainer(new Adam(weights), random);
    const errors = Array.from({ length: 10 }, () => finished(learnFrom(env)));
    expect(meanOf(errors.slice(-3))).toBeLessThan(0.7);
  });

  test('the mask allows just the cells at which a macro overlaps none before it', () => {
    const env = environmentFor(generatedDesign(new Random(5)));
    const { grid, order } = env;
    const { placed } = randomCanvas(env, 0, random);
    for (const turn of [1, 5, 12]) {
      const before = placed.slice(0, turn);
      const isFree = (cell) =>
        !before.some((edges) => overlaps(boxOfEdges(edges), boxOfEdges(grid.edgesAt(order[turn], cell))));
      const free = [...grid.cellsIn(grid.maskFor(order[turn], []).mask)].filter(isFree);
      expect([...grid.cellsIn(grid.maskFor(order[turn], before).mask)]).toEqual(free);
    }
    expect(new Set(grid.actions).size).toBe(grid.columns * grid.rows);
  });

  test('the hints are the wire and the crowding that each cell would give', () => {
    const random = new Random(3);
    const drawn = Array.from({ length: 30 }, () => generatedDesign(random));
    const env = environmentFor(drawn.find(({ kind }) => kind.length < 100));
    const { grid, coarse, hints, order } = env;
    const { die, proxy } = coarse.task.problem;
    const densitiesOf = (cells, from = 0) => {
      const cover = new AreaGrid(die, proxy.columns, proxy.rows);
      for (const [at, cell] of cells.entries()) {
        const macro = order[from + at];
        const [x, y] = [0, 1].map((axis) => coarse.lattice.bodyAt(macro, axis, grid.edgesAt(macro, cell)[axis]));
        cover.add(x, y, coarse.sizes[2 * macro], coarse.sizes[2 * macro + 1]);
      }
      return cover.values();
    };
    const history = hints.newHistory();
    while (history.cells.length < order.length - 1) hints.extend(history, random.below(grid.columns * grid.rows));
    const cells = Int32Array.from({ length: 40 }, () => random.below(grid.columns * grid.rows));
    const found = hints.at(history, cells);
    const [own, others] = [order.at(-1), densitiesOf(history.cells)];
    const { nets, nodeCount } = coarse;
    const links = linksOf(
      nets,
      nodeCount + nets.pinX.length,
      nets.blockOfPin.map((node, pin) => (node < nodeCount ? node : nodeCount + pin)),
    );
    const counts = [grid.columns, grid.rows];
    const linesOf = (cell) => [cell % counts[0], Math.floor(cell / counts[0])];
    const linesOfPort = (pin) =>
      [nets.pinX[pin] / die.width, nets.pinY[pin] / die.height].map((share, axis) =>
        clamp(Math.floor(share * counts[axis]), 0, counts[axis] - 1),
      );
    const lengths = [...cells].map((cell, at) => {
      const shares = densitiesOf([cell], order.length - 1);
      const meanUnder = (values) => meanOf(shares.map((share, bin) => share * values[bin])) / meanOf(shares);
      expect(found[HINTS * at + 1] / 4).toBeCloseTo(meanUnder(shares), 4);
      expect(found[HINTS * at + 2] / 4).toBeCloseTo(meanUnder(others), 4);
      const spans = links
        .filter(({ from, to }) => from === own || to === own)
        .flatMap(({ from, to, wires }) => {
          const other = from + to - own;
          const lines =
            other < nodeCount ? linesOf(history.cells[order.indexOf(other)]) : linesOfPort(other - nodeCount);
          return lines.map((line, axis) => (wires * Math.abs(line - linesOf(cell)[axis])) / counts[axis]);
        });
      return meanOf(spans);
    });
    const hinted = lengths.map((_, at) => found[HINTS * at]);
    expect(sampleCorrelation(lengths, hinted)).toBeCloseTo(1, 6);
  });

  test('weights of the first revision place the macros where they always did', async () => {
    const design = await open('macros-12');
    const older = await open([
      ...design.domain.example('macros-12').map(({ name, text }) => file(name, text)),
      file('a.weights', fixture('rl-revision-1.weights')),
    ]);
    // As the release that wrote them placed it.
    const { macroHpwl } = older.evaluate(await place(older, { engine: 'rl' })).metrics;
    expect(macroHpwl).toBeCloseTo(2647.839, 3);
  });

  test('the grid fits the macros, and drivers come before their sinks', () => {
    expect(chooseGrid({ sizes: Int32Array.of(100, 100), extent: [1900, 2300] })).toEqual([19, 23]);
    const links = [
      [3, 1],
      [1, 0],
      [3, 2],
      [2, 1],
    ].map(([from, to]) => ({ from, to, wires: 1 }));
    expect([...topologicalRanks(links, 4)]).toEqual([3, 2, 1, 0]);
  });

  test('it learns a small design from scratch, and the engine then places it with the best of those weights', async () => {
    const training = await train('rl', { ...orderOf(undefined, { episodes: 480, rate: 0.006 }, PAIR), afresh: true });
    const [first, last] = [0, -1].map((at) => training.samples.at(at).series);
    expect(last.sampled).toBeLessThan(0.8 * first.sampled);
    const tuned = await open([...PAIR, file('a.weights', training.weightsText())]);
    const { hpwl } = tuned.evaluate(await place(tuned, { engine: 'rl', settings: { mirror: false } })).metrics;
    expect(hpwl / Math.min(...training.samples.map(({ series }) => series.greedy))).toBeCloseTo(1, 2);
  });

  test('each macro lands under a map of probabilities, and fine-tuning beats zero-shot', async () => {
    const design = await open('macros-12');
    const run = startRun(design, { engine: 'rl' });
    const landed = [];
    await run.advance(Number.POSITIVE_INFINITY, ({ overlay, current }) => {
      if (overlay?.draw()[0].tones.legend.high > 0)
        landed.push(current().x.filter((x, block) => x >= 0 && !design.problem.fixed[block]).length);
      return false;
    });
    expect(landed).toEqual(Array.from({ length: 12 }, (_, at) => at + 1));
    const tuned = await place(design, { engine: 'rl', settings: { episodes: 160 } });
    expect(design.evaluate(tuned).metrics.hpwl).toBeLessThan(design.evaluate(run.solution).metrics.hpwl);
  });
});

describe('mmfp-rl', () => {
  test('level features are those of the tree, and the gradients agree with finite differences', async () => {
    const { system } = new ChipletRun((await open('chiplets-16')).problem, { seed: 1, effort: 'fast' });
    const levels = levelsOf(system);
    for (const [die, { features, blocks }] of levels.entries()) {
      const count = system.die.filter((own) => own === die).length;
      const [height, right, left, nodes] = [...features].map((share) => Math.round(share * count));
      expect([blocks.flat().length, nodes, 1 + left + right]).toEqual([count, count, count]);
      expect(Math.min(height, 7)).toBe(blocks.filter(({ length }) => length > 0).length);
    }
    const random = new Random(2);
    const inputs = { ...moveNetwork.inputsOf(levels.map(moveNetwork.stateOf)), ...samplesFor([1, 6], 0.04) };
    expectTrueGradients(moveNetwork.policyLoss, jittered(untrainedMoves(random), random), inputs);
  });

  test('it learns not to turn or reshape blocks that are hard squares', async () => {
    const names = Array.from({ length: 12 }, (_, block) => `b${block}`);
    const squares = file(
      'a.json',
      JSON.stringify({
        dies: [{ technology: '7nm' }],
        settings: { maxArea: 1000 },
        blocks: names.map((name, at) => ({ name, hard: true, technology: '7nm', area: 1 + (at % 3), power: 0 })),
        nets: names.map((name, at) => ({ blocks: [name, names[(at + 1) % 12]] })),
      }),
    );
    const { step } = await train('mmfp-rl', { ...orderOf(undefined, { episodes: 32 }, [squares]), afresh: true });
    const { system } = new ChipletRun((await open(squares)).problem, { seed: 1, effort: 'fast' });
    const { logits } = finished(
      moveNetwork.predict(step.tensors(), moveNetwork.inputsOf(levelsOf(system).map(moveNetwork.stateOf))),
    );
    // Rotations and other aspect ratios are the odd actions, and begin with half of the probability.
    expect(softmax(logits.values).reduce((sum, share, action) => sum + share * (action % 2), 0)).toBeLessThan(0.3);
  });
});

test('a paused training stands still, and ends as one that was never paused', async () => {
  const order = orderOf('macros-12', { episodes: 96 });
  const player = new TrainingPlayer();
  const states = [];
  await player.train('rl', order, async ({ state }) => {
    if (states.push(state) === 1) player.setPaused(true);
    if (state !== 'paused') return;
    const before = await player.weightsText();
    await new Promise((done) => setTimeout(done, 50));
    states.push(before === (await player.weightsText()) ? 'still' : 'moved');
    player.setPaused(false);
  });
  expect([...new Set(states)]).toEqual(['running', 'paused', 'still', 'finished']);
  expect(await player.weightsText()).toBe((await train('rl', order)).weightsText());
});

describe('floorwright train', () => {
  const folder = mkdtempSync(join(tmpdir(), 'floorwright-'));
  const cli = (line) =>
    spawnSync(process.execPath, [resolve('dist/cli.js'), ...line.split(' ')], { cwd: folder, encoding: 'utf8' });
  const shipped = readFileSync('src/domains/macro/engines/rl/rl.weights', 'utf8');
  writeFileSync(join(folder, 'whole.weights'), shipped);
  writeFileSync(join(folder, 'damaged.weights'), shipped.replace('"base64":"', '"base64":"AAAA'));
  afterAll(() => rmSync(folder, { recursive: true }));

  test('it writes weights that it can go on from', () => {
    const first = cli('train rl example:macros-4 --afresh --set episodes=16 --out a.weights --json');
    expect(JSON.parse(first.stdout)).toMatchObject({ model: 'rl', work: 16, curve: [{ work: 16 }] });
    expect(cli('train rl example:macros-4 a.weights --set episodes=32 --out a.weights').status).toBe(0);
    expect(JSON.parse(readFileSync(join(folder, 'a.weights'), 'utf8')).work).toBe(48);
  });

  test.each([
    ['train magic --out b.weights', /unknown model "magic"; expected one of .*mmfp-rl/],
    ['train rl --out b.txt', /b.txt: expected a name ending in .weights/],
    ['train rl example:chiplets-16 --out b.weights', /rl trains on macro designs/],
    ['train rl whole.weights --afresh --out whole.weights', /it is an input/],
    [
      'train mmfp-rl whole.weights --out b.weights',
      /whole.weights, line 1: expected weights for mmfp-rl, found weights for "rl"/,
    ],
    ['run example:macros-4 damaged.weights --engine rl', /damaged.weights, line 2: the tensor .* is damaged/],
  ])('%s is refused', (line, message) => {
    expect(cli(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
