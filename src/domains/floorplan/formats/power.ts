import { InputError, quoteSome } from '../../../core/errors.ts';
import type { Findings } from '../../../core/findings.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import type { FloorplanParts, Named } from '../model.ts';
import { coveredArea } from '../shapes.ts';

const WATTS_A_MICROWATT = 1e-6;

/** Finds a unit by its name in any letter case, as HotSpot does. Where several differ only in case, it must be exact. */
export function unitFinder(units: readonly Named[]): (name: string) => number | undefined {
  const exact = new Map(units.map(({ name }, unit) => [name, unit]));
  const loose = new Map<string, number | undefined>();
  units.forEach(
    ({ name }, unit) => void loose.set(name.toLowerCase(), loose.has(name.toLowerCase()) ? undefined : unit),
  );
  return (name) => exact.get(name) ?? loose.get(name.toLowerCase());
}

/** Of each block, in W. */
export function powerOf(
  { modules, ownMaterial }: FloorplanParts['blocks'],
  { file, names, values }: FloorplanParts['power'],
  findings: Findings,
): Float64Array {
  if (ownMaterial)
    findings.leaveUnchecked(
      "the temperature is that of a uniform die, without any unit's own resistivity",
      ownMaterial,
    );
  if (!names) {
    const count = `expected ${countOf(modules.length, 'value')}, one for each block, found ${formatCount(values.length)}`;
    if (values.length < modules.length) throw new InputError(count, { file });
    if (values.length > modules.length) findings.refuse(count, { file });
    return Float64Array.from(modules, (module, block) => coveredArea(module) * values[block] * WATTS_A_MICROWATT);
  }
  const find = unitFinder(modules);
  const watts = new Float64Array(modules.length).fill(Number.NaN);
  const [strangers, repeated]: string[][] = [[], []];
  names.forEach((name, index) => {
    const block = find(name);
    if (block === undefined) strangers.push(name);
    else if (Number.isNaN(watts[block])) watts[block] = values[index];
    else repeated.push(name);
  });
  if (strangers.length === names.length)
    throw new InputError(`expected the names of blocks, found ${quoteSome(names)}`, { file });
  const missing = modules.flatMap(({ name }, block) => (Number.isNaN(watts[block]) ? name : []));
  const lacking = `no power is given for ${quoteSome(missing)}`;
  if (repeated.length > 0) findings.refuse(`the power of ${quoteSome(repeated)} is given twice`, { file });
  if (strangers.length > 0)
    findings.refuse(`no block is named ${quoteSome(strangers)}${missing.length > 0 ? `, and ${lacking}` : ''}`, {
      file,
    });
  else if (missing.length > 0) findings.leaveUnchecked(`${lacking}; give 0 for a block that has none`, { file });
  return watts.map((value) => value || 0);
}
