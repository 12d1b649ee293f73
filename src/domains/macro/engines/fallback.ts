// The fallback for a design whose blocks did not all fit.
import { grown, intersection } from '../../../core/geometry.ts';
import { type Blockage, copyOf, type MacroProblem } from '../model.ts';
import { isPlain } from '../shapes.ts';
import { placeCells } from './analytic/flow.ts';
import type { Area } from './areas.ts';
import type { Job, Work } from './job.ts';
import { largeOf, legalizeLarge } from './legalize.ts';
import { isLarge, type Task } from './task.ts';

interface Relaxation {
  readonly task: Task;
  readonly warning?: string;
}

function withoutSoftAreas(problem: MacroProblem): MacroProblem | undefined {
  const halos = new Map([...problem.halos].filter(([, { soft }]) => !soft));
  const isHard = ({ barsCells, barsMacros }: Blockage): boolean => barsCells || barsMacros;
  const all = [problem.blockages, ...problem.ownBlockages.values()];
  if (halos.size === problem.halos.size && all.every((list) => list.every(isHard))) return undefined;
  const ownBlockages = new Map([...problem.ownBlockages].map(([block, list]) => [block, list.filter(isHard)]));
  return { ...problem, halos, blockages: problem.blockages.filter(isHard), ownBlockages };
}

/**
 * If cells found no room in their region, macros may have taken it. This reserves all of such a region for its cells.
 */
function withRegionsReserved(task: Task, unplaced: readonly number[]): Task | undefined {
  const crowded = new Set(
    unplaced.flatMap((block) => (!isLarge(task.problem, block) && task.areaOfBlock[block]) || []),
  );
  if (crowded.size === 0 || largeOf(task).movable.length === 0) return undefined;
  return {
    ...task,
    areas: task.areas.map((area, at) => (crowded.has(at) ? { ...area, reserved: area.bounds } : area)),
  };
}

/** Returns ever weaker versions of a task. Even the weakest still demands a legal placement. */
function relaxationsOf(task: Task, unplaced: readonly number[]): Relaxation[] {
  const relaxations: Relaxation[] = [{ task }];
  const relax = (change: Partial<Task>, warning?: string): void =>
    void relaxations.push({ task: { ...relaxations[relaxations.length - 1].task, ...change }, warning });
  const { areas, areaOfBlock, problem } = task;
  if (areas.some(({ reserved }) => reserved)) relax({ areas: areas.map((area) => ({ ...area, reserved: undefined })) });
  const isGuide = (area: number): boolean => areas[area].region?.kind === 'guide';
  const leaving = 'the blocks fit only by leaving their guides';
  const crowded = new Set(unplaced.map((block) => areaOfBlock[block]).filter(isGuide));
  const widened = (area: Area, at: number): Area => {
    if (!crowded.has(at)) return { ...area, reserved: undefined };
    const reach = Math.max(area.bounds.width, area.bounds.height) / 2;
    return { ...areas[0], region: area.region, bounds: intersection(grown(area.bounds, reach), problem.core) };
  };
  if (crowded.size > 0) relax({ areas: areas.map(widened) }, leaving);
  if (areaOfBlock.some(isGuide)) relax({ areaOfBlock: areaOfBlock.map((area) => (isGuide(area) ? 0 : area)) }, leaving);
  const hard = withoutSoftAreas(problem);
  if (hard) relax({ problem: hard }, 'the blocks fit only by entering soft halos or soft blockages');
  return relaxations;
}

/** Returns the tighter ways to legalize a task's macros. There are none if all blocks are plain rectangles. */
function packingsOf(task: Task): Task[] {
  const { problem } = task;
  const hasMargins = problem.kind.some((_, block) => !isPlain(problem, block));
  const shared: Task = { ...task, packing: 'shared-halos', mayMirror: false };
  return hasMargins ? [shared, { ...task, packing: 'exact' }] : [];
}

/**
 * Engines keep halos apart, keep soft areas clear and follow guides, which is more than legality demands. If that left
 * blocks without room, this legalizes the macros again under weaker rules, and places the cells around them. Returns
 * the blocks that still have no room.
 */
export function* placeLeftovers(job: Job, unplaced: number[]): Work<number[]> {
  if (unplaced.length === 0) return unplaced;
  const before = copyOf(job.task.placement);
  const reserving = withRegionsReserved(job.task, unplaced);
  const attempts = relaxationsOf(job.task, unplaced).flatMap(({ task, warning }, at) =>
    [at === 0 ? (reserving ?? []) : task, packingsOf(task)].flat().map((each) => ({ task: each, warning })),
  );
  for (const { task, warning } of attempts) {
    job.begin('Legalizing macros', 0.02);
    const fits =
      (yield* job.during(legalizeLarge(task))).length === 0 &&
      (yield* job.part(0.5, placeCells(job, task, 0, job.request.settings.density))).length === 0;
    if (fits) {
      if (warning) job.request.warn(warning);
      return [];
    }
    job.restore(before);
  }
  return unplaced;
}
