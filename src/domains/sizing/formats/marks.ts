// How this domain's files look at their start. The manifest needs these before the domain is loaded.

import type { TextFile } from '../../../core/contracts/format.ts';
import { sourcedPaths } from '../../../formats/tcl/sourced.ts';
import { hasExtension } from '../../../formats/text/paths.ts';
import { SNIFF_CHARACTERS } from '../../../formats/text/sniffing.ts';

export const looksLikeLiberty = (head: string): boolean => /^[ \t]*library[ \t]*\([^()\n]*\)\s*\{/im.test(head);

export const looksLikeVerilog = (head: string): boolean => /^[ \t]*(macro)?module\s+[\w\\]\S*\s*[(;#]/m.test(head);

export const looksLikeSpef = (head: string): boolean => /^[ \t]*\*SPEF\s/im.test(head);

export const looksLikeSdc = (head: string): boolean =>
  /^[ \t]*(create_clock|set_(input_delay|output_delay|driving_cell|load|units|false_path)|set sdc_version)[ \t]/m.test(
    head,
  );

const INCLUDE = /^[ \t]*(?:include_file[ \t]*\([ \t]*"?([^"()\n]*[^"()\s])|`include[ \t]*"([^"\n]+)")/gm;

/** The paths in SDC's `source`, Liberty's `include_file` and Verilog's `include`. */
export function includedPaths({ name, text }: TextFile): string[] {
  if (hasExtension(name, ['.spef', '.def', '.lef', '.sizes'])) return [];
  const head = text.slice(0, SNIFF_CHARACTERS);
  const isScript =
    !hasExtension(name, ['.v', '.vg', '.lib', '.liberty']) && !looksLikeLiberty(head) && !looksLikeVerilog(head);
  const paths = text.includes('include') ? Array.from(text.matchAll(INCLUDE), ([, one, other]) => one ?? other) : [];
  return isScript ? [...paths, ...sourcedPaths(text)] : paths;
}
