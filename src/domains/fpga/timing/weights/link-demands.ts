import { Allocator, compileWasm, instantiateWasm } from '../../../../compute/wasm.ts';
import type { DesignTiming } from '../lookup.ts';
import base64 from './kernel.as.ts?wasm';
import * as at from './layout.as.ts';

interface Exports {
  analyse(): number;
  weighByCriticality(exponent: number): void;
  weighByPaths(smoothing: number): void;
  updateDemands(kept: number): number;
}

/** VPR's weights are a power of the criticality. The others follow the paths within a share of the critical one. */
export type Weighting = { readonly exponent: number } | { readonly smoothing: number };

type Input = Int16Array | Int32Array | Float32Array;

/**
 * How much each link of a timing graph needs to be short, by the placements seen so far. It is the placers' own timer,
 * in single precision. Results are judged by `TimingAnalysis`.
 */
export class LinkDemands {
  /** They sum to at most 1. */
  readonly demands: Float32Array;
  private readonly kernel: Exports;
  private readonly assignment: Int32Array;

  /** `slots` has the position of each slot. */
  constructor(graph: DesignTiming, slots: Readonly<Record<'x' | 'y', Int16Array>>, blockCount: number) {
    const { links, lookup } = graph;
    const [nodeCount, linkCount] = [graph.launch.length, links.net.length];
    const tables = new Float32Array(lookup.tables.length * (lookup.tables[0]?.length ?? 0));
    for (const [index, table] of lookup.tables.entries()) tables.set(table, index * table.length);
    const inputs: [number, Input][] = [
      [at.SLOT_X, slots.x],
      [at.SLOT_Y, slots.y],
      [at.LAUNCH, new Float32Array(graph.launch)],
      [at.ENDPOINTS, graph.endpoints],
      [at.ARC_FROM, graph.from],
      [at.ARC_TO, graph.to],
      [at.ARC_DELAY, new Float32Array(graph.delay)],
      [at.LINK_OF_ARC, graph.linkOfArc],
      [at.LINK_FROM, links.from],
      [at.LINK_TO, links.to],
      [at.TABLE_OF_LINK, lookup.tableOfLink],
      [at.SHIFTS, lookup.shifts],
      [at.TABLES, tables],
    ];
    const heap = new Allocator(at.HEADER_BYTES);
    const header = [
      [at.NODE_COUNT, nodeCount],
      [at.ARC_COUNT, graph.from.length],
      [at.LINK_COUNT, linkCount],
      [at.ENDPOINT_COUNT, graph.endpoints.length],
      [at.ASSIGNMENT, heap.reserve(4 * blockCount)],
      [at.SHARES, heap.reserve(4 * (graph.from.length + graph.endpoints.length))],
      ...inputs.map(([field, { byteLength }]) => [field, heap.reserve(byteLength)]),
      ...[at.ARRIVAL, at.REMAINING].map((field) => [field, heap.reserve(4 * nodeCount)]),
      ...[at.LINK_DELAYS, at.LINK_PATHS, at.LINK_LENGTHS, at.DEMANDS].map((field) => [
        field,
        heap.reserve(4 * linkCount + 4) + 4,
      ]),
    ];
    const { exports, buffer } = instantiateWasm<Exports>(compileWasm(base64), heap.size);
    const words = new Int32Array(buffer);
    for (const [field, value] of header) words[field / 4] = value;
    new Float32Array(buffer)[at.PER_SITE_NS / 4] = lookup.perSiteNs;
    for (const [field, input] of inputs)
      new Uint8Array(buffer).set(new Uint8Array(input.buffer, input.byteOffset, input.byteLength), words[field / 4]);
    this.kernel = exports;
    this.assignment = new Int32Array(buffer, words[at.ASSIGNMENT / 4], blockCount);
    this.demands = new Float32Array(buffer, words[at.DEMANDS / 4], linkCount);
  }

  /** The critical path in ns, if each block is in the given slot. */
  criticalPath(assignment: Int32Array): number {
    this.assignment.set(assignment);
    return this.kernel.analyse();
  }

  /** Renews the demands, which keep the share `kept`. Returns the sum of each times the length of its link. */
  update(assignment: Int32Array, weighting: Weighting, kept: number): number {
    this.criticalPath(assignment);
    if ('exponent' in weighting) this.kernel.weighByCriticality(weighting.exponent);
    else this.kernel.weighByPaths(weighting.smoothing);
    return this.kernel.updateDemands(kept);
  }
}
