import { isSameList } from '../../core/lists.ts';
import type { GivenSettings } from '../../core/settings/info.ts';
import type { RawFile } from '../../formats/text/decode.ts';

/** The files and settings of a design at one time. Weights are among the files. A solution fits one revision only. */
export interface Revision {
  readonly inputs: readonly RawFile[];
  readonly settings: GivenSettings;
}

export function sameFile(one: RawFile, other: RawFile): boolean {
  return one.name === other.name && isSameList(one.bytes, other.bytes);
}

/** The keys whose values differ. A form gives a value as a number, and the command line gives it as text. */
export function differingSettings(one: GivenSettings, other: GivenSettings): string[] {
  return Object.keys({ ...one, ...other }).filter((key) => String(one[key]) !== String(other[key]));
}

export function sameRevision(one: Revision, other: Revision): boolean {
  return (
    differingSettings(one.settings, other.settings).length === 0 &&
    one.inputs.length === other.inputs.length &&
    one.inputs.every((file) => other.inputs.some((each) => sameFile(file, each)))
  );
}

/** A project stores each object once, so a file that an earlier revision has is replaced by that revision's object. */
export function sharingFiles(next: Revision, earlier: Revision): Revision {
  const inputs = next.inputs.map((file) => earlier.inputs.find((each) => sameFile(file, each)) ?? file);
  return { inputs, settings: next.settings };
}
