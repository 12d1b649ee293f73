// The files that Verilog names. Manifests use this, so it loads nothing else.
import type { TextFile } from '../../../core/contracts/format.ts';

/** A comment, an `include, a call that prints or writes, or else a string. The first and third hide their strings. */
const MENTION =
  /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|`include\s*["<]([^">\n]+)[">]|\$(?!readmem)\w+\s*\((?:"[^"\n]*"|[^";])*|\(\*(?:"[^"\n]*"|[^";)])*|"([^"\n]*)"/g;

function mentions({ text }: TextFile): RegExpExecArray[] {
  return /`(include|define)|\$readmem|\bendmodule\b|\b(parameter|localparam)\s/.test(text)
    ? [...text.matchAll(MENTION)]
    : [];
}

export function includedPaths(file: TextFile): string[] {
  return mentions(file).flatMap(([, path]) => path ?? []);
}

/** A name may reach `$readmemh` through parameters and macros, so any string counts that could be one. */
export function namedFiles(file: TextFile): string[] {
  const paths = mentions(file).flatMap(([, included, string]) => included ?? string ?? []);
  return [...new Set(paths)].filter((path) => /^[^%*?]*\w$/.test(path) && path.length < 500);
}
