import { Separation } from '../../../../algorithms/packing/separation.ts';
import { clamp } from '../../../../core/geometry.ts';
import { closedToCells } from '../legalize.ts';
import { obstaclesOf } from '../task.ts';
import type { Cost, Wires } from '../wires.ts';
import type { Coarse } from './coarse.ts';

const PUSHES_PER_STEP = 2;

/** Sums the pull on each node along x and y, and its stiffness. A spring joins each pin to the centroid of its net. */
function springForces(wires: Wires): { pulls: Float64Array; stiffness: Float64Array } {
  const { netCount, blockCount, netStart, blockOfPin, netWeight } = wires.nets;
  const pulls = new Float64Array(2 * blockCount);
  const stiffness = new Float64Array(blockCount);
  for (let axis = 0; axis < 2; axis++) {
    for (let net = 0; net < netCount; net++) {
      const size = netStart[net + 1] - netStart[net];
      const spring = netWeight[net] / (size - 1);
      let middle = 0;
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) middle += wires.pinAt(pin, axis) / size;
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
        pulls[2 * blockOfPin[pin] + axis] += spring * (middle - wires.pinAt(pin, axis));
        if (axis === 0) stiffness[blockOfPin[pin]] += spring;
      }
    }
  }
  return { pulls, stiffness };
}

/**
 * Returns one step of force-directed placement of the clusters. Each cluster moves a share `attraction` of the way to
 * where its springs balance, and is then pushed off whatever it overlaps.
 */
export function forceDirected(coarse: Coarse, cost: Cost): (attraction: number) => void {
  const { wires, macroCount, nodeCount, sizes, task } = coarse;
  // For repulsion, every cluster is a square.
  const sides = sizes.slice(2 * macroCount).map((_, at, own) => Math.sqrt(own[at & ~1] * own[at | 1]));
  const stationary = [...obstaclesOf(task), ...closedToCells(task)];
  const confined = (cluster: number, axis: number, corner: number): number => {
    const { x, y, width, height } = coarse.clusterBounds(macroCount + cluster);
    const half = sizes[2 * (macroCount + cluster) + axis] / 2;
    const least = (axis ? y : x) + half - sides[2 * cluster] / 2;
    return clamp(corner, least, least + (axis ? height : width) - 2 * half);
  };
  return (attraction) => {
    const { pulls, stiffness } = springForces(wires);
    const corners = sides.map((side, at) => {
      const node = macroCount + (at >> 1);
      const shift = (attraction * pulls[2 * node + (at % 2)]) / (stiffness[node] || 1);
      return confined(at >> 1, at % 2, wires.nodes[4 * node + (at % 2)] + shift - side / 2);
    });
    const obstacles = [...coarse.macroBoxes(), ...stationary];
    const separation = new Separation(task.problem.core, corners, sides, obstacles, confined);
    for (let push = 0; push < PUSHES_PER_STEP; push++) separation.pass();
    for (let node = macroCount, at = 0; node < nodeCount; node++, at += 2)
      wires.put(node, corners[at] + sides[at] / 2, corners[at + 1] + sides[at] / 2);
    cost.change();
    cost.keep();
  };
}
