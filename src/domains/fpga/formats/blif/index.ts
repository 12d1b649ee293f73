import type { DesignFormat, OutputFormat, TextFile } from '../../../../core/contracts/format.ts';
import { findIncluded } from '../../../../formats/text/includes.ts';
import { onLutArray } from '../../architecture/lut-array.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { packedDesign } from '../../pack/circuit.ts';
import { pack } from '../../pack/packer.ts';
import { packSingleLuts } from '../../pack/single-luts.ts';
import { earlierBlocks } from '../earlier.ts';
import type { FpgaParts, NetlistSource } from '../parts.ts';
import { readCells } from './cells.ts';
import { type BlifModel, Models } from './models.ts';
import { directivePattern, searchedPaths } from './searches.ts';
import { writeBlif } from './writer.ts';

const INSTANCE_OR_WIRE = directivePattern('(?:subckt|conn)', '\\s');
const YOSYS_CELL = directivePattern('(?:subckt|gate)', '[ \\t]+\\$(?!paramod)');

/** `files` are those that a `.search` may name. */
export function blifSource(file: TextFile, files: readonly TextFile[] = []): NetlistSource {
  const models = new Models(file, files);
  const needsClusters = INSTANCE_OR_WIRE.test(file.text);
  const withTop = (top: BlifModel): NetlistSource => ({
    file: file.name,
    needsClusters,
    top: models.hasChoice ? top.name : undefined,
    choose(name, findings) {
      const chosen = models.top(name, findings);
      models.check(chosen, findings);
      return withTop(chosen);
    },
    pack(architecture, dense, findings, earlier) {
      if (!architecture || architecture.lutBlock)
        return onLutArray(packSingleLuts({ models, top }, findings), architecture, findings.warn);
      const { hasFunctions, ...logic } = readCells({ models, top }, architecture, findings);
      return packedDesign({
        ...pack(logic, architecture, dense, earlierBlocks(logic, architecture, earlier)),
        hasFunctions,
      });
    },
  });
  return withTop(models.first);
}

/** Whether another file of the design takes models from this one. */
function isSearched(file: TextFile, files: readonly TextFile[]): boolean {
  const searchesIt = (from: TextFile): boolean =>
    searchedPaths(from).some((path) => findIncluded(path, from.name, files) === file);
  return files.some((other) => other !== file && searchesIt(other));
}

/** Whether the file has Yosys's internal cells, such as `$add`, which have yet to be mapped. */
export function hasYosysCells({ text }: TextFile): boolean {
  return text.includes('$') && YOSYS_CELL.test(text);
}

export const blif: DesignFormat<FpgaParts> & OutputFormat<FpgaProblem, Placement> = {
  id: 'blif',
  title: 'BLIF netlist',
  extensions: ['.blif', '.eblif'],
  sniff: (head) => /^[ \t]*\.(model|inputs|outputs|names)\b(?!\s*\()/im.test(head),
  read: (file, _, files = []) =>
    hasYosysCells(file) || isSearched(file, files) ? {} : { netlist: blifSource(file, files) },
  refuses: ({ packing }) =>
    packing?.hasFunctions
      ? undefined
      : 'only a design that was packed here for a VTR architecture, and has no library gates, has one',
  write: ({ packing }) => (packing ? writeBlif(packing.logic, packing.architecture) : ''),
};
