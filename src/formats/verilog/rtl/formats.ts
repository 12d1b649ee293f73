// Verilog is only recognized here. A domain's `prepare` hands it to Yosys, and keeps what comes of it.
import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { hasExtension } from '../../text/paths.ts';
import type { VerilogFiles } from './sources.ts';

export const verilog: DesignFormat<object> = {
  id: 'verilog',
  title: 'Verilog',
  extensions: ['.v', '.sv'],
  sniff: (head) => /^[ \t]*(module\s+[\w\\$]+\s*(#\s*\(|\(|;|import\b|\/[/*])|package\s+\w+\s*;)/m.test(head),
  read: () => ({}),
};

export const verilogHeader: DesignFormat<object> = {
  id: 'verilog-header',
  title: 'Verilog header or memory contents',
  extensions: ['.vh', '.svh', '.hex', '.mem'],
  sniff: () => false,
  read: () => ({}),
};

/** A document may show a module too, but does not start with one. */
function isSource({ name, text }: TextFile): boolean {
  const code = text.slice(0, 100_000).replace(/\/\/.*|\/\*[\s\S]*?\*\/|\(\*.*?\*\)|^[ \t]*`\w.*/gm, '');
  return hasExtension(name, verilog.extensions) || /^\s*(module|package)\b/.test(code);
}

/** A file without a format is there because another names it. */
export function verilogFilesOf(files: ReadonlyMap<TextFile, DesignFormat<unknown> | undefined>): VerilogFiles {
  const all = [...files].flatMap(([file, format]) =>
    !format || format === verilog || format === verilogHeader ? file : [],
  );
  return { roots: all.filter((file) => files.get(file) === verilog && isSource(file)), all };
}
