import { InputError, quote, type Warn } from '../../../core/errors.ts';
import type { DesignFormat, TextFile } from '../../../core/format.ts';
import { expectEnd, type Statement, statements, unexpected, wordAt } from '../../../core/input/statements.ts';
import { type Circuit, type FpgaParts, Kind } from '../model.ts';
import { CircuitBuilder, type Net } from './circuit-builder.ts';

/** VTR's name for a pin that is left open. */
const UNCONNECTED = 'unconn';
const LATCH_TYPES = ['re', 'fe', 'ah', 'al', 'as'];
const COVER_INPUTS = /^[01-]+$/;

/** Directives that add logic or wiring, so that skipping them would place a different circuit. */
const UNSUPPORTED = new Map([
  ['.subckt', 'hard blocks and hierarchy (.subckt)'],
  ['.gate', 'library gates (.gate)'],
  ['.mlatch', 'library latches (.mlatch)'],
  ['.conn', 'net aliases (.conn)'],
  ['.search', 'included files (.search)'],
  ['.start_kiss', 'state tables (.start_kiss)'],
  ['.blackbox', 'black boxes (.blackbox)'],
]);

class BlifReader {
  private readonly builder: CircuitBuilder;
  private readonly latches: { readonly block: number; readonly input: Net }[] = [];
  private readonly outputs = new Map<string, number>();
  private readonly declaredClocks = new Map<string, number>();
  private readonly constants = new Set<number>();
  private readonly skipped = new Set<string>();
  /** Inputs of the `.names` whose cover is being read, or -1. */
  private coverInputs = -1;
  private state: 'model' | 'dont-care' | 'ended' = 'model';
  private lastLine = 1;

  private readonly directives = new Map<string, (statement: Statement) => void>([
    ['.model', (statement) => this.model(statement)],
    ['.inputs', (statement) => this.inputs(statement)],
    ['.outputs', (statement) => this.declare(statement, this.outputs)],
    ['.clock', (statement) => this.declare(statement, this.declaredClocks)],
    ['.names', (statement) => this.lut(statement)],
    ['.latch', (statement) => this.latch(statement)],
    ['.exdc', (statement) => this.dontCare(statement)],
  ]);

  constructor(
    private readonly file: TextFile,
    private readonly warn: Warn,
  ) {
    this.builder = new CircuitBuilder(file.name);
  }

  read(): Circuit {
    for (const statement of statements(this.file)) {
      if (this.state === 'ended') {
        this.warn('only the first model is read; the rest of the file is skipped', statement);
        break;
      }
      this.lastLine = statement.line;
      this.statement(statement);
    }
    this.addOuterPads();
    const ending = `the file stops at line ${this.lastLine} without .end, so it may be cut off`;
    this.builder.checkDrivers(this.state === 'ended' ? '' : `; ${ending}`);
    if (this.state !== 'ended') this.warn(ending, { file: this.file.name });
    this.pairFlipFlops();
    this.dropUnused();
    return this.builder.build();
  }

  private statement(statement: Statement): void {
    const keyword = statement.words[0].toLowerCase();
    if (keyword === '.end') this.state = 'ended';
    if (this.state !== 'model') return;
    if (!keyword.startsWith('.')) {
      this.coverRow(statement);
      return;
    }
    this.coverInputs = -1;
    const feature = UNSUPPORTED.get(keyword);
    if (feature) {
      throw new InputError(`${feature} are not supported; expected a flat netlist of .names and .latch`, statement);
    }
    const directive = this.directives.get(keyword);
    if (directive) {
      directive(statement);
    } else if (!this.skipped.has(keyword)) {
      this.skipped.add(keyword);
      this.warn(`${quote(keyword)} lines have no bearing on placement and are skipped`, statement);
    }
  }

  private model(statement: Statement): void {
    if (this.builder.blocks.length > 0) throw unexpected(statement, 0, '.end before another model');
  }

  private dontCare(statement: Statement): void {
    this.warn("the don't-care network (.exdc) is not part of the circuit and is skipped", statement);
    this.state = 'dont-care';
  }

  private inputs({ words, line }: Statement): void {
    for (const name of words.slice(1)) this.addSource(name, Kind.input, line);
  }

  private declare(statement: Statement, lineByName: Map<string, number>): void {
    for (const name of statement.words.slice(1)) {
      if (lineByName.has(name)) this.warn(`${quote(name)} is listed twice and gets one pad`, statement);
      else lineByName.set(name, statement.line);
    }
  }

