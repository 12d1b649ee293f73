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
  private nets?: NameIndex;

  constructor(readonly circuit: Circuit) {}

  gate(name: string): number | undefined {
    this.gates ??= NameIndex.of(this.circuit.blockNames, 0, this.circuit.gateCount);
    return this.gates.get(name);
  }

  /** The port's block. */
  port(name: string): number | undefined {
    this.ports ??= NameIndex.of(this.circuit.blockNames, this.circuit.gateCount);
    return this.ports.get(name);
  }

  net(name: string): number | undefined {
    this.nets ??= NameIndex.of(this.circuit.netNames);
    return this.nets.get(name) ?? this.circuit.netAliases.get(name);
  }

  pin(gateName: string, name: string): number | undefined {
    const gate = this.gate(gateName);
    if (gate === undefined) return undefined;
    const pin = pinNamed(cellOf(this.circuit, gate), name);
    return pin < 0 ? undefined : this.circuit.firstPin[gate] + pin;
  }
}
