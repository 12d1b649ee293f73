import type { Effort } from '../../../../core/contracts/engine.ts';
import type { Tensors } from '../../../../core/contracts/learning.ts';
import { copyOf, type Placement } from '../../model.ts';
import { placeAnalytically } from '../analytic/flow.ts';
import { placeAround, standsForCells } from '../anneal/flow.ts';
import type { Job, Work } from '../job.ts';
import { largeOf } from '../legalize.ts';
import { Agent, EPISODES_A_ROUND, type Episode, meanObjective, type Scored } from './agent.ts';
import { type Arena, arenaOf, ORIENTATION_PASSES } from './arena.ts';
import { untrained } from './model.ts';
import { policyMap } from './policy-map.ts';
import { POLICY_MAP, type RlSettings, rateAt } from './settings.ts';

const EPISODES: Readonly<Record<Effort, number>> = { fast: 0, default: 1280, best: 12_800 };

/** Shows the macros that have landed, and nothing else that moves. */
function drawLanded({ coarse, order }: Arena, { placed }: Episode, into: Placement): void {
  const corners = new Float64Array(2 * order.length).fill(Number.NaN);
  for (const [turn, [x, y]] of placed.entries()) corners.set([x, y], 2 * order[turn]);
  for (const block of coarse.task.movable) into.x[block] = into.y[block] = Number.NaN;
  coarse.lattice.write(into, undefined, corners);
}

/** One episode of the likeliest cells, macro by macro. */
function* placeGreedily(job: Job, agent: Agent, arena: Arena, share: number): Work<Scored> {
  job.begin('Placing macros', share);
  const episodes = agent.play(arena, 1);
  for (let next = episodes.next(); ; next = episodes.next()) {
    if (!next.value) {
      yield job.step();
      continue;
    }
    const [episode] = next.value;
    if (next.done) return { canvas: episode, score: arena.score(episode) };
    job.draw = (into) => drawLanded(arena, episode, into);
    job.work++;
    const step = job.stepAt(episode.placed.length / arena.order.length, {
      confidence: episode.decisions.at(-1)?.probability,
    });
    yield { ...step, overlay: { ...POLICY_MAP, usual: true, replaces: [], draw: policyMap(arena, episode) } };
  }
}

function* fineTune(
  job: Job,
  agent: Agent,
  arena: Arena,
  start: Scored,
  settings: RlSettings,
  episodes: number,
): Work<Scored> {
  const pace = job.begin('Fine-tuning', standsForCells(arena.coarse) ? 0.7 : 0.95, episodes);
  let best = start;
  const keepShown = (): void => {
    arena.score(best.canvas);
    const shown = copyOf(job.task.placement);
    arena.coarse.write(shown);
    job.draw = (into) => Object.assign(into, copyOf(shown));
  };
  keepShown();
  for (let done = 0; pace(done) < 1; ) {
    const round = yield* job.during(agent.learn(arena, rateAt(settings, pace(done))));
    done += EPISODES_A_ROUND;
    job.work += EPISODES_A_ROUND * arena.order.length;
    if (round[0].score.cost < best.score.cost) {
      best = round[0];
      keepShown();
    }
    yield job.stepAt(pace(done), {
      cost: arena.objectiveOf(best.score),
      sampled: meanObjective(arena, round),
    });
  }
  return best;
}

/** Without `tensors`, the policy is untrained. */
export function* placeByPolicy(job: Job, settings: RlSettings, tensors?: Tensors): Work<number[]> {
  const { task, random, request } = job;
  if (largeOf(task).movable.length === 0) return yield* placeAnalytically(job, task, job.shake);
  job.begin('Clustering', 0.01);
  const arena = yield* job.during(arenaOf(task, settings.clusters, random));
  const agent = new Agent(tensors ?? untrained(random), random);
  const episodes = settings.episodes ?? EPISODES[job.effort];
  const tunes = episodes > 0 || request.timeUsed !== undefined;
  let best = yield* placeGreedily(job, agent, arena, tunes ? 0.05 : 0.7);
  if (tunes) {
    best = yield* fineTune(job, agent, arena, best, settings, episodes);
    const last = yield* placeGreedily(job, agent, arena, 0.3);
    if (last.score.cost < best.score.cost) best = last;
  }

  const pace = job.begin('Orienting macros', 0.3, ORIENTATION_PASSES * arena.order.length);
  const { homeless } = arena.score(best.canvas);
  job.draw = (into) => arena.coarse.write(into);
  let done = 0;
  for (const cost of arena.orient()) yield job.stepAt(pace(++done), { cost });
  job.draw = undefined;
  arena.coarse.write(task.placement);
  return yield* placeAround(job, arena.coarse, homeless);
}
