import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../../core/errors.ts';
import type { Direction } from '../../../core/gates/library.ts';
import { HIGH, LOW, type ModulePort } from '../../../core/gates/netlist.ts';
import { entryOf, IntList, span } from '../../../core/lists.ts';
import { LIMITS, overLimit } from '../../limits.ts';
import type { Extent, Module } from './module.ts';
import { VerilogScanner } from './scanner.ts';
import { type Range, Signals } from './signals.ts';

type Contents = Omit<Module, keyof Location | 'name' | 'source' | 'extent' | 'nameExtent' | 'isClosed'>;

const DIRECTIONS = new Set(['input', 'output', 'inout']);
const NET_TYPES = new Set([
  ...'wire uwire tri tri0 tri1 triand trior trireg wand wor supply0 supply1'.split(' '),
  ...'logic reg signed unsigned vectored scalared'.split(' '),
]);
const SKIPPED = new Set(['defparam', 'specparam', 'timeunit', 'timeprecision']);
const BEHAVIOURAL = /^(always(_\w+)?|initial|function|task|generate|for|if|case|integer|real|time|event|genvar)$/;
const MODULE_WORDS = new Set(['module', 'macromodule']);
/** The design units that may stand between modules and are skipped, each with the keyword that ends it. */
const OTHER_UNITS = new Map(
  ['primitive', 'config', 'package', 'interface', 'program'].map((word) => [word, `end${word}`]),
);

/** A port in a module's header: its name, and the wires behind it if they are not those of that name. */
interface HeaderPort {
  readonly name: string;
  readonly parts?: readonly { readonly wire: string; readonly range?: Range }[];
}

class ModuleReader {
  private readonly signals: Signals;
  private readonly header: HeaderPort[] = [];
  private readonly arrayPlaces = new Map<number, readonly [number, number]>();
  private readonly overriddenTypes = new Set<string>();
  private hasDefparam = false;
  private readonly declared = new Map<string, ModulePort>();
  /** Interns cell and pin names, which repeat very often. */
  private readonly words = new Map<string, string>();
  private readonly instanceNames: string[] = [];
  private readonly instanceTypes: string[] = [];
  private readonly connectionPorts: string[] = [];
  private readonly joins = new IntList();
  private readonly instanceLines = new IntList();
  private readonly typeExtents = new IntList();
  private readonly firstConnection = new IntList();
  private readonly firstBit = new IntList();
  private readonly bits = new IntList();

  constructor(private readonly scanner: VerilogScanner) {
    this.signals = new Signals(scanner);
  }

  read(): Module {
    const { scanner } = this;
    const { at, start, inclusions } = scanner;
    if (!MODULE_WORDS.has(scanner.token)) throw scanner.unexpected('"module"');
    scanner.take();
    scanner.parameters.clear();
    scanner.usesParameters = false;
    const nameExtent: Extent = [scanner.start, scanner.end];
    const name = scanner.name("a module's name");
    const isClosed = scanner.is(';') || /^\(\s*\)/.test(scanner.file.text.slice(scanner.start, scanner.start + 20));
    let contents: Contents;
    try {
      this.readHeader();
      while (!scanner.is('endmodule')) this.readItem();
      if (scanner.inclusions > inclusions)
        throw new InputError('a file that is included inside a module may hold only macros', at);
      contents = this.contents(at);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      while (scanner.token && !scanner.is('endmodule') && !MODULE_WORDS.has(scanner.token)) scanner.take();
      if (!scanner.is('endmodule')) throw error;
      contents = { ...new ModuleReader(scanner).contents(at), error };
    }
    const extent: Extent = [start, scanner.end];
    scanner.take();
    if (scanner.accept(':')) scanner.take();
    return { ...at, name, source: scanner.file, extent, nameExtent, isClosed, ...contents };
  }

  private contents(at: Location): Contents {
    const { instanceNames, instanceTypes, connectionPorts, arrayPlaces } = this;
    this.firstConnection.push(connectionPorts.length);
    this.firstBit.push(this.bits.length);
    return {
      ports: new Map(this.header.map((port) => [port.name, this.portOf(port, at)])),
      arrayPlaces,
      usesParameters: this.scanner.usesParameters,
      overriddenTypes: this.hasDefparam ? new Set(instanceTypes) : this.overriddenTypes,
      bitNames: this.signals.bitNames,
      joins: this.joins.finish(),
      instanceNames,
      instanceTypes,
      instanceLines: this.instanceLines.finish(),
      typeExtents: this.typeExtents.finish(),
      firstConnection: this.firstConnection.finish(),
      connectionPorts,
      firstBit: this.firstBit.finish(),
      bits: this.bits.finish(),
    };
  }

