import { hasBlock } from '../../../core/block-set.ts';
import type { DesignFormat, Locks, OutputFormat, SolutionFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quoteSome } from '../../../core/errors.ts';
import { indexByName } from '../../../core/lists.ts';
import { indicesWhere } from '../../../core/netlist.ts';
import { ORIENTATION_NAMES, rotated, TURNED } from '../../../core/orientation.ts';
import { lacking, readingOf } from '../../../core/reading.ts';
import { countOf } from '../../../core/text.ts';
import { bookshelfLines, coordinateAt, sizeAt } from '../../../formats/bookshelf/syntax.ts';
import { releasesIn, withReleases } from '../../../formats/text/releases.ts';
import { integerAt, type Statement, unexpected } from '../../../formats/text/statements.ts';
import {
  conventionsOf,
  emptyFloorplan,
  type Floorplan,
  type FloorplanProblem,
  isAtHome,
  isSoft,
  MAX_TIERS,
  type Place,
  type Shape,
  setPlace,
  TOLERANCE,
} from '../model.ts';
import { checkUnique, type FloorplanParts, type MadeWith, type Position, type Positions } from './parts.ts';

/** This marks the files that Floorwright wrote. In the benchmarks' own files, the positions of blocks mean nothing. */
const SIGNATURE = '# Floorplan by Floorwright';
const SETTINGS = new RegExp(
  `${SIGNATURE}: outline (\\S+) x (\\S+), pins at (\\w+), pads (\\w+)(?:, tiers (\\d))?`.replaceAll(' ', '\\s+'),
);
/** Tools round the sides of soft blocks, so areas that differ by less than this share are the same. */
const SAME_AREA = 0.05;

/** `NAME X Y [DIMS = (W, H)] [: ORIENTATION] [TIER = N] [/FIXED]` */
function readPosition(statement: Statement): Position {
  const { words, file, line } = statement;
  const [x, y] = [coordinateAt(statement, 1, "the block's x"), coordinateAt(statement, 2, "the block's y")];
  let position: Position = { name: words[0], file, line, x, y, orientation: 0, tier: 0, fixed: false };
  for (let at = 3; at < words.length; at++) {
    const word = words[at].toUpperCase();
    const orientation = ORIENTATION_NAMES.indexOf(word);
    if (orientation >= 0) position = { ...position, orientation };
    else if (/^\/?FIXED(_NI)?$/.test(word)) position = { ...position, fixed: true };
    else if (word === 'DIMS')
      position = { ...position, size: [sizeAt(statement, ++at, 'a width'), sizeAt(statement, ++at, 'a height')] };
    else if (word === 'TIER') position = { ...position, tier: integerAt(statement, ++at, 'a tier') - 1 };
    else throw unexpected(statement, at, 'DIMS, an orientation, TIER or /FIXED');
    if (position.tier < 0 || position.tier >= MAX_TIERS)
      throw unexpected(statement, at, `a tier from 1 to ${MAX_TIERS}`);
  }
  return position;
}

function readPositions(file: TextFile): Positions {
  const rows = Array.from(bookshelfLines(file), readPosition);
  checkUnique(rows, 'placed');
  const [, width, height, pins, pads, stated = 1] = SETTINGS.exec(file.text) ?? [];
  const tiers = rows.reduce((most, { tier }) => Math.max(most, tier + 1), Number(stated));
  const madeWith = pins ? { width: Number(width), height: Number(height), pins, pads, tiers } : undefined;
  return { rows, isFloorplan: madeWith !== undefined || file.text.includes(SIGNATURE), madeWith };
}

/** Returns a warning if a floorplan would now be measured with other settings than when it was written. */
export function otherSettings(problem: FloorplanProblem, made: MadeWith): string | undefined {
  const { pins, pads } = conventionsOf(problem);
  const differing = [
    (made.width !== problem.width || made.height !== problem.height) && `width=${made.width}, height=${made.height}`,
    made.pins !== pins && `pins=${made.pins}`,
    made.pads !== pads && `pads=${made.pads}`,
    made.tiers > problem.tiers && `tiers=${made.tiers}`,
  ].filter(Boolean);
  if (differing.length === 0) return undefined;
  return `this floorplan was made with other design settings: ${differing.join(', ')}`;
}

/** DIMS is the size as placed. Where it and the orientation disagree about a turn, DIMS is right. */
export function placeAt({ x, y, size, orientation, tier }: Position, shape: Shape): Place {
  const turned = (orientation & TURNED) !== 0;
  const [width, height] = size ?? (turned ? [shape.height, shape.width] : [shape.width, shape.height]);
  const slack = isSoft(shape) ? 1e-3 * shape.maxWidth : TOLERANCE;
  const allows = (ownWidth: number): boolean =>
    ownWidth >= shape.minWidth - slack && ownWidth <= shape.maxWidth + slack;
  const misnamed = !allows(turned ? height : width) && allows(turned ? width : height);
  return { x, y, width, height, tier, orientation: misnamed ? rotated(orientation) : orientation };
}

