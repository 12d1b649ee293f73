import type { Effort } from '../../../../core/contracts/engine.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import { copyOf, type Placement } from '../../model.ts';
import { placeAnalytically } from '../analytic/flow.ts';
import { placeAround } from '../anneal/flow.ts';
import type { Job, Work } from '../job.ts';
import { largeOf } from '../legalize.ts';
import { Agent, EPISODES_PER_ROUND, type Episode, meanObjective, type Scored } from './agent.ts';
import { type Environment, environmentOf, ORIENTATION_PASSES } from './environment.ts';
import { untrained } from './model.ts';
import { policyMap } from './policy-map.ts';
import { POLICY_MAP, type RlSettings, rateAt } from './settings.ts';

const EPISODES: Readonly<Record<Effort, number>> = { fast: 0, default: 1280, best: 12_800 };

/** Draws the macros that the episode has placed, and hides all other movable blocks. */
function drawPlaced({ coarse, order }: Environment, { placed }: Episode, into: Placement): void {
  const corners = new Float64Array(2 * order.length).fill(Number.NaN);
  for (const [turn, [x, y]] of placed.entries()) corners.set([x, y], 2 * order[turn]);
  for (const block of coarse.task.movable) into.x[block] = into.y[block] = Number.NaN;
  coarse.lattice.write(into, undefined, corners);
}

/** Plays one greedy episode, with a step for each macro. */
function* placeGreedily(job: Job, agent: Agent, env: Environment, share: number): Work<Scored> {
  job.begin('Placing macros', share);
  const episodes = agent.play(env, 1);
  for (let next = episodes.next(); ; next = episodes.next()) {
    if (!next.value) {
      yield job.step();
      continue;
    }
    const [episode] = next.value;
    if (next.done) return { canvas: episode, score: env.score(episode) };
    job.draw = (into) => drawPlaced(env, episode, into);
    job.work++;
    const confidence = episode.decisions.at(-1)?.probability;
    const step = job.stepAt(episode.placed.length / env.order.length, { confidence });
    yield { ...step, overlay: { ...POLICY_MAP, usual: true, replaces: [], draw: policyMap(env, episode) } };
  }
}

function* fineTune(job: Job, agent: Agent, env: Environment, start: Scored, settings: RlSettings): Work<Scored> {
  const episodes = settings.episodes ?? EPISODES[job.effort];
  const pace = job.begin('Fine-tuning', env.coarse.standsForCells ? 0.7 : 0.95, episodes);
  let best = start;
  const keepShown = (): void => {
    env.score(best.canvas);
    const shown = copyOf(job.task.placement);
    env.coarse.write(shown);
    job.draw = (into) => Object.assign(into, copyOf(shown));
  };
  keepShown();
  for (let done = 0; pace(done) < 1; ) {
    const round = yield* job.during(agent.learn(env, rateAt(settings, pace(done))));
    done += EPISODES_PER_ROUND;
    job.work += EPISODES_PER_ROUND * env.order.length;
    if (round[0].score.cost < best.score.cost) {
      best = round[0];
      keepShown();
    }
    yield job.stepAt(pace(done), { cost: env.objectiveOf(best.score), sampled: meanObjective(env, round) });
  }
  return best;
}

/** Without `tensors`, the policy is untrained. */
export function* placeByPolicy(job: Job, settings: RlSettings, tensors?: Tensors): Work<number[]> {
  const { task, random, request } = job;
  if (largeOf(task).movable.length === 0) return yield* placeAnalytically(job, task, job.shake);
  job.begin('Clustering', 0.01);
  const env = yield* job.during(environmentOf(task, settings.clusters, random));
  const agent = new Agent(tensors ?? untrained(random), random);
  const tunes = (settings.episodes ?? EPISODES[job.effort]) > 0 || request.timeUsed !== undefined;
  let best = yield* placeGreedily(job, agent, env, tunes ? 0.05 : 0.7);
  if (tunes) {
    best = yield* fineTune(job, agent, env, best, settings);
    const last = yield* placeGreedily(job, agent, env, 0.3);
    if (last.score.cost < best.score.cost) best = last;
  }

  const pace = job.begin('Orienting macros', 0.3, ORIENTATION_PASSES * env.order.length);
  const { unplaced } = env.score(best.canvas);
  job.draw = (into) => env.coarse.write(into);
  let done = 0;
  for (const cost of env.orient()) yield job.stepAt(pace(++done), { cost });
  job.commit();
  return yield* placeAround(job, env.coarse, unplaced);
}
