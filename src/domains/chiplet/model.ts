// Lengths are in mm, power in W and time in ns.

import { minIndex } from 'd3-array';
import { nearestFree } from '../../algorithms/packing/free-rooms.ts';
import { type Box, grown, type Size, union } from '../../core/geometry.ts';
import { indicesWhere, type Netlist } from '../../core/netlist.ts';
import type { Fact } from '../../core/text.ts';
import type { GivenWeights } from '../../formats/weights.ts';
import type { Technology } from './technologies.ts';

export const MAX_BLOCKS = 1000;
export const MAX_DIES = 16;

/** One way to build a block. */
export interface Shape extends Size {
  readonly power: number;
  /** Total negative slack, as a positive number. 0 where the design gives none. */
  readonly tns: number;
}

export interface Block {
  /** The technology of a hard IP. */
  readonly hardIn?: string;
  readonly isMemory: boolean;
  readonly hasTiming: boolean;
  /**
   * For each die, the shapes that the block may have there, turned ones included. There are none where it cannot be
   * built.
   */
  readonly shapes: readonly (readonly Shape[])[];
  /** The shape with which it is shown on a die where it cannot be built. */
  readonly fallback: Shape;
  /** Its area in the oldest technology of the dies, whether or not it can be built in that. */
  readonly oldestArea: number;
  /** Where its figures come from, if they are estimated from Verilog. */
  readonly origin?: readonly Fact[];
}

export interface Die {
  readonly name: string;
  readonly technology: Technology;
  /** The paper's s: how many mm² of the oldest technology fit in one mm² of this die. */
  readonly density: number;
}

export interface ChipletProblem {
  readonly name: string;
  readonly netlist: Netlist;
  readonly netWeights: Float64Array;
  readonly blocks: readonly Block[];
  readonly dies: readonly Die[];
  /** The technologies that dies or blocks name. */
  readonly technologies: readonly Technology[];
  /** If no block can be scaled, these are the only technologies that a die can usefully have. It is empty otherwise. */
  readonly onlyTechnologies: readonly string[];
  readonly weights: Readonly<Record<'wirelength' | 'power' | 'cost' | 'tns', number>>;
  /** The paper's z: the area that each die has if all are equal and hold no dead space. */
  readonly evenArea: number;
  readonly minArea: number;
  /** This is infinite if there is no bound. */
  readonly maxArea: number;
  /** The cap on the nets between any two dies. It is infinite if there is none. */
  readonly maxNets: number;
  /** The margin around the blocks of a die. */
  readonly margin: number;
  /** The distance that engines and edits leave between dies. */
  readonly spacing: number;
  /** The distance that a legal result must have between dies. It is 0 unless the user set a spacing. */
  readonly minSpacing: number;
  readonly unchecked: readonly string[];
  /** The weights of learned models that were opened with the design. */
  readonly learned?: readonly GivenWeights[];
}

/** The first four arrays have an entry for each block, and the others one for each die. */
export interface Plan {
  readonly die: Uint16Array;
  /** An index into the block's shapes on its die. */
  readonly shape: Uint16Array;
  /** The lower left corner, in the die's coordinates. It is NaN for a block that is not placed. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Where the origin of a die's coordinates is on the interposer. */
  readonly dieX: Float64Array;
  readonly dieY: Float64Array;
  /** Ways in which the file that this was read from does not match the design. */
  readonly mismatches?: readonly string[];
}

export function emptyPlan({ blocks, dies }: ChipletProblem): Plan {
  const [x, y] = [0, 1].map(() => new Float64Array(blocks.length).fill(Number.NaN));
  const [dieX, dieY] = [0, 1].map(() => new Float64Array(dies.length));
  return { die: new Uint16Array(blocks.length), shape: new Uint16Array(blocks.length), x, y, dieX, dieY };
}

export function shapeOf({ blocks }: ChipletProblem, { die, shape }: Plan, block: number): Shape {
  return blocks[block].shapes[die[block]][shape[block]] ?? blocks[block].fallback;
}

/** The shape on a die whose proportions are nearest to those given. */
export function nearestShape({ shapes }: Block, die: number, { width, height }: Size): number {
  const misfits = shapes[die].map((shape) => {
    const ratio = (shape.width * height) / (shape.height * width);
    return Math.max(ratio, 1 / ratio);
  });
  return Math.max(minIndex(misfits), 0);
}

/** A block's box in its die's coordinates. */
export function blockBox(problem: ChipletProblem, plan: Plan, block: number): Box {
  const { width, height } = shapeOf(problem, plan, block);
  return { x: plan.x[block], y: plan.y[block], width, height };
}

export function onInterposer(plan: Plan, die: number, box: Box): Box {
  return { ...box, x: plan.dieX[die] + box.x, y: plan.dieY[die] + box.y };
}

export function blocksOnDie(plan: Plan, die: number): number[] {
  return [...indicesWhere(plan.die.length, (block) => plan.die[block] === die && !Number.isNaN(plan.x[block]))];
}

/** A die's box on the interposer, which surrounds its blocks with the margin. An empty die has none. */
export function dieBox(problem: ChipletProblem, plan: Plan, die: number): Box | undefined {
  const boxes = blocksOnDie(plan, die).map((block) => blockBox(problem, plan, block));
  return boxes.length > 0 ? onInterposer(plan, die, grown(boxes.reduce(union), problem.margin)) : undefined;
}

export function dieBoxes(problem: ChipletProblem, plan: Plan): (Box | undefined)[] {
  return problem.dies.map((_, die) => dieBox(problem, plan, die));
}

/** Separates dies that have grown into each other. The `steady` die stays where it is. */
export function separateDies(problem: ChipletProblem, plan: Plan, steady = 0): void {
  const boxes = dieBoxes(problem, plan);
  const settled: Box[] = [];
  for (const die of new Set([steady, ...boxes.keys()])) {
    const box = boxes[die];
    if (!box) continue;
    const place = nearestFree(box, settled) ?? box;
    plan.dieX[die] += place.x - box.x;
    plan.dieY[die] += place.y - box.y;
    settled.push(grown(place, problem.spacing));
  }
}

export function dieLabel({ name, technology }: Die): string {
  return `${name} (${technology.name})`;
}
