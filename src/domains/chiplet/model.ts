// Lengths are in mm, power in W and time in ns.

import { nearestFree } from '../../algorithms/packing/free-rooms.ts';
import { type Box, grown, union } from '../../core/geometry.ts';
import { indicesWhere, type Netlist } from '../../core/netlist.ts';
import type { Fact } from '../../core/text.ts';
import type { GivenWeights } from '../../formats/weights.ts';
import type { Technology } from './technologies.ts';

export const MAX_BLOCKS = 1000;
export const MAX_DIES = 16;

/** One way to build a block. */
export interface Shape {
  readonly width: number;
  readonly height: number;
  readonly power: number;
  /** Total negative slack, as a positive number. 0 where the design gives none. */
  readonly tns: number;
}

export interface Block {
  /** The technology of a hard IP. */
  readonly hardIn?: string;
  readonly isMemory: boolean;
  readonly hasTiming: boolean;
  /** For each die, the shapes that it may have there, turned ones too. None if it cannot be built there. */
  readonly shapes: readonly (readonly Shape[])[];
  /** What it is shown as where it has no shape. */
  readonly fallback: Shape;
  /** Its area in the oldest technology of the dies, whether or not it can be built in that. */
  readonly oldestArea: number;
  /** Where its figures come from, if they are estimated from Verilog. */
  readonly origin?: readonly Fact[];
}

export interface Die {
  readonly name: string;
  readonly technology: Technology;
  /** How much area of the oldest technology one of its mm² holds: the paper's s. */
  readonly density: number;
}

export interface Weights {
  readonly wirelength: number;
  readonly power: number;
  readonly cost: number;
  readonly tns: number;
}

export interface ChipletProblem {
  readonly name: string;
  readonly netlist: Netlist;
  readonly netWeights: Float64Array;
  readonly blocks: readonly Block[];
  readonly dies: readonly Die[];
  /** Those that dies or blocks name. */
  readonly technologies: readonly Technology[];
  readonly weights: Weights;
  /** The paper's z: the area that each die has if all are equal and hold no dead space. */
  readonly evenArea: number;
  readonly minArea: number;
  /** Infinite if there is no bound. */
  readonly maxArea: number;
  /** Between any two dies. Infinite if there is no cap. */
  readonly maxNets: number;
  /** Around the blocks of a die. */
  readonly margin: number;
  /** Between dies, as engines and edits leave it. */
  readonly spacing: number;
  /** Between dies, as a legal result must have it: 0 unless the user set a spacing. */
  readonly leastSpacing: number;
  readonly unchecked: readonly string[];
  /** The weights of learned models that were opened with the design. */
  readonly learned?: readonly GivenWeights[];
}

/** The first four arrays have an entry for each block, and the others one for each die. */
export interface Plan {
  readonly die: Uint16Array;
  /** Into the block's shapes on its die. */
  readonly shape: Uint16Array;
  /** Of the lower left corner, in the die's coordinates. NaN for a block that is not placed. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Where the origin of a die's coordinates is on the interposer. */
  readonly dieX: Float64Array;
  readonly dieY: Float64Array;
  /** What its file said that does not fit the design. */
  readonly mismatches?: readonly string[];
}

export function emptyPlan({ blocks, dies }: ChipletProblem): Plan {
  const [x, y] = [0, 1].map(() => new Float64Array(blocks.length).fill(Number.NaN));
  const [dieX, dieY] = [0, 1].map(() => new Float64Array(dies.length));
  return { die: new Uint16Array(blocks.length), shape: new Uint16Array(blocks.length), x, y, dieX, dieY };
}

export function areaOf({ width, height }: Pick<Box, 'width' | 'height'>): number {
  return width * height;
}

export function shapeOf({ blocks }: ChipletProblem, { die, shape }: Plan, block: number): Shape {
  return blocks[block].shapes[die[block]][shape[block]] ?? blocks[block].fallback;
}

/** The shape on a die whose proportions are nearest to those given. */
export function nearestShape({ shapes }: Block, die: number, { width, height }: Pick<Box, 'width' | 'height'>): number {
  const misfits = shapes[die].map((shape) => {
    const ratio = (shape.width * height) / (shape.height * width);
    return Math.max(ratio, 1 / ratio);
  });
  return Math.max(misfits.indexOf(Math.min(...misfits)), 0);
}

/** In its die's coordinates. */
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

/** On the interposer: the box around each die's blocks, with the margin. An empty die has none. */
export function dieBoxes(problem: ChipletProblem, plan: Plan): (Box | undefined)[] {
  return problem.dies.map((_, die) => {
    const boxes = blocksOnDie(plan, die).map((block) => blockBox(problem, plan, block));
    return boxes.length > 0 ? onInterposer(plan, die, grown(boxes.reduce(union), problem.margin)) : undefined;
  });
}

/** Moves dies that have grown into each other apart. The `steady` one stays. */
export function partDies(problem: ChipletProblem, plan: Plan, steady = 0): void {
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
