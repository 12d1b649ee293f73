// What `run`, `score` and `compare` share: the design, its constraints, and a project as an output.
import type { Command } from 'commander';
import type { Effort, Engine } from '../../core/contracts/engine.ts';
import { isOtherDesign, messageOf } from '../../core/errors.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { checkOwned, settingsOf } from '../../core/settings/schema.ts';
import { hasExtension } from '../../formats/text/paths.ts';
import { readConstraints, type StatedArea } from '../../runner/editing/constraint-file.ts';
import { isConstrained } from '../../runner/editing/draft.ts';
import { readSource, readText } from '../../runner/node/files.ts';
import { completedBy, type Recognized, recognize } from '../../runner/open/read.ts';
import { historyOf, readWorkspace, type Workspace } from '../../runner/open/workspace.ts';
import { PROJECT_EXTENSION, type Project } from '../../runner/project/project.ts';
import { DEFAULT_CONFIG } from '../../runner/recipe.ts';
import { domainOption, effortOption, positiveNumber, regionRules, repeated, setOption } from './options.ts';
import { checkProjectReplaceable, checkWritable, isAmong, pathForIllegal, writeWhole } from './output-files.ts';
import { warn } from './report.ts';

export interface WorkspaceFlags {
  readonly domain?: string;
  readonly effort?: Effort;
  readonly time?: number;
  readonly from?: string;
  readonly with?: string[];
  readonly lock?: string[];
  readonly release?: string[];
  readonly region?: StatedArea[];
  readonly constraints?: string[];
  readonly set?: GivenSettings;
}

export function addWorkspaceOptions(command: Command): Command {
  return command
    .option('--constraints <file>', 'locks, pins, regions and keep-outs; repeatable', repeated)
    .addOption(effortOption())
    .option('--time <seconds>', 'run for this long instead of for a set amount of work', positiveNumber)
    .option('--lock <glob>', 'keep the blocks with matching names where --from has them; repeatable', repeated)
    .option(
      '--release <glob>',
      'let the blocks with matching names move, although a file fixes them; repeatable',
      repeated,
    )
    .option(
      '--region <glob=x,y,width,height>',
      'keep the blocks with matching names inside an area; repeatable',
      regionRules,
    )
    .addOption(domainOption())
    .addOption(setOption());
}

/** A workspace with the files that it was read from. */
export interface OpenWorkspace extends Workspace {
  readonly recognized: Recognized;
  /** The files on disk that it was read from, except the `--from` file. */
  readonly paths: readonly string[];
}

/**
 * Opens a command's files. Each setting must belong to the design or to one of the engines. A `--from` result supplies
 * any part that the design lacks. If it turns out to hold another design, such as another tool's schedule, it is added
 * to the design's files instead.
 */
export async function openWorkspace(
  paths: readonly string[],
  flags: WorkspaceFlags,
  enginesOf: (recognized: Recognized) => readonly Engine[] = () => [],
): Promise<OpenWorkspace> {
  const { set = {}, from, lock = [], release = [], region = [], constraints = [] } = flags;
  const result = from ?? flags.with?.at(0);
  const found = readSource(paths);
  // A `--from` or `--with` result may also lie in a named folder, where it must not count as a second design.
  const results = [...(from === undefined ? [] : [from]), ...(flags.with ?? [])];
  const apart = found.files.filter(({ name, bundled }) => bundled && isAmong(name, results));
  const source = { ...found, domain: flags.domain, files: found.files.filter((file) => !apart.includes(file)) };
  const alone = await recognize(source, warn, set);
  const resultFile = result === undefined ? undefined : await readText(result, 'result');
  const recognized = resultFile ? completedBy(alone, resultFile) : alone;
  checkOwned(set, [recognized.domain, ...enginesOf(recognized)]);
  const additions = {
    from: from === undefined ? undefined : resultFile,
    constraints: [
      ...(await Promise.all(constraints.map((path) => readText(path, 'file of constraints')))).map(readConstraints),
      { holds: release.map((pattern) => ({ kind: 'release' as const, pattern })), areas: [] },
      { holds: lock.map((pattern) => ({ kind: 'lock' as const, pattern })), areas: region },
    ],
  };
  try {
    const work = await readWorkspace(recognized, settingsOf(recognized.domain, set), warn, additions);
    const used = source.files.map(({ name }) => name).filter((name) => !alone.skipped.includes(name));
    return { ...work, recognized, paths: [...used, ...constraints, ...(flags.with ?? [])] };
  } catch (error) {
    if (from === undefined || !isOtherDesign(error)) throw error;
    warn(`${messageOf(error)}; so it is tried as a part of the design, and not as a result of it`);
    return openWorkspace([...paths, from], { ...flags, from: undefined }, enginesOf);
  }
}

export function isProjectPath(path: string): boolean {
  return hasExtension(path, [PROJECT_EXTENSION]);
}

/** Fails before a run on an `--out` that cannot be written, or that would replace what it must not. */
export async function checkOutputs(
  out: readonly string[],
  work: OpenWorkspace,
  adds: 'result' | 'comparison' = 'result',
): Promise<void> {
  const { paths, recognized, project, draft } = work;
  const successor = {
    files: recognized.sources,
    resultCount: (project?.results.length ?? 0) + Number(adds === 'result'),
    hasComparison: adds === 'comparison' || project?.comparison !== undefined,
    isConstrained: isConstrained(draft.constraints),
  };
  for (const path of out) {
    checkWritable(path, paths);
    if (isProjectPath(path)) await checkProjectReplaceable(path, successor);
  }
}

/** A result that is not legal replaces no file. */
export async function writeResult(
  path: string,
  content: string | Uint8Array,
  legal: boolean,
  work: OpenWorkspace,
): Promise<void> {
  const target = legal ? path : pathForIllegal(path);
  if (target !== path) {
    await checkOutputs([target], work);
    warn(`the result is not legal, so ${path} is kept as it was, and the result is in ${target}`);
  }
  writeWhole(target, content);
}

/** Makes a project of a workspace, and keeps all that the project it came from held. */
export function projectOf(recognized: Recognized, work: Workspace, changes: Partial<Project>): Project {
  const { name, manifest } = work.design;
  const history = historyOf(recognized, work, 'work on the command line');
  return { name, config: DEFAULT_CONFIG, results: [], ...work.project, domain: manifest.id, history, ...changes };
}

export async function projectFile(work: OpenWorkspace, changes: Partial<Project>): Promise<Uint8Array> {
  // Loaded late, so that a run without a project starts without the zip writer.
  const { packProject } = await import('../../runner/project/write.ts');
  return packProject(projectOf(work.recognized, work, changes));
}
