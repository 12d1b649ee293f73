// Greedy clustering by connectivity and timing, after T-VPack (Marquardt, Betz and Rose, FPGA 1999) and AAPack (Luu,
// Anderson and Rose, FPGA 2011). Each cluster starts from a seed molecule and takes in the one with the highest gain
// until none fits. Stored placements name the blocks that this makes, so its choices must not change.
// A revision of a design first fills the blocks of the earlier one again, and packs only the cells that are left over.

import { InputError, quote } from '../../../core/errors.ts';
import { entryOf } from '../../../core/lists.ts';
import { baseName } from '../../../formats/text/paths.ts';
import type { Architecture } from '../architecture/architecture.ts';
import type { Part } from '../architecture/block-graph.ts';
import { type CellPin, isConstant, type Logic, pinsOfCells } from '../netlist/cells.ts';
import { pinCriticalities } from '../timing/cells.ts';
import { type Cluster, emptyClusters, portOf } from './cluster.ts';
import { followerOf, type Molecule, moleculesOf, type Target, targetsOf } from './molecules.ts';
import { type CellLocations, NONE, type PackedBlock, type Packing } from './packing.ts';
import { patternsOf } from './patterns.ts';

/** The share of a molecule's gain that comes from its most critical connection to the block. */
const TIMING_SHARE = 0.4;
/** The gain from any shared net, since its reader needs no further input of the block. */
const SHARED_NET_GAIN = 0.2;
/** A larger net says little about which cells belong together, and only its first free readers are looked at. */
const MAX_FANOUT = 64;
/**
 * The gain of a cell for each of the first `MAX_CONTACTS` nets from the open block to a hard block that the cell is
 * wired to.
 */
const HARD_NEIGHBOUR_GAIN = 1;
const MAX_CONTACTS = 3;
/** Only nets up to this size make cells neighbours of a block. */
const NEIGHBOUR_FANOUT = 4;
/** A block is closed when this many molecules in a row do not fit. */
const MAX_MISSES = 12;
/** Empty containers are nearly all alike, so few are tried. */
const MAX_FRESH_TRIES = 3;

class Packer {
  readonly blocks: PackedBlock[] = [];
  readonly locations: CellLocations;
  private readonly molecules: Molecule[];
  private readonly moleculeOfCell: Int32Array;
  private readonly clusters: Cluster[];
  private readonly packed: Uint8Array;
  private readonly criticality: Float32Array;
  /** For each molecule, the clocks and shared pins that a neighbour must agree on. */
  private readonly controls: string[];
  /** The molecules in seed order, by tile and by tile with control signals. Those before `next` are packed. */
  private readonly queues = new Map<string, { readonly molecules: number[]; next: number }>();
  /** For each large net, how many of its first readers are packed. */
  private readonly readersDone: Int32Array;
  /** For each candidate, the share of its nets that the open block would absorb, and its worst criticality. */
  private readonly gains = new Map<number, { sharing: number; timing: number }>();
  private readonly pinsInside = new Map<number, number>();
  /** How many nets join the open block to each closed block, and to each hard cell. Hard cells have negative keys. */
  private readonly contacts = new Map<number, number>();
  private readonly blockOfCell: Int32Array;
  /** 1 for each molecule that waits for its earlier block to be filled again, and that no other may take. */
  private readonly awaited: Uint8Array;
  private readonly missed = new Set<number>();

