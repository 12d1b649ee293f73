// Greedy clustering by connectivity and timing, after T-VPack (Marquardt, Betz and Rose, FPGA 1999) and AAPack (Luu,
// Anderson and Rose, FPGA 2011). Stored placements name the blocks that this makes, so its choices must not change.
import { InputError, quote } from '../../../core/errors.ts';
import { baseName } from '../../../formats/text/paths.ts';
import type { Part } from '../architecture/block-graph.ts';
import type { Fabric } from '../architecture/fabric.ts';
import { isConstant, type Logic } from '../netlist/cells.ts';
import { pinCriticalities } from '../timing/cells.ts';
import { Cluster, portOf, type Seating } from './cluster.ts';
import { followerOf, type Home, homesOf, type Molecule, moleculesOf } from './molecules.ts';
import { NONE, type PackedBlock, type Packing } from './packing.ts';
import { placesOf } from './places.ts';

/** The share of a molecule's attraction that comes from its most critical connection to the block. */
const TIMING_SHARE = 0.4;
/** What any shared net draws, since its reader needs no further input of the block. */
const SHARED_NET = 0.2;
/** A larger net says little about which cells belong together, and only its first free readers are looked at. */
const MAX_FANOUT = 64;
/** What a cell draws for each of the open block's first few nets to a hard block that it is wired to as well. */
const HARD_NEIGHBOUR = 1;
const MAX_CONTACTS = 3;
/** Only nets up to this size make cells neighbours of a block. */
const NEIGHBOURLY_FANOUT = 4;
/** A block is closed when this many molecules in a row do not fit. */
const MAX_MISSES = 12;
/** Empty containers are nearly all alike, so few are tried. */
const MAX_FRESH_TRIES = 3;

class Packer {
  readonly blocks: PackedBlock[] = [];
  readonly seating: Seating;
  private readonly molecules: Molecule[];
  private readonly moleculeOfCell: Int32Array;
  private readonly clusters: Cluster[];
  private readonly packed: Uint8Array;
  private readonly criticality: Float32Array;
  /** For each molecule, the clocks and shared pins that a neighbour must agree on. */
  private readonly controls: string[];
  /** By tile, and by tile and controls: the molecules in the order of seeding, from the first that may be unpacked. */
  private readonly queues = new Map<string, { readonly molecules: number[]; next: number }>();
  /** For each large net, how many of its first readers are packed. */
  private readonly readersDone: Int32Array;
  /** What the open block draws: the share of nets that would vanish into it, and the worst criticality. */
  private readonly pulls = new Map<number, { sharing: number; timing: number }>();
  private readonly pinsInside = new Map<number, number>();
  /** How many nets join the open block to each closed block, and to each hard cell; the latter are negative. */
  private readonly contacts = new Map<number, number>();
  private readonly blockOfCell: Int32Array;
  private readonly missed = new Set<number>();

  constructor(
    private readonly logic: Logic,
    private readonly fabric: Fabric,
    homes: readonly Home[],
    private readonly dense: boolean,
  ) {
    this.molecules = moleculesOf(logic, fabric, homes);
    this.moleculeOfCell = new Int32Array(logic.cells.length);
    this.molecules.forEach(({ cells }, molecule) => {
      for (const cell of cells) this.moleculeOfCell[cell] = molecule;
    });
    this.seating = { partOfCell: new Int32Array(logic.cells.length), graphPinOfPin: new Int32Array(logic.pinCount) };
    this.clusters = fabric.tiles.map((tile) => new Cluster(placesOf(tile).graph, logic, this.seating));
    this.blockOfCell = new Int32Array(logic.cells.length).fill(NONE);
    this.packed = new Uint8Array(this.molecules.length);
    this.readersDone = new Int32Array(logic.nets.length);
    const types = homes.map(({ roots }) => roots[0].type);
    this.criticality = pinCriticalities(logic, types, this.moleculeOfCell, fabric.routing);
    this.controls = this.molecules.map(({ cells }) =>
      cells
        .flatMap((cell) =>
          logic.cells[cell].pins.filter(
            (pin) => pin.role === 'clock' || types[cell].ports[portOf(types[cell], pin)].shared,
          ),
        )
        .map(({ net }) => net)
        .join(),
    );
  }

  run(): void {
    const order = this.seedOrder();
    for (const molecule of order) {
      const { tile, parts } = this.molecules[molecule];
      for (const key of parts ? [] : [`${tile}`, `${tile} ${this.controls[molecule]}`]) {
        if (!this.queues.has(key)) this.queues.set(key, { molecules: [], next: 0 });
        this.queues.get(key)?.molecules.push(molecule);
      }
    }
    for (const seed of order) if (!this.packed[seed]) this.fill(seed);
  }

