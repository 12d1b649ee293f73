// Small designs to learn from, each with a library and a clock of its own.
import { geometric } from '../../../../algorithms/search/cooling.ts';
import type { TextFile } from '../../../../core/contracts/format.ts';
import { pow } from '../../../../core/portable-math.ts';
import type { Random } from '../../../../core/random.ts';
import { parseSettings } from '../../../../core/settings/schema.ts';
import { type LibraryStyle, libraryText } from '../../../../formats/liberty/sample-library.ts';
import { hasExtension } from '../../../../formats/text/paths.ts';
import { assemble } from '../../assemble.ts';
import { placedLogic } from '../../examples/placed-logic.ts';
import { wallace } from '../../examples/wallace.ts';
import { designFormats, type SizingParts } from '../../formats/design.ts';
import type { SizingProblem } from '../../model.ts';
import { sizingSettings } from '../../settings.ts';

/** Each set includes the drive strengths that the generated netlists and their constraints refer to. */
const DRIVES = [
  [1, 2, 4, 8],
  [1, 2, 3, 4, 8, 16],
  [1, 2, 3, 4, 6, 8, 12, 16, 32, 64],
];
const MULTIPLIER_SHARE = 0.25;

function randomStyle(random: Random): LibraryStyle {
  const [slowness, leakage] = [geometric(1.06, 1.25, random.fraction()), geometric(2, 6, random.fraction())];
  const thresholds = ['HVT', 'SVT', 'LVT'].map((name, step) => ({
    name,
    slowness: pow(slowness, 2 - step) / slowness,
    leakage: pow(leakage, step),
  }));
  const drives = DRIVES[random.below(DRIVES.length)];
  // The wires are not scaled, so scaling the pins' capacitance varies how much the wires matter.
  return { thresholds, drives, time: 1, capacitance: geometric(0.25, 2, random.fraction()), area: 1 };
}

const ignore = (): void => {};

/** Reads a design that has at most one file of each kind. */
export function partsOf(files: readonly TextFile[]): SizingParts {
  const formatOf = ({ name }: TextFile) => designFormats.find(({ extensions }) => hasExtension(name, extensions));
  return Object.assign({}, ...files.map((file) => formatOf(file)?.read(file, ignore)));
}

export function generatedDesign(random: Random): SizingProblem {
  const isMultiplier = random.fraction() < MULTIPLIER_SHARE;
  const design = isMultiplier ? wallace(6 + random.below(2)) : placedLogic(380 + random.below(80), random);
  const files = [{ name: 'generated.lib', text: libraryText(randomStyle(random)) }, ...design];
  const parts = partsOf(files);
  const clocked = (settings: { period?: number }): SizingProblem =>
    assemble(parts, parseSettings(sizingSettings, settings), ignore);
  return clocked({ period: clocked({}).graph.period * geometric(0.75, 1.3, random.fraction()) });
}
