import { compileWasm, instantiateWasm } from '../../../../compute/wasm.ts';
import { TURNED } from '../../../../core/orientation.ts';
import { type Floorplan, setShape } from '../../model.ts';
import type { Task } from '../task.ts';
import { buildImage } from './image.ts';
import base64 from './kernel.as.ts?wasm';
import * as at from './layout.as.ts';

interface Exports {
  seed(value: number): void;
  setMinContact(length: number): void;
  setPrices(overlap: number, tsv: number, heat: number): void;
  loadPlaces(): void;
  survey(tolerated: number, growth: number, decay: number): number;
  findPartners(which: number, candidates: number, nearness: number): void;
  anneal(moves: number, temperature: number, range: number): number;
}

/**
 * A task loaded into the WebAssembly kernel. kernel.as.ts describes the `calls`, whose lengths are in units of `side`.
 */
export class Kernel {
  readonly calls: Exports;
  readonly side: number;
  private readonly words: Int32Array;
  private readonly floats: Float32Array;

  constructor(
    private readonly task: Task,
    plan: Floorplan,
  ) {
    this.side = Math.max(task.problem.width, task.problem.height);
    const image = buildImage(task, this.side);
    const { exports, buffer } = instantiateWasm<Exports>(compileWasm(base64), image.length);
    new Uint8Array(buffer).set(image);
    this.calls = exports;
    this.words = new Int32Array(buffer);
    this.floats = new Float32Array(buffer);
    this.load(plan);
  }

  /** The weighted number of TSVs at the last `survey`. */
  get tsvs(): number {
    return this.floats[at.TSVS / 4];
  }

  private load(plan: Floorplan): void {
    for (let block = 0; block < plan.x.length; block++) {
      const record = this.recordOf(block);
      const box = [plan.x[block], plan.y[block], plan.width[block], plan.height[block]];
      this.floats.set(
        box.map((length) => length / this.side),
        record + at.X / 4,
      );
      this.words.set([plan.orientation[block], plan.tier[block]], record + at.ORIENTATION / 4);
    }
    this.calls.loadPlaces();
  }

  /** Writes the places of the movable blocks into a plan. Their sizes are computed anew, in double precision. */
  save(plan: Floorplan): void {
    const { floats, words, side } = this;
    for (const block of this.task.movable) {
      const record = this.recordOf(block);
      const orientation = words[record + at.ORIENTATION / 4];
      plan.x[block] = floats[record + at.X / 4] * side;
      plan.y[block] = floats[record + at.Y / 4] * side;
      plan.tier[block] = words[record + at.TIER / 4];
      const ownWidth = floats[record + (orientation & TURNED ? at.HEIGHT : at.WIDTH) / 4] * side;
      setShape(plan, block, this.task.blocks[block], orientation, ownWidth);
    }
  }

  private recordOf(block: number): number {
    return (this.words[at.BLOCKS / 4] + block * at.BLOCK_BYTES) / 4;
  }
}