  /** Chains first, since they need an empty block; then what is critical or has many inputs. */
  private seedOrder(): number[] {
    const urgency = this.molecules.map(({ cells, parts }) => {
      const pins = cells.flatMap((cell) => this.logic.cells[cell].pins);
      const critical = pins.reduce((most, { id }) => Math.max(most, this.criticality[id]), 0);
      return (parts ? 10 : 0) + critical + pins.length / (pins.length + 8);
    });
    return Array.from(urgency.keys()).sort((a, b) => urgency[b] - urgency[a]);
  }

  private fill(seed: number): void {
    const { tile, cells } = this.molecules[seed];
    const first = this.logic.cells[cells[0]];
    if (!this.tryAdd(seed)) {
      const where = `a ${quote(this.fabric.tiles[tile].block.name)} block of ${baseName(this.fabric.file)}`;
      const hint = this.molecules[seed].parts ? '; a carry can lead only to the next cell of its chain' : '';
      throw new InputError(`${quote(first.name)} cannot be wired up in ${where}${hint}`, {
        file: this.logic.file,
        line: first.line,
      });
    }
    // Hard blocks are scarce, so they are filled even with cells that have nothing to do with each other.
    const takesAny = this.dense || this.fabric.tiles[tile].use === 'hard';
    for (let misses = 0; misses < MAX_MISSES && this.fabric.tiles[tile].use !== 'pad'; ) {
      const next =
        this.strongest() ??
        this.beyondNeighbours(tile) ??
        this.alongLargeNets(tile) ??
        (takesAny ? (this.firstOf(`${tile} ${this.controls[seed]}`) ?? this.firstOf(`${tile}`)) : undefined);
      if (next === undefined) break;
      this.pulls.delete(next);
      const fits = this.tryAdd(next);
      if (!fits) this.missed.add(next);
      misses = fits ? 0 : misses + 1;
    }
    this.blocks.push(this.clusters[tile].finish(tile));
    for (const cell of this.blocks[this.blocks.length - 1].cells) this.blockOfCell[cell] = this.blocks.length - 1;
    for (const each of [this.pulls, this.pinsInside, this.missed, this.contacts]) each.clear();
  }

  private isCandidate(molecule: number, tile: number): boolean {
    const { tile: own, parts } = this.molecules[molecule];
    return !this.packed[molecule] && own === tile && !parts && !this.missed.has(molecule);
  }

  private strongest(): number | undefined {
    let best: number | undefined;
    let most = 0;
    for (const [molecule, { sharing, timing }] of this.pulls) {
      const { cells } = this.molecules[molecule];
      const pins = this.logic.cells[cells[0]].pins.length;
      const attraction = TIMING_SHARE * timing + ((1 - TIMING_SHARE) * sharing) / Math.sqrt(pins);
      if (attraction <= most) continue;
      most = attraction;
      best = molecule;
    }
    return best;
  }

  /** The molecules that small nets join to some cells. */
  private neighboursOf(cells: readonly number[], tile: number): Set<number> {
    const { logic } = this;
    const nets = cells.flatMap((cell) => logic.cells[cell].pins.map(({ net }) => logic.nets[net]));
    const ends = nets.flatMap(({ driver, readers }) =>
      readers.length > NEIGHBOURLY_FANOUT ? [] : [driver, ...readers],
    );
    return new Set(
      ends.map(({ cell }) => this.moleculeOfCell[cell]).filter((molecule) => this.isCandidate(molecule, tile)),
    );
  }

  private pullOf(molecule: number): { sharing: number; timing: number } {
    const pull = this.pulls.get(molecule) ?? { sharing: 0, timing: 0 };
    this.pulls.set(molecule, pull);
    return pull;
  }

  /** When nothing is wired to the open block, cells that want to be near the same closed block are the next best. */
  private beyondNeighbours(tile: number): number | undefined {
    for (const [block, count] of this.contacts) {
      if (block < 0 || count === 0) continue;
      this.contacts.set(block, 0);
      for (const molecule of this.neighboursOf(this.blocks[block].cells, tile))
        this.pullOf(molecule).sharing += SHARED_NET * count;
    }
    return this.strongest();
  }