  private portOf({ name, parts }: HeaderPort, at: Location): ModulePort {
    if (!parts) return this.portNamed(name, at);
    const directions = new Set(parts.map(({ wire }) => this.portNamed(wire, at).direction));
    const bits = parts.flatMap(({ wire, range }) => this.signals.bitsOf(wire, range));
    const bitNames = bits.map((_, place) => (bits.length > 1 ? `${name}[${bits.length - 1 - place}]` : name));
    return { direction: directions.size === 1 ? [...directions][0] : 'inout', bits, bitNames };
  }

  private portNamed(name: string, at: Location): ModulePort {
    const port = this.declared.get(name);
    if (!port) throw new InputError(`port ${quote(name)} is not declared as input, output or inout`, at);
    return port;
  }

  private word(expected: string): string {
    const word = this.scanner.name(expected);
    return entryOf(this.words, word, () => word);
  }

  /** Skips the parameter values of an instance, or a delay. */
  private skipParameters(): void {
    const { scanner } = this;
    if (!scanner.accept('#')) return;
    if (scanner.accept('(')) scanner.skipPast(')');
    else
      do scanner.take();
      while (scanner.accept('.'));
  }

  private skipStrengthAndDelay(): void {
    if (this.scanner.accept('(')) this.scanner.skipPast(')');
    this.skipParameters();
  }

  /** Reads up to the end of the list. A value that is not a plain number is an error only where it is used. */
  private readParameters(): void {
    const { scanner } = this;
    do {
      let name = '';
      while (scanner.token && !scanner.accept('=') && !scanner.is(';') && !scanner.is(')')) name = scanner.take();
      scanner.parameters.set(name, scanner.constant());
      while (scanner.accept(':')) scanner.constant();
    } while (scanner.accept(','));
  }

  private readHeader(): void {
    const { scanner } = this;
    if (scanner.accept('#')) {
      scanner.expect('(');
      this.readParameters();
      scanner.expect(')');
    }
    if (scanner.accept('(') && !scanner.accept(')')) {
      while (DIRECTIONS.has(scanner.token)) this.readDeclaration(true);
      if (this.header.length === 0) {
        do this.header.push(this.readPort());
        while (scanner.accept(','));
      }
      scanner.expect(')');
    }
    scanner.expect(';');
  }

  /** Reads a port in the header: a name, `.name(wires)`, or wires that can be connected only by position. */
  private readPort(): HeaderPort {
    const { scanner } = this;
    const own = scanner.accept('.') ? scanner.name("a port's name") : undefined;
    if (own) scanner.expect('(');
    const parts: { wire: string; range?: Range }[] = [];
    const isList = scanner.accept('{');
    if (!scanner.is(')') && !scanner.is(',')) {
      do parts.push({ wire: scanner.name("a port's name"), range: this.signals.readRange() });
      while (isList && scanner.accept(','));
    }
    if (isList) scanner.expect('}');
    if (own) scanner.expect(')');
    const isPlain = parts.length === 1 && !parts[0].range && (own ?? parts[0].wire) === parts[0].wire;
    return isPlain ? { name: parts[0].wire } : { name: own ?? `port ${this.header.length + 1}`, parts };
  }

  private readItem(): void {
    const { scanner } = this;
    const { token } = scanner;
    this.hasDefparam ||= token === 'defparam';
    if (SKIPPED.has(token)) scanner.skipPast(';');
    else if (token === 'specify') scanner.skipPast('endspecify');
    else if (!scanner.accept(';')) {
      if (DIRECTIONS.has(token) || NET_TYPES.has(token)) this.readDeclaration(false);
      else if (token === 'parameter' || token === 'localparam') this.readParameters();
      else if (scanner.accept('assign')) this.readAssignments();
      else this.readInstances();
      scanner.expect(';');
    }
  }

