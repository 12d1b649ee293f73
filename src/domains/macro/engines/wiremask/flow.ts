// The engines `wiremask-ea`, `wiremask-rs` and `wiremask-bo`. A genotype gives each macro a target position. To
// evaluate it, a greedy placer puts the macros on a grid one by one, each at the free point that adds least to the
// macro-only wirelength, and breaks ties by the distance to the target. A black-box optimizer (searches.ts) proposes
// the genotypes, a local search improves the best placement, and the analytical flow places the other blocks.
//
// The source is Shi, Xue, Song and Qian, "Macro Placement by Wire-Mask-Guided Black-Box Optimization", NeurIPS 2023.
// Unlike there, the mask is kept as two profiles and never written out, grid cells are whole sites and rows, fixed pins
// count in the mask, and the Gaussian process has a single lengthscale. The full list is in
// docs/domains/macro-engines.md.

import * as z from 'zod/mini';
import type { Effort } from '../../../../core/contracts/engine.ts';
import { clamp } from '../../../../core/geometry.ts';
import { described, whole } from '../../../../core/settings/schema.ts';
import { MACRO } from '../../model.ts';
import { placeAnalytically, placedShare } from '../analytic/flow.ts';
import type { Job, Work } from '../job.ts';
import { Lattice } from '../lattice.ts';
import { withoutOthers } from '../legalize.ts';
import { legalizeMacros } from '../legalize-macros.ts';
import { commonSettings } from '../settings.ts';
import { only } from '../task.ts';
import { Greedy } from './greedy.ts';
import type { Search } from './searches.ts';

export const wireMaskSettings = z.extend(commonSettings, {
  partitions: described(
    z._default(whole(2, 4096), 224),
    'Partitions',
    'About how many grid cells go along each side of the core.',
  ),
  evaluations: described(
    z.optional(whole(1, 1e9)),
    'Evaluations',
    'How many placements are tried. Unset: by the effort and the number of macros.',
  ),
  localSearch: described(
    z._default(z.boolean(), true),
    'Local search',
    'Whether each macro is at last moved to its best place among the others, twice over.',
  ),
});
export type WireMaskSettings = z.infer<typeof wireMaskSettings>;

const EVALUATIONS: Readonly<Record<Effort, number>> = { fast: 1000, default: 12_000, best: 40_000 };
/** An evaluation takes time quadratic in the macros, so a design with more than this many gets fewer evaluations. */
const MACROS_IN_FULL = 300;
const LOCAL_PASSES = 2;
const SAMPLES = 200;

/** Returns the range of corners onto which a genotype's coordinate, from 0 to 1, is mapped. */
function spanOf({ limits, sizes }: Lattice, at: number): { least: number; length: number } {
  const least = limits[4 * (at >> 1) + (at % 2)];
  return { least, length: Math.max(limits[4 * (at >> 1) + 2 + (at % 2)] - sizes[at] - least, 0) };
}

/** Leaves the best phenotype in the lattice. */
function* runSearch(job: Job, greedy: Greedy, search: Search, evaluations: number, share: number): Work {
  const { lattice } = greedy;
  const { corners } = lattice;
  const pace = job.begin('Searching', share, evaluations);
  const spans = Array.from(corners, (_, at) => spanOf(lattice, at));
  const fineTunes = job.shake !== undefined && placedShare(lattice.task) > 0;
  const start = corners.map((corner, at) => (corner - spans[at].least) / (spans[at].length || 1));
  const proposals = search.propose(corners.length, job.random, fineTunes ? start : undefined);
  const targets = corners.slice();
  let least = Number.POSITIVE_INFINITY;
  let cost = least;
  for (let done = 0; done === 0 || pace(done) < 1; ) {
    const genotype = proposals.next(cost).value;
    if (genotype) {
      for (let at = 0; at < targets.length; at++) targets[at] = spans[at].least + genotype[at] * spans[at].length;
      cost = greedy.evaluate(targets);
      if (cost < least) corners.set(greedy.corners);
      least = Math.min(least, cost);
      job.draw ??= (into) => lattice.write(into);
      job.work += lattice.count;
      done++;
    }
    const isSample = done > 0 && job.takeSample(pace(done), SAMPLES);
    yield job.stepAt(pace(done), isSample ? seriesOf(job, greedy) : undefined);
  }
}

function seriesOf({ task }: Job, greedy: Greedy): { macroHpwl: number; cost?: number } {
  const macroHpwl = greedy.lengthOf(greedy.lattice.corners);
  const isAll =
    task.problem.objective === 'hpwl' &&
    task.problem.kind.every((kind, block) => kind === MACRO || task.problem.fixed[block]);
  return isAll ? { macroHpwl, cost: macroHpwl } : { macroHpwl };
}

export function* placeByWireMask(job: Job, settings: WireMaskSettings, search: Search): Work<number[]> {
  const { task } = job;
  const isMacro = (block: number): boolean => task.problem.kind[block] === MACRO;
  const macros = withoutOthers(task, isMacro);
  const rest = only(task, (block) => !isMacro(block));
  const count = macros.movable.length;
  if (count === 0) return yield* placeAnalytically(job, rest, job.shake);
  const lattice = new Lattice(macros, settings.partitions);
  const greedy = new Greedy(lattice);
  const inFull = clamp(MACROS_IN_FULL / count, 0, 1);
  const evaluations = settings.evaluations ?? Math.ceil(search.budgetShare * EVALUATIONS[job.effort] * inFull * inFull);
  yield* runSearch(job, greedy, search, evaluations, rest.movable.length > 0 ? 0.5 : 0.95);

  job.begin('Local search', 0.05);
  job.draw = (into) => lattice.write(into);
  const fits = (yield* job.during(legalizeMacros(lattice, false))).length === 0;
  for (let pass = 0; fits && settings.localSearch && pass < LOCAL_PASSES; pass++) {
    yield* job.during(greedy.improve(lattice.corners, job.random));
    yield job.stepAt((pass + 1) / LOCAL_PASSES, seriesOf(job, greedy));
  }
  job.commit();
  // The coarse grid rounds each macro's size up, so macros that do not fit may still fit on the finest grid.
  const fine = fits ? undefined : new Lattice(macros);
  const unplaced = fine ? yield* job.during(legalizeMacros(fine)) : [];
  fine?.write(task.placement);
  return [...unplaced, ...(yield* placeAnalytically(job, rest))];
}
