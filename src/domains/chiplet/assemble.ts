import { maxIndex, sum } from 'd3-array';
import { InputError, quote, type Warn } from '../../core/errors.ts';
import { Findings, reportNames } from '../../core/findings.ts';
import { connectLists, type Netlist } from '../../core/netlist.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import { parseTable } from '../../core/settings/table.ts';
import { countOf, isNumber } from '../../core/text.ts';
import { LIMITS } from '../../formats/limits.ts';
import { stem } from '../../formats/text/paths.ts';
import { checkBlock, isScaled, optionsIn, scaled, shapesOf, type TechnologyFinder } from './formats/options.ts';
import {
  type ChipletParts,
  checkRange,
  type StatedBlock,
  type StatedDie,
  type StatedNet,
  type StatedTechnology,
} from './formats/stated.ts';
import { type Block, type ChipletProblem, type Die, dieLabel, MAX_BLOCKS, MAX_DIES } from './model.ts';
import { withEstimates } from './ppa/options.ts';
import type { ChipletSettings } from './settings.ts';
import { BUILT_IN_RANGE, builtIn, FIGURES, SCALING_FIGURES, type Technology, technologyName } from './technologies.ts';

/** Modules in Verilog have no technology of their own. A design of only such modules is estimated in this one. */
const DEFAULT_TECHNOLOGY = '7nm';
const DEFAULT_SPACING = 0.1;

/** The range of each figure of a technology. The others are ratios, from 1e-4 to 1e4. */
const FIGURE_RANGES: Record<string, number[]> = { defects: [0, 100], clustering: [0.01, 100], waferCost: [0, 1e9] };

/** A name with these characters could not be written in a setting. */
function checkName(name: string, what: string, at?: StatedDie['at']): void {
  if (!/^[^,:]+$/.test(name)) throw new InputError(`expected ${what} without "," or ":", found ${quote(name)}`, at);
}

function technologiesInSetting(text = ''): StatedTechnology[] {
  return parseTable(text).map(([name, ...cells]) => {
    const wrong = cells.find((cell, index) => index >= FIGURES.length || (cell !== '' && !isNumber(cell)));
    const expected = `expected up to ${FIGURES.length} numbers after ${quote(name)}`;
    if (wrong !== undefined) throw new InputError(`setting technologies: ${expected}, found ${quote(wrong)}`);
    const figures = cells.flatMap((cell, index) => (cell ? [[FIGURES[index], Number(cell)]] : []));
    return { name, ...Object.fromEntries(figures) };
  });
}

function diesInSetting(text: string): StatedDie[] {
  return parseTable(text).map(([technology, name, ...rest]) => {
    const extra = rest.find(Boolean);
    if (extra)
      throw new InputError(`setting dies: expected "," after ${quote(`${technology}:${name}`)}, found ${quote(extra)}`);
    return { technology, name };
  });
}

/**
 * Each stated technology overrides the figures of the built-in or earlier one of its name. `known` collects all that
 * are stated or looked up.
 */
function technologyFinder(stated: readonly StatedTechnology[], known: Map<string, Technology>): TechnologyFinder {
  for (const { at, ...given } of stated) {
    const name = technologyName(given.name);
    checkName(name, "a technology's name", at);
    const earlier = known.get(name) ?? builtIn(name);
    const figures = FIGURES.map((figure) => {
      const value = given[figure] ?? earlier?.[figure];
      if (value === undefined)
        throw new InputError(`expected ${figure} for the technology ${quote(name)}, which is not built in`, at);
      const [low, high] = FIGURE_RANGES[figure] ?? [1e-4, 1e4];
      checkRange(value, `${figure} of ${quote(name)}`, low, high, at);
      return [figure, value];
    });
    known.set(name, { ...Object.fromEntries(figures), name });
  }
  return (given, at) => {
    const name = technologyName(given);
    const technology = known.get(name) ?? builtIn(name);
    const expected = `expected a technology from ${BUILT_IN_RANGE}, or one that the design defines`;
    if (!technology) throw new InputError(`${expected}, found ${quote(given)}`, at);
    known.set(name, technology);
    return technology;
  };
}

