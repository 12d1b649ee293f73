// BLIF and extended BLIF. Hierarchy is flattened here, so a sink sees one model.

import { InputError, quote, quoteSome } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { oncePer } from '../../../../core/memo.ts';
import { expectEnd, type Statement, unexpected, wordAt } from '../../../../formats/text/statements.ts';
import type { Lexicon } from '../../../../formats/text/words/lexicon.ts';
import { WordScanner } from '../../../../formats/text/words/scanner.ts';
import { type BlifModel, hasPorts, keywordOf, MAX_DEPTH, type Models, statementsOf } from './models.ts';

/** VTR's name for a pin that is left open. */
export const UNCONNECTED = 'unconn';
/** The number that stands for it among the inputs of a LUT. */
export const OPEN_PIN = -1;
const DOT = 46;
const LATCH_TYPES = ['re', 'fe', 'ah', 'al', 'as'];
const COVER_INPUTS = /^[01-]+$/;

/** Directives that affect neither the netlist nor its constraints. Areas and loads belong to a cell library. */
const IGNORED =
  /^\.(model|search|attrib|area|delay|and_gate_delay|wire(_load_slope)?|(default_)?(input_drive|output_load|max_input_load)|clock_event|latch_order|code)$/;
/** Timing constraints. Synthesis tools write them with zeros where there are none. */
const CONSTRAINT = /^\.(cycle|(default_)?(input_arrival|output_required))$/;

export interface Latch {
  readonly input: number;
  readonly output: number;
  readonly clock?: number;
  readonly type: string;
  readonly initial: string;
}

/** The formal name of a pin, and the net on it. */
export type Binding = readonly [string, string];

/** Receives the flat netlist, cell by cell. Most nets come as the numbers of their names. */
export interface BlifSink {
  readonly names: Lexicon;
  input(net: number, line: number): void;
  output(net: number, line: number): void;
  /** A net from `.clock`. It is a primary input unless something drives it. */
  clock(net: number, line: number): void;
  lut(inputs: readonly number[], output: number, line: number): void;
  /** A row of the last LUT's cover. */
  row(inputs: string, output: string): void;
  latch(latch: Latch, line: number): void;
  hasHardCell(model: string): boolean;
  hardCell(model: string, pins: readonly Binding[], at: Statement): void;
  /** A `.cname` or `.param` of the last cell. */
  annotate(words: readonly string[]): void;
}

/** Maps the net names inside an instance to those of the flat netlist. */
interface Scope {
  readonly prefix: string;
  readonly ports: ReadonlyMap<string, string>;
  readonly depth: number;
  /** Inside a model from another file, the line of the design's own file that instantiates it. */
  readonly line?: number;
}

const TOP: Scope = { prefix: '', ports: new Map(), depth: 0 };

export interface Parsed {
  /** A warning, if the file has no `.end`. */
  readonly cutOff?: string;
  /** False if the file has library gates, whose functions only their library knows. */
  readonly hasFunctions: boolean;
}

/** The nets that a cell reads and drives, as far as the statement alone says. */
function netsOf(statement: Statement): { reads: string[]; drives: string[] } {
  const [keyword, { words }] = [keywordOf(statement), statement];
  if (keyword === '.names') return { reads: words.slice(1, -1), drives: words.slice(-1) };
  if (keyword !== '.latch') return { reads: [], drives: [] };
  return { reads: [words[1], ...words.slice(4, 5).filter((clock) => clock !== 'NIL')], drives: [words[2]] };
}

/** In a model that lists no ports, the undriven nets are the inputs and the unread nets the outputs. */
function inferredPorts(body: readonly Statement[]): { inputs: string[]; outputs: string[] } {
  const cells = body.map(netsOf);
  const [read, driven] = [new Set(cells.flatMap(({ reads }) => reads)), new Set(cells.flatMap(({ drives }) => drives))];
  return { inputs: [...read].filter((net) => !driven.has(net)), outputs: [...driven].filter((net) => !read.has(net)) };
}

