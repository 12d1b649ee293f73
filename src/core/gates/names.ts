import { pinNamed } from './library.ts';
import { NameIndex } from './name-index.ts';
import { type Circuit, cellOf } from './netlist.ts';

/** Tools escape different characters in a name, so names are compared without their backslashes. */
export function unescaped(name: string): string {
  return name.includes('\\') ? name.replace(/\\(.)/g, '$1') : name;
}

/** Finds the parts of a circuit by name. Each index is made on first use, as it is large. */
export class Names {
  private gates?: NameIndex;
  private ports?: NameIndex;
  private wires?: NameIndex;
  private nets?: NameIndex;

  constructor(readonly circuit: Circuit) {}

  gate(name: string): number | undefined {
    this.gates ??= NameIndex.of(this.circuit.blockNames, (block) => block < this.circuit.gateCount);
    return this.gates.get(name);
  }

  /** Returns the port's block. */
  port(name: string): number | undefined {
    const { blockNames, gateCount } = this.circuit;
    this.ports ??= NameIndex.of(blockNames.slice(gateCount));
    const port = this.ports.get(name);
    return port === undefined ? undefined : gateCount + port;
  }

  wire(name: string): number | undefined {
    this.wires ??= NameIndex.of(this.circuit.hierarchy.wireNames);
    return this.wires.get(name);
  }

  /** A net that crosses the hierarchy or an `assign` is found by the name of any of its wires. */
  net(name: string): number | undefined {
    const { wireNames, netOfWire } = this.circuit.hierarchy;
    this.nets ??= NameIndex.of(wireNames, (wire) => netOfWire[wire] >= 0);
    return netOfWire[this.nets.get(name) ?? -1];
  }

  pin(gateName: string, name: string): number | undefined {
    const gate = this.gate(gateName);
    if (gate === undefined) return undefined;
    const pin = pinNamed(cellOf(this.circuit, gate), name);
    return pin < 0 ? undefined : this.circuit.firstPin[gate] + pin;
  }
}
