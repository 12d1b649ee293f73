// Turns the estimates of a module into the options of its block on the design's dies.
import { least } from 'd3-array';
import { InputError, type Location, quote } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { formatCount } from '../../../core/text.ts';
import { scaled, type TechnologyFinder } from '../formats/options.ts';
import type { Option, StatedBlock, StatedDie } from '../formats/stated.ts';
import { builtIn, type Technology } from '../technologies.ts';
import type { Estimates } from './estimates.ts';
import { relativeDelay, totalNegativeSlack } from './profile.ts';

type KnownTechnologies = ReadonlyMap<string, Technology>;

/** The technology whose trees estimate this one: itself if it has any, or else the one that is nearest in density. */
function referenceFor(technology: Technology, modelled: readonly string[], known: KnownTechnologies): string {
  const { name, logicArea } = technology;
  if (modelled.includes(name)) return name;
  const distance = (other: Technology): number => Math.max(other.logicArea / logicArea, logicArea / other.logicArea);
  const candidates = modelled.flatMap((each) => known.get(each) ?? builtIn(each) ?? []);
  const nearest = least(candidates, distance);
  if (nearest) return nearest.name;
  throw new InputError(
    `the weights of ppa have no trees for ${quote(name)}, or for another technology that this design knows; train them for it`,
  );
}

/** How much slower a technology is than its reference. Only the built-in nodes have a rule for that. */
function slownessOf({ name }: Technology, reference: string, at: Location, findings: Findings): number {
  if (name === reference) return 1;
  if (builtIn(name) && builtIn(reference)) return relativeDelay(name) / relativeDelay(reference);
  findings.leaveUnchecked(
    `the weights of ppa have no trees for ${quote(name)}, so modules have the slack of ${quote(reference)}; train them for it`,
    at,
  );
  return 1;
}

export function withEstimates(
  blocks: readonly StatedBlock[],
  estimates: Estimates | undefined,
  dies: readonly StatedDie[],
  { find, known }: { find: TechnologyFinder; known: KnownTechnologies },
  findings: Findings,
): readonly StatedBlock[] {
  const modules = blocks.filter(({ rtl }) => rtl);
  if (modules.length === 0) return blocks;
  if (estimates?.blocks.length !== modules.length)
    throw new InputError('expected an estimate of each block that is a module, found none', modules[0]);
  const modelled = [...new Set(estimates.blocks[0].options.map(({ technology }) => technology))];
  const technologies = [...new Set(dies.map(({ technology, at }) => find(technology, at)))];
  const references = technologies.map((technology) => referenceFor(technology, modelled, known));
  const slownesses = technologies.map((technology, at) => slownessOf(technology, references[at], modules[0], findings));
  for (const warning of estimates.warnings ?? []) findings.warn(warning);
  findings.unchecked.push(...(estimates.unchecked ?? []));
  return blocks.map((block) => {
    if (!block.rtl) return block;
    const { profile, periodNs, options: all } = estimates.blocks[modules.indexOf(block)];
    const options = technologies.flatMap((technology, at) =>
      all
        .filter((option) => option.technology === references[at])
        .map(({ aspect, delay, ...figures }): Option => {
          const tns =
            delay && slownesses[at] !== 1 ? totalNegativeSlack(profile, delay * slownesses[at], periodNs) : figures.tns;
          return { file: block.file, line: block.line, ...figures, tns, aspects: [aspect] };
        })
        .map((option) => (references[at] === technology.name ? option : scaled(block, option, technology, find))),
    );
    const parameters = Object.entries(block.rtl.parameters).map(([name, value]) => `${name}=${value}`);
    const origin = [
      { label: 'Estimated from', value: [block.rtl.module, ...parameters].join(' ') },
      { label: 'Register bits', value: formatCount(profile.bits.register) },
      { label: 'Clock period', value: `${periodNs} ns` },
    ];
    return { ...block, options, origin };
  });
}
