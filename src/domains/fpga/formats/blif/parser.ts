// BLIF and extended BLIF. Hierarchy is flattened here, so a sink sees one model.

import { InputError, quote, quoteSome } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { oncePer } from '../../../../core/memo.ts';
import { expectEnd, type Statement, unexpected, wordAt } from '../../../../formats/text/statements.ts';
import { type BlifModel, hasPorts, keywordOf, MAX_DEPTH, type Models, statementsOf } from './models.ts';

/** VTR's name for a pin that is left open. */
export const UNCONNECTED = 'unconn';
const LATCH_TYPES = ['re', 'fe', 'ah', 'al', 'as'];
const COVER_INPUTS = /^[01-]+$/;

/** Directives that affect neither the netlist nor its constraints. Areas and loads belong to a cell library. */
const IGNORED =
  /^\.(model|search|attrib|area|delay|and_gate_delay|wire(_load_slope)?|(default_)?(input_drive|output_load|max_input_load)|clock_event|latch_order|code)$/;
/** Timing constraints. Synthesis tools write them with zeros where there are none. */
const CONSTRAINT = /^\.(cycle|(default_)?(input_arrival|output_required))$/;

export interface Latch {
  readonly input: string;
  readonly output: string;
  readonly clock?: string;
  readonly type: string;
  readonly initial: string;
}

/** The formal name of a pin, and the net on it. */
export type Binding = readonly [string, string];

/** Receives the flat netlist, cell by cell. */
export interface BlifSink {
  input(net: string, line: number): void;
  output(net: string, line: number): void;
  /** A net from `.clock`. It is a primary input unless something drives it. */
  clock(net: string, line: number): void;
  lut(inputs: readonly string[], output: string, line: number): void;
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
  return { body, inputs, outputs, formals: new Set([...inputs, ...outputs]) };
});

export class BlifParser {
  private readonly outputs = new Map<string, number>();
  private readonly clocks = new Map<string, number>();
  private readonly skipped = new Set<string>();
  private scope = TOP;
  private instances = 0;
  /** A `.subckt` of a model in the file, which waits for the `.cname` that may follow it. */
  private pending?: { readonly statement: Statement; readonly model: BlifModel; name?: string };
  /** The number of inputs of the `.names` whose cover is being read, or -1. */
  private coverInputs = -1;
  private last?: Statement;
  private cutOff?: string;
  private hasFunctions = true;

