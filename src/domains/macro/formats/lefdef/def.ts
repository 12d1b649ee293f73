import type { DesignFormat, Locks, OutputFormat, SolutionFormat } from '../../../../core/contracts/format.ts';
import { masterNameOf } from '../../../../core/gates/netlist.ts';
import { indexByName } from '../../../../core/lists.ts';
import { ORIENTATION_NAMES } from '../../../../core/orientation.ts';
import { DEF_FORMAT, type Def, readDef } from '../../../../formats/lefdef/def.ts';
import type { Component, Sides, Span } from '../../../../formats/lefdef/def-items.ts';
import { boxAround, type Point, pointsOf } from '../../../../formats/lefdef/polygon.ts';
import { withReleases } from '../../../../formats/text/releases.ts';
import { areSame, settingsForHalos, sidesOf } from '../../halos.ts';
import { type DefSource, hasMoved, hasPlace, type MacroProblem, type Placement, staleNets, tidy } from '../../model.ts';
import { markTest } from '../../preplaced.ts';
import { carriedPoint } from '../../shapes.ts';
import { readingOfPositions } from '../results.ts';

interface Change extends Span {
  readonly text: string;
}

function placementChanges(problem: MacroProblem, source: DefSource, placement: Placement, locks: Locks): Change[] {
  const { spans, unitsPerMicron } = source;
  const isMarked = markTest(problem, placement, locks);
  const clauseOf = (from: Placement, block: number, isFixed: boolean): string => {
    if (!hasPlace(from, block)) return '+ UNPLACED';
    const [x, y] = [from.x[block], from.y[block]].map((length) => Math.round(length * unitsPerMicron));
    return `+ ${isFixed ? 'FIXED' : 'PLACED'} ( ${x} ${y} ) ${ORIENTATION_NAMES[from.orientation[block]]}`;
  };
  const changes: Change[] = [];
  for (let block = 0; block < spans.length / 2; block++) {
    const clause = clauseOf(placement, block, isMarked(block));
    const [from, to] = [spans[2 * block], spans[2 * block + 1]];
    if (clause !== clauseOf(problem.own, block, problem.fixed[block] === 1))
      changes.push({ from, to, text: from === to ? ` ${clause}` : clause });
  }
  return changes;
}

/** A halo that the user took away is written with widths of 0, since a result without the clause leaves a halo as it is. */
function haloChanges({ halos, ownHalos }: MacroProblem, { spans, haloSpans, unitsPerMicron }: DefSource): Change[] {
  return [...new Set([...halos.keys(), ...ownHalos.keys()])]
    .filter((block) => !areSame(sidesOf(halos, block), sidesOf(ownHalos, block)))
    .map((block) => {
      const sides = sidesOf(halos, block).map((side) => Math.round(side * unitsPerMicron));
      const text = `+ HALO ${halos.get(block)?.soft ? 'SOFT ' : ''}${sides.join(' ')}`;
      const [span, end] = [haloSpans.get(block), spans[2 * block + 1]];
      return span ? { from: span.from, to: span.to, text } : { from: end, to: end, text: ` ${text}` };
    });
}

function halosIn(problem: MacroProblem, { components, unitsPerMicron }: Def): Map<number, Sides> {
  const stated = components.flatMap(({ name, halo }) => (halo ? { name, sides: halo.sides } : []));
  const blockByName = indexByName(stated.length > 0 ? problem.netlist.blockNames : []);
  return new Map(
    stated.map(({ name, sides }) => {
      const [left, bottom, right, top] = sides.map((side) => tidy(side / unitsPerMicron));
      return [blockByName.get(name) ?? -1, [left, bottom, right, top]];
    }),
  );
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
 * wires. Locked components become `FIXED`, and each gets the halo that the settings gave it.
 */
function write(problem: MacroProblem, placement: Placement, locks: Locks): string {
  const { def: source } = problem;
  if (!source) return '';
  const changes = [
    ...placementChanges(problem, source, placement, locks),
    ...haloChanges(problem, source),
    ...blockageChanges(problem, source, placement),
    ...staleNets(problem, placement).flatMap(({ wires }) => wires.map((span) => ({ ...span, text: '' }))),
  ];
  const pieces: string[] = [];
  let copied = 0;
  for (const { from, to, text } of changes.sort((a, b) => a.from - b.from)) {
    pieces.push(source.text.slice(copied, from), text);
    copied = to;
  }
  return withReleases(pieces.join('') + source.text.slice(copied), problem.netlist.blockNames, locks.released);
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
    const given = readDef(file, warn);
    const { components, unitsPerMicron } = given;
    const positions = components.map((found) => ({
      ...found,
      x: tidy(found.x / unitsPerMicron),
      y: tidy(found.y / unitsPerMicron),
    }));
    const isAltered = ({ master }: Component, block: number): boolean => master !== masterNameOf(problem.gates, block);
    const reading = readingOfPositions(problem, problem.netlist.blockNames, positions, file, isAltered);
    return reading.misfits.length > 0
      ? reading
      : { ...reading, settings: settingsForHalos(problem, halosIn(problem, given)) };
  },
  refuses: needsDef,
  write,
};
