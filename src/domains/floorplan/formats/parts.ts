// What the readers make of a design's files, before `assemble` joins it into a problem.

import { InputError, quote } from '../../../core/errors.ts';
import type { Finding, Named } from '../../../core/findings.ts';
import type { Box } from '../../../core/geometry.ts';
import { entryOf } from '../../../core/lists.ts';
import type { ListParts } from '../../../formats/bookshelf/list.ts';
import type { BookshelfNet, NetParts } from '../../../formats/bookshelf/nets.ts';
import type { Polygon } from '../../../formats/bookshelf/syntax.ts';
import type { NetWeightParts } from '../../../formats/bookshelf/weights.ts';
import { type conventionsOf, type FloorplanProblem, hardShape, type Place, type Shape } from '../model.ts';

/** A line of a `.pl` file. */
export interface Position extends Named, Omit<Place, 'width' | 'height'> {
  readonly size?: readonly [number, number];
  readonly fixed: boolean;
}

/** The design settings that are recorded in a floorplan that Floorwright wrote. */
export type MadeWith = Pick<FloorplanProblem, 'width' | 'height' | 'tiers'> & ReturnType<typeof conventionsOf>;

export interface Positions {
  readonly madeWith?: MadeWith;
  readonly rows: readonly Position[];
  /** Whether the positions of all blocks are meant, and not only those of pads and fixed blocks. */
  readonly isFloorplan: boolean;
}

export interface Blocks {
  readonly file: string;
  readonly modules: readonly (Named & Shape)[];
  readonly pads: readonly (Named & { readonly point?: readonly [number, number] })[];
  readonly outline?: readonly [number, number];
  /** A `.flp` lists its own connections, and so needs no file of nets. */
  readonly connections?: readonly BookshelfNet[];
  /** This is set if the file has fewer blocks than its header states. */
  readonly lost?: Finding;
  /** The first unit of a `.flp` that states a material of its own. */
  readonly ownMaterial?: Named;
  readonly unchecked?: readonly Finding[];
  readonly placed?: Positions;
}

export interface FloorplanParts extends NetParts, ListParts, NetWeightParts {
  readonly blocks: Blocks;
  readonly positions: Positions;
  /** With `names`, the values are in W. Otherwise they are in µW/µm², in the order of the blocks. */
  readonly power: { readonly file: string; readonly names?: readonly string[]; readonly values: readonly number[] };
}

export function shapeOfPolygon({ x, y, width, height, pieces }: Polygon): Shape {
  const fromCentre = (box: Box): Box => ({ ...box, x: box.x - x - width / 2, y: box.y - y - height / 2 });
  return { ...hardShape(width, height), ...(pieces && { pieces: pieces.map(fromCentre) }) };
}

export function checkUnique(items: readonly Named[], verb: string): void {
  const byName = new Map<string, Named>();
  for (const item of items) {
    const first = entryOf(byName, item.name, () => item);
    if (first !== item)
      throw new InputError(`${quote(item.name)} is ${verb} twice: here and on line ${first.line}`, item);
  }
}
