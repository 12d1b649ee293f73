import type { TextFile } from '../../../../core/contracts/format.ts';

/** The files in which a BLIF says to look for more models. */
export function searchedPaths({ text }: TextFile): string[] {
  return Array.from(text.matchAll(/^[^\S\n]*\.search[^\S\n]+([^\s#]+)/gim), ([, path]) => path);
}