/** A design that lists no dies has one for each technology that its blocks name. */
function impliedTechnologies(blocks: readonly StatedBlock[]): string[] {
  const named = new Set(blocks.flatMap(({ options }) => options.map(({ technology }) => technologyName(technology))));
  return named.size > 0 ? [...named] : [DEFAULT_TECHNOLOGY];
}

/** Release 0.1.0 gave a design of one technology a second die, and its results have blocks there. */
export function firstReleaseSettings({ blocks = [], dies }: Partial<ChipletParts>): GivenSettings {
  const [only, ...others] = impliedTechnologies(blocks);
  return dies || others.length > 0 ? {} : { dies: `7nm,${only === '7nm' ? '45nm' : only}` };
}

function diesOf(
  stated: readonly StatedDie[],
  blocks: readonly StatedBlock[],
  find: TechnologyFinder,
): { dies: Die[]; oldestAreas: number[] } {
  const areas = stated.map(({ technology: name, at }) => {
    const technology = find(name, at);
    return blocks.map(
      (block) => (optionsIn(block, technology, find).at(0) ?? scaled(block, block.options[0], technology, find)).area,
    );
  });
  const totals = areas.map((each) => sum(each));
  const oldest = maxIndex(totals);
  const names = stated.map(({ name }, die) => name || `die${die + 1}`);
  const dies = stated.map(({ technology, at }, die) => {
    checkName(names[die], "a die's name", at);
    if (names.indexOf(names[die]) < die) throw new InputError(`two dies are named ${quote(names[die])}`, at);
    return { name: names[die], technology: find(technology), density: totals[oldest] / totals[die] };
  });
  return { dies, oldestAreas: areas[oldest] };
}

function netlistOf(blocks: readonly StatedBlock[], nets: readonly StatedNet[]): Netlist {
  const blockByName = new Map<string, number>();
  for (const block of blocks) {
    if (blockByName.has(block.name)) throw new InputError(`${quote(block.name)} is defined twice`, block);
    blockByName.set(block.name, blockByName.size);
  }
  const members = nets.map((net) => {
    checkRange(net.weight, 'a weight', 0, 1e9, net);
    checkRange(net.blocks.length, 'a number of blocks on a net', 1, LIMITS.pins, net);
    return [...new Set(net.blocks)].map((name) => {
      const block = blockByName.get(name);
      if (block === undefined) throw new InputError(`expected a block of the design, found ${quote(name)}`, net);
      return block;
    });
  });
  const netNames = nets.map(({ name }, net) => name ?? `net${net + 1}`);
  return { ...connectLists(blocks.length, members), blockNames: [...blockByName.keys()], netNames };
}

function warnOfTiming(blocks: readonly StatedBlock[], dies: readonly Die[], warn: Warn): void {
  const timed = blocks.filter(({ options }) => options.some(({ tns }) => tns !== undefined));
  const untimed = blocks.filter(({ options }) => options.some(({ tns }) => tns === undefined));
  const keepsSlack = (block: StatedBlock): boolean =>
    isScaled(block) &&
    dies.some(({ technology }) =>
      block.options.every((option) => technologyName(option.technology) !== technology.name),
    );
  const report = (some: readonly StatedBlock[], what: string): void =>
    reportNames(warn, some, (names) => `${what} ${countOf(some.length, 'block')}: ${names}`);
  if (timed.length > 0) report(untimed, 'tns leaves out what has no timing data, in');
  report(timed.filter(keepsSlack), 'slack is not given for every technology, and is not scaled to the others, in');
}

