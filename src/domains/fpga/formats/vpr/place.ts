import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { range } from 'd3-array';
import type { OutputFormat, Reading, SolutionFormat, TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../../core/errors.ts';
import type { Size } from '../../../../core/geometry.ts';
import { indexByName } from '../../../../core/lists.ts';
import { oncePer } from '../../../../core/memo.ts';
import { lacking, readingOf } from '../../../../core/reading.ts';
import { countOf, TextBuilder } from '../../../../core/text.ts';
import { baseName, stem } from '../../../../formats/text/paths.ts';
import { expectEnd, integerAt, type Statement, statements, unexpected } from '../../../../formats/text/statements.ts';
import { emptyPlacement, type FpgaProblem, type Placement, UNPLACED } from '../../model.ts';
import type { Packing } from '../../pack/packing.ts';
import { hasMovableCell } from '../ispd/members.ts';
import { writeXmlNet } from '../vtr/net-writer.ts';

/** VPR 8 and later check a placement against this digest of the `.net` file, as it was read or would be written. */
const netlistId = oncePer(
  (packing: Packing) => `SHA256:${bytesToHex(sha256(utf8ToBytes(packing.source ?? writeXmlNet(packing))))}`,
);

function startsWith({ words }: Statement, first: string, second: string): boolean {
  return words[0].toLowerCase() === first && words[1]?.toLowerCase() === second;
}

/** VPR has other titles, so this line marks the files that Floorwright wrote. */
const COLUMN_TITLES = '#name\tx\ty\tsubblock';

/** VPR 8 and later count the pad ring in the array's size. */
function sizeIn(statement: Statement, ring: number): Size {
  const width = integerAt(statement, 2, "the array's width") - ring;
  if (statement.words[3]?.toLowerCase() !== 'x') throw unexpected(statement, 3, '"x"');
  return { width, height: integerAt(statement, 4, "the array's height") - ring };
}

function sizeMismatch({ width, height }: Size, { device }: FpgaProblem): string[] {
  if (width === device.width - 2 && height === device.height - 2) return [];
  const sizes = `a ${width} x ${height} array, but the device is ${device.width - 2} x ${device.height - 2}`;
  return [`the placement is for ${sizes}; set width=${width} and height=${height} to match`];
}

function read(file: TextFile, problem: FpgaProblem, warn: Warn): Reading<Placement> {
  const { blockNames, blockCount } = problem.circuit.netlist;
  const blockByName = indexByName(blockNames);
  const placement = emptyPlacement(blockCount);
  const lineOfBlock = new Int32Array(blockCount);
  const unknown: string[] = [];
  let size: Size | undefined;
  let ring = 0;
  for (const statement of statements(file)) {
    const [name] = statement.words;
    if (name.toLowerCase() === 'netlist_file:') {
      ring = 2;
      const id = statement.words.at(3);
      if (problem.packing?.source && id && id !== netlistId(problem.packing))
        warn(`its netlist id is not that of ${problem.circuit.file}, so VPR would refuse the two together`, statement);
      continue;
    }
    if (startsWith(statement, 'netlist', 'file:')) continue;
    if (startsWith(statement, 'array', 'size:')) {
      size = sizeIn(statement, ring);
      continue;
    }
    const x = integerAt(statement, 1, "the block's x");
    const y = integerAt(statement, 2, "the block's y");
    const subblock = integerAt(statement, 3, "the block's subblock");
    if (statement.words.length > 4 && integerAt(statement, 4, "the block's layer") !== 0)
      throw new InputError('stacked dies (a layer other than 0) are not supported', statement);
    expectEnd(statement, 5);
    const block = blockByName.get(name);
    if (block === undefined) {
      unknown.push(name);
      continue;
    }
    if (lineOfBlock[block] > 0)
      throw new InputError(`${quote(name)} is placed twice: here and on line ${lineOfBlock[block]}`, statement);
    lineOfBlock[block] = statement.line;
    placement.x[block] = x;
    placement.y[block] = y;
    placement.subblock[block] = subblock;
  }
  if (lineOfBlock.every((line) => line === 0)) {
    const found = unknown.length > 0 ? `only ${quoteSome(unknown)}` : 'none';
    throw new InputError(`expected blocks of ${problem.circuit.file}, found ${found}`, { file: file.name });
  }
  const mismatches = size ? sizeMismatch(size, problem) : [];
  const missing = blockNames.filter((_, block) => lineOfBlock[block] === 0);
  // Another tool's result is held to the design's array, or it could gain by using a larger one.
  const isOnlyResized =
    mismatches.length > 0 && unknown.length + missing.length === 0 && file.text.includes(COLUMN_TITLES);
  if (unknown.length > 0)
    mismatches.push(
      `the placement names ${countOf(unknown.length, 'block')} not in the netlist: ${quoteSome(unknown)}`,
    );
  const misfits = [...lacking(missing, blockCount), ...mismatches.toReversed()];
  return readingOf({ ...placement, mismatches }, { misfits, settings: isOnlyResized ? { ...size } : {} });
}

/** VPR splits its header at spaces and cuts it at `#`. */
function headerWord(fileName: string): string {
  return fileName.replace(/[\s#]/g, '_');
}

function header({ circuit, architecture, device, packing }: FpgaProblem): string {
  const netFile = headerWord(`${stem(circuit.file)}.net`);
  if (packing && architecture.dialect === 'vtr8' && !architecture.builtIn)
    return `Netlist_File: ${netFile} Netlist_ID: ${netlistId(packing)}\nArray size: ${device.width} x ${device.height} logic blocks\n`;
  const archFile = headerWord(baseName(architecture.file || 'none'));
  return `Netlist file: ${netFile}   Architecture file: ${archFile}\nArray size: ${device.width - 2} x ${device.height - 2} logic blocks\n`;
}

/** Every version of VPR reads rows without a layer. */
function write(problem: FpgaProblem, { x, y, subblock }: Placement): string {
  const { blockNames } = problem.circuit.netlist;
  const fields = range(Math.max(problem.device.width, problem.device.height)).map((number) => `\t${number}`);
  const field = (number: number): string => fields[number] ?? `\t${number}`;
  const rows = new TextBuilder();
  for (let block = 0; block < x.length; block++) {
    if (x[block] === UNPLACED) continue;
    const end = subblock[block] === 0 ? '\t0\n' : `\t${subblock[block]}\n`;
    rows.add(blockNames[block] + (field(x[block]) + field(y[block]) + end));
  }
  return rows.text(`${header(problem)}\n${COLUMN_TITLES}\n`);
}

export const vprPlace: SolutionFormat<FpgaProblem, Placement> & OutputFormat<FpgaProblem, Placement> = {
  id: 'place',
  title: 'VPR placement',
  extensions: ['.place'],
  // Without its header the file looks like an ISPD result, and then its name decides.
  sniff: (head) => /^[ \t]*Array size:.*logic blocks[ \t]*$/im.test(head) || hasMovableCell(head),
  read,
  write,
};
