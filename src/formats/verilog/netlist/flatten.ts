import { InputError, type Location, quote, quoteSome } from '../../../core/errors.ts';
import type { MasterCell } from '../../../core/gates/library.ts';
import { NameIndex } from '../../../core/gates/name-index.ts';
import { OPEN, type Scope } from '../../../core/gates/netlist.ts';
import { entryOf, IntList, indexByName } from '../../../core/lists.ts';
import { countOf, formatCount } from '../../../core/text.ts';
import { LIMITS, MAX_NESTING } from '../../limits.ts';
import type { Module } from './module.ts';

/** The instances of a cell that no library has. */
export interface MissingCell {
  readonly at: Location;
  readonly instances: string[];
  readonly wires: number[];
}

export function findTop(modules: readonly Module[], cells: readonly MasterCell[], wanted?: string): Module {
  const cellNames = new Set(cells.map(({ name }) => name));
  const used = new Set<string>();
  for (const { instanceTypes } of modules) for (const type of instanceTypes) used.add(type);
  const unused = modules.filter(({ name }) => !used.has(name) && !cellNames.has(name));
  // A module that could not be read may be the top one, unless it is a testbench.
  const unread = unused.find(({ error, isClosed }) => error && (!isClosed || unused.every((other) => other.error)));
  if (!wanted && unread?.error) {
    const hint = unused.some(({ error }) => !error)
      ? `; or, if ${quote(unread.name)} is not the top module, name that with the setting "top"`
      : '';
    throw new InputError(unread.error.message + hint);
  }
  if (modules.length === 0) throw new InputError('the Verilog files hold no module');
  const filled = unused.filter(({ instanceNames }) => instanceNames.length > 0);
  const tops = wanted ? modules.filter(({ name }) => name === wanted) : filled.length > 0 ? filled : unused;
  if (tops.length > 0 && tops.every(({ name }) => name === tops[0].name)) return tops[0];
  const names = quoteSome((tops.length > 0 ? tops : modules).map(({ name }) => name));
  if (wanted) throw new InputError(`there is no module ${quote(wanted)}; expected one of ${names}`);
  throw new InputError(`cannot tell which of ${names} is the top module; name it with the setting "top"`);
}

/** Flattens a hierarchy into gates and wires. The wires that `joins` connects are not yet merged into nets. */
export class Flattened {
  readonly root: Scope;
  readonly gateNames: string[] = [];
  readonly cellOfGate = new IntList();
  readonly wireOfPin = new IntList();
  /** The wires of the top module come first. */
  readonly wireNames: string[] = [];
  readonly joins = new IntList();
  readonly missingCells = new Map<string, MissingCell>();
  private readonly modules = new Map<string, Module>();
  private readonly cellNumbers: Map<string, number>;

  constructor(
    top: Module,
    modules: readonly Module[],
    private readonly cells: readonly MasterCell[],
  ) {
    this.cellNumbers = indexByName(cells.map(({ name }) => name));
    for (const module of modules) {
      const earlier = this.modules.get(module.name);
      if (earlier && !this.cellNumbers.has(module.name))
        throw new InputError(`module ${quote(module.name)} is also defined in ${earlier.file}`, module);
      this.modules.set(module.name, module);
    }
    this.checkSize(top, new Map(), 0);
    this.root = this.enter(top, '');
  }

  /** A module without a body only declares a cell. A library cell also overrides any module of its name. */
  private moduleOf(type: string): Module | undefined {
    const module = this.cellNumbers.has(type) ? undefined : this.modules.get(type);
    const isStub =
      module && !module.error && module.instanceNames.length + module.joins.length === 0 && module.ports.size > 0;
    return isStub ? undefined : module;
  }

  /** Counts instances and wires (or pins) before any is created, because a short file can describe billions. */
  private checkSize(module: Module, sizes: Map<Module, number[]>, depth: number): number[] {
    if (module.error) throw module.error;
    if (depth > MAX_NESTING)
      throw new InputError(`module ${quote(module.name)} contains itself, or lies over ${MAX_NESTING} deep`, module);
    return entryOf(sizes, module, () => {
      let [instances, wires] = [module.instanceNames.length, Math.max(module.bitNames.length, module.bits.length)];
      for (const type of module.instanceTypes) {
        const child = this.moduleOf(type);
        if (!child) continue;
        if (child.usesParameters && module.overriddenTypes.has(type)) {
          const reason = `the wiring of ${quote(type)} depends on parameters that are set here`;
          throw new InputError(`${reason}; synthesize it first`, module);
        }
        const size = this.checkSize(child, sizes, depth + 1);
        instances += size[0];
        wires += size[1];
      }
      if (instances <= LIMITS.blocks && wires <= LIMITS.pins) return [instances, wires];
      const limits = `${formatCount(LIMITS.blocks)} instances and ${formatCount(LIMITS.pins)} pins`;
      throw new InputError(`module ${quote(module.name)} is over the limits of ${limits}`, module);
    });
  }

