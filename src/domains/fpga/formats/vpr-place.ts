import { InputError, quote, quoteSome } from '../../../core/errors.ts';
import type { OutputFormat, SolutionFormat, TextFile } from '../../../core/format.ts';
import { baseName, stem } from '../../../core/input/paths.ts';
import { expectEnd, integerAt, type Statement, statements, unexpected } from '../../../core/input/statements.ts';
import { countOf } from '../../../core/text.ts';
import { emptyPlacement, type FpgaProblem, type Placement, UNPLACED } from '../model.ts';

function startsWith({ words }: Statement, first: string, second: string): boolean {
  return words[0].toLowerCase() === first && words[1]?.toLowerCase() === second;
}

function sizeMismatch(statement: Statement, { device }: FpgaProblem): string[] {
  const width = integerAt(statement, 2, "the array's width");
  if (statement.words[3]?.toLowerCase() !== 'x') throw unexpected(statement, 3, '"x"');
  const height = integerAt(statement, 4, "the array's height");
  if (width === device.width - 2 && height === device.height - 2) return [];
  return [
    `the placement is for a ${width} x ${height} array, but the device is ${device.width - 2} x ${device.height - 2}; ` +
      `set width=${width} and height=${height} to match`,
  ];
}

function read(file: TextFile, problem: FpgaProblem): Placement {
  const { blockNames, blockCount } = problem.circuit.netlist;
  const blockByName = new Map(blockNames.map((name, block) => [name, block]));
  const placement = emptyPlacement(blockCount);
  const lineOfBlock = new Int32Array(blockCount);
  const mismatches: string[] = [];
  const strangers: string[] = [];
  for (const statement of statements(file)) {
    const [name] = statement.words;
    if (name === 'Netlist_File:') {
      throw new InputError("expected VPR 4's .place format; that of current VPR is not supported", statement);
    }
    if (startsWith(statement, 'netlist', 'file:')) continue;
    if (startsWith(statement, 'array', 'size:')) {
      mismatches.push(...sizeMismatch(statement, problem));
      continue;
    }
    const x = integerAt(statement, 1, "the block's x");
    const y = integerAt(statement, 2, "the block's y");
    const subblock = integerAt(statement, 3, "the block's subblock");
    expectEnd(statement, 4);
    const block = blockByName.get(name);
    if (block === undefined) {
      strangers.push(name);
      continue;
    }
    if (lineOfBlock[block] > 0) {
      throw new InputError(`${quote(name)} is placed twice: here and on line ${lineOfBlock[block]}`, statement);
    }
    lineOfBlock[block] = statement.line;
    placement.x[block] = x;
    placement.y[block] = y;
    placement.subblock[block] = subblock;
  }
  if (lineOfBlock.every((line) => line === 0)) {
    const found = strangers.length > 0 ? `only ${quoteSome(strangers)}` : 'none';
    throw new InputError(`expected blocks of ${problem.circuit.file}, found ${found}`, { file: file.name });
  }
  if (strangers.length > 0) {
    mismatches.push(
      `the placement names ${countOf(strangers.length, 'block')} not in the netlist: ${quoteSome(strangers)}`,
    );
  }
  return { ...placement, mismatches };
}

/** VPR splits its header at spaces and cuts it at `#`. */
function headerWord(fileName: string): string {
  return fileName.replace(/[\s#]/g, '_');
}

function write({ circuit, architecture, device }: FpgaProblem, { x, y, subblock }: Placement): string {
  const netFile = headerWord(`${stem(circuit.file)}.net`);
  const archFile = headerWord(architecture ? baseName(architecture.file) : 'none');
  const header =
    `Netlist file: ${netFile}   Architecture file: ${archFile}\n` +
    `Array size: ${device.width - 2} x ${device.height - 2} logic blocks\n\n` +
    '#name\tx\ty\tsubblock\n';
  const rows = circuit.netlist.blockNames.map((name, block) =>
    x[block] === UNPLACED ? '' : `${name}\t${x[block]}\t${y[block]}\t${subblock[block]}\n`,
  );
  return header + rows.join('');
}

export const vprPlace: SolutionFormat<FpgaProblem, Placement> & OutputFormat<FpgaProblem, Placement> = {
  id: 'place',
  title: 'VPR placement',
  extensions: ['.place'],
  sniff: (head) => /^[ \t]*Array size:.*logic blocks[ \t]*$/im.test(head),
  read,
  write,
};