  /** A block takes the name of the net that it drives, as in T-VPack. */
  private addSource(name: string, kind: Kind, line: number): number {
    const block = this.builder.addBlock(name, kind, line);
    this.builder.drive(block, this.builder.net(name), line);
    return block;
  }

  private lut(statement: Statement): void {
    const { words, line } = statement;
    wordAt(statement, 1, 'the nets of a LUT');
    const block = this.addSource(words[words.length - 1], Kind.lut, line);
    const inputs = words.slice(1, -1).filter((name) => name !== UNCONNECTED);
    for (const name of inputs) this.builder.read(block, this.builder.net(name), line);
    if (inputs.length === 0) this.constants.add(block);
    this.builder.noteLut(inputs.length, line);
    this.coverInputs = words.length - 2;
  }

  private coverRow(statement: Statement): void {
    const { words } = statement;
    const inputs = this.coverInputs;
    if (inputs < 0) throw unexpected(statement, 0, 'a directive such as .names or .latch');
    if (inputs > 0 && (words[0].length !== inputs || !COVER_INPUTS.test(words[0]))) {
      throw unexpected(statement, 0, `a truth-table row with ${inputs} of 0, 1 and -`);
    }
    const output = Math.min(inputs, 1);
    if (words[output] !== '0' && words[output] !== '1') throw unexpected(statement, output, "the row's output, 0 or 1");
    expectEnd(statement, output + 1);
  }

  /** `.latch input output [type clock] [initial]` */
  private latch(statement: Statement): void {
    const { words, line } = statement;
    const input = this.builder.net(wordAt(statement, 1, "the latch's input net"));
    const block = this.addSource(wordAt(statement, 2, "the latch's output net"), Kind.flipFlop, line);
    this.builder.read(block, input, line);
    this.latches.push({ block, input });
    const typed = words.length > 4 || LATCH_TYPES.includes(words[3]?.toLowerCase());
    const initial = typed ? 5 : 3;
    if (initial < words.length && !/^[0-3]$/.test(words[initial])) {
      throw unexpected(statement, initial, 'an initial value from 0 to 3');
    }
    expectEnd(statement, initial + 1);
    if (!typed) return;
    if (!LATCH_TYPES.includes(words[3].toLowerCase())) {
      throw unexpected(statement, 3, `a latch type (${LATCH_TYPES.join(', ')})`);
    }
    if (wordAt(statement, 4, "the latch's clock") === 'NIL') return;
    const clock = this.builder.net(words[4]);
    clock.global = true;
    this.builder.read(block, clock, line);
    this.builder.blocks[block].clock = clock.id;
  }

  private addOuterPads(): void {
    for (const [name, line] of this.declaredClocks) {
      if (this.builder.net(name).driver < 0) this.addSource(name, Kind.input, line);
    }
    for (const [name, line] of this.outputs) {
      this.builder.read(this.builder.addBlock(`out:${name}`, Kind.output, line), this.builder.net(name), line);
    }
  }

  /** A LUT that feeds one flip-flop and nothing else shares its block. */
  private pairFlipFlops(): void {
    const { blocks } = this.builder;
    const flipFlopOfLut = new Map<number, number>();
    for (const { block, input } of this.latches) {
      if (input.readers !== 1 || blocks[input.driver].kind !== Kind.lut) continue;
      flipFlopOfLut.set(input.driver, block);
      blocks[block].kind = Kind.lutAndFlipFlop;
      // The net now lies inside the block.
      input.driver = -1;
    }
    this.builder.merge(flipFlopOfLut);
  }

  private dropUnused(): void {
    const { builder, warn } = this;
    const unread = builder.unreadNets();
    const inputs = unread.filter((net) => builder.blocks[net.driver].kind === Kind.input);
    const constants = unread.filter((net) => this.constants.has(net.driver));
    for (const net of [...inputs, ...constants]) builder.blocks[net.driver].removed = true;
    builder.warnOfNets(inputs, 'unused input', 'dropped', warn);
    builder.warnOfNets(constants, 'unused constant', 'dropped', warn);
    builder.warnOfNets(builder.unreadNets(), 'block', 'placed although nothing reads the output', warn);
  }
}

export const blif: DesignFormat<FpgaParts> = {
  id: 'blif',
  title: 'LUT-mapped BLIF',
  extensions: ['.blif'],
  sniff: (head) => /^[ \t]*\.(model|inputs|outputs|names)\b/im.test(head),
  read: (file, warn) => ({ circuit: new BlifReader(file, warn).read() }),
};