const interfaceOf = oncePer((model: BlifModel) => {
  const body = [...statementsOf(model)];
  const declared = (...keywords: string[]): string[] =>
    body.flatMap((line) => (keywords.includes(keywordOf(line)) ? line.words.slice(1) : []));
  const { inputs, outputs } = hasPorts(model)
    ? { inputs: declared('.inputs', '.clock'), outputs: declared('.outputs') }
    : inferredPorts(body);
  return { inputs, outputs, formals: new Set([...inputs, ...outputs]) };
});

export class BlifParser {
  private readonly outputs = new Map<string, number>();
  private readonly clocks = new Map<string, number>();
  private readonly skipped = new Set<string>();
  /** The numbers of the words that a large file has on nearly every line. */
  private readonly known: Readonly<Record<'lut' | 'latch' | 'unconnected' | 'risingEdge' | 'noClock', number>>;
  private scope = TOP;
  private instances = 0;
  /** A `.subckt` of a model in the file, which waits for the `.cname` that may follow it. */
  private pending?: { readonly statement: Statement; readonly model: BlifModel; name?: string };
  /** The number of inputs of the `.names` whose cover is being read, or -1. */
  private coverInputs = -1;
  private cutOff?: string;
  private hasFunctions = true;

  private readonly directives = new Map<string, (statement: WordScanner) => void>([
    ['.inputs', (statement) => this.inputs(statement)],
    ['.outputs', (statement) => this.declare(statement, this.outputs)],
    ['.clock', (statement) => this.declare(statement, this.clocks)],
    ['.names', (statement) => this.lut(statement)],
    ['.latch', (statement) => this.latch(statement)],
    ['.subckt', (statement) => this.subcircuit(statement)],
    ['.gate', (statement) => this.gate(statement)],
    ['.mlatch', (statement) => this.libraryLatch(statement)],
    ['.conn', (statement) => this.connection(statement)],
    ['.barbuf', (statement) => this.connection(statement)],
  ]);

  constructor(
    private readonly design: BlifDesign,
    private readonly sink: BlifSink,
    private readonly findings: Findings,
  ) {
    const [lut, latch, unconnected, risingEdge, noClock] = ['.names', '.latch', UNCONNECTED, LATCH_TYPES[0], 'NIL'].map(
      (word) => sink.names.add(word),
    );
    this.known = { lut, latch, unconnected, risingEdge, noClock };
  }

  parse(): Parsed {
    const { sink } = this;
    const { top } = this.design;
    if (top.isBlackBox) throw new InputError('expected a model with logic, found a black box (.blackbox)', top);
    if (!hasPorts(top)) {
      const { inputs, outputs } = interfaceOf(top);
      for (const name of inputs) sink.input(sink.names.add(name), top.line);
      for (const name of outputs) this.outputs.set(name, top.line);
    }
    this.model(top);
    for (const [name, line] of this.clocks) sink.clock(sink.names.add(name), line);
    for (const [name, line] of this.outputs) sink.output(sink.names.add(name), line);
    return { cutOff: this.cutOff, hasFunctions: this.hasFunctions };
  }

