// The timing graph has no vertex for a hierarchical pin or a wire, so each stands for the pins that lie beyond it.

import { type Buckets, bucket, bucketsOf } from '../../core/buckets.ts';
import { type Circuit, drives, pinsOn } from '../../core/gates/netlist.ts';
import type { DesignObject } from './objects.ts';

export class Segments {
  /** For each wire, its positions in the hierarchy's `joins`. */
  private joinsOfWire?: Buckets;

  constructor(private readonly circuit: Circuit) {}

  /** The gates' pins and the ports that are on the wire itself. */
  pinsOn(wire: number): number[] {
    return this.pinsOfNet(wire).filter((pin) => this.circuit.hierarchy.wireOfPin[pin] === wire);
  }

  pinsOfNet(wire: number): number[] {
    return pinsOn(this.circuit, this.circuit.hierarchy.netOfWire[wire]);
  }

  /** The wire that a hierarchical pin is connected to outside its cell. */
  outerWire({ index, scope }: DesignObject): number | undefined {
    return this.neighbours(index).find((wire) => wire < (scope?.firstWire ?? 0));
  }

  /** The pins that the net's driver reaches by way of a wire or a hierarchical pin. */
  loadsBeyond(object: DesignObject): number[] {
    const { circuit } = this;
    const { wireOfPin } = circuit.hierarchy;
    const pins = this.pinsOfNet(object.index);
    const outer = object.kind === 'pin' ? this.outerWire(object) : undefined;
    if (object.kind === 'pin' && outer === undefined) return [];
    const isOpen = (one: number, other: number): boolean =>
      outer === undefined
        ? other !== object.index
        : one + other !== outer + object.index || (one !== outer && other !== outer);
    const beyond = pins
      .filter((pin) => drives(circuit, pin))
      .flatMap((driver) => {
        const start = wireOfPin[driver];
        const before = new Set(outer === undefined && start === object.index ? [] : [start]);
        for (const wire of before) for (const next of this.neighbours(wire)) if (isOpen(wire, next)) before.add(next);
        return pins.filter((pin) => pin !== driver && !before.has(wireOfPin[pin]));
      });
    return [...new Set(beyond)];
  }

  private neighbours(wire: number): number[] {
    const { joins, wireNames } = this.circuit.hierarchy;
    this.joinsOfWire ??= bucketsOf(joins, wireNames.length);
    return Array.from(bucket(this.joinsOfWire, wire), (place) => joins[place ^ 1]).filter((other) => other >= 0);
  }
}
