import { InputError, quote } from '../../../../core/errors.ts';
import { type Findings, reportNames } from '../../../../core/findings.ts';
import type { Box } from '../../../../core/geometry.ts';
import { MIRRORED_X, TURNED } from '../../../../core/orientation.ts';
import { checkList, type ListParts } from '../../../../formats/bookshelf/list.ts';
import type { NetParts } from '../../../../formats/bookshelf/nets.ts';
import { reportUnknownPositions } from '../../../../formats/bookshelf/syntax.ts';
import { type NetWeightParts, weightsOf } from '../../../../formats/bookshelf/weights.ts';
import { hasExtension, stem } from '../../../../formats/text/paths.ts';
import type { Row } from '../../model.ts';
import { MIRRORS, NetlistBuilder, relativeTo, type StatedBlock, type StatedDesign } from '../stated.ts';
import type { Members, Node, NodeShape } from './members.ts';
import { type PlRow, resizes } from './pl.ts';

export interface BookshelfParts extends Members, NetParts, ListParts, NetWeightParts {
  readonly positions: readonly PlRow[];
}

const EXTENSIONS = {
  nodes: '.nodes',
  nets: '.nets',
  rows: '.scl',
  positions: '.pl',
  netWeights: '.wts',
  shapes: '.shapes',
};

function missing({ list }: Partial<BookshelfParts>, extension: string): InputError {
  const listed = list?.names.find((name) => hasExtension(name, [extension]));
  return list && listed
    ? new InputError(`${quote(listed)} is listed, but was not found; open it with the others`, { file: list.file })
    : new InputError(`a Bookshelf design needs its ${extension} file; open it with the others`);
}

function isMarkedBodiless(node: Node, position?: PlRow): boolean {
  return node.mark === 'terminal_ni' || position?.mark === 'FIXED_NI';
}

function blockOf(node: Node, position: PlRow | undefined, row: Row): StatedBlock {
  const { name, width, height } = node;
  const fixed = node.mark !== undefined || position?.mark !== undefined;
  // The benchmarks give pads a token size, and let them touch the rows.
  const isPad = fixed && height < row.height && (width * height <= 1 || width <= row.pitch);
  const bodiless = isPad || isMarkedBodiless(node, position);
  const { x = Number.NaN, y = Number.NaN, orientation = 0 } = position ?? {};
  // A cell that is turned upside down would have its power rails crossed.
  const symmetry = (height > row.height ? MIRRORS | TURNED : MIRRORED_X) & (node.symmetry ?? ~0);
  const place = { fixed, isImmovable: node.mark !== undefined, x, y, orientation };
  return { name, role: bodiless ? 'port' : 'unknown', width, height, ...place, symmetry };
}

function addNets(circuit: NetlistBuilder, parts: Partial<BookshelfParts>, findings: Findings): void {
  const { nets = [] } = parts;
  const names = nets.map(({ name }, index) => name ?? `net${index}`);
  const weights = weightsOf(parts, names, circuit.blockByName, findings);
  nets.forEach(({ pins }, index) => {
    circuit.addNet(names[index], weights[index]);
    for (const pin of pins) {
      const block = circuit.blockByName.get(pin.name);
      if (block === undefined && parts.lostNodes) throw new InputError(parts.lostNodes.message, parts.lostNodes);
      if (block === undefined) throw new InputError(`expected a node of the design, found ${quote(pin.name)}`, pin);
      const { x = 0, y = 0, relative } = pin.offset ?? {};
      const { width, height } = circuit.blocks[block];
      circuit.addPin(block, relative ? x * width : x, relative ? y * height : y);
    }
  });
}

function checkPositions(circuit: NetlistBuilder, parts: Partial<BookshelfParts>, findings: Findings): void {
  const { blocks, blockByName } = circuit;
  const { positions = [], lostNodes } = parts;
  const unknown = positions.filter(({ name }) => !blockByName.has(name));
  const fixed = unknown.filter(({ mark }) => mark);
  reportUnknownPositions(unknown, fixed, lostNodes, findings);
  const conflicts = positions.filter((row) => {
    const block = blocks[blockByName.get(row.name) ?? -1];
    const isElsewhere = block?.fixed && (block.x !== row.x || block.y !== row.y);
    return block && (isElsewhere || resizes(row, block.width, block.height));
  });
  reportNames(findings.leaveUnchecked, conflicts, (names) => `${names} has a second size, or a second fixed place`);
}

function shapesOf(circuit: NetlistBuilder, shapes: readonly NodeShape[], findings: Findings): Map<number, Box[]> {
  const byBlock = new Map<number, Box[]>();
  const unplaced: NodeShape[] = [];
  for (const shape of shapes) {
    const block = circuit.blockByName.get(shape.name) ?? -1;
    const relative = (piece: Box): Box => relativeTo(circuit.blocks[block], piece);
    if (block < 0 || Number.isNaN(circuit.blocks[block].x)) unplaced.push(shape);
    else byBlock.set(block, shape.pieces.map(relative));
  }
  reportNames(findings.leaveUnchecked, unplaced, (names) => `${names} has a shape, but is no placed node`);
  return byBlock;
}

export function bookshelfDesign(parts: Partial<BookshelfParts>, findings: Findings): StatedDesign {
  const { nodes, nets, rows, positions } = parts;
  if (!nodes) throw missing(parts, EXTENSIONS.nodes);
  if (!nets) throw missing(parts, EXTENSIONS.nets);
  if (!rows) throw missing(parts, EXTENSIONS.rows);
  if (!positions && nodes.some(({ mark }) => mark)) throw missing(parts, EXTENSIONS.positions);
  const isRead = Object.fromEntries(Object.entries(EXTENSIONS).map(([part, extension]) => [extension, part in parts]));
  checkList(parts, { ...isRead, '.route': true }, findings);

  const positionOf = new Map(positions?.map((position) => [position.name, position]));
  const circuit = new NetlistBuilder();
  for (const node of nodes) circuit.addBlock(blockOf(node, positionOf.get(node.name), rows[0]), node);
  checkPositions(circuit, parts, findings);
  addNets(circuit, parts, findings);
  const markedBodiless = new Set(
    nodes.flatMap((node, block) => (isMarkedBodiless(node, positionOf.get(node.name)) ? block : [])),
  );
  const [{ file }] = nodes;
  const shapes = shapesOf(circuit, parts.shapes ?? [], findings);
  return { markedBodiless, name: stem(file), file, unit: 'units', circuit, rows, blockages: [], shapes };
}