  constructor(
    private readonly logic: Logic,
    private readonly architecture: Architecture,
    targets: readonly Target[],
    private readonly dense: boolean,
  ) {
    this.molecules = moleculesOf(logic, architecture, targets);
    this.moleculeOfCell = new Int32Array(logic.cells.length);
    for (const [molecule, { cells }] of this.molecules.entries())
      for (const cell of cells) this.moleculeOfCell[cell] = molecule;
    ({ clusters: this.clusters, locations: this.locations } = emptyClusters(logic, architecture));
    this.blockOfCell = new Int32Array(logic.cells.length).fill(NONE);
    this.packed = new Uint8Array(this.molecules.length);
    this.awaited = new Uint8Array(this.molecules.length);
    this.readersDone = new Int32Array(logic.nets.length);
    const types = targets.map(({ roots }) => roots[0].type);
    this.criticality = pinCriticalities({ logic, types, blockOfCell: this.moleculeOfCell }, architecture.routing);
    const isControl = (pin: CellPin): boolean =>
      pin.role === 'clock' || types[pin.cell].ports[portOf(types[pin.cell], pin)].shared === true;
    const controlNets = (molecule: Molecule): number[] =>
      pinsOfCells(this.logic, molecule.cells).flatMap((pin) => (isControl(pin) ? pin.net : []));
    this.controls = this.molecules.map((molecule) => controlNets(molecule).join());
  }

  run(earlier: readonly (readonly number[])[]): void {
    const order = this.seedOrder();
    for (const molecule of order) {
      const { tile, parts } = this.molecules[molecule];
      for (const key of parts ? [] : [`${tile}`, `${tile} ${this.controls[molecule]}`])
        entryOf(this.queues, key, () => ({ molecules: [], next: 0 })).molecules.push(molecule);
    }
    this.refill(earlier.map((cells) => [...new Set(cells.map((cell) => this.moleculeOfCell[cell]))]));
    for (const seed of order) if (!this.packed[seed]) this.fill(seed);
  }

  /** Fills a block with each list of molecules. A piece of a chain goes first, since it needs an empty block. */
  private refill(lists: readonly (readonly number[])[]): void {
    for (const molecule of lists.flat()) this.awaited[molecule] = 1;
    const isChain = (molecule: number): number => Number(this.molecules[molecule].parts !== undefined);
    for (const list of lists) {
      const [seed, ...members] = list.filter((each) => !this.packed[each]).sort((a, b) => isChain(b) - isChain(a));
      for (const molecule of list) this.awaited[molecule] = 0;
      if (seed !== undefined) this.fill(seed, members);
    }
  }

  /** Chains come first, since they need an empty block. Then come molecules that are critical or have many pins. */
  private seedOrder(): number[] {
    const urgency = this.molecules.map(({ cells, parts }) => {
      const pins = pinsOfCells(this.logic, cells);
      const critical = pins.reduce((highest, { id }) => Math.max(highest, this.criticality[id]), 0);
      return (parts ? 10 : 0) + critical + pins.length / (pins.length + 8);
    });
    return Array.from(urgency.keys()).sort((a, b) => urgency[b] - urgency[a]);
  }

  private fill(seed: number, members: readonly number[] = []): void {
    const { tile, cells } = this.molecules[seed];
    const { block, use } = this.architecture.tiles[tile];
    if (!this.tryAdd(seed)) {
      const { name, line } = this.logic.cells[cells[0]];
      const where = `a ${quote(block.name)} block of ${baseName(this.architecture.file)}`;
      const hint = this.molecules[seed].parts ? '; a carry can lead only to the next cell of its chain' : '';
      throw new InputError(`${quote(name)} cannot be wired up in ${where}${hint}`, { file: this.logic.file, line });
    }
    for (const member of members) {
      this.gains.delete(member);
      if (this.isCandidate(member, tile) && !this.tryAdd(member)) this.missed.add(member);
    }
    // Hard blocks are scarce, so they are filled even with cells that have nothing to do with each other.
    const takesAny = this.dense || use === 'hard';
    for (let misses = 0; misses < MAX_MISSES && use !== 'pad'; ) {
      const next =
        this.highestGain() ??
        this.transitiveCandidate(tile) ??
        this.highFanoutCandidate(tile) ??
        (takesAny
          ? (this.unrelatedCandidate(`${tile} ${this.controls[seed]}`) ?? this.unrelatedCandidate(`${tile}`))
          : undefined);
      if (next === undefined) break;
      this.gains.delete(next);
      const fits = this.tryAdd(next);
      if (!fits) this.missed.add(next);
      misses = fits ? 0 : misses + 1;
    }
    for (const cell of this.clusters[tile].cells) this.blockOfCell[cell] = this.blocks.length;
    this.blocks.push(this.clusters[tile].finish());
    for (const each of [this.gains, this.pinsInside, this.missed, this.contacts]) each.clear();
  }

