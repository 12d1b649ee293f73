// The cell library and supply voltage of the technology that a training is for.

import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote, type Warn } from '../../../core/errors.ts';
import type { Library } from '../../../core/gates/library.ts';
import { pow } from '../../../core/portable-math.ts';
import { readLiberty } from '../../../formats/liberty/index.ts';
import { joinLibraries } from '../../../formats/liberty/join.ts';
import { libraryText } from '../../../formats/liberty/sample-library.ts';
import { BUILT_IN_RANGE, builtIn, technologyName } from '../technologies.ts';
import { relativeDelay, SAMPLE_NODE } from './profile.ts';
import type { PpaSettings } from './settings.ts';

export interface Process {
  readonly technology: string;
  readonly library: Library;
  readonly volts: number;
}

/** The supply scales with this power of the node. The exponent is made up, to give 0.7 V at 7 nm. */
const SUPPLY_EXPONENT = 0.19;

/** Generates the sample library, with its area and power scaled as the table of technologies says. */
function generated(technology: string): { file: TextFile; volts: number } {
  const figures = builtIn(technology);
  if (!figures)
    throw new InputError(`expected a Liberty file, or a technology from ${BUILT_IN_RANGE}; found ${quote(technology)}`);
  const shrink = Number.parseInt(technology, 10) / SAMPLE_NODE;
  const volts = pow(shrink, SUPPLY_EXPONENT);
  const text = libraryText({
    thresholds: [{ name: 'SVT', slowness: 1.12, leakage: 4 }],
    drives: [1, 2, 4, 8],
    time: relativeDelay(technology),
    capacitance: figures.power / (volts * volts),
    area: figures.logicArea,
  });
  return { file: { name: `${technology}.lib`, text }, volts };
}

function supplyOf({ name, text }: TextFile): number {
  const stated = Number(/\bnom_voltage\s*:\s*"?([\d.eE+-]+)/.exec(text)?.[1]);
  const millivolts = /\bvoltage_unit\s*:\s*"?(\d+)\s*mV/i.exec(text)?.[1];
  if (stated > 0) return millivolts ? (stated * Number(millivolts)) / 1000 : stated;
  throw new InputError('expected nom_voltage, found none; give the setting volts', { file: name });
}

export function processOf(files: readonly TextFile[], settings: PpaSettings, warn: Warn): Process {
  if (files.length > 0 && !settings.technology?.trim())
    throw new InputError('expected the setting technology, which names what this library is for, such as 28nm');
  const technology = technologyName(settings.technology || `${SAMPLE_NODE}nm`);
  if (!/^[^,:]+$/.test(technology))
    throw new InputError(`setting technology: expected a name without "," or ":", found ${quote(technology)}`);
  const own = files.length > 0 ? undefined : generated(technology);
  const libraries = (own ? [own.file] : files).flatMap((file) => readLiberty(file, warn));
  const library = joinLibraries(libraries, warn);
  // A design would list these as unchecked, but a training has no verdict, so it only warns.
  for (const caveat of library.caveats) warn(caveat.message, caveat);
  return { technology, library, volts: settings.volts ?? own?.volts ?? supplyOf(files[0]) };
}
