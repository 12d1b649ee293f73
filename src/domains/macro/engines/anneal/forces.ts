import { Separation } from '../../../../algorithms/packing/separation.ts';
import { type Box, clamp } from '../../../../core/geometry.ts';
import { closedToCells } from '../legalize.ts';
import { obstaclesOf } from '../task.ts';
import type { Cost } from '../wires.ts';
import type { Coarse } from './coarse.ts';

const PUSHES_A_STEP = 2;

/** Force-directed placement of the clusters: nets are springs, and what overlaps repels. */
export class Forces {
  /** For repulsion every cluster is a square. */
  private readonly sides: Float64Array;
  private readonly standing: readonly Box[];

  constructor(
    private readonly coarse: Coarse,
    private readonly cost: Cost,
  ) {
    const { sizes, macroCount, task } = coarse;
    this.sides = sizes.slice(2 * macroCount).map((_, at, own) => Math.sqrt(own[at & ~1] * own[at | 1]));
    this.standing = [...obstaclesOf(task), ...closedToCells(task)];
  }

  /** Each cluster goes `attraction` of the way to where its springs balance, and is then pushed off the others. */
  step(attraction: number): void {
    const { coarse, sides } = this;
    const { wires, macroCount, nodeCount, sizes } = coarse;
    const { nodes } = wires;
    const { pulls, stiffness } = this.springs();
    const confined = (cluster: number, axis: number, corner: number): number => {
      const { x, y, width, height } = coarse.clusterBounds(macroCount + cluster);
      const half = sizes[2 * (macroCount + cluster) + axis] / 2;
      const least = (axis ? y : x) + half - sides[2 * cluster] / 2;
      return clamp(corner, least, least + (axis ? height : width) - 2 * half);
    };
    const corners = sides.map((side, at) => {
      const node = macroCount + (at >> 1);
      const centre = nodes[4 * node + (at % 2)] + (attraction * pulls[2 * node + (at % 2)]) / (stiffness[node] || 1);
      return confined(at >> 1, at % 2, centre - side / 2);
    });
    const macros = Array.from({ length: macroCount }, (_, node) => {
      const [width, height] = [sizes[2 * node], sizes[2 * node + 1]];
      return { x: nodes[4 * node] - width / 2, y: nodes[4 * node + 1] - height / 2, width, height };
    });
    const separation = new Separation(
      coarse.task.problem.core,
      corners,
      sides,
      [...macros, ...this.standing],
      confined,
    );
    for (let push = 0; push < PUSHES_A_STEP; push++) separation.pass();
    for (let node = macroCount, at = 0; node < nodeCount; node++, at += 2)
      wires.put(node, corners[at] + sides[at] / 2, corners[at + 1] + sides[at] / 2);
    this.cost.change();
    this.cost.keep();
  }

  /** A spring joins each pin to the middle of its net. */
  private springs(): { pulls: Float64Array; stiffness: Float64Array } {
    const { nodes, nets } = this.coarse.wires;
    const { netStart, blockOfPin, netWeight } = nets;
    const pulls = new Float64Array(2 * nets.blockCount);
    const stiffness = new Float64Array(nets.blockCount);
    for (const [axis, offsets] of [nets.pinX, nets.pinY].entries()) {
      const placeOf = (pin: number): number =>
        nodes[4 * blockOfPin[pin] + axis] + nodes[4 * blockOfPin[pin] + 2 + axis] * offsets[pin];
      for (let net = 0; net < nets.netCount; net++) {
        const size = netStart[net + 1] - netStart[net];
        const spring = netWeight[net] / (size - 1);
        let middle = 0;
        for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) middle += placeOf(pin) / size;
        for (let pin = netStart[net]; pin < netStart[net + 1]; pin++) {
          pulls[2 * blockOfPin[pin] + axis] += spring * (middle - placeOf(pin));
          if (axis === 0) stiffness[blockOfPin[pin]] += spring;
        }
      }
    }
    return { pulls, stiffness };
  }
}
