import {
  type DeviceArray,
  type GpuApi,
  type GpuContext,
  type GpuKernel,
  openGpuContext,
} from '../../../../../compute/gpu.ts';
import { clamp } from '../../../../../core/geometry.ts';
import { UNIT_WEIGHT } from '../../kernel/weights.as.ts';
import { type Backend, SLICE_MS, type SwapCounts } from '../backend.ts';
import { type Cells, occupantsOf, type SpaModel } from '../cells.ts';
import { PATTERN_FIELDS, type Round } from '../patterns.ts';
import { HELPERS, kernelSources, PARTIAL_SUMS, type SourceName, VALUES_PER_NET } from './sources.ts';
import { buildTables } from './tables.ts';

/** More rounds between two readings could overflow the tally's exact range. */
const MAX_ROUNDS_PER_READING = 256;

type StateName = 'cells' | 'occupants' | 'counts';
type State = Readonly<Record<StateName, DeviceArray>>;
type StateKernels = Readonly<Record<StateName, GpuKernel>>;

class GpuBackend implements Backend {
  readonly adapter: string;
  private readonly kernels: Readonly<Record<Exclude<SourceName, 'gather' | 'tally' | 'upload'>, GpuKernel>>;
  private readonly uploads: StateKernels;
  /** A kernel cannot write the array that it reads, so two sets take turns. */
  private readonly updates: StateKernels[];
  private readonly uploadTables: GpuKernel;
  private tables: Promise<DeviceArray>;
  private state?: State;
  private batch = 1;

  constructor(
    readonly id: GpuApi,
    private readonly model: SpaModel,
    private readonly context: GpuContext,
  ) {
    const { nets, slotOfCell } = model;
    const { values, offsets } = buildTables(model);
    const sources = kernelSources(model, offsets);
    const longestLoop = Math.max(nets.netsOfBlock.length, slotOfCell.length);
    const kernel = (name: SourceName, size: number): GpuKernel =>
      context.kernel(sources[name], { size, helpers: HELPERS, longestLoop });
    const cellCount = slotOfCell.length;
    const stateKernels = (move: SourceName, count: SourceName): StateKernels => ({
      cells: kernel(move, nets.blockCount),
      occupants: kernel(move, cellCount),
      counts: kernel(count, cellCount),
    });
    this.adapter = context.adapter;
    this.kernels = {
      pairs: kernel('pairs', cellCount),
      netValues: kernel('netValues', VALUES_PER_NET * nets.netCount),
      connectionDeltas: kernel('connectionDeltas', nets.netsOfBlock.length),
      swapDeltas: kernel('swapDeltas', cellCount),
      acceptance: kernel('acceptance', cellCount),
      tallySums: kernel('tallySums', 2 * PARTIAL_SUMS),
    };
    this.uploads = stateKernels('upload', 'upload');
    this.updates = [stateKernels('gather', 'tally'), stateKernels('gather', 'tally')];
    this.uploadTables = kernel('upload', values.length);
    this.tables = this.uploadTables(values);
  }

  refresh(): void {
    this.tables = this.uploadTables(buildTables(this.model).values);
  }

  async load(cells: Cells): Promise<void> {
    const occupants = Float32Array.from(occupantsOf(this.model, cells));
    await this.tables;
    this.state = {
      cells: await this.uploads.cells(Float32Array.from(cells)),
      occupants: await this.uploads.occupants(occupants),
      counts: await this.uploads.counts(new Float32Array(occupants.length)),
    };
  }

  /** Reading the counts waits for the GPU, so it is done about once a slice. That does not affect the result. */
  async *run(rounds: readonly Round[], tally: SwapCounts): AsyncGenerator<void, void, void> {
    for (let done = 0; done < rounds.length; ) {
      const began = performance.now();
      const batch = rounds.slice(done, done + this.batch);
      for (const [index, round] of batch.entries()) await this.launch(round, index > 0);
      const sums = await this.context.read(await this.kernels.tallySums(this.loaded.counts));
      for (let part = 0; part < PARTIAL_SUMS; part++) {
        tally.swaps += sums[2 * part];
        tally.accepted += sums[2 * part + 1];
      }
      done += batch.length;
      const fitting = Math.round((this.batch * SLICE_MS) / (performance.now() - began));
      if (batch.length === this.batch) this.batch = clamp(fitting, 1, Math.min(2 * this.batch, MAX_ROUNDS_PER_READING));
      yield;
    }
  }

  async read(): Promise<Cells> {
    const cells = Int32Array.from(await this.context.read(this.loaded.cells));
    const occupants = occupantsOf(this.model, cells);
    // A device that fails may return zeros instead of an error.
    if (cells.some((cell, block) => occupants[cell] !== block)) throw new Error('it returned an illegal placement');
    return cells;
  }

  async deltas(round: Round): Promise<Float32Array> {
    return (await this.context.read((await this.cost(round)).deltas)).map((delta) => delta / UNIT_WEIGHT);
  }

  close(): void {
    this.context.close();
  }

  private get loaded(): State {
    if (!this.state) throw new Error('no placement is loaded');
    return this.state;
  }

  private async cost({ patterns }: Round): Promise<{ partners: DeviceArray; deltas: DeviceArray }> {
    const { kernels } = this;
    const { cells, occupants } = this.loaded;
    const tables = await this.tables;
    const numbers = patterns.flatMap((pattern) => PATTERN_FIELDS.map((field) => pattern[field]));
    const partners = await kernels.pairs(tables, occupants, ...numbers);
    const values = await kernels.netValues(tables, cells);
    const connections = await kernels.connectionDeltas(tables, cells, occupants, partners, values);
    return { partners, deltas: await kernels.swapDeltas(tables, occupants, partners, connections) };
  }

  private async launch(round: Round, keepCounts: boolean): Promise<void> {
    const { cells, occupants, counts } = this.loaded;
    const { partners, deltas } = await this.cost(round);
    const temperature = round.temperature * UNIT_WEIGHT;
    const targets = await this.kernels.acceptance(await this.tables, partners, deltas, temperature, ...round.keys);
    const [update] = this.updates.reverse();
    this.state = {
      cells: await update.cells(targets, cells),
      occupants: await update.occupants(occupants, targets),
      counts: await update.counts(counts, partners, targets, Number(keepCounts)),
    };
  }
}

export async function openGpu(model: SpaModel, api: GpuApi, hardwareOnly: boolean): Promise<Backend> {
  const context = await openGpuContext(api, hardwareOnly);
  try {
    return new GpuBackend(api, model, context);
  } catch (error) {
    context.close();
    throw error;
  }
}
