import { AreaGrid } from '../../../algorithms/packing/area-grid.ts';
import { oriented } from '../../../core/orientation.ts';
import { extentOf, MACRO, type MacroProblem, type Placement, PORT } from '../model.ts';

/** The position of each pin. It is NaN for the pins of a block that is not placed. */
export interface PinPlaces {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export const RUDY_BINS = 64;

export function pinPlaces(problem: MacroProblem, placement: Placement): PinPlaces {
  const { blockOfPin, pinX, pinY } = problem.netlist;
  const [x, y] = [placement.x, placement.y].map((corner, axis) => {
    const places = new Float64Array(blockOfPin.length);
    for (let pin = 0; pin < places.length; pin++) {
      const block = blockOfPin[pin];
      const orientation = placement.orientation[block];
      const centre = corner[block] + extentOf(problem, block, orientation, axis) / 2;
      places[pin] = centre + oriented(orientation, pinX[pin], pinY[pin], axis);
    }
    return places;
  });
  return { x, y };
}

/** Returns x, y, width and height of each net's bounding box, over the placed blocks that `counts`, or else NaN. */
export function netBoxes(
  { netlist }: MacroProblem,
  pins: PinPlaces,
  counts: (block: number) => boolean = () => true,
): Float64Array {
  const { netCount, netStart, blockOfPin } = netlist;
  const boxes = new Float64Array(4 * netCount).fill(Number.NaN);
  for (let net = 0; net < netCount; net++) {
    let left = Number.POSITIVE_INFINITY;
    let bottom = left;
    let right = -left;
    let top = -left;
    for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
      if (Number.isNaN(pins.x[pin]) || !counts(blockOfPin[pin])) continue;
      left = Math.min(left, pins.x[pin]);
      right = Math.max(right, pins.x[pin]);
      bottom = Math.min(bottom, pins.y[pin]);
      top = Math.max(top, pins.y[pin]);
    }
    if (left > right) continue;
    boxes[4 * net] = left;
    boxes[4 * net + 1] = bottom;
    boxes[4 * net + 2] = right - left;
    boxes[4 * net + 3] = top - bottom;
  }
  return boxes;
}

export function halfPerimeter(boxes: Float64Array, net: number): number {
  return boxes[4 * net + 2] + boxes[4 * net + 3] || 0;
}

export function wirelength({ netlist }: MacroProblem, boxes: Float64Array): number {
  return netlist.netWeight.reduce((sum, weight, net) => sum + weight * halfPerimeter(boxes, net), 0);
}

export function macroWirelength(problem: MacroProblem, pins: PinPlaces): number {
  const { kind } = problem;
  const boxes = netBoxes(problem, pins, (block) => kind[block] === MACRO || kind[block] === PORT);
  return wirelength(problem, boxes);
}

/** RUDY: each net's wire is spread evenly over its bounding box, which is made at least a bin wide and high. */
export function rudyMap({ netlist, die }: MacroProblem, boxes: Float64Array): Float64Array {
  const grid = new AreaGrid(die, RUDY_BINS, RUDY_BINS);
  for (let net = 0, at = 0; net < netlist.netCount; net++, at += 4) {
    const wire = netlist.netWeight[net] * halfPerimeter(boxes, net);
    if (wire === 0) continue;
    const width = Math.max(boxes[at + 2], die.width / RUDY_BINS);
    const height = Math.max(boxes[at + 3], die.height / RUDY_BINS);
    const x = boxes[at] - (width - boxes[at + 2]) / 2;
    const y = boxes[at + 1] - (height - boxes[at + 3]) / 2;
    grid.add(x, y, width, height, wire / (width * height));
  }
  return grid.values();
}
