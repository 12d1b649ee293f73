import type { DesignFormat, OutputFormat, SolutionFormat } from '../../../../core/contracts/format.ts';
import { masterNameOf } from '../../../../core/gates/netlist.ts';
import { ORIENTATION_NAMES } from '../../../../core/orientation.ts';
import { DEF_FORMAT, type Def, readDef } from '../../../../formats/lefdef/def.ts';
import type { Component, Span } from '../../../../formats/lefdef/def-items.ts';
import { boxAround, type Point, pointsOf } from '../../../../formats/lefdef/polygon.ts';
import { type DefSource, hasMoved, hasPlace, type MacroProblem, type Placement, staleNets, tidy } from '../../model.ts';
import { carriedPoint } from '../../shapes.ts';
import { readingOfPositions } from '../results.ts';

interface Change extends Span {
  readonly text: string;
}

function placementChanges({ own }: MacroProblem, { spans, unitsPerMicron }: DefSource, placement: Placement): Change[] {
  const clauseOf = (from: Placement, block: number): string => {
    if (!hasPlace(from, block)) return '+ UNPLACED';
    const [x, y] = [from.x[block], from.y[block]].map((length) => Math.round(length * unitsPerMicron));
    return `+ PLACED ( ${x} ${y} ) ${ORIENTATION_NAMES[from.orientation[block]]}`;
  };
  const changes: Change[] = [];
  for (let block = 0; block < spans.length / 2; block++) {
    const clause = clauseOf(placement, block);
    const [from, to] = [spans[2 * block], spans[2 * block + 1]];
    if (clause !== clauseOf(own, block)) changes.push({ from, to, text: from === to ? ` ${clause}` : clause });
  }
  return changes;
}

function blockageChanges(problem: MacroProblem, source: DefSource, placement: Placement): Change[] {
  const { movingShapes, unitsPerMicron } = source;
  return movingShapes
    .filter(({ block }) => hasPlace(placement, block) && hasMoved(problem, placement, block))
    .map(({ from, to, points, block }) => {
      const carried = points.map(([x, y]): Point => {
        const point = carriedPoint(problem, [problem.own, placement], block, [x / unitsPerMicron, y / unitsPerMicron]);
        return [Math.round(point[0] * unitsPerMicron), Math.round(point[1] * unitsPerMicron)];
      });
      const { x, y, width, height } = boxAround(carried);
      const corners = points.length === 2 ? pointsOf([x, y, x + width, y + height]) : carried;
      return { from, to, text: corners.map((corner) => ` ( ${corner.join(' ')} )`).join('') };
    });
}

/**
 * Writes the design's own text again. Moved components and their blockages get new positions, and their nets lose their
 * wires.
 */
function write(problem: MacroProblem, placement: Placement): string {
  const { def: source } = problem;
  if (!source) return '';
  const changes = [
    ...placementChanges(problem, source, placement),
    ...blockageChanges(problem, source, placement),
    ...staleNets(problem, placement).flatMap(({ wires }) => wires.map((span) => ({ ...span, text: '' }))),
  ];
  const pieces: string[] = [];
  let copied = 0;
  for (const { from, to, text } of changes.sort((a, b) => a.from - b.from)) {
    pieces.push(source.text.slice(copied, from), text);
    copied = to;
  }
  return pieces.join('') + source.text.slice(copied);
}

export function needsDef({ def }: MacroProblem): string | undefined {
  return def ? undefined : 'the design was not read from LEF and DEF';
}

export const defOfDesign: DesignFormat<{ readonly def: Def }> = {
  ...DEF_FORMAT,
  read: (file, warn) => ({ def: readDef(file, warn) }),
};

export const def: SolutionFormat<MacroProblem, Placement> & OutputFormat<MacroProblem, Placement> = {
  ...DEF_FORMAT,
  read(file, problem, warn) {
    const { components, unitsPerMicron } = readDef(file, warn);
    const positions = components.map((found) => ({
      ...found,
      x: tidy(found.x / unitsPerMicron),
      y: tidy(found.y / unitsPerMicron),
    }));
    const isAltered = ({ master }: Component, block: number): boolean => master !== masterNameOf(problem.gates, block);
    return readingOfPositions(problem, problem.netlist.blockNames, positions, file.name, isAltered);
  },
  refuses: needsDef,
  write,
};