/** Pads stay where the design has them, so their lines are ignored. */
export function floorplanOf(rows: readonly Position[], names: readonly string[], modules: readonly Shape[]): Floorplan {
  const blockByName = indexByName(names);
  const plan = emptyFloorplan(modules);
  const unknown = rows.filter(({ name }) => !blockByName.has(name)).map(({ name }) => name);
  for (const row of rows) {
    const block = blockByName.get(row.name) ?? modules.length;
    if (block < modules.length) setPlace(plan, block, placeAt(row, modules[block]));
  }
  if (unknown.length === 0) return plan;
  const mismatch = `the floorplan names ${countOf(unknown.length, 'block')} not in the design: ${quoteSome(unknown)}`;
  return { ...plan, mismatches: [mismatch] };
}

/** Benchmarks share the names of their blocks, so only the sizes may show that a floorplan is another design's. */
function misfitsOf({ modules, netlist, tiers }: FloorplanProblem, plan: Floorplan): string[] {
  const namesWhere = (test: (block: number) => boolean): string[] =>
    netlist.blockNames.filter((_, block) => block < modules.length && test(block));
  const missing = namesWhere((block) => Number.isNaN(plan.x[block]));
  const resized = namesWhere(
    (block) => Math.abs((plan.width[block] * plan.height[block]) / modules[block].area - 1) > SAME_AREA,
  );
  const above = namesWhere((block) => plan.tier[block] >= tiers);
  return [
    ...lacking(missing, modules.length),
    ...(plan.mismatches ?? []),
    resized.length > 0 && `it gives another area to ${countOf(resized.length, 'block')}: ${quoteSome(resized)}`,
    above.length > 0 && `it has ${countOf(above.length, 'block')} above tier ${tiers}`,
  ].filter((misfit) => misfit !== false);
}

function write(problem: FloorplanProblem, plan: Floorplan, { locked, released }: Locks): string {
  const { netlist, modules, pads, tiers } = problem;
  const { pins, pads: padFrame } = conventionsOf(problem);
  const rows = netlist.blockNames.map((name, block) => {
    const pad = block - modules.length;
    if (pad >= 0) return `${name}\t${pads[2 * pad]}\t${pads[2 * pad + 1]}\n`;
    if (Number.isNaN(plan.x[block])) return '';
    const size = `DIMS = (${plan.width[block]}, ${plan.height[block]})`;
    const isFixed = hasBlock(locked, block) || (isAtHome(problem, plan, block) && !hasBlock(released, block));
    const notes = `${tiers > 1 ? `\tTIER = ${plan.tier[block] + 1}` : ''}${isFixed ? '\t/FIXED' : ''}`;
    return `${name}\t${plan.x[block]}\t${plan.y[block]}\t${size}\t: ${ORIENTATION_NAMES[plan.orientation[block]]}${notes}\n`;
  });
  const about = `outline ${problem.width} x ${problem.height}, pins at ${pins}, pads ${padFrame}${tiers > 1 ? `, tiers ${tiers}` : ''}`;
  return withReleases(`UCLA pl 1.0\n${SIGNATURE}: ${about}\n\n${rows.join('')}`, netlist.blockNames, released);
}

const FORMAT = {
  id: 'pl',
  title: 'Bookshelf floorplan',
  extensions: ['.pl'],
  sniff: (head: string): boolean => /^[ \t]*(UCLA|UCSC|UMICH)[ \t]+pl\b|[ \t]DIMS[ \t]*=/im.test(head),
};

/** When a `.pl` is opened as part of a design, it places the pads and the fixed blocks. */
export const plOfDesign: DesignFormat<FloorplanParts> = {
  ...FORMAT,
  read: (file) => ({ positions: readPositions(file) }),
};

export const pl: SolutionFormat<FloorplanProblem, Floorplan> & OutputFormat<FloorplanProblem, Floorplan> = {
  ...FORMAT,
  read(file, problem, warn) {
    const { netlist, modules, name } = problem;
    const { rows, madeWith } = readPositions(file);
    const other = madeWith && otherSettings(problem, madeWith);
    if (other) warn(other, { file: file.name });
    const plan = floorplanOf(rows, netlist.blockNames, modules);
    if (plan.x.every(Number.isNaN)) {
      const found = rows.length > 0 ? `only ${quoteSome(rows.map((row) => row.name))}` : 'none';
      throw new InputError(`expected blocks of ${name}, found ${found}`, { file: file.name });
    }
    // A lock holds a place exactly, so the rounding of another tool must not seem to have moved a preplaced block.
    for (const [block, { fixed }] of modules.entries())
      if (fixed && isAtHome(problem, plan, block))
        setPlace(plan, block, { ...fixed, orientation: plan.orientation[block] });
    const marked = new Set(rows.flatMap((row) => (row.fixed ? row.name : [])));
    const { tiers } = madeWith ?? problem;
    return readingOf(plan, {
      locked: indicesWhere(modules.length, (block) => marked.has(netlist.blockNames[block])),
      released: releasesIn(file, netlist.blockNames),
      settings: tiers === problem.tiers || misfitsOf({ ...problem, tiers }, plan).length > 0 ? {} : { tiers },
      misfits: misfitsOf(problem, plan),
    });
  },
  write,
};