  /** Notes that a net joins the open block to a cell. Hard blocks are few and far apart, so their cells draw at once. */
  private touch(cell: number, tile: number): void {
    const isHard = this.fabric.tiles[this.molecules[this.moleculeOfCell[cell]].tile].use === 'hard';
    const key = isHard ? -1 - cell : this.blockOfCell[cell];
    if (!isHard && key === NONE) return;
    const count = (this.contacts.get(key) ?? 0) + 1;
    this.contacts.set(key, count);
    if (isHard && count <= MAX_CONTACTS)
      for (const molecule of this.neighboursOf([cell], tile)) this.pullOf(molecule).sharing += HARD_NEIGHBOUR;
  }

  /** A reader of the smallest of the block's large nets. */
  private alongLargeNets(tile: number): number | undefined {
    const { nets } = this.logic;
    const large = [...this.pinsInside.keys()].filter((net) => nets[net].readers.length > MAX_FANOUT);
    for (const net of large.sort((a, b) => nets[a].readers.length - nets[b].readers.length)) {
      const molecules = (at: number): number => this.moleculeOfCell[nets[net].readers[at].cell];
      const { length } = nets[net].readers;
      while (this.readersDone[net] < length && this.packed[molecules(this.readersDone[net])]) this.readersDone[net]++;
      for (let at = this.readersDone[net]; at < Math.min(length, this.readersDone[net] + MAX_FANOUT); at++) {
        if (this.isCandidate(molecules(at), tile)) return molecules(at);
      }
    }
    return undefined;
  }

  private firstOf(key: string): number | undefined {
    const queue = this.queues.get(key);
    if (!queue) return undefined;
    const { molecules } = queue;
    while (this.packed[molecules[queue.next]]) queue.next++;
    return molecules
      .slice(queue.next, queue.next + MAX_FANOUT)
      .find((molecule) => !this.packed[molecule] && !this.missed.has(molecule));
  }

  private tryAdd(molecule: number): boolean {
    const { tile, cells, parts } = this.molecules[molecule];
    const cluster = this.clusters[tile];
    const seats = (root: Part): boolean => {
      const follower = cells.length > 1 ? followerOf(this.fabric, tile, root, this.logic.cells[cells[1]]) : undefined;
      return follower ? cluster.add(cells, [root, follower]) : cells.length === 1 && cluster.add(cells, [root]);
    };
    if (!(parts ? cluster.add(cells, parts) : this.rootsFor(molecule).some(seats))) return false;
    this.packed[molecule] = 1;
    this.attract(molecule);
    return true;
  }

  /** Containers that are in use come first, so that small LUTs pair up. */
  private rootsFor(molecule: number): Part[] {
    const { tile, roots } = this.molecules[molecule];
    const { standalone } = placesOf(this.fabric.tiles[tile]);
    const open = roots
      .map((part) => ({ part, opens: this.clusters[tile].opens(part) }))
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

  private attract(molecule: number): void {
    const { logic, criticality, pinsInside } = this;
    const { tile, cells } = this.molecules[molecule];
    const isLogic = this.fabric.tiles[tile].use === 'logic';
    for (const pin of cells.flatMap((cell) => logic.cells[cell].pins)) {
      const { driver, readers } = logic.nets[pin.net];
      if (pin.role === 'clock' || isConstant(logic.cells[driver.cell])) continue;
      const inside = (pinsInside.get(pin.net) ?? 0) + 1;
      pinsInside.set(pin.net, inside);
      const outside = readers.length + 1 - inside;
      if (readers.length > MAX_FANOUT || outside === 0) continue;
      // A net draws more strongly the fewer of its pins are left outside.
      const gain = inside === 1 ? SHARED_NET + 1 / outside : 1 / outside - 1 / (outside + 1);
      for (const other of [driver, ...readers]) {
        const candidate = this.moleculeOfCell[other.cell];
        if (inside === 1 && isLogic && readers.length <= NEIGHBOURLY_FANOUT) this.touch(other.cell, tile);
        if (!this.isCandidate(candidate, tile)) continue;
        const pull = this.pullOf(candidate);
        const reader = other === driver ? pin.id : pin === driver ? other.id : NONE;
        pull.sharing += gain;
        pull.timing = Math.max(pull.timing, reader === NONE ? 0 : criticality[reader]);
      }
    }
  }
}

/** With `dense`, room that is left in a block goes to any cell, which saves blocks and costs wire. */
export function pack(logic: Logic, fabric: Fabric, dense: boolean): Packing {
  const packer = new Packer(logic, fabric, homesOf(logic, fabric), dense);
  packer.run();
  return { logic, fabric, blocks: packer.blocks, ...packer.seating, hasFunctions: fabric.dialect !== 'ispd' };
}
