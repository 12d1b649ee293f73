// The design as its files state it. Every format is read into these types.

import { InputError, type Location, quote } from '../../../core/errors.ts';
import type { MistakeParts } from '../../../core/findings.ts';
import type { Fact } from '../../../core/text.ts';
import type { WeightParts } from '../../../formats/weights.ts';
import type { Estimates } from '../ppa/estimates.ts';
import type { NumberSettings } from '../settings.ts';
import type { Technology } from '../technologies.ts';

/** A block's figures in one technology. */
export interface Option extends Location {
  readonly technology: string;
  readonly area: number;
  readonly power: number;
  readonly tns?: number;
  /** Width over height. The default ratios apply if this is absent. */
  readonly aspects?: readonly number[];
}

/** The Verilog module of a block, with any settings of its own for how it is built. */
export interface Rtl {
  readonly module: string;
  readonly parameters: Readonly<Record<string, number | string>>;
  readonly period?: number;
  readonly utilization?: number;
  readonly aspects?: readonly number[];
}

export interface StatedBlock extends Location {
  readonly name: string;
  /** A soft block with a single option is scaled from it to other technologies. */
  readonly options: readonly Option[];
  readonly memory: boolean;
  readonly hard: boolean;
  /** Whether its options are samples in the built-in technologies, from which any other technology is scaled. */
  readonly scalable?: boolean;
  /** A block in Verilog has no options until it is estimated. It then gets an `origin` too. */
  readonly rtl?: Rtl;
  readonly origin?: readonly Fact[];
}

export type ModuleBlock = StatedBlock & { readonly rtl: Rtl };

export interface StatedNet extends Location {
  readonly name?: string;
  readonly blocks: readonly string[];
  readonly weight: number;
}

export interface StatedDie {
  readonly name?: string;
  readonly technology: string;
  readonly at?: Location;
}

export type StatedTechnology = Partial<Technology> & { readonly name: string; readonly at?: Location };

export interface ChipletParts extends WeightParts, MistakeParts {
  readonly name: string;
  readonly blocks: readonly StatedBlock[];
  readonly nets: readonly StatedNet[];
  readonly dies: readonly StatedDie[];
  readonly technologies: readonly StatedTechnology[];
  readonly settings: NumberSettings;
  readonly estimates: Estimates;
}

export function checkRange(value: number, what: string, least: number, most: number, at?: Location): void {
  if (!(value >= least && value <= most))
    throw new InputError(`expected ${what} from ${least} to ${most}, found ${quote(String(value))}`, at);
}
