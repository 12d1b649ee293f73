import { type Device, type Point, pointOf } from '../../architecture/device.ts';
import type { FpgaProblem } from '../../model.ts';

/**
 * The channel segments of an array in a ring of pads. As in VPR, the horizontal segment (x, y) lies above cell (x, y),
 * and the vertical one to its right. A switch box has the coordinates of the corner of cells that it lies on.
 */
export class ChannelGrid {
  /** All segment numbers are below this, but not every such number is a segment. */
  readonly count: number;
  constructor(private readonly device: Device) {
    this.count = 2 * device.typeOfCell.length;
  }

  /** Returns -1 where there is no segment. */
  segmentAt(x: number, y: number, isVertical: boolean): number {
    const { width, height } = this.device;
    const exists = x >= Number(!isVertical) && y >= Number(isVertical) && x <= width - 2 && y <= height - 2;
    return exists ? 2 * (y * width + x) + Number(isVertical) : -1;
  }

  placeOf(segment: number): { x: number; y: number; isVertical: boolean } {
    const [x, y] = pointOf(this.device, segment >> 1);
    return { x, y, isVertical: segment % 2 === 1 };
  }

  /** The two switch boxes of a segment, the lower or left one first. */
  endsOf(segment: number): readonly [Point, Point] {
    const { x, y, isVertical } = this.placeOf(segment);
    return [isVertical ? [x + 1, y] : [x, y + 1], [x + 1, y + 1]];
  }

  /** The switch box at which two different segments meet, if they do. */
  jointOf(one: number, other: number): Point | undefined {
    if (one === other) return undefined;
    const ends = this.endsOf(other);
    return this.endsOf(one).find(([x, y]) => ends.some((end) => end[0] === x && end[1] === y));
  }

  /** The segments that a block in a cell can reach: four for a logic block, and one for a pad. */
  around(x: number, y: number): number[] {
    const sides = [
      this.segmentAt(x, y, false),
      this.segmentAt(x, y, true),
      this.segmentAt(x, y - 1, false),
      this.segmentAt(x - 1, y, true),
    ];
    return sides.filter((segment) => segment >= 0);
  }

  /** The segments along straight runs from each switch box to the next. */
  through(...boxes: readonly Point[]): number[] {
    const path: number[] = [];
    for (let leg = 1; leg < boxes.length; leg++) {
      let [x, y] = boxes[leg - 1];
      const [toX, toY] = boxes[leg];
      for (; x !== toX; x += Math.sign(toX - x)) path.push(this.segmentAt(toX > x ? x : x - 1, y - 1, false));
      for (; y !== toY; y += Math.sign(toY - y)) path.push(this.segmentAt(x - 1, toY > y ? y : y - 1, true));
    }
    return path;
  }
}

export function whyNoGlobalRoutes({ chains, architecture }: FpgaProblem): string | undefined {
  if ('wires' in architecture.wiring)
    return 'global routing needs channels, but this device is a list of wires; try route';
  if (chains.length > 0) return 'global routing cannot take carry chains; try route';
  if (!architecture.lutBlock)
    return 'global routing needs an array of one kind of logic block inside a ring of pads, not a heterogeneous device; try route';
  return undefined;
}
