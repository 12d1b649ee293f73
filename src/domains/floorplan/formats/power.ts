import { InputError, quoteSome } from '../../../core/errors.ts';
import type { Findings, Named } from '../../../core/findings.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { coveredArea } from '../model.ts';
import type { Blocks, FloorplanParts } from './parts.ts';

const WATTS_PER_MICROWATT = 1e-6;

/** Finds a unit by its name in any letter case, as HotSpot does. Where several differ only in case, it must be exact. */
export function unitFinder(units: readonly Named[]): (name: string) => number | undefined {
  const exact = new Map(units.map(({ name }, unit) => [name, unit]));
  const loose = new Map<string, number | undefined>();
  for (const [unit, { name }] of units.entries())
    loose.set(name.toLowerCase(), loose.has(name.toLowerCase()) ? undefined : unit);
  return (name) => exact.get(name) ?? loose.get(name.toLowerCase());
}

/** Returns the power of each block, in W. */
export function powerOf(
  { modules, ownMaterial }: Blocks,
  power: FloorplanParts['power'],
  findings: Findings,
): Float64Array {
  const { file, names, values } = power;
  const uniform = "the temperature is that of a uniform die, without any unit's own resistivity";
  if (ownMaterial) findings.leaveUnchecked(uniform, ownMaterial);
  if (!names) {
    const count = `expected ${countOf(modules.length, 'value')}, one for each block, found ${formatCount(values.length)}`;
    if (values.length < modules.length) throw new InputError(count, { file });
    if (values.length > modules.length) findings.refuse(count, { file });
    return Float64Array.from(modules, (module, block) => coveredArea(module) * values[block] * WATTS_PER_MICROWATT);
  }
  const find = unitFinder(modules);
  const watts = new Float64Array(modules.length).fill(Number.NaN);
  const [unknown, repeated]: string[][] = [[], []];
  names.forEach((name, index) => {
    const block = find(name);
    if (block === undefined) unknown.push(name);
    else if (Number.isNaN(watts[block])) watts[block] = values[index];
    else repeated.push(name);
  });
  if (unknown.length === names.length)
    throw new InputError(`expected the names of blocks, found ${quoteSome(names)}`, { file });
  const missing = modules.flatMap(({ name }, block) => (Number.isNaN(watts[block]) ? name : []));
  const lacking = `no power is given for ${quoteSome(missing)}`;
  if (repeated.length > 0) findings.refuse(`the power of ${quoteSome(repeated)} is given twice`, { file });
  const alsoLacking = missing.length > 0 ? `, and ${lacking}` : '';
  if (unknown.length > 0) findings.refuse(`no block is named ${quoteSome(unknown)}${alsoLacking}`, { file });
  else if (missing.length > 0) findings.leaveUnchecked(`${lacking}; give 0 for a block that has none`, { file });
  return watts.map((value) => value || 0);
}
