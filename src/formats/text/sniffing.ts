import type { TextFile } from '../../core/contracts/format.ts';

/** This is long enough to get past a licence header. */
export const SNIFF_CHARACTERS = 65_536;

/** The start of a file, as the sniffers see it. Readers split at any space, so a no-break space must not hide a format. */
export function headOf({ text }: TextFile): string {
  return text.slice(0, SNIFF_CHARACTERS).replaceAll('\u00a0', ' ');
}
