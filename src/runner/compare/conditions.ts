// Says how the conditions of a result differ from others, so that no figure stands under conditions that are not its own.

import { countOf } from '../../core/text.ts';
import type { RawFile } from '../../formats/text/decode.ts';
import { baseName } from '../../formats/text/paths.ts';
import { isWeights, modelOf } from '../../formats/weights-head.ts';
import { differingSettings, sameFile } from '../project/revision.ts';
import type { Conditions } from '../results.ts';

const CONSTRAINT_NOUNS = { lock: 'lock', pin: 'pin', region: 'region', keepout: 'keep-out' };

/** Counts the statements of a file of constraints, as in "2 locks, 1 region". */
export function constraintSummary(text: string): string {
  const counts = Object.entries(CONSTRAINT_NOUNS).flatMap(([keyword, noun]) => {
    const count = text.split(`\n${keyword} `).length - 1;
    return count > 0 ? countOf(count, noun) : [];
  });
  return counts.join(', ') || 'no constraints';
}

function fileWords(own: readonly RawFile[], other: readonly RawFile[]): string[] {
  const only = (files: readonly RawFile[], rest: readonly RawFile[]): RawFile[] =>
    files.filter((file) => !rest.some((each) => sameFile(file, each)));
  const [ours, theirs] = [only(own, other), only(other, own)];
  const models = new Set([...ours, ...theirs].flatMap((file) => modelOf(file) ?? []));
  const weights = [...models].map(
    (model) => ours.find((file) => modelOf(file) === model)?.name ?? 'pre-trained weights',
  );
  const namesOf = (files: RawFile[]): string[] =>
    files.filter((file) => !isWeights(file)).map(({ name }) => baseName(name));
  const [had, lacked] = [namesOf(ours), namesOf(theirs)];
  // A changed netlist brings changes of the files that are made from it, so one name is enough.
  const changed = had.find((name) => lacked.includes(name));
  if (changed) return [`another ${changed}`, ...weights];
  return [...(had.length > 0 ? had : lacked.map((name) => `no ${name}`)), ...weights];
}

/** The settings and files of `own` that differ from those of `other`, in a few words each. */
export function designWords(own: Conditions, other: Conditions): string[] {
  const settings = differingSettings(own.settings, other.settings).map((key) =>
    key in own.settings ? `${key}=${own.settings[key]}` : `default ${key}`,
  );
  return [...settings, ...(own.inputs && other.inputs ? fileWords(own.inputs, other.inputs) : [])];
}

/** The same, and its constraints if they differ. They are left out where either side does not know its own. */
export function conditionWords(own: Conditions, other: Conditions): string[] {
  const { constraints } = own;
  const isOther = constraints !== undefined && other.constraints !== undefined && constraints !== other.constraints;
  return [...designWords(own, other), ...(isOther ? [constraintSummary(constraints)] : [])];
}

/** Whether a run under `wanted` would repeat one under `own`. */
export function sameConditions(own: Conditions, wanted: Conditions): boolean {
  return own.constraints === wanted.constraints && designWords(own, wanted).length === 0;
}

/** A name with a note on whatever sets its conditions apart from any of the others. */
export function withConditions(name: string, own: Conditions, others: readonly Conditions[]): string {
  const words = new Set(others.flatMap((other) => conditionWords(own, other)));
  return words.size > 0 ? `${name} (${[...words].join(', ')})` : name;
}
