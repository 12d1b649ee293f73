import type { GivenFile } from '../../core/contracts/format.ts';
import type { DomainManifest } from '../../core/contracts/manifest.ts';
import { hasExtension } from '../../formats/text/paths.ts';
import { includedPaths, looksLikeLiberty, looksLikeSdc, looksLikeSpef } from './formats/marks.ts';

const NETLISTS = ['.v', '.vg'];
const LIBRARIES = ['.lib', '.liberty'];
const EXTENSIONS = [...LIBRARIES, ...NETLISTS, '.sdc', '.spef', '.def', '.sizes', '.weights'];
const BEHAVIOUR = /^[^/\n]*\b(always(_ff|_comb)?\s*(@|begin)|assign\s[^;\\]*[~&|^+?])/m;

/** The cell lists of FPGA Bookshelf designs end in `.lib` too. */
function isOfTiming({ name, text }: GivenFile): boolean {
  return (
    [looksLikeLiberty, looksLikeSdc, looksLikeSpef].some((test) => test(text)) ||
    hasExtension(name, ['.sdc', '.spef']) ||
    (hasExtension(name, LIBRARIES) && !/^[ \t]*CELL[ \t]+\w/im.test(text))
  );
}

/** Verilog is for sizing only if it comes with timing files. Otherwise it is meant for synthesis. */
function declines(files: readonly GivenFile[]): boolean {
  // A folder of RTL often holds an SDC or a library too, so there only a timing file that the user named counts.
  const netlists = files.filter(({ name }) => hasExtension(name, [...NETLISTS, '.sv']));
  const named = netlists.filter(({ bundled }) => !bundled);
  const isRtl = (named.length > 0 ? named : netlists).some(({ text }) => BEHAVIOUR.test(text));
  return !files.some((file) => isOfTiming(file) && !(isRtl && file.bundled));
}

export const sizingManifest: DomainManifest = {
  id: 'sizing',
  title: 'Gate sizing',
  extensions: EXTENSIONS,
  declines,
  includes: includedPaths,
  mainExtensions: NETLISTS,
  companions: [{ of: NETLISTS, extensions: ['.sdc', '.spef', '.def'], results: [], onlyWith: LIBRARIES }],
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
