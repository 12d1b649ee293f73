// Finds the parts of a design by pattern. As in timers, a wildcard stays within one level of the hierarchy.

import type { Clock } from '../../core/gates/constraints.ts';
import type { Direction } from '../../core/gates/library.ts';
import { type Names, unescaped } from '../../core/gates/names.ts';
import { type Circuit, cellOf, isPortPin, pinName, pinsOf, type Scope } from '../../core/gates/netlist.ts';
import { entryOf } from '../../core/lists.ts';
import { globMatcher } from '../../core/text.ts';
import { type Matcher, regexOf } from '../tcl/patterns.ts';
import type { Handle } from '../tcl/values.ts';

/** A bare name that may be of any kind is looked up in this order. */
export const OBJECT_KINDS = [
  'clock',
  'port',
  'cell',
  'pin',
  'net',
  'library cell',
  'library pin',
  'design',
  'library',
] as const;
export type ObjectKind = (typeof OBJECT_KINDS)[number];

/**
 * The meaning of `index` depends on the kind. For a port it is the port's pin, for a net the wire, and for a library
 * pin the cell. A hierarchical cell has a `scope` and no index. A hierarchical pin has the scope of its cell and the
 * index of the wire inside.
 */
export interface DesignObject extends Handle {
  readonly kind: ObjectKind;
  readonly scope?: Scope;
  readonly direction?: Direction;
}

export interface Search {
  readonly hierarchical?: boolean;
  readonly regexp?: boolean;
  readonly nocase?: boolean;
}

/** Finds the objects of one module that match the last part of a pattern. */
type Finder = (scope: Scope, last: string) => DesignObject[];

function matcherOf(pattern: string, { regexp, nocase = false }: Search): Matcher {
  if (regexp) {
    const regex = regexOf(pattern, nocase);
    return (name) => regex.matches(name);
  }
  const matches = globMatcher(nocase ? pattern.toLowerCase() : pattern);
  return nocase ? (name) => matches(name.toLowerCase()) : matches;
}

/** The name of a bus stands for its bits. */
function busMatcherOf(pattern: string, search: Search): Matcher {
  const matches = matcherOf(pattern, search);
  return (name) => matches(name) || (name.endsWith(']') && matches(name.slice(0, name.lastIndexOf('['))));
}

export function scopesIn(scope: Scope): Scope[] {
  return [scope, ...[...scope.children.values()].flatMap(scopesIn)];
}

export class Objects {
  /** Every clock that was ever created, so that an object's index stays valid after its clock is replaced. */
  readonly clocks: Clock[] = [];
  /** The current instance, to which names are relative. */
  scope: Scope;
  /** Counts the names compared, which the interpreter charges as work. */
  compared = 0;
  private readonly circuit: Circuit;
  private readonly pinsOfScope = new Map<Scope, DesignObject[]>();

  constructor(private readonly names: Names) {
    this.circuit = names.circuit;
    this.scope = this.circuit.hierarchy.root;
  }

  /** A gate's pin or a port. */
  pin(index: number): DesignObject {
    return { kind: isPortPin(this.circuit, index) ? 'port' : 'pin', index, name: pinName(this.circuit, index) };
  }

  gate(index: number): DesignObject {
    return { kind: 'cell', index, name: this.circuit.blockNames[index] };
  }

  instance(scope: Scope): DesignObject {
    return { kind: 'cell', index: -1, name: scope.prefix.slice(0, -1), scope };
  }

  wire(index: number): DesignObject {
    return { kind: 'net', index, name: this.circuit.hierarchy.wireNames[index] };
  }

  clock(clock: Clock): DesignObject {
    return { kind: 'clock', index: this.clocks.indexOf(clock), name: clock.name };
  }

  libraryCell(index: number): DesignObject {
    return { kind: 'library cell', index, name: this.circuit.library.cells[index].name };
  }

  design(scope = this.circuit.hierarchy.root): DesignObject {
    return { kind: 'design', index: -1, name: scope.module.name, scope };
  }

  pinsOf({ kind, index, name, scope }: DesignObject): DesignObject[] {
    if (kind === 'library cell') {
      const { pins } = this.circuit.library.cells[index];
      return pins.map((pin) => ({ kind: 'library pin', index, name: `${name}/${pin.name}`, direction: pin.direction }));
    }
    if (!scope) return pinsOf(this.circuit, index).map((pin) => this.pin(pin));
    const { module, prefix, firstWire } = scope;
    return entryOf(this.pinsOfScope, scope, () =>
      [...module.ports.values()].flatMap(({ bits, bitNames, direction }) =>
        bits.map((bit, place): DesignObject => {
          const own = bitNames?.[place] ?? module.bitNames[bit];
          return { kind: 'pin', index: firstWire + bit, name: prefix + own, scope, direction };
        }),
      ),
    );
  }

