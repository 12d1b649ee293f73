import { compileWasm, instantiateWasm } from '../../../../compute/wasm.ts';
import type { SiteRange } from '../../architecture/sites.ts';
import type { Assignment } from '../../place/slots.ts';
import { KernelMemory } from '../kernel/memory.ts';
import base64 from './kernel.as.ts?wasm';
import * as at from './layout.as.ts';

interface Exports {
  loadRound(): void;
  reweigh(): void;
  roundCost(): number;
  openRegion(left: number, bottom: number, right: number, top: number, seed: number): number;
  sweep(temperature: number, range: number, aimed: boolean): number;
}

type SweepResult = Readonly<Record<'tried' | 'accepted' | 'costChange', number>>;

export function kernelModule(): WebAssembly.Module {
  return compileWasm(base64);
}

/** One thread's copy of the kernel; kernel.as.ts says what each call does. */
export class Kernel {
  private readonly exports: Exports;
  private readonly memory: KernelMemory;
  private members = 0;

  constructor(module: WebAssembly.Module, image: Uint8Array) {
    const { exports, buffer } = instantiateWasm<Exports>(module, image.length);
    new Uint8Array(buffer).set(image);
    this.exports = exports;
    this.memory = new KernelMemory(buffer);
  }

  loadRound(assignment: Assignment): void {
    this.memory.words.set(assignment, this.memory.get(at.ASSIGNMENT) / 4);
    this.exports.loadRound();
  }

  reweigh(weights: Int32Array): void {
    this.memory.words.set(weights, this.memory.get(at.WEIGHTS) / 4);
    this.exports.reweigh();
  }

  roundCost(): number {
    return this.exports.roundCost();
  }

  openRegion(region: SiteRange, seed: number): void {
    this.members = this.exports.openRegion(...region, seed);
  }

  sweep(temperature: number, range: number, aimed: boolean): SweepResult {
    this.memory.put(at.TRIED, 0);
    this.memory.put(at.ACCEPTED, 0);
    const costChange = this.exports.sweep(temperature, range, aimed);
    return { tried: this.memory.get(at.TRIED), accepted: this.memory.get(at.ACCEPTED), costChange };
  }

  /** Writes the slots of the open region's blocks, and no others. */
  saveRegion(assignment: Assignment): void {
    const [members, blocks, slots] = [at.MEMBERS, at.BLOCKS, at.SLOTS].map((field) => this.memory.get(field));
    for (let member = 0; member < this.members; member++) {
      const block = this.memory.get(members + 4 * member);
      assignment[(block - blocks) / at.BLOCK_BYTES] = (this.memory.get(block + at.BLOCK_SLOT) - slots) / at.SLOT_BYTES;
    }
  }
}