  private readonly directives = new Map<string, (statement: Statement) => void>([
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
  ) {}

  parse(): Parsed {
    const { top } = this.design;
    if (top.isBlackBox) throw new InputError('expected a model with logic, found a black box (.blackbox)', top);
    if (!hasPorts(top)) {
      const { inputs, outputs } = interfaceOf(top);
      for (const name of inputs) this.sink.input(name, top.line);
      for (const name of outputs) this.outputs.set(name, top.line);
    }
    this.model(top, statementsOf(top));
    for (const [name, line] of this.clocks) this.sink.clock(name, line);
    for (const [name, line] of this.outputs) this.sink.output(name, line);
    return { cutOff: this.cutOff, hasFunctions: this.hasFunctions };
  }

  private model(model: BlifModel, lines: Iterable<Statement>): void {
    // A state table only repeats the logic, and a don't-care network only allows changes to it, so both are skipped.
    let skipsUntil: string | undefined;
    let stateTable: Statement | undefined;
    let hasEnded = false;
    for (const statement of lines) {
      const keyword = keywordOf(statement);
      if (hasEnded && keyword !== '.search') {
        const message = `${quote(keyword)} and what follows it stand after .end, and are in no model`;
        this.findings.leaveUnchecked(message, statement);
        break;
      }
      hasEnded ||= keyword === '.end';
      this.last = statement;
      if (keyword === '.start_kiss') stateTable = statement;
      skipsUntil ??= keyword === '.exdc' ? '.end' : keyword === '.start_kiss' ? '.end_kiss' : undefined;
      if (keyword === skipsUntil) skipsUntil = undefined;
      else if (!skipsUntil && !hasEnded) this.statement(keyword, statement);
    }
    if (!model.isClosed) this.noteCut(model);
    this.expand();
    if (!stateTable || /^\s*\.(names|gate|subckt)\b/im.test(model.text)) return;
    throw new InputError(
      'expected logic beside this state table (.start_kiss), found none; synthesize it first',
      stateTable,
    );
  }

  /** The end of the file may stand for `.end`, but not in the middle of a statement. */
  private noteCut({ file, text }: BlifModel): void {
    const { last } = this;
    this.cutOff = `the file stops at line ${last?.line ?? 1} without .end, so it may be cut off`;
    const lacksRows = last && keywordOf(last) === '.names' && last.words.length > 2;
    // A cell whose line is not finished may have lost pins. A latch's initial value is the last thing on its line.
    const isCell = last && /^\.(subckt|gate|m?latch)$/.test(keywordOf(last));
    const lacksPins = isCell && !/(\n\s*|\s[0-3]\s*)$/.test(text.slice(-100));
    if (lacksRows || lacksPins || text.trimEnd().endsWith('\\'))
      this.findings.refuse('the file stops in the middle of a statement, so it is cut off', last ?? { file });
  }

  private statement(keyword: string, statement: Statement): void {
    if (!keyword.startsWith('.')) this.coverRow(statement);
    else if (keyword === '.cname' || keyword === '.param' || keyword === '.attr') this.annotation(keyword, statement);
    else this.directive(keyword, statement);
  }

  private directive(keyword: string, statement: Statement): void {
    this.expand();
    this.coverInputs = -1;
    const directive = this.directives.get(keyword);
    const { line = statement.line } = this.scope;
    if (directive) directive(line === statement.line ? statement : { ...statement, file: this.design.top.file, line });
    else if (!IGNORED.test(keyword) && !this.skipped.has(keyword)) this.skip(keyword, statement);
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

  private inputs({ words, line }: Statement): void {
    if (this.scope === TOP) for (const name of words.slice(1)) this.sink.input(name, line);
  }

  private declare(statement: Statement, lineByName: Map<string, number>): void {
    for (const name of this.scope === TOP ? statement.words.slice(1) : []) {
      if (lineByName.has(name)) this.findings.warn(`${quote(name)} is listed twice and gets one pad`, statement);
      else lineByName.set(name, statement.line);
    }
  }

  private lut(statement: Statement): void {
    wordAt(statement, 1, 'the nets of a LUT');
    const words = this.scope === TOP ? statement.words : statement.words.map((name) => this.net(name));
    this.sink.lut(words.slice(1, -1), words[words.length - 1], statement.line);
    this.coverInputs = words.length - 2;
  }

  private coverRow(statement: Statement): void {
    const inputs = this.coverInputs;
    // A backslash may have broken the row.
    const isBroken = statement.words.length > 2 && statement.words[0].length < inputs;
    const words = isBroken ? [statement.words.slice(0, -1).join(''), ...statement.words.slice(-1)] : statement.words;
    if (inputs < 0) throw unexpected(statement, 0, 'a directive such as .names or .latch');
    if (inputs > 0 && (words[0].length !== inputs || !COVER_INPUTS.test(words[0])))
      throw unexpected(statement, 0, `a truth-table row with ${inputs} of 0, 1 and -`);
    const output = Math.min(inputs, 1);
    if (words[output] !== '0' && words[output] !== '1') throw unexpected(statement, output, "the row's output, 0 or 1");
    if (!isBroken) expectEnd(statement, output + 1);
    this.sink.row(inputs > 0 ? words[0] : '', words[output]);
  }

  /** `.latch input output [type clock] [initial]` */
  private latch(statement: Statement): void {
    const { words, line } = statement;
    const input = this.net(wordAt(statement, 1, "the latch's input net"));
    const output = this.net(wordAt(statement, 2, "the latch's output net"));
    const typed = words.length > 4 || LATCH_TYPES.includes(words[3]?.toLowerCase());
    const initial = typed ? 5 : 3;
    if (initial < words.length && !/^[0-3]$/.test(words[initial]))
      throw unexpected(statement, initial, 'an initial value from 0 to 3');
    expectEnd(statement, initial + 1);
    const type = typed ? words[3].toLowerCase() : LATCH_TYPES[0];
    if (!LATCH_TYPES.includes(type)) throw unexpected(statement, 3, `a latch type (${LATCH_TYPES.join(', ')})`);
    const clock = typed && wordAt(statement, 4, "the latch's clock") !== 'NIL' ? this.net(words[4]) : undefined;
    this.sink.latch({ input, output, clock, type, initial: words[initial] ?? '3' }, line);
  }

  private connection(statement: Statement): void {
    const [from, to] = [1, 2].map((index) => this.net(wordAt(statement, index, 'two nets')));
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
  private gate(statement: Statement): void {
    if (this.design.models.find(wordAt(statement, 1, "a gate's name"), this.design.top)) {
      this.subcircuit(statement);
      return;
    }
    wordAt(statement, 2, 'port=net');
    const nets = this.pinsOf(statement).map(([, net]) => net);
    this.sink.lut(nets.slice(0, -1), nets[nets.length - 1], statement.line);
    this.hasFunctions = false;
  }

  /** `.mlatch name formal=actual ... control [initial]`, with the data input first and the output last. */
  private libraryLatch(statement: Statement): void {
    const { words, line } = statement;
    const control = words.findLastIndex((word) => word.includes('=')) + 1;
    if (control !== 4) throw unexpected(statement, Math.min(control, 4), 'a data input, an output and a clock');
    const [[, input], [, output]] = this.pinsOf({ ...statement, words: words.slice(0, control) });
    const clock = wordAt(statement, control, "the latch's clock") === 'NIL' ? undefined : this.net(words[control]);
    this.sink.latch({ input, output, clock, type: LATCH_TYPES[0], initial: words[control + 1] ?? '3' }, line);
    this.hasFunctions = false;
  }

  private subcircuit(statement: Statement): void {
    const name = wordAt(statement, 1, "a model's name");
    const { models, top } = this.design;
    const model = models.find(name, top);
    if (model) this.pending = { statement, model };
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
    const { body, inputs, formals } = interfaceOf(model);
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
    this.model(model, body);
    this.scope = scope;
  }
}

/** A file's models, and the one of them that is the design. */
export interface BlifDesign {
  readonly models: Models;
  readonly top: BlifModel;
}