  private isCandidate(molecule: number, tile: number): boolean {
    const { tile: own, parts } = this.molecules[molecule];
    return !this.packed[molecule] && !this.awaited[molecule] && own === tile && !parts && !this.missed.has(molecule);
  }

  private highestGain(): number | undefined {
    let best: number | undefined;
    let highest = 0;
    for (const [molecule, { sharing, timing }] of this.gains) {
      const { cells } = this.molecules[molecule];
      const pins = this.logic.cells[cells[0]].pins.length;
      const attraction = TIMING_SHARE * timing + ((1 - TIMING_SHARE) * sharing) / Math.sqrt(pins);
      if (attraction <= highest) continue;
      highest = attraction;
      best = molecule;
    }
    return best;
  }

  /** The molecules that small nets join to some cells. */
  private neighboursOf(cells: readonly number[], tile: number): Set<number> {
    const molecules = new Set<number>();
    const consider = ({ cell }: CellPin): void => {
      if (this.isCandidate(this.moleculeOfCell[cell], tile)) molecules.add(this.moleculeOfCell[cell]);
    };
    for (const { net } of pinsOfCells(this.logic, cells)) {
      const { driver, readers } = this.logic.nets[net];
      if (readers.length > NEIGHBOUR_FANOUT) continue;
      consider(driver);
      for (const reader of readers) consider(reader);
    }
    return molecules;
  }

  private gainOf(molecule: number): { sharing: number; timing: number } {
    return entryOf(this.gains, molecule, () => ({ sharing: 0, timing: 0 }));
  }

  /** When no candidate is wired to the open block, the next best are those wired to the same closed blocks as it is. */
  private transitiveCandidate(tile: number): number | undefined {
    for (const [block, count] of this.contacts) {
      if (block < 0 || count === 0) continue;
      this.contacts.set(block, 0);
      for (const molecule of this.neighboursOf(this.blocks[block].cells, tile))
        this.gainOf(molecule).sharing += SHARED_NET_GAIN * count;
    }
    return this.highestGain();
  }

  /** Notes a net from the open block to a cell. Hard blocks are few and far apart, so their neighbours gain at once. */
  private noteContact(cell: number, tile: number): void {
    const isHard = this.architecture.tiles[this.molecules[this.moleculeOfCell[cell]].tile].use === 'hard';
    const key = isHard ? -1 - cell : this.blockOfCell[cell];
    if (!isHard && key === NONE) return;
    const count = (this.contacts.get(key) ?? 0) + 1;
    this.contacts.set(key, count);
    if (isHard && count <= MAX_CONTACTS)
      for (const molecule of this.neighboursOf([cell], tile)) this.gainOf(molecule).sharing += HARD_NEIGHBOUR_GAIN;
  }

  /** A candidate among the readers of the block's high-fanout nets, starting with the smallest net. */
  private highFanoutCandidate(tile: number): number | undefined {
    const { nets } = this.logic;
    const large = [...this.pinsInside.keys()].filter((net) => nets[net].readers.length > MAX_FANOUT);
    for (const net of large.sort((a, b) => nets[a].readers.length - nets[b].readers.length)) {
      const molecules = (at: number): number => this.moleculeOfCell[nets[net].readers[at].cell];
      const { length } = nets[net].readers;
      while (this.readersDone[net] < length && this.packed[molecules(this.readersDone[net])]) this.readersDone[net]++;
      for (let at = this.readersDone[net]; at < Math.min(length, this.readersDone[net] + MAX_FANOUT); at++)
        if (this.isCandidate(molecules(at), tile)) return molecules(at);
    }
    return undefined;
  }