  private readDeclaration(inHeader: boolean): void {
    const { scanner, signals } = this;
    const kind = scanner.take();
    let type = kind;
    this.skipStrengthAndDelay();
    while (NET_TYPES.has(scanner.token)) type += scanner.take();
    const range = signals.readRange();
    this.skipParameters();
    do {
      const name = scanner.name("a wire's name");
      const bits = signals.declare(name, range);
      if (inHeader) this.header.push({ name });
      if (DIRECTIONS.has(kind)) this.declared.set(name, { direction: kind as Direction, bits });
      if (type.includes('supply')) this.join(bits, Array(bits.length).fill(type.includes('supply1') ? HIGH : LOW));
      if (scanner.accept('=')) this.readSource(bits);
    } while (scanner.accept(',') && !(inHeader && DIRECTIONS.has(scanner.token)));
  }

  private readAssignments(): void {
    const { scanner, signals } = this;
    this.skipStrengthAndDelay();
    do {
      const target = signals.readExpression();
      scanner.expect('=');
      this.readSource(target);
    } while (scanner.accept(','));
  }

  private readSource(target: readonly number[]): void {
    const { scanner } = this;
    this.join(target, this.signals.readExpression());
    if (/^[&|^+*?<>=-]$/.test(scanner.token)) throw this.notMapped();
  }

  /** Connects the bits, aligned at the right. Bits that the source lacks are tied low. */
  private join(target: readonly number[], source: readonly number[]): void {
    this.checkSize(this.joins.length / 2);
    target.forEach((bit, index) => {
      this.joins.push(bit);
      this.joins.push(source[index + source.length - target.length] ?? LOW);
    });
  }

  private notMapped(): InputError {
    const found = quote(this.scanner.token);
    return new InputError(`expected a netlist of library cells, found ${found}; synthesize it first`, this.scanner.at);
  }

  private readInstances(): void {
    const { scanner } = this;
    if (MODULE_WORDS.has(scanner.token)) throw scanner.unexpected('"endmodule"');
    if (BEHAVIOURAL.test(scanner.token)) throw this.notMapped();
    let { start, end } = scanner;
    const type = this.word('a declaration, an instance or "endmodule"');
    if (scanner.is('#')) this.overriddenTypes.add(type);
    this.skipParameters();
    do {
      const { line } = scanner;
      const name = scanner.name(`the name of an instance of ${quote(type)}`);
      const range = this.signals.readRange();
      const names = range ? span(...range).map((index) => `${name}[${index}]`) : [name];
      for (let place = 0; place < names.length; place++) {
        if (range) this.arrayPlaces.set(this.instanceNames.length, [place, names.length]);
        this.typeExtents.push(start);
        this.typeExtents.push(end);
        this.instanceTypes.push(type);
        this.instanceLines.push(line);
        this.instanceNames.push(names[place]);
        this.firstConnection.push(this.connectionPorts.length);
        if (place === 0) this.readConnections();
      }
      if (this.instanceNames.length > LIMITS.blocks)
        throw overLimit('the module', LIMITS.blocks, 'instances', scanner.at);
      ({ start, end } = scanner);
    } while (scanner.accept(','));
  }

  private readConnections(): void {
    const { scanner } = this;
    scanner.expect('(');
    if (scanner.accept(')')) return;
    do {
      const isNamed = scanner.accept('.');
      this.connectionPorts.push(isNamed ? this.word("a pin's name") : '');
      this.firstBit.push(this.bits.length);
      if (isNamed) scanner.expect('(');
      if (!scanner.is(')') && !scanner.is(',')) for (const bit of this.signals.readExpression()) this.bits.push(bit);
      if (isNamed) scanner.expect(')');
      this.checkSize(this.bits.length);
    } while (scanner.accept(','));
    scanner.expect(')');
  }

  private checkSize(pins: number): void {
    if (pins > LIMITS.pins) throw overLimit('the module', LIMITS.pins, 'pins', this.scanner.at);
  }
}

/** `files` are those that `include` may name. */
export function readVerilog(file: TextFile, files: readonly TextFile[] = []): Module[] {
  const scanner = new VerilogScanner(file, { files, macros: new Map(), included: new Set([file]) });
  const modules: Module[] = [];
  scanner.take();
  // A file of directives alone is a header.
  if (!scanner.token && !file.text.includes('`')) throw scanner.unexpected('"module"');
  while (scanner.token) {
    const closing = OTHER_UNITS.get(scanner.token);
    if (closing)
      while (scanner.take() !== closing) {
        if (!scanner.token) throw scanner.unexpected(quote(closing));
      }
    else if (!scanner.accept(';')) modules.push(new ModuleReader(scanner).read());
  }
  return modules;
}
