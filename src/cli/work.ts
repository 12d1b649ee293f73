// What `run`, `score` and `compare` share: the design, its constraints, and a project as an output.
import type { Command } from 'commander';
import type { Effort, Engine } from '../core/engine.ts';
import { isOtherDesign, messageOf } from '../core/errors.ts';
import { encode } from '../core/input/decode.ts';
import { hasExtension } from '../core/input/paths.ts';
import type { GivenSettings } from '../core/setting-info.ts';
import { checkOwned, settingsOf } from '../core/settings.ts';
import { readConstraints, type StatedArea } from '../runner/editing/constraint-file.ts';
import { completedBy, type Recognized, recognize, textOf } from '../runner/open.ts';
import { packProject } from '../runner/project/archive.ts';
import { entriesOf, PROJECT_EXTENSION, type Project } from '../runner/project/project.ts';
import { DEFAULT_CONFIG } from '../runner/recipe.ts';
import { readWork, storeDraft, type Work } from '../runner/work.ts';
import { readInput, readSource } from './files.ts';
import { effortOption, positiveNumber, regionRules, repeated, setOption } from './options.ts';
import { warn } from './report.ts';

export interface WorkFlags {
  readonly effort?: Effort;
  readonly time?: number;
  readonly from?: string;
  readonly with?: string[];
  readonly lock?: string[];
  readonly region?: StatedArea[];
  readonly constraints?: string[];
  readonly set?: GivenSettings;
}

export function addWorkOptions(command: Command): Command {
  return command
    .option('--constraints <file>', 'locks, pins, regions and keep-outs; repeatable', repeated)
    .addOption(effortOption())
    .option('--time <seconds>', 'run for this long instead of for a set amount of work', positiveNumber)
    .option('--lock <glob>', 'keep the blocks with matching names where --from has them; repeatable', repeated)
    .option(
      '--region <glob=x,y,width,height>',
      'keep the blocks with matching names inside an area; repeatable',
      regionRules,
    )
    .addOption(setOption());
}

/** Work with the files that it was read from. */
export interface OpenWork extends Work {
  readonly recognized: Recognized;
  /** On disk. */
  readonly paths: readonly string[];
}

/**
 * Opens a command's files. Each of the settings must be the design's or one of the engines'. A result that is named apart
 * gives the design any part that it lacks; one that holds another design, such as another tool's schedule, joins its files.
 */
export async function openWork(
  paths: readonly string[],
  flags: WorkFlags,
  enginesOf: (recognized: Recognized) => readonly Engine[] = () => [],
): Promise<OpenWork> {
  const { set = {}, from, lock = [], region = [], constraints = [] } = flags;
  const result = from ?? flags.with?.at(0);
  const source = readSource(paths);
  const alone = await recognize(source, warn, set);
  const resultFile = result === undefined ? undefined : textOf(readInput(result), 'result');
  const recognized = resultFile ? completedBy(alone, resultFile) : alone;
  checkOwned(set, [recognized.domain, ...enginesOf(recognized)]);
  const additions = {
    from: from === undefined ? undefined : resultFile,
    constraints: [
      ...constraints.map((path) => readConstraints(textOf(readInput(path), 'file of constraints'))),
      { holds: lock.map((pattern) => ({ kind: 'lock' as const, pattern })), areas: region },
    ],
  };
  try {
    const work = readWork(recognized, settingsOf(recognized.domain, set), warn, additions);
    return { ...work, recognized, paths: source.files.map(({ name }) => name) };
  } catch (error) {
    if (from === undefined || !isOtherDesign(error)) throw error;
    warn(`${messageOf(error)}; so it is tried as a part of the design, and not as a result of it`);
    return openWork([...paths, from], { ...flags, from: undefined }, enginesOf);
  }
}

export function isProjectPath(path: string): boolean {
  return hasExtension(path, [PROJECT_EXTENSION]);
}

/** The work as a project, with whatever the project that it came from held. */
export function projectOf({ files }: Recognized, { design, draft, project }: Work, changes: Partial<Project>): Project {
  return {
    name: design.name,
    config: DEFAULT_CONFIG,
    results: [],
    ...project,
    domain: design.manifest.id,
    inputs: files.map(encode),
    settings: design.settings,
    working: storeDraft(design, draft),
    ...changes,
  };
}

export function projectFile(work: OpenWork, changes: Partial<Project>): Uint8Array {
  return packProject(entriesOf(projectOf(work.recognized, work, changes)));
}