  private model(model: BlifModel): void {
    // A state table only repeats the logic, and a don't-care network only allows changes to it, so both are skipped.
    let skipsUntil: string | undefined;
    let stateTable: Statement | undefined;
    let hasEnded = false;
    const statement = new WordScanner({ name: model.file, text: model.text }, this.sink.names, model.line);
    while (statement.next()) {
      if (!skipsUntil && !hasEnded && this.usualStatement(statement)) continue;
      const keyword = statement.word(0).toLowerCase();
      if (hasEnded && keyword !== '.search') {
        const message = `${quote(keyword)} and what follows it stand after .end, and are in no model`;
        this.findings.leaveUnchecked(message, statement);
        break;
      }
      hasEnded ||= keyword === '.end';
      if (keyword === '.start_kiss') stateTable = statement.statement();
      skipsUntil ??= keyword === '.exdc' ? '.end' : keyword === '.start_kiss' ? '.end_kiss' : undefined;
      if (keyword === skipsUntil) skipsUntil = undefined;
      else if (!skipsUntil && !hasEnded) this.statement(keyword, statement);
    }
    if (!model.isClosed) this.noteCut(model, statement.count > 0 ? statement : undefined);
    this.expand();
    if (!stateTable || /^\s*\.(names|gate|subckt)\b/im.test(model.text)) return;
    throw new InputError(
      'expected logic beside this state table (.start_kiss), found none; synthesize it first',
      stateTable,
    );
  }

  /** The end of the file may stand for `.end`, but not in the middle of a statement. */
  private noteCut({ file, text }: BlifModel, last?: Statement): void {
    this.cutOff = `the file stops at line ${last?.line ?? 1} without .end, so it may be cut off`;
    const lacksRows = last && keywordOf(last) === '.names' && last.words.length > 2;
    // A cell whose line is not finished may have lost pins. A latch's initial value is the last thing on its line.
    const isCell = last && /^\.(subckt|gate|m?latch)$/.test(keywordOf(last));
    const lacksPins = isCell && !/(\n\s*|\s[0-3]\s*)$/.test(text.slice(-100));
    if (lacksRows || lacksPins || text.trimEnd().endsWith('\\'))
      this.findings.refuse('the file stops in the middle of a statement, so it is cut off', last ?? { file });
  }

  /** Reads a row of a cover, or a LUT or a latch as tools write it. Returns false for any other statement. */
  private usualStatement(statement: WordScanner): boolean {
    const first = statement.at(0);
    const { lut, latch } = this.known;
    if (first === lut || first === latch) {
      this.beginDirective(statement);
      if (first === lut) this.lut(statement);
      else this.latch(statement);
    } else if (statement.word(0).charCodeAt(0) !== DOT) this.coverRow(statement);
    else return false;
    return true;
  }

  private statement(keyword: string, statement: WordScanner): void {
    if (keyword === '.cname' || keyword === '.param' || keyword === '.attr') this.annotation(keyword, statement);
    else this.directive(keyword, statement);
  }

  private directive(keyword: string, statement: WordScanner): void {
    const at = statement.statement();
    this.beginDirective(statement);
    const directive = this.directives.get(keyword);
    if (directive) directive(statement);
    else if (!IGNORED.test(keyword) && !this.skipped.has(keyword)) this.skip(keyword, at);
  }

  /** Ends the cell before. The cells of a model from another file are located at the line that instantiates it. */
  private beginDirective(statement: WordScanner): void {
    this.expand();
    this.coverInputs = -1;
    const { line } = this.scope;
    if (line !== undefined) Object.assign(statement, { file: this.design.top.file, line });
  }

  private skip(keyword: string, statement: Statement): void {
    const isConstraint = CONSTRAINT.test(keyword);
    if (isConstraint && !statement.words.slice(/default|cycle/.test(keyword) ? 1 : 2).some(Number)) return;
    this.skipped.add(keyword);
    const what = isConstraint ? 'the timing constraint' : 'the unknown directive';
    this.findings.leaveUnchecked(`${what} ${quote(keyword)} is not used`, statement);
  }

  private annotation(keyword: string, statement: Statement): void {
    const name = wordAt(statement, 1, 'a name');
    if (this.pending) this.pending.name ??= keyword === '.cname' ? name : undefined;
    else if (keyword === '.cname') this.sink.annotate([keyword, this.scope.prefix + name]);
    else if (keyword === '.param') this.sink.annotate([keyword, ...statement.words.slice(1)]);
  }