  private unrelatedCandidate(key: string): number | undefined {
    const queue = this.queues.get(key);
    if (!queue) return undefined;
    const { molecules } = queue;
    while (this.packed[molecules[queue.next]]) queue.next++;
    return molecules
      .slice(queue.next, queue.next + MAX_FANOUT)
      .find((molecule) => !this.packed[molecule] && !this.awaited[molecule] && !this.missed.has(molecule));
  }

  private tryAdd(molecule: number): boolean {
    const { tile, cells, parts } = this.molecules[molecule];
    const cluster = this.clusters[tile];
    const fitsOn = (root: Part): boolean => {
      const follower = cells.length > 1 ? followerOf(cluster.graph.tile, root, this.logic.cells[cells[1]]) : undefined;
      return follower ? cluster.add(cells, [root, follower]) : cells.length === 1 && cluster.add(cells, [root]);
    };
    if (!(parts ? cluster.add(cells, parts) : this.rootsFor(molecule).some(fitsOn))) return false;
    this.packed[molecule] = 1;
    this.updateGains(molecule);
    return true;
  }

  /** Containers that are in use come first, so that small LUTs pair up. */
  private rootsFor(molecule: number): Part[] {
    const { tile, roots } = this.molecules[molecule];
    const { standalone } = patternsOf(this.architecture.tiles[tile]);
    const open = roots
      .map((part) => ({ part, opens: this.clusters[tile].containersOpened(part) }))
      .filter(({ part, opens }) => opens === 0 || (opens > 0 && standalone.has(part)));
    const depthOf = (part: Part): number => (part.parent ? 1 + depthOf(part.parent) : 0);
    const isFresh = ({ part, opens }: (typeof open)[number]): boolean => opens > 0 && opens >= depthOf(part) - 1;
    const tries = new Map<unknown, number>();
    const fresh = open.filter(isFresh).filter(({ part: { type } }) => {
      tries.set(type, (tries.get(type) ?? 0) + 1);
      return (tries.get(type) ?? 0) <= MAX_FRESH_TRIES;
    });
    return [...open.filter((place) => !isFresh(place)), ...fresh].map(({ part }) => part);
  }

  private updateGains(molecule: number): void {
    const { logic, criticality, pinsInside } = this;
    const { tile, cells } = this.molecules[molecule];
    const isLogic = this.architecture.tiles[tile].use === 'logic';
    for (const pin of pinsOfCells(this.logic, cells)) {
      const { driver, readers } = logic.nets[pin.net];
      if (pin.role === 'clock' || isConstant(logic.cells[driver.cell])) continue;
      const inside = (pinsInside.get(pin.net) ?? 0) + 1;
      pinsInside.set(pin.net, inside);
      const outside = readers.length + 1 - inside;
      if (readers.length > MAX_FANOUT || outside === 0) continue;
      // The fewer pins of a net are left outside, the higher its gain.
      const gain = inside === 1 ? SHARED_NET_GAIN + 1 / outside : 1 / outside - 1 / (outside + 1);
      for (const other of [driver, ...readers]) {
        const candidate = this.moleculeOfCell[other.cell];
        if (inside === 1 && isLogic && readers.length <= NEIGHBOUR_FANOUT) this.noteContact(other.cell, tile);
        if (!this.isCandidate(candidate, tile)) continue;
        const known = this.gainOf(candidate);
        const reader = other === driver ? pin.id : pin === driver ? other.id : NONE;
        known.sharing += gain;
        known.timing = Math.max(known.timing, reader === NONE ? 0 : criticality[reader]);
      }
    }
  }
}

/** With `dense`, room that is left in a block goes to any cell, which saves blocks and costs wire. `earlier` lists the cells of each block of an earlier revision. */
export function pack(
  logic: Logic,
  architecture: Architecture,
  dense: boolean,
  earlier: readonly (readonly number[])[],
): Packing {
  const packer = new Packer(logic, architecture, targetsOf(logic, architecture), dense);
  packer.run(earlier);
  return {
    logic,
    architecture,
    blocks: packer.blocks,
    ...packer.locations,
    hasFunctions: architecture.dialect !== 'ispd',
  };
}
