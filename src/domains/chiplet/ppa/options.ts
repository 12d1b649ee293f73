// From the estimates of a module to the options of its block on the dies at hand.
import { InputError, type Location, quote } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { formatCount } from '../../../core/text.ts';
import type { Option, StatedBlock, StatedDie } from '../formats/stated.ts';
import { scaled, type TechnologyFinder } from '../shapes.ts';
import { builtIn, type Technology } from '../technologies.ts';
import type { Estimates } from './estimates.ts';
import { relativeDelay, totalLateness } from './profile.ts';

/** A technology without trees of its own borrows those of the one that is nearest in density. */
function lenderFor(
  technology: Technology,
  modelled: readonly string[],
  known: ReadonlyMap<string, Technology>,
): string {
  const { name, logicArea } = technology;
  if (modelled.includes(name)) return name;
  const distance = (other: Technology): number => Math.max(other.logicArea / logicArea, logicArea / other.logicArea);
  const [nearest] = modelled
    .flatMap((each) => known.get(each) ?? builtIn(each) ?? [])
    .sort((a, b) => distance(a) - distance(b));
  if (nearest) return nearest.name;
  throw new InputError(
    `the weights of ppa have no trees for ${quote(name)}, or for another technology that this design knows; train them for it`,
  );
}

/** How much slower a technology is than its lender. Only the built-in nodes have a rule for that. */
function slownessOf({ name }: Technology, lender: string, at: Location, findings: Findings): number {
  if (name === lender) return 1;
  if (builtIn(name) && builtIn(lender)) return relativeDelay(name) / relativeDelay(lender);
  findings.leaveUnchecked(
    `the weights of ppa have no trees for ${quote(name)}, so modules have the slack of ${quote(lender)}; train them for it`,
    at,
  );
  return 1;
}

export function withEstimates(
  blocks: readonly StatedBlock[],
  estimates: Estimates | undefined,
  dies: readonly StatedDie[],
  { find, known }: { find: TechnologyFinder; known: ReadonlyMap<string, Technology> },
  findings: Findings,
): readonly StatedBlock[] {
  const modules = blocks.filter(({ rtl }) => rtl);
  if (modules.length === 0) return blocks;
  if (estimates?.blocks.length !== modules.length)
    throw new InputError('expected an estimate of each block that is a module, found none', modules[0]);
  const modelled = [...new Set(estimates.blocks[0].options.map(({ technology }) => technology))];
  const technologies = [...new Set(dies.map(({ technology, at }) => find(technology, at)))];
  const lenders = technologies.map((technology) => lenderFor(technology, modelled, known));
  const slownesses = technologies.map((technology, at) => slownessOf(technology, lenders[at], modules[0], findings));
  for (const warning of estimates.warnings ?? []) findings.warn(warning);
  findings.unchecked.push(...(estimates.unchecked ?? []));
  return blocks.map((block) => {
    if (!block.rtl) return block;
    const { profile, periodNs, options: all } = estimates.blocks[modules.indexOf(block)];
    const options = technologies.flatMap((technology, at) =>
      all
        .filter((option) => option.technology === lenders[at])
        .map(({ aspect, delay, ...figures }): Option => {
          const tns =
            delay && slownesses[at] !== 1 ? totalLateness(profile, delay * slownesses[at], periodNs) : figures.tns;
          return { file: block.file, line: block.line, ...figures, tns, aspects: [aspect] };
        })
        .map((option) => (lenders[at] === technology.name ? option : scaled(block, option, technology, find))),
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
