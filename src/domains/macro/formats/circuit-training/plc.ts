import type { DesignFormat, Locks, OutputFormat, SolutionFormat, TextFile } from '../../../../core/contracts/format.ts';
import { InputError, type Location } from '../../../../core/errors.ts';
import { ORIENTATION_NAMES } from '../../../../core/orientation.ts';
import { coordinateAt } from '../../../../formats/bookshelf/syntax.ts';
import { withReleases } from '../../../../formats/text/releases.ts';
import { expectEnd, integerAt, statements, unexpected, wordAt } from '../../../../formats/text/statements.ts';
import { extentOf, hasPlace, type MacroProblem, type Placement, PORT, tidy } from '../../model.ts';
import { markTest } from '../../preplaced.ts';
import { readingOfPositions } from '../results.ts';
import { type Notes, readNotes, writeNotes } from './notes.ts';

export interface PlcRow extends Location {
  readonly node: number;
  /** The position of the node's centre. */
  readonly x: number;
  readonly y: number;
  readonly orientation: number;
  readonly fixed: boolean;
}

export interface Plc {
  readonly rows: readonly PlcRow[];
  readonly notes: Notes;
}

/** `INDEX X Y ORIENTATION FIXED` */
function readPlc(file: TextFile): Plc {
  const rows = Array.from(statements(file), (statement) => {
    const node = integerAt(statement, 0, "a node's index");
    const x = coordinateAt(statement, 1, "the node's x");
    const y = coordinateAt(statement, 2, "the node's y");
    const word = wordAt(statement, 3, 'an orientation').toUpperCase();
    const orientation = word === '-' ? 0 : ORIENTATION_NAMES.indexOf(word);
    if (orientation < 0) throw unexpected(statement, 3, 'an orientation or "-"');
    const fixed = integerAt(statement, 4, '1 for fixed or else 0') !== 0;
    expectEnd(statement, 5);
    return { file: file.name, line: statement.line, node, x, y, orientation, fixed };
  });
  const notes = readNotes(file);
  if (rows.length === 0 && !notes.canvas)
    throw new InputError('expected settings or placed nodes, found neither', { file: file.name });
  return { rows, notes };
}

function needsGraph({ nodeOfBlock }: MacroProblem): string | undefined {
  return nodeOfBlock ? undefined : 'the design was not read from a Circuit Training netlist';
}

function namesOf(nodes: ArrayLike<number>): string[] {
  return Array.from(nodes, (node) => `node ${node}`);
}

function write(problem: MacroProblem, placement: Placement, locks: Locks): string {
  const { nodeOfBlock = [], kind } = problem;
  const isMarked = markTest(problem, placement, locks);
  const { x, y, orientation } = placement;
  const comments = ['Placement file for Circuit Training', ...writeNotes(problem), 'node_index x y orientation fixed'];
  const rows = Array.from(nodeOfBlock, (node, block) => {
    const centre = [x, y].map((corner, axis) =>
      tidy(corner[block] + extentOf(problem, block, orientation[block], axis) / 2),
    );
    const turn = kind[block] === PORT ? '-' : ORIENTATION_NAMES[orientation[block]];
    return hasPlace(placement, block) ? `${node} ${centre.join(' ')} ${turn} ${Number(isMarked(block))}\n` : '';
  });
  const text = comments.map((comment) => `# ${comment}\n`).join('') + rows.join('');
  return withReleases(text, namesOf(nodeOfBlock), locks.released);
}

const FORMAT = {
  id: 'plc',
  title: 'Circuit Training placement',
  extensions: ['.plc'],
  sniff: (head: string): boolean => /^[ \t]*#[ \t]*(Placement file for Circuit Training|node_index x y)/im.test(head),
};

export const plcOfDesign: DesignFormat<{ readonly plc: Plc }> = {
  ...FORMAT,
  role: 'completes',
  read: (file) => ({ plc: readPlc(file) }),
};

export const plc: SolutionFormat<MacroProblem, Placement> & OutputFormat<MacroProblem, Placement> = {
  ...FORMAT,
  read(file, problem, warn) {
    const { nodeOfBlock, die, proxy, tolerance } = problem;
    const at = { file: file.name };
    if (!nodeOfBlock) throw new InputError(`cannot be read: ${needsGraph(problem)}`, at);
    const { rows, notes } = readPlc(file);
    const { canvas = die } = notes;
    const sameCanvas = Math.abs(canvas.width - die.width) + Math.abs(canvas.height - die.height) <= tolerance;
    if (!sameCanvas || JSON.stringify({ ...proxy, ...notes.proxy }) !== JSON.stringify(proxy))
      warn("its canvas or routing settings are not the design's; open it together with the netlist to use them", at);
    const blockOfNode = new Map(Array.from(nodeOfBlock, (node, block) => [node, block]));
    const positions = rows.map((row) => {
      const block = blockOfNode.get(row.node);
      const half = (axis: number): number =>
        block === undefined ? 0 : extentOf(problem, block, row.orientation, axis) / 2;
      return { ...row, name: `node ${row.node}`, x: tidy(row.x - half(0)), y: tidy(row.y - half(1)) };
    });
    return readingOfPositions(problem, namesOf(nodeOfBlock), positions, file);
  },
  refuses: needsGraph,
  write,
};