  private enter(module: Module, prefix: string): Scope {
    const base = this.wireNames.length;
    const firstGate = this.gateNames.length;
    const wireOf = (bit: number): number => (bit < 0 ? bit : base + bit);
    for (const name of module.bitNames) this.wireNames.push(prefix + name);
    for (const bit of module.joins) this.joins.push(wireOf(bit));
    const gates = new Int32Array(module.instanceNames.length).fill(-1);
    const children = new Map<number, Scope>();
    const taken = new NameIndex(module.instanceNames, gates.length);
    module.instanceTypes.forEach((type, instance) => {
      const own = module.instanceNames[instance];
      if (!taken.add(instance))
        throw new InputError(`another instance is named ${quote(own)}`, placeOf(module, instance));
      const cell = this.cellNumbers.get(type);
      const child = this.moduleOf(type);
      if (cell !== undefined) {
        const wires = this.cells[cell].pins.map(() => OPEN);
        connect(module, instance, this.cells[cell].ports, (pin, bit) => {
          wires[pin] = wireOf(bit);
        });
        for (const wire of wires) this.wireOfPin.push(wire);
        this.cellOfGate.push(cell);
        gates[instance] = this.gateNames.push(prefix + own) - 1;
      } else if (child) {
        const childBase = this.wireNames.length;
        children.set(instance, this.enter(child, `${prefix}${own}/`));
        const ports = new Map(Array.from(child.ports, ([name, { bits }]) => [name, bits]));
        connect(module, instance, ports, (inner, bit) => {
          this.joins.push(childBase + inner);
          this.joins.push(wireOf(bit));
        });
      } else {
        const { firstBit, firstConnection, bits } = module;
        const at = placeOf(module, instance);
        const missing = entryOf(this.missingCells, type, () => ({ at, instances: [], wires: [] }));
        missing.instances.push(prefix + own);
        for (const bit of bits.subarray(firstBit[firstConnection[instance]], firstBit[firstConnection[instance + 1]]))
          missing.wires.push(wireOf(bit));
      }
    });
    return { module, prefix, firstWire: base, firstGate, endGate: this.gateNames.length, gates, children };
  }
}

function placeOf({ file, instanceLines }: Module, instance: number): Location {
  return { file, line: instanceLines[instance] };
}

/** Netlists for layout connect the supplies, which many libraries do not list. */
const SUPPLY = /^(V(DD|SS|CC|PWR|GND|PB|NB|NW|PW|BP|BN)\w*|GND)$/i;
const ALONE = [0, 1];

/** Calls `join` for each member of a port and the bit that an instance connects to it. */
function connect(
  module: Module,
  instance: number,
  ports: ReadonlyMap<string, readonly number[]>,
  join: (member: number, bit: number) => void,
): void {
  const { firstConnection, connectionPorts, firstBit, bits } = module;
  const [place, copies] = module.arrayPlaces.get(instance) ?? ALONE;
  const first = firstConnection[instance - place];
  const error = (message: string): InputError =>
    new InputError(`instance ${quote(module.instanceNames[instance])}: ${message}`, placeOf(module, instance));
  for (let connection = first; connection < firstConnection[instance - place + 1]; connection++) {
    const name = connectionPorts[connection] || [...ports.keys()].at(connection - first);
    const members = name === undefined ? undefined : ports.get(name);
    if (!members && name !== undefined && SUPPLY.test(name)) continue;
    if (!members) {
      const lack = name === undefined ? `only ${countOf(ports.size, 'pin')}` : `no pin ${quote(name)}`;
      throw error(`${quote(module.instanceTypes[instance])} has ${lack}`);
    }
    // The instances of an array share a connection as wide as their port, and each take their part of a wider one.
    const isParted = firstBit[connection + 1] - firstBit[connection] === copies * members.length;
    const end = isParted ? firstBit[connection] + (place + 1) * members.length : firstBit[connection + 1];
    const width = isParted ? members.length : end - firstBit[connection];
    if (width === 0 || members.length === 0) continue;
    // A constant may be wider than its pin, as a plain 0 is.
    if (width < members.length || (width > members.length && bits[firstBit[connection]] >= 0))
      throw error(`expected ${countOf(members.length, 'bit')} at ${quote(name ?? '')}, found ${width}`);
    for (let at = 0; at < members.length; at++) join(members[at], bits[end - members.length + at]);
  }
}