  private net(name: string): string {
    const { scope } = this;
    return scope === TOP || name === UNCONNECTED ? name : (scope.ports.get(name) ?? scope.prefix + name);
  }

  private netNamed(name: string): number {
    return this.sink.names.add(this.net(name));
  }

  /** The net that a word names. `expected` says what that word is for. */
  private netAt(statement: WordScanner, index: number, expected: string): number {
    if (index >= statement.count) throw unexpected(statement, index, expected);
    return this.scope === TOP ? statement.at(index) : this.netNamed(statement.word(index));
  }

  /** The same for an input of a LUT, which may be open. */
  private inputAt(statement: WordScanner, index: number, expected: string): number {
    const net = this.netAt(statement, index, expected);
    return net === this.known.unconnected ? OPEN_PIN : net;
  }

  private inputs({ words, line }: Statement): void {
    if (this.scope === TOP) for (const name of words.slice(1)) this.sink.input(this.netNamed(name), line);
  }

  private declare(statement: Statement, lineByName: Map<string, number>): void {
    for (const name of this.scope === TOP ? statement.words.slice(1) : []) {
      if (lineByName.has(name)) this.findings.warn(`${quote(name)} is listed twice and gets one pad`, statement);
      else lineByName.set(name, statement.line);
    }
  }

  private lut(statement: WordScanner): void {
    const last = Math.max(statement.count - 1, 1);
    const inputs: number[] = [];
    for (let index = 1; index < last; index++) inputs.push(this.inputAt(statement, index, 'the nets of a LUT'));
    this.sink.lut(inputs, this.netAt(statement, last, 'the nets of a LUT'), statement.line);
    this.coverInputs = inputs.length;
  }

  private coverRow(statement: WordScanner): void {
    const inputs = this.coverInputs;
    if (inputs < 0) throw unexpected(statement, 0, 'a directive such as .names or .latch');
    // A backslash may have broken the row.
    const isBroken = statement.count > 2 && statement.word(0).length < inputs;
    const columns = isBroken ? statement.words.slice(0, -1).join('') : inputs > 0 ? statement.word(0) : '';
    if (inputs > 0 && (columns.length !== inputs || !COVER_INPUTS.test(columns)))
      throw unexpected(statement, 0, `a truth-table row with ${inputs} of 0, 1 and -`);
    const last = isBroken ? statement.count - 1 : Math.min(inputs, 1);
    const output = statement.word(last);
    if (output !== '0' && output !== '1') throw unexpected(statement, last, "the row's output, 0 or 1");
    if (statement.count > last + 1) throw unexpected(statement, last + 1, 'the end of the line');
    this.sink.row(columns, output);
  }

  /** `.latch input output [type clock] [initial]` */
  private latch(statement: WordScanner): void {
    const { count, line } = statement;
    const input = this.netAt(statement, 1, "the latch's input net");
    const output = this.netAt(statement, 2, "the latch's output net");
    const named = statement.at(3) === this.known.risingEdge ? LATCH_TYPES[0] : statement.word(3).toLowerCase();
    const typed = count > 4 || LATCH_TYPES.includes(named);
    const last = typed ? 5 : 3;
    const initial = statement.word(last) || '3';
    if (initial.length > 1 || initial < '0' || initial > '3')
      throw unexpected(statement, last, 'an initial value from 0 to 3');
    if (count > last + 1) throw unexpected(statement, last + 1, 'the end of the line');
    const type = typed ? named : LATCH_TYPES[0];
    if (!LATCH_TYPES.includes(type)) throw unexpected(statement, 3, `a latch type (${LATCH_TYPES.join(', ')})`);
    const clock =
      typed && statement.at(4) !== this.known.noClock ? this.netAt(statement, 4, "the latch's clock") : undefined;
    this.sink.latch({ input, output, clock, type, initial }, line);
  }

