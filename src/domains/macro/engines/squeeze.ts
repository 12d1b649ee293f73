import { grown, intersection } from '../../../core/geometry.ts';
import { type Blockage, copyOf, type MacroProblem } from '../model.ts';
import { isPlain } from '../shapes.ts';
import { placeCells } from './analytic/flow.ts';
import type { Area } from './areas.ts';
import type { Job, Work } from './job.ts';
import { largeOf, legalizeLarge } from './legalize.ts';
import { isLarge, type Task } from './task.ts';

interface Easing {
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

/** Where cells found no room in their region, macros may have taken it: then they are kept out of all of it. */
function withRegionsReserved(task: Task, homeless: readonly number[]): Task | undefined {
  const crowded = new Set(
    homeless.flatMap((block) => (!isLarge(task.problem, block) && task.areaOfBlock[block]) || []),
  );
  if (crowded.size === 0 || largeOf(task).movable.length === 0) return undefined;
  return {
    ...task,
    areas: task.areas.map((area, at) => (crowded.has(at) ? { ...area, reserved: area.bounds } : area)),
  };
}

/** Each asks less than the one before, and no less than a legal placement does. */
function easingsOf(task: Task, homeless: readonly number[]): Easing[] {
  const easings: Easing[] = [{ task }];
  const ease = (change: Partial<Task>, warning?: string): void =>
    void easings.push({ task: { ...easings[easings.length - 1].task, ...change }, warning });
  const { areas, areaOfBlock, problem } = task;
  if (areas.some(({ reserved }) => reserved)) ease({ areas: areas.map((area) => ({ ...area, reserved: undefined })) });
  const isGuide = (area: number): boolean => areas[area].region?.kind === 'guide';
  const leaving = 'the blocks fit only by leaving their guides';
  const crowded = new Set(homeless.map((block) => areaOfBlock[block]).filter(isGuide));
  const widened = (area: Area, at: number): Area => {
    if (!crowded.has(at)) return { ...area, reserved: undefined };
    const reach = Math.max(area.bounds.width, area.bounds.height) / 2;
    return { ...areas[0], region: area.region, bounds: intersection(grown(area.bounds, reach), problem.core) };
  };
  if (crowded.size > 0) ease({ areas: areas.map(widened) }, leaving);
  if (areaOfBlock.some(isGuide)) ease({ areaOfBlock: areaOfBlock.map((area) => (isGuide(area) ? 0 : area)) }, leaving);
  const hard = withoutSoftAreas(problem);
  if (hard) ease({ problem: hard }, 'the blocks fit only by entering soft halos or soft blockages');
  return easings;
}

/** The tighter ways to legalize a task's macros, where they differ from the usual one. */
function packingsOf(task: Task): Task[] {
  const { problem } = task;
  const hasMargins = problem.kind.some((_, block) => !isPlain(problem, block));
  const shared: Task = { ...task, packing: 'shared-halos', mayMirror: false };
  return hasMargins ? [shared, { ...task, packing: 'exact' }] : [];
}

/**
 * Engines give each halo room of its own, keep soft areas clear and follow guides, which is more than the rules ask.
 * Where that left blocks without room, this legalizes the engine's macros again with less, and places the cells around
 * them. Returns the blocks that still have none.
 */
export function* squeeze(job: Job, homeless: number[]): Work<number[]> {
  if (homeless.length === 0) return homeless;
  const before = copyOf(job.task.placement);
  const reserving = withRegionsReserved(job.task, homeless);
  const attempts = easingsOf(job.task, homeless).flatMap(({ task, warning }, at) =>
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
  return homeless;
}
