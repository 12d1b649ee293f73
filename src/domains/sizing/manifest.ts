import type { DomainManifest, FileHead } from '../../core/contracts/domain.ts';
import { hasExtension } from '../../formats/text/paths.ts';
import { includedPaths, looksLikeLiberty, looksLikeSdc, looksLikeSpef, looksLikeVerilog } from './formats/marks.ts';

const NETLISTS = ['.v', '.vg'];
const LIBRARIES = ['.lib', '.liberty'];
const EXTENSIONS = [...LIBRARIES, ...NETLISTS, '.sdc', '.spef', '.def', '.sizes', '.weights'];
const BEHAVIOUR = /^[^/\n]*\b(always(_ff|_comb)?\s*(@|begin)|assign\s[^;\\]*[~&|^+?])/m;
const COMPANIONS = { extensions: ['.sdc', '.spef', '.def'], onlyWith: LIBRARIES };

/** The cell lists of FPGA Bookshelf designs end in `.lib` too. */
function isOfTiming({ name, text }: FileHead): boolean {
  return (
    [looksLikeLiberty, looksLikeSdc, looksLikeSpef].some((test) => test(text)) ||
    hasExtension(name, ['.sdc', '.spef']) ||
    (hasExtension(name, LIBRARIES) && !/^[ \t]*CELL[ \t]+\w/im.test(text))
  );
}

/** Without a netlist, an SDC in a folder of another domain's files only happens to lie there. */
function claims(heads: readonly FileHead[]): boolean {
  // A Bookshelf list names a `.lib` of its own, which may be empty.
  if (heads.some(({ name }) => hasExtension(name, ['.aux'])) && !heads.some(({ text }) => looksLikeLiberty(text)))
    return false;
  const isMeant =
    heads.some(({ name, text }) => hasExtension(name, NETLISTS) || looksLikeVerilog(text)) ||
    heads.every(({ name }) => hasExtension(name, EXTENSIONS));
  // A folder of Verilog that is yet to be synthesized often has an SDC or a library too.
  const netlists = heads.filter(({ name }) => hasExtension(name, [...NETLISTS, '.sv']));
  const named = netlists.filter(({ bundled }) => !bundled);
  const isRtl = (named.length > 0 ? named : netlists).some(({ text }) => BEHAVIOUR.test(text));
  return heads.some((head) => isOfTiming(head) && ((isMeant && !isRtl) || !head.bundled));
}

export const sizingManifest: DomainManifest = {
  id: 'sizing',
  title: 'Gate sizing',
  extensions: EXTENSIONS,
  companions: Object.fromEntries(NETLISTS.map((extension) => [extension, COMPANIONS])),
  claims,
  includes: includedPaths,
  examples: [
    {
      name: 'wallace-16',
      title: 'Wallace multiplier',
      description: 'Which gates earn a leaky, fast cell? 1,900 gates.',
    },
    {
      name: 'gates-12000',
      title: 'Placed logic',
      description: 'Positions from DEF, RC wires from SPEF. 12,000 gates.',
    },
  ],
  load: async () => (await import('./index.ts')).sizing,
};