  matching(kind: ObjectKind, written: string, search: Search): DesignObject[] {
    const pattern = search.regexp ? written : unescaped(written);
    const isPlain = !search.hierarchical && !search.regexp && !search.nocase && !/[*?]/.test(pattern);
    const exact = isPlain ? this.named(kind, pattern) : undefined;
    if (exact) return [exact];
    const among = (objects: readonly DesignObject[], wanted = pattern): DesignObject[] => {
      const matches = matcherOf(wanted, search);
      this.compared += objects.length;
      return objects.filter(({ name }) => matches(name));
    };
    switch (kind) {
      case 'cell':
        return this.cells(pattern, search);
      case 'pin':
        return this.pins(pattern, search);
      case 'net':
        return this.inLevels(this.scope, pattern, search, (scope, last) =>
          this.wiresIn(scope, busMatcherOf(last, search)),
        );
      case 'port': {
        const { firstPin, gateCount, ports } = this.circuit;
        const matches = busMatcherOf(pattern, search);
        this.compared += ports.length;
        return ports.flatMap(({ name }, port) => (matches(name) ? this.pin(firstPin[gateCount + port]) : []));
      }
      case 'clock':
        return among(this.clocks.map((clock) => this.clock(clock)));
      case 'library cell': {
        const cells = this.circuit.library.cells.map((_, cell) => this.libraryCell(cell));
        return among(cells, pattern.slice(pattern.lastIndexOf('/') + 1));
      }
      case 'library pin':
        return this.pinsMatching(pattern, search, (owner) => this.matching('library cell', owner, search));
      case 'library':
        return [{ kind, index: 0, name: this.circuit.library.name }];
      case 'design':
        return among(scopesIn(this.circuit.hierarchy.root).map((scope) => this.design(scope)));
    }
  }

  /** Most patterns are whole names, which need no search. */
  private named(kind: ObjectKind, name: string): DesignObject | undefined {
    const { names, circuit } = this;
    const path = this.scope.prefix + name;
    const slash = path.lastIndexOf('/');
    let index: number | undefined;
    if (kind === 'cell') index = names.gate(path);
    else if (kind === 'net') index = names.wire(path);
    else if (kind === 'port') index = circuit.firstPin[names.port(name) ?? -1];
    else if (kind === 'pin' && slash > 0) index = names.pin(path.slice(0, slash), path.slice(slash + 1));
    if (index === undefined) return undefined;
    return kind === 'cell' ? this.gate(index) : kind === 'net' ? this.wire(index) : this.pin(index);
  }

  /** A slash leads into a module. If that finds nothing, it is part of a name, as in a netlist that was flattened. */
  private inLevels(scope: Scope, pattern: string, search: Search, findIn: Finder): DesignObject[] {
    if (search.hierarchical) return scopesIn(scope).flatMap((each) => findIn(each, pattern));
    const found = Array.from(scope.children.size > 0 ? pattern.matchAll(/\//g) : [], ({ index }) => {
      const matches = matcherOf(pattern.slice(0, index), search);
      this.compared += scope.children.size;
      const entered = [...scope.children].filter(([instance]) => matches(scope.module.instanceNames[instance]));
      return entered.flatMap(([, child]) => this.inLevels(child, pattern.slice(index + 1), search, findIn));
    }).flat();
    return found.length > 0 ? found : findIn(scope, pattern);
  }

  private cells(pattern: string, search: Search): DesignObject[] {
    const name = this.scope.prefix + pattern;
    const gate = search.hierarchical || search.regexp ? undefined : this.names.gate(name);
    if (gate !== undefined) return [this.gate(gate)];
    const isPlain = !search.regexp && !search.nocase && !/[*?]/.test(pattern);
    return this.inLevels(this.scope, pattern, search, (scope, last) =>
      this.cellsIn(scope, matcherOf(last, search), !isPlain || search.hierarchical),
    );
  }

  private cellsIn({ module, gates, children }: Scope, matches: Matcher, withGates = true): DesignObject[] {
    const found: DesignObject[] = [];
    for (const instance of withGates ? gates.keys() : children.keys()) {
      this.compared++;
      if (!matches(module.instanceNames[instance])) continue;
      const child = children.get(instance);
      if (child) found.push(this.instance(child));
      else if (gates[instance] >= 0) found.push(this.gate(gates[instance]));
    }
    return found;
  }

  private wiresIn({ module, firstWire }: Scope, matches: Matcher): DesignObject[] {
    const found: DesignObject[] = [];
    this.compared += module.bitNames.length;
    for (const [bit, name] of module.bitNames.entries()) if (matches(name)) found.push(this.wire(firstWire + bit));
    return found;
  }

  private pins(pattern: string, search: Search): DesignObject[] {
    if (pattern.includes('/')) return this.pinsMatching(pattern, search, (owner) => this.cells(owner, search));
    if (!search.hierarchical) return pattern === '*' ? this.pins('*/*', search) : [];
    // With `-hierarchical`, the pattern is matched against `instance/pin` in every module.
    const matches = matcherOf(pattern, search);
    return scopesIn(this.scope).flatMap((scope) => {
      const pins = this.cellsIn(scope, () => true).flatMap((cell) => this.pinsOf(cell));
      return pins.filter(({ name }) => matches(name.slice(scope.prefix.length)));
    });
  }

  private pinsMatching(pattern: string, search: Search, owners: (pattern: string) => DesignObject[]): DesignObject[] {
    const slash = pattern.lastIndexOf('/');
    const matches = busMatcherOf(pattern.slice(slash + 1), search);
    return owners(pattern.slice(0, Math.max(slash, 0))).flatMap((owner) => {
      if (owner.kind !== 'cell' || owner.scope)
        return this.pinsOf(owner).filter(({ name }) => matches(name.slice(owner.name.length + 1)));
      const first = this.circuit.firstPin[owner.index];
      return cellOf(this.circuit, owner.index).pins.flatMap(({ name }, pin) =>
        matches(name) ? this.pin(first + pin) : [],
      );
    });
  }
}
