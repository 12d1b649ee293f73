// Turns the options that a file states for a block into the shapes that it may have in a technology.
import { least, sum } from 'd3-array';
import { InputError, type Location, quote } from '../../../core/errors.ts';
import type { Shape } from '../model.ts';
import { builtIn, type Technology, technologyName } from '../technologies.ts';
import { checkRange, type Option, type StatedBlock } from './stated.ts';

export const DEFAULT_ASPECTS = [1, 1.5, 2];
const MAX_ASPECTS = 64;

export type TechnologyFinder = (name: string, at?: Location) => Technology;

export function checkBlock(block: StatedBlock): void {
  const name = quote(block.name);
  if (block.options.length === 0) throw new InputError(`expected options for ${name}, found none`, block);
  const count = sum(block.options, ({ aspects }) => aspects?.length ?? 1);
  if (block.hard && count !== 1)
    throw new InputError(`${name} is hard, so it has one technology and one aspect`, block);
  const isSample = ({ technology }: Option): boolean => builtIn(technologyName(technology)) !== undefined;
  if (block.scalable && (block.hard || !block.options.every(isSample)))
    throw new InputError(
      `${name} is scalable, so it must be soft, and have options in built-in technologies only`,
      block,
    );
  for (const option of block.options) {
    checkRange(option.area, `an area of ${name} in mm²`, 1e-9, 1e6, option);
    checkRange(option.power, `a power of ${name} in W`, 0, 1e9, option);
    checkRange(option.tns ?? 0, `a slack of ${name} in ns`, -1e12, 1e12, option);
    checkRange(option.aspects?.length ?? 1, `a number of aspects of ${name}`, 1, MAX_ASPECTS, option);
    for (const aspect of option.aspects ?? []) checkRange(aspect, `an aspect of ${name}`, 0.01, 100, option);
  }
  checkRange(block.options.length, `a number of options of ${name}`, 1, 4 * MAX_ASPECTS, block);
}

/** Scales an option's area and power to another technology. Its slack stays, since no rule gives that. */
export function scaled({ memory }: StatedBlock, option: Option, to: Technology, find: TechnologyFinder): Option {
  const from = find(option.technology, option);
  const areaRatio = memory ? to.memoryArea / from.memoryArea : to.logicArea / from.logicArea;
  const power = to.power === from.power ? option.power : (option.power * to.power) / from.power;
  return { ...option, technology: to.name, area: option.area * areaRatio, power };
}

/** Whether a block can be built in any technology. */
export function isScaled({ options, hard, scalable }: StatedBlock): boolean {
  return scalable === true || (options.length === 1 && !hard);
}

/** The samples of the technology itself, or else of the one that is nearest in density, scaled to its present figures. */
function fromSamples(block: StatedBlock, technology: Technology): Option[] {
  const asBuiltIn: TechnologyFinder = (name) => builtIn(technologyName(name)) ?? technology;
  const distanceOf = (option: Option): number => {
    const { name, logicArea } = asBuiltIn(option.technology);
    return name === technology.name ? 0 : Math.max(logicArea / technology.logicArea, technology.logicArea / logicArea);
  };
  const nearest = technologyName(least(block.options, distanceOf)?.technology ?? '');
  return block.options
    .filter((option) => technologyName(option.technology) === nearest)
    .map((option) => scaled(block, option, technology, asBuiltIn));
}

/** A soft block with a single option is scaled from it. Any other, unless it is scalable, is built only as they state. */
export function optionsIn(block: StatedBlock, technology: Technology, find: TechnologyFinder): Option[] {
  if (block.scalable) return fromSamples(block, technology);
  const own = block.options.filter((option) => technologyName(option.technology) === technology.name);
  return own.length === 0 && isScaled(block) ? [scaled(block, block.options[0], technology, find)] : own;
}

/** A soft block also gets each of its shapes turned by 90°. */
export function shapesOf({ hard }: StatedBlock, { area, power, tns = 0, aspects }: Option): Shape[] {
  return (aspects ?? (hard ? [1] : DEFAULT_ASPECTS)).flatMap((aspect) => {
    const [width, height] = [Math.sqrt(area * aspect), Math.sqrt(area / aspect)];
    const shape = { width, height, power, tns: Math.abs(tns) };
    return hard || aspect === 1 ? [shape] : [shape, { ...shape, width: height, height: width }];
  });
}