/** Warns of dies and figures that can play no part, since the user will have expected them to. */
function warnOfIdle(problem: ChipletProblem, changed: readonly StatedTechnology[], warn: Warn): void {
  const { dies, blocks, onlyTechnologies } = problem;
  for (const die of dies.filter((_, at) => blocks.every(({ shapes }) => shapes[at].length === 0)))
    warn(`no block has figures for ${dieLabel(die)}, so it stays empty`);
  const scalings = changed.filter((given) =>
    SCALING_FIGURES.some(
      (figure) => ![undefined, builtIn(technologyName(given.name))?.[figure]].includes(given[figure]),
    ),
  );
  if (onlyTechnologies.length > 0 && scalings.some(({ name }) => builtIn(technologyName(name))))
    warn('every block states its own area and power, so those figures of the setting technologies change nothing');
}

export function assemble(
  parts: Partial<ChipletParts>,
  given: ChipletSettings,
  warn: Warn,
  isStored?: boolean,
): ChipletProblem {
  const findings = new Findings(warn, isStored, parts.mistakes);
  const { blocks: listed, nets = [] } = parts;
  if (!listed) throw new InputError('found no blocks; open the table or list of blocks with these files');
  checkRange(listed.length, 'a number of blocks', 1, MAX_BLOCKS);
  if (!parts.nets) warn('found no nets, so wirelength plays no part');
  const settings = { ...parts.settings, ...given };
  const { balance = Number.POSITIVE_INFINITY } = settings;
  const known = new Map<string, Technology>();
  const changed = technologiesInSetting(given.technologies);
  const find = technologyFinder([...(parts.technologies ?? []), ...changed], known);
  const inSetting = given.dies?.trim() ? diesInSetting(given.dies) : undefined;
  const statedDies: readonly StatedDie[] =
    inSetting ?? parts.dies ?? impliedTechnologies(listed).map((technology) => ({ technology }));
  checkRange(statedDies.length, 'a number of dies', 1, MAX_DIES, statedDies.at(0)?.at);
  const stated = withEstimates(listed, parts.estimates, statedDies, { find, known }, findings);
  stated.forEach(checkBlock);
  const { dies, oldestAreas } = diesOf(statedDies, stated, find);
  const blocks = stated.map((block, index): Block => {
    for (const option of block.options) find(option.technology, option);
    return {
      hardIn: block.hard ? technologyName(block.options[0].technology) : undefined,
      isMemory: block.memory,
      hasTiming: block.options.some(({ tns }) => tns !== undefined),
      shapes: dies.map(({ technology }) =>
        optionsIn(block, technology, find).flatMap((option) => shapesOf(block, option)),
      ),
      fallback: shapesOf(block, block.options[0])[0],
      oldestArea: oldestAreas[index],
      origin: block.origin,
    };
  });
  warnOfTiming(stated, dies, warn);
  const evenArea = sum(oldestAreas) / sum(dies, ({ density }) => density);
  const problem: ChipletProblem = {
    name: parts.name ?? stem(stated[0].file),
    netlist: netlistOf(stated, nets),
    netWeights: Float64Array.from(nets, ({ weight }) => weight),
    blocks,
    dies,
    technologies: [...known.values()],
    onlyTechnologies: listed.some((block) => block.rtl || isScaled(block)) ? [] : impliedTechnologies(listed),
    weights: {
      wirelength: settings.wirelengthWeight ?? 1,
      power: settings.powerWeight ?? 1,
      cost: settings.costWeight ?? 0.5,
      tns: settings.tnsWeight ?? 2,
    },
    evenArea,
    learned: parts.weights,
    minArea: settings.minArea ?? Math.max(1 - balance, 0) * evenArea,
    maxArea: settings.maxArea ?? (1 + balance) * evenArea,
    maxNets: settings.maxNets ?? Number.POSITIVE_INFINITY,
    margin: settings.margin ?? 0,
    spacing: settings.spacing ?? DEFAULT_SPACING,
    minSpacing: settings.spacing ?? 0,
    unchecked: findings.unchecked,
  };
  warnOfIdle(problem, changed, warn);
  return problem;
}
