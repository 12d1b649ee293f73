import type { Box, Size } from '../../core/geometry.ts';
import { entryOf } from '../../core/lists.ts';
import type { Netlist } from '../../core/netlist.ts';

export const MAX_KERNELS = 2000;
export const MAX_LINKS = 20_000;
export const MAX_SIDE = 2048;

/**
 * A convolution's formal arguments, in the contest's letters. The image is H × W and the filter R × S. It takes C
 * features in and puts K out, with the stride T.
 */
export type Convolution = Readonly<Record<'H' | 'W' | 'R' | 'S' | 'C' | 'K' | 'T', number>>;

export type KernelType = 'conv' | 'dblock' | 'cblock';

export interface Kernel {
  /** The kernel's number in the files. */
  readonly id: number;
  readonly type: KernelType;
  /** The formal arguments, in the order in which a `.paint` file lists them. */
  readonly formals: readonly number[];
  readonly convolutions: readonly Convolution[];
}

/** An edge between two kernels. Edges of inputs and outputs cost nothing, so they are not links. */
export interface Link {
  readonly from: number;
  readonly to: number;
}

export interface Fabric extends Size {
  readonly memoryLimit: number;
}

export interface WaferProblem {
  readonly name: string;
  readonly fabric: Fabric;
  readonly weights: { readonly time: number; readonly wire: number; readonly adapter: number };
  readonly kernels: readonly Kernel[];
  readonly links: readonly Link[];
  /** The data path: the kernels in a depth-first topological order. */
  readonly order: readonly number[];
  /** It has one net for each link. */
  readonly netlist: Netlist;
  readonly unchecked: readonly string[];
}

/**
 * How a kernel is parallelized. It splits the image into h × w parts, and each of its convolutions splits its input
 * features into c parts and its output features into k.
 */
export interface Execution {
  readonly h: number;
  readonly w: number;
  readonly c: readonly number[];
  readonly k: readonly number[];
}

/** The width and height of a shape are measured on the fabric, after any rotation. */
export interface Shape extends Size {
  readonly execution: Execution;
  readonly rotated: boolean;
}

export type PlacedShape = Shape & Box;

/** The shape and position of each kernel that is placed. Entries never change, so placements may share them. */
export type Placement = readonly (PlacedShape | undefined)[];

export function convolutionsOf(type: KernelType, formals: readonly number[]): Convolution[] {
  if (type === 'conv') {
    const [H, W, C, K, R, S, T] = formals;
    return [{ H, W, R, S, C, K, T }];
  }
  const [H, W, F] = formals;
  const point = { H, W, R: 1, S: 1, T: 1 };
  const middle = { ...point, R: 3, S: 3, C: F / 4, K: F / 4 };
  if (type === 'dblock') return [{ ...point, C: F, K: F / 4 }, middle, { ...point, C: F / 4, K: F }];
  return [
    { ...point, C: F / 2, K: F / 4 },
    { ...middle, T: 2 },
    { ...point, H: H / 2, W: W / 2, C: F / 4, K: F },
    { ...point, C: F / 2, K: F, T: 2 },
  ];
}

export function convolutionTime(convolution: Convolution, h: number, w: number, c: number, k: number): number {
  const { H, W, R, S, C, K, T } = convolution;
  return (Math.ceil(H / h) * Math.ceil(W / w) * Math.ceil(C / c) * Math.ceil(K / k) * R * S) / (T * T);
}

/** The divisions are exact, and only the sum is rounded down. */
export function convolutionMemory(convolution: Convolution, h: number, w: number, c: number, k: number): number {
  const { H, W, R, S, C, K } = convolution;
  return Math.floor((((C / c) * K) / k) * R * S + (((((W + S - 1) / w) * (H + R - 1)) / h) * K) / k);
}

export function timeOf({ convolutions }: Kernel, { h, w, c, k }: Execution): number {
  return Math.max(...convolutions.map((each, at) => convolutionTime(each, h, w, c[at], k[at])));
}

export function memoryOf({ convolutions }: Kernel, { h, w, c, k }: Execution): number {
  return Math.max(...convolutions.map((each, at) => convolutionMemory(each, h, w, c[at], k[at])));
}

/** An execution's arguments, in the order in which a `.paint` file lists them. */
export function argumentsOf({ h, w, c, k }: Execution): number[] {
  return [h, w, ...c, ...k];
}

export function executionFrom([h, w, ...rest]: readonly number[]): Execution {
  return { h, w, c: rest.slice(0, rest.length / 2), k: rest.slice(rest.length / 2) };
}

export function shapeOf(execution: Execution, rotated: boolean): Shape {
  const { h, w, c, k } = execution;
  const across = 3 * k.reduce((sum, each) => sum + each, 0);
  const up = h * w * (Math.max(...c) + 1);
  return { execution, rotated, width: rotated ? up : across, height: rotated ? across : up };
}

export function placeAt({ execution, rotated, width, height }: Shape, x: number, y: number): PlacedShape {
  return { execution, rotated, width, height, x, y };
}

/** Hot loops keep centres doubled, so that they stay whole numbers. */
export function centredAt(shape: Shape, twiceX: number, twiceY: number): PlacedShape {
  return placeAt(shape, (twiceX - shape.width) / 2, (twiceY - shape.height) / 2);
}

export function boundsOf({ width, height }: Fabric): Box {
  return { x: 0, y: 0, width, height };
}

export function fitsIn(size: Size, room: Size): boolean {
  return size.width <= room.width && size.height <= room.height;
}

/** The kernels that are placed, each with its shape and position. */
export function placedKernels(placement: Placement): [kernel: number, placed: PlacedShape][] {
  return placement.flatMap((placed, kernel): [number, PlacedShape][] => (placed ? [[kernel, placed]] : []));
}

/** For each kernel, the links that begin or end at it. */
export function linksOfKernels({ kernels, links }: WaferProblem): Link[][] {
  const lists = kernels.map((): Link[] => []);
  for (const link of links) for (const end of [link.from, link.to]) lists[end].push(link);
  return lists;
}

/** Computes a value for each kernel. Networks repeat their layers, so equal kernels share one value. */
export function perKernel<Value>({ kernels }: WaferProblem, compute: (kernel: Kernel) => Value): Value[] {
  const known = new Map<string, Value>();
  return kernels.map((kernel) => entryOf(known, `${kernel.type} ${kernel.formals}`, () => compute(kernel)));
}
