import * as z from 'zod/mini';
import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, quote, type Warn } from '../../../core/errors.ts';
import { withMistakes } from '../../../core/findings.ts';
import { readJson } from '../../../formats/text/json.ts';
import { numberSettings } from '../settings.ts';
import { type ChipletParts, checkRange, type Option, type Rtl, type StatedBlock } from './stated.ts';

/**
 * With this many aspects on each of the most dies, all in different technologies, a block stays within its limit of
 * options.
 */
const MAX_MODULE_ASPECTS = 16;

const [text, number, flag] = [z.optional(z.string()), z.optional(z.number()), z.optional(z.boolean())];
const figures = {
  technology: text,
  area: number,
  power: number,
  tns: number,
  aspect: z.optional(z.union([z.number(), z.array(z.number())])),
};
const option = z.strictObject(figures);
const block = z.strictObject({
  name: z.string(),
  ...figures,
  options: z.optional(z.array(option)),
  memory: flag,
  hard: flag,
  scalable: flag,
  module: text,
  parameters: z.optional(z.record(z.string(), z.union([z.int(), z.string()]))),
  period: numberSettings.shape.period,
  utilization: numberSettings.shape.utilization,
});
export const technology = z.strictObject({
  name: z.string(),
  defects: number,
  clustering: number,
  waferCost: number,
  logicArea: number,
  memoryArea: number,
  power: number,
});
const design = z.strictObject({
  name: text,
  blocks: z.array(block),
  nets: z.optional(z.array(z.strictObject({ name: text, blocks: z.array(z.string()), weight: number }))),
  dies: z.optional(z.array(z.strictObject({ name: text, technology: z.string() }))),
  technologies: z.optional(z.array(technology)),
  settings: z.optional(z.strictObject(numberSettings.shape)),
});

const listOf = (aspect?: number | number[]): number[] | undefined =>
  aspect === undefined ? undefined : [aspect].flat();

function rtlOf(given: z.infer<typeof block>, at: Location): Rtl | undefined {
  const { name, module, parameters = {}, period, utilization, aspect } = given;
  const among = (...keys: (keyof typeof given)[]): string | undefined =>
    keys.find((key) => given[key] !== undefined && given[key] !== false);
  if (module === undefined) {
    const extra = among('parameters', 'period', 'utilization');
    if (extra) throw new InputError(`expected a module for the block ${quote(name)}, which has ${quote(extra)}`, at);
    return undefined;
  }
  const figure = among('technology', 'area', 'power', 'tns', 'options', 'hard', 'scalable');
  const estimated = `the block ${quote(name)} is estimated from its module`;
  if (figure) throw new InputError(`${estimated}, so it cannot have ${quote(figure)}`, at);
  const invalid = [module, ...Object.keys(parameters)].find((word) => !/^[a-z_][\w$]*$/i.test(word));
  if (invalid !== undefined) throw new InputError(`expected a plain Verilog name, found ${quote(invalid)}`, at);
  const aspects = listOf(aspect);
  checkRange(aspects?.length ?? 1, `a number of aspects of ${quote(name)}`, 1, MAX_MODULE_ASPECTS, at);
  for (const each of aspects ?? []) checkRange(each, `an aspect of ${quote(name)}`, 0.01, 100, at);
  return { module, parameters, period, utilization, aspects };
}

/** An option inherits from its block whatever it does not state itself. */
function blockOf(given: z.infer<typeof block>, locate: (...path: (string | number)[]) => Location): StatedBlock {
  const { name, memory = false, hard = false, scalable } = given;
  const rtl = rtlOf(given, locate());
  if (rtl) return { ...locate(), name, options: [], memory, hard, rtl };
  const options = (given.options ?? [{}]).map((own, index): Option => {
    const { technology: process, area, power, tns, aspect } = { ...given, ...own };
    const at = locate('options', index);
    if (process === undefined || area === undefined || power === undefined)
      throw new InputError(`expected a technology, an area and a power for the block ${quote(name)}`, at);
    return { ...at, technology: process, area, power, tns, aspects: listOf(aspect) };
  });
  return { ...locate(), name, options, memory, hard, scalable };
}

function readDesign(file: TextFile, warn: Warn, onMistake: Warn): Partial<ChipletParts> {
  const { value, locate } = readJson(file, design, warn, onMistake);
  // An unknown setting is a mistake and not a warning, because it was meant to bear on the result.
  const unknown = Object.keys(value.settings ?? {}).filter((key) => !Object.hasOwn(numberSettings.shape, key));
  for (const key of unknown)
    onMistake(`expected a setting that a file may give, found ${quote(key)}`, locate('settings', key));
  const parts = {
    name: value.name,
    blocks: value.blocks.map((given, index) => blockOf(given, (...path) => locate('blocks', index, ...path))),
    nets: value.nets?.map((net, index) => ({ weight: 1, ...net, ...locate('nets', index) })),
    dies: value.dies?.map((die, index) => ({ ...die, at: locate('dies', index) })),
    technologies: value.technologies?.map((given, index) => ({ ...given, at: locate('technologies', index) })),
    settings: value.settings,
  };
  return Object.fromEntries(Object.entries(parts).filter(([, part]) => part !== undefined));
}

export const jsonDesign: DesignFormat<ChipletParts> = {
  id: 'chiplet-json',
  title: 'Chiplet design',
  extensions: ['.json'],
  sniff: (head) =>
    /^\s*[{/]/.test(head) && /"(blocks|dies|technologies)"\s*:/i.test(head) && !head.includes('"placed"'),
  read: (file, warn) => withMistakes(file.name, (onMistake) => readDesign(file, warn, onMistake)),
};