  private connection(statement: WordScanner): void {
    const [from, to] = [this.inputAt(statement, 1, 'two nets'), this.netAt(statement, 2, 'two nets')];
    expectEnd(statement, 3);
    this.sink.lut([from], to, statement.line);
    this.sink.row('1', '1');
  }

  private pinsOf(statement: Statement): Binding[] {
    return statement.words.slice(2).map((word, index) => {
      const split = word.indexOf('=');
      if (split < 1) throw unexpected(statement, index + 2, 'port=net');
      return [word.slice(0, split), this.net(word.slice(split + 1) || UNCONNECTED)];
    });
  }

  /** `.gate name formal=actual ...`, with the output last. It takes a LUT. */
  private gate(statement: WordScanner): void {
    if (this.design.models.find(wordAt(statement, 1, "a gate's name"), this.design.top)) {
      this.subcircuit(statement);
      return;
    }
    wordAt(statement, 2, 'port=net');
    const nets = this.pinsOf(statement).map(([, net]) => this.sink.names.add(net));
    const inputs = nets.slice(0, -1).map((net) => (net === this.known.unconnected ? OPEN_PIN : net));
    this.sink.lut(inputs, nets[nets.length - 1], statement.line);
    this.hasFunctions = false;
  }

  /** `.mlatch name formal=actual ... control [initial]`, with the data input first and the output last. */
  private libraryLatch(statement: WordScanner): void {
    const { words, line } = statement;
    const control = words.findLastIndex((word) => word.includes('=')) + 1;
    if (control !== 4) throw unexpected(statement, Math.min(control, 4), 'a data input, an output and a clock');
    const pins = this.pinsOf({ ...statement.statement(), words: words.slice(0, control) });
    const [input, output] = pins.map(([, net]) => this.sink.names.add(net));
    const clock = words[control] === 'NIL' ? undefined : this.netAt(statement, control, "the latch's clock");
    this.sink.latch({ input, output, clock, type: LATCH_TYPES[0], initial: words[control + 1] ?? '3' }, line);
    this.hasFunctions = false;
  }

  private subcircuit(statement: WordScanner): void {
    const name = wordAt(statement, 1, "a model's name");
    const { models, top } = this.design;
    const model = models.find(name, top);
    if (model) this.pending = { statement: statement.statement(), model };
    else if (models.missing.length === 0 || this.sink.hasHardCell(name))
      this.sink.hardCell(name, this.pinsOf(statement), statement);
    else
      throw new InputError(
        `found no model ${quote(name)}; open ${quoteSome(models.missing)}, which .search names`,
        statement,
      );
  }

  /** Reads the model of the pending `.subckt` in its place. */
  private expand(): void {
    if (!this.pending) return;
    const { scope } = this;
    const { statement, model, name } = this.pending;
    this.pending = undefined;
    this.instances++;
    if (scope.depth >= MAX_DEPTH) throw new InputError(`expected models nested at most ${MAX_DEPTH} deep`, statement);
    const { inputs, formals } = interfaceOf(model);
    const ports = new Map<string, string>();
    for (const [formal, net] of this.pinsOf(statement)) {
      if (!formals.has(formal))
        throw new InputError(`the model ${quote(model.name)} has no port ${quote(formal)}`, statement);
      if (ports.has(formal)) throw new InputError(`the port ${quote(formal)} is connected twice`, statement);
      if (net !== UNCONNECTED) ports.set(formal, net);
    }
    for (const formal of inputs) if (!ports.has(formal)) ports.set(formal, UNCONNECTED);
    const prefix = `${scope.prefix}${name ?? `${model.name}_${this.instances}`}/`;
    const line = model.file === this.design.top.file ? undefined : statement.line;
    this.scope = { prefix, ports, depth: scope.depth + 1, line };
    this.model(model);
    this.scope = scope;
  }
}

/** A file's models, and the one of them that is the design. */
export interface BlifDesign {
  readonly models: Models;
  readonly top: BlifModel;
}
