// Recognizes a weight file by its start. The studio's first screen needs this, and should not load the whole reader for it.
import type { TextFile } from '../core/contracts/format.ts';
import type { RawFile } from './text/decode.ts';
import { hasExtension, withoutGz } from './text/paths.ts';

export const WEIGHTS_EXTENSION = '.weights';

/** Returns the model that the start of a weight file names, or undefined for any other file. */
export function modelNamedIn(head: string): string | undefined {
  return /"format"\s*:\s*"floorwright-weights"/.test(head)
    ? (/"model"\s*:\s*"([^"]*)"/.exec(head)?.[1] ?? '')
    : undefined;
}

/** A weight file names its model within this many bytes. */
const HEAD_BYTES = 1024;

export function modelOfText({ text }: TextFile): string | undefined {
  return modelNamedIn(text.slice(0, HEAD_BYTES));
}

export function modelOf({ bytes }: RawFile): string | undefined {
  return modelNamedIn(new TextDecoder().decode(bytes.subarray(0, HEAD_BYTES)));
}

export function isWeights(file: RawFile): boolean {
  return hasExtension(withoutGz(file.name), [WEIGHTS_EXTENSION]) || modelOf(file) !== undefined;
}
