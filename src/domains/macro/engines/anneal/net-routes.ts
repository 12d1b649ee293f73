import type { Routes } from '../../metrics/routes.ts';
import { isLargeNet, pinsOfEntries } from '../large-nets.ts';
import type { Wires } from '../wires.ts';

/** A net in more bins than this is routed as a star from its driver, and still is after one of its pins has moved. */
const MAX_BINS_OFF_STAR = 4;

function addTo(counts: Map<number, number>, bin: number, pins: number): number {
  const count = (counts.get(bin) ?? 0) + pins;
  if (count > 0) counts.set(bin, count);
  else counts.delete(bin);
  return count;
}

/** Keeps the routes of the nets in step with the nodes of `wires`. Undoing a move in `routes` is left to the caller. */
export class NetRoutes {
  private readonly entries: ReturnType<typeof pinsOfEntries>;
  private readonly bins: Int32Array;
  /** For each large net, how many of its pins each bin has. */
  private readonly pinsInBins: (Map<number, number> | undefined)[];
  /** The undo log: triples of a net, a pin of it and that pin's previous bin. */
  private readonly log: Int32Array;
  private logged = 0;
  /** 1 for a net whose route has been taken away, and not yet added again. */
  private readonly isRippedUp: Uint8Array;

  constructor(
    private readonly wires: Wires,
    private readonly routes: Routes,
  ) {
    const { nets } = wires;
    this.entries = pinsOfEntries(nets);
    this.bins = nets.blockOfPin.map((_, pin) => this.binOf(pin));
    this.log = new Int32Array(3 * this.bins.length);
    this.isRippedUp = new Uint8Array(nets.netCount);
    this.pinsInBins = Array.from(nets.netWeight, (_, net) => {
      if (!isLargeNet(nets, net)) return undefined;
      const counts = new Map<number, number>();
      for (const bin of this.bins.subarray(nets.netStart[net], nets.netStart[net + 1])) addTo(counts, bin, 1);
      return counts;
    });
    for (let net = 0; net < nets.netCount; net++) this.addNet(net, 1);
  }

  /** Routes the nets again of which a pin has moved to another bin. */
  reroute(): void {
    const { wires, log, isRippedUp } = this;
    const { blockStart, netsOfBlock } = wires.nets;
    const { start, pins } = this.entries;
    for (let index = 0; index < wires.movedCount; index++) {
      const node = wires.moved[index];
      for (let entry = blockStart[node]; entry < blockStart[node + 1]; entry++)
        for (let at = start[entry]; at < start[entry + 1]; at++) this.movePin(netsOfBlock[entry], pins[at]);
    }
    for (let at = 0; at < this.logged; at += 3) {
      if (isRippedUp[log[at]]) this.addNet(log[at], 1);
      isRippedUp[log[at]] = 0;
    }
  }

  keep(): void {
    this.logged = 0;
  }

  undo(): void {
    const { log, bins } = this;
    for (let at = this.logged - 3; at >= 0; at -= 3) {
      const counts = this.pinsInBins[log[at]];
      if (counts) {
        addTo(counts, bins[log[at + 1]], -1);
        addTo(counts, log[at + 2], 1);
      }
      bins[log[at + 1]] = log[at + 2];
    }
    this.logged = 0;
  }

  private movePin(net: number, pin: number): void {
    const { bins, log, isRippedUp, routes } = this;
    const { netStart, netWeight } = this.wires.nets;
    const from = bins[pin];
    const to = this.binOf(pin);
    if (to === from) return;
    log[this.logged++] = net;
    log[this.logged++] = pin;
    log[this.logged++] = from;
    const counts = this.pinsInBins[net];
    const staysStar = counts !== undefined && counts.size > MAX_BINS_OFF_STAR && pin > netStart[net];
    if (!staysStar && !isRippedUp[net]) {
      this.addNet(net, -1);
      isRippedUp[net] = 1;
    }
    bins[pin] = to;
    if (!counts) return;
    const driver = bins[netStart[net]];
    if (addTo(counts, from, -1) === 0 && !isRippedUp[net]) routes.addBend(driver, from, -netWeight[net]);
    if (addTo(counts, to, 1) === 1 && !isRippedUp[net]) routes.addBend(driver, to, netWeight[net]);
  }

  private addNet(net: number, sign: number): void {
    const { netStart, netWeight } = this.wires.nets;
    this.routes.addNet(this.bins, netStart[net], netStart[net + 1], sign * netWeight[net]);
  }

  private binOf(pin: number): number {
    return this.routes.binAt(this.wires.pinAt(pin, 0), this.wires.pinAt(pin, 1));
  }
}
