// Draws blocks as clouds of dots. Each dot keeps its quantiles from frame to frame, so a cloud drifts and does not
// flicker.

import type { Choice, RectLayer, Tones } from '../../../core/contracts/scene.ts';
import type { Connectivity } from '../../../core/netlist.ts';
import { rectLayer } from '../../../core/picture/layers.ts';
import { groupTones, tonesAt } from '../../../core/picture/tones.ts';
import { mixSeed, Random } from '../../../core/random.ts';
import { finished } from '../../../core/steps.ts';
import { formatCount } from '../../../core/text.ts';
import { partition } from '../../partition/index.ts';

export const CLOUDS: Choice = { id: 'clouds', title: 'Clouds' };

/** The canvas can draw this many dots one by one. */
const MAX_DOTS = 9000;
const MAX_DOTS_PER_BLOCK = 48;
/** The palette has this many colours that colour-blind readers can tell apart. */
const CLUSTERS = 7;

/** Gives closely connected blocks the same colour, so that clouds can be seen to separate. */
export function clusterTones(nets: Connectivity): Tones {
  const graph = {
    nets,
    netWeights: Float64Array.from(nets.isGlobal, (isGlobal) => 1 - isGlobal),
    blockWeights: new Float64Array(nets.blockCount).fill(1),
  };
  const work = partition(graph, new Array<number>(CLUSTERS).fill(1), 0.1, new Random(1));
  const names = Array.from({ length: CLUSTERS }, (_, cluster) => `Cluster ${cluster + 1}`);
  return groupTones('Wired together', { names, groupOfBlock: finished(work) });
}

/** Writes into `point` the x and y at two quantiles, each from 0 to 1, of a block's distribution. */
export type Locate = (block: number, across: number, up: number, point: Float64Array) => void;

/** The steps of the R2 sequence, which fills a square evenly with any number of points. */
const STEP_ACROSS = 0.7548776662466927;
const STEP_UP = 0.5698402909980532;

export class CloudPainter {
  private tones?: Tones;
  private readonly stride: number;
  private readonly dotsPerBlock: number;

  /** `blockArea` is the area that the dots of a converged block gather in. */
  constructor(
    private readonly nets: Connectivity,
    private readonly blockArea: number,
    private readonly locate: Locate,
  ) {
    this.stride = Math.ceil(nets.blockCount / MAX_DOTS);
    this.dotsPerBlock = Math.max(1, Math.min(MAX_DOTS_PER_BLOCK, Math.floor(MAX_DOTS / nets.blockCount)));
  }

  /** Records where the dots are now. The returned function makes the layer, which costs nothing unless shown. */
  snapshot(): () => RectLayer[] {
    const { stride, dotsPerBlock, locate } = this;
    const points = new Float32Array(2 * dotsPerBlock * Math.ceil(this.nets.blockCount / stride));
    const point = new Float64Array(2);
    for (let dot = 0; dot < points.length / 2; dot++) {
      const block = this.blockOf(dot);
      const term = (mixSeed(block, 0) & 0xffff) + (dot % dotsPerBlock);
      const [across, up] = [term * STEP_ACROSS, term * STEP_UP];
      locate(block, across - Math.floor(across), up - Math.floor(up), point);
      points[2 * dot] = point[0];
      points[2 * dot + 1] = point[1];
    }
    return () => [this.layerOf(points)];
  }

  private blockOf(dot: number): number {
    return Math.floor(dot / this.dotsPerBlock) * this.stride;
  }

  private layerOf(points: Float32Array): RectLayer {
    this.tones ??= clusterTones(this.nets);
    const side = 0.75 * Math.sqrt((this.blockArea * this.stride) / this.dotsPerBlock);
    const rects = Float32Array.from({ length: 2 * points.length }, (_, at) =>
      at % 4 < 2 ? points[2 * (at >> 2) + (at % 4)] - side / 2 : side,
    );
    const fill = tonesAt(
      this.tones,
      Int32Array.from({ length: points.length / 2 }, (_, dot) => this.blockOf(dot)),
    );
    const sample = this.stride > 1 ? ` One block in ${formatCount(this.stride)} is drawn.` : '';
    return { ...rectLayer(rects, fill), note: `Dots show where each block is likely to be.${sample}` };
  }
}
