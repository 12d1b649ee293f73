import type { OutputFormat, Reading, SolutionFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, quote, type Warn } from '../../../core/errors.ts';
import { entryOf } from '../../../core/lists.ts';
import { lacking, readingOf } from '../../../core/reading.ts';
import {
  argumentsOf,
  type Execution,
  executionFrom,
  type Kernel,
  type PlacedShape,
  type Placement,
  placeAt,
  placedKernels,
  shapeOf,
  type WaferProblem,
} from '../model.ts';
import { type Line, linesOf, wholeNumber } from './syntax.ts';

type Place = Pick<PlacedShape, 'x' | 'y' | 'rotated'>;

/** What a file says of one kernel. */
interface Stated {
  execution?: Execution;
  place?: Place;
  readonly at: Location;
}

const CALL = /^(\w+)\s*([=:])\s*(\w+)\s*\(([^()]*)\)$/;
const FARTHEST = -1_000_000;

/** A statement continues on the next line while its bracket is open. */
function* statementsOf(file: TextFile): Generator<Line, void, void> {
  let pieces: Line[] = [];
  let isOpen = false;
  for (const line of linesOf(file)) {
    if (line.isComment) continue;
    pieces.push(line);
    isOpen = (isOpen || line.text.includes('(')) && !line.text.includes(')');
    if (isOpen) continue;
    yield { ...pieces[0], text: pieces.map(({ text }) => text).join(' ') };
    pieces = [];
  }
  if (isOpen) throw new InputError('this bracket is never closed; expected ")"', pieces[0]);
}

function executionOf(kernel: Kernel, call: string, words: string[], at: Location): Execution {
  const { id, type, formals, convolutions } = kernel;
  if (call.toLowerCase() !== type) throw new InputError(`k${id} is a ${type} in the graph, found ${quote(call)}`, at);
  const count = formals.length + 2 + 2 * convolutions.length;
  if (words.length !== count)
    throw new InputError(`expected ${count} arguments of a ${type}, found ${words.length}`, at);
  const values = words.map((word) => wholeNumber(word, `an argument of k${id}`, at));
  const [given, own] = [values.splice(0, formals.length).join(' '), formals.join(' ')];
  if (given !== own) throw new InputError(`k${id} has the formal arguments ${own} in the graph, found ${given}`, at);
  return executionFrom(values);
}

function placeOf(words: string[], at: Location): Place {
  const angle = /^R(0|90|180|270)$/i.exec(words.slice(2).join(' '));
  if (!angle) throw new InputError(`expected x, y and R0 or R90, found ${quote(words.join(' '))}`, at);
  const [x, y] = ['x', 'y'].map((axis, index) => wholeNumber(words[index], axis, at, FARTHEST));
  return { x, y, rotated: Number(angle[1]) % 180 !== 0 };
}

function read(file: TextFile, { kernels, netlist }: WaferProblem, warn: Warn): Reading<Placement> {
  const kernelOfId = new Map(kernels.map((kernel) => [kernel.id, kernel]));
  const stated = new Map<Kernel, Stated>();
  const statements = [...statementsOf(file)];
  if (statements.length === 0)
    throw new InputError('found no statement; expected kN = TYPE(…) and kN : place(…)', { file: file.name });
  for (const at of statements) {
    if (/^include\b/i.test(at.text)) continue;
    const [, label, sign, call, inside] = CALL.exec(at.text) ?? [];
    if (!label) throw new InputError(`expected kN = TYPE(…) or kN : place(…), found ${quote(at.text)}`, at);
    if (/^(union|name)$/i.test(call)) continue;
    const kernel = kernelOfId.get(Number(/^k(\d+)$/i.exec(label)?.[1]));
    if (!kernel) throw new InputError(`the graph has no kernel ${quote(label)}`, at);
    const own = entryOf(stated, kernel, () => ({ at }));
    const words = inside.match(/[^\s,]+/g) ?? [];
    if (sign === ':' && call.toLowerCase() !== 'place') warn(`skipped the unknown property ${quote(call)}`, at);
    else if (sign === '=' ? own.execution : own.place)
      throw new InputError(`k${kernel.id} is ${sign === '=' ? 'defined' : 'placed'} twice`, at);
    else if (sign === '=') own.execution = executionOf(kernel, call, words, at);
    else own.place = placeOf(words, at);
  }
  const placement = kernels.map((kernel) => {
    const { execution, place, at } = stated.get(kernel) ?? {};
    if (execution && place) return placeAt(shapeOf(execution, place.rotated), place.x, place.y);
    if (at) warn(`k${kernel.id} has no ${execution ? 'place' : 'arguments'}, so it is left unplaced`, at);
    return undefined;
  });
  const missing = netlist.blockNames.filter((_, kernel) => !placement[kernel]);
  return readingOf(placement, { misfits: lacking(missing, kernels.length, 'kernel') });
}

function write({ kernels, netlist }: WaferProblem, placement: Placement): string {
  const entries = placedKernels(placement);
  const statements = entries.flatMap(([kernel, { execution, x, y, rotated }]) => {
    const { id, type, formals } = kernels[kernel];
    const name = netlist.blockNames[kernel];
    return [
      `k${id} = ${type}( ${[...formals, ...argumentsOf(execution)].join(' ')} )`,
      `k${id} : name('${/^\w+$/.test(name) ? name : `k${id}`})`,
      `k${id} : place(${x} ${y} ${rotated ? 'R90' : 'R0'})`,
    ];
  });
  const labels = entries.map(([kernel]) => `k${kernels[kernel].id}`);
  return ['include "common.paint"', ...statements, `kmap = union( ${labels.join(' ')} )`, ''].join('\n');
}

export const paint: SolutionFormat<WaferProblem, Placement> & OutputFormat<WaferProblem, Placement> = {
  id: 'paint',
  title: 'ISPD 2020 placement',
  extensions: ['.paint'],
  sniff: (head) => /^[ \t]*(k\d+[ \t]*=[ \t]*(conv|[cd]block)[ \t]*\(|include[ \t]+"common\.paint")/im.test(head),
  read,
  write,
};
