// VPR 4's packed netlist.

import { range } from 'd3-array';
import type { DesignFormat, TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { oncePer } from '../../../../core/memo.ts';
import { expectEnd, type Statement, statements, unexpected, wordAt } from '../../../../formats/text/statements.ts';
import { WordScanner } from '../../../../formats/text/words/scanner.ts';
import type { Architecture } from '../../architecture/architecture.ts';
import { onLutArray } from '../../architecture/lut-array.ts';
import { type Circuit, Kind, type PackedDesign, type Subblock } from '../../model.ts';
import { CircuitBuilder } from '../../netlist/circuit-builder.ts';
import { packedDesign } from '../../pack/circuit.ts';
import type { FpgaParts, NetlistSource } from '../parts.ts';
import { OPEN, readXmlNet } from '../vtr/net.ts';

const HEADERS = ['.clb', '.input', '.output'];
/** Pin numbers below this, and the keywords, are the first words of the lexicon. A pin's word then has its own number. */
const USUAL_PINS = 64;
const USUAL_WORDS = [...range(USUAL_PINS).map(String), ...HEADERS, 'pinlist:', 'subblock:'];

/** Says what was expected if a statement has not just `count` words. */
function expectWords(statement: WordScanner, count: number, expected: string): void {
  wordAt(statement, count - 1, expected);
  expectEnd(statement, count);
}

/** The subblocks of a file that has been found to be right. */
function readSubblocks(file: TextFile): Subblock[] {
  const subblocks: Subblock[] = [];
  let [block, first] = [-1, 0];
  let pins: string[] = [];
  const netOn = (word?: string): string[] => [pins[Number(word) + 1] ?? OPEN].filter((net) => net !== OPEN);
  for (const { words } of statements(file)) {
    const keyword = words[0].toLowerCase();
    if (keyword === 'pinlist:') [block, first, pins] = [block + 1, subblocks.length, words];
    if (keyword !== 'subblock:') continue;
    const inputs = words.slice(2, -2);
    const siblings = inputs.flatMap((word) => (word.startsWith('ble_') ? first + Number(word.slice(4)) : []));
    const [output] = netOn(words.at(-2));
    const clocked = words.at(-1) !== OPEN;
    subblocks.push({ name: words[1], block, clocked, inputs: inputs.flatMap(netOn), output, siblings });
  }
  return subblocks;
}

class NetReader {
  private readonly builder: CircuitBuilder;
  private readonly statement: WordScanner;
  /** That of the present statement. It is empty at the end of the file. */
  private keyword = '';
  private readonly open: number;
  private readonly globals: Statement[] = [];
  private pinsPerBlock?: number;
  private wordsPerSubblock?: number;
  /** For each pin of the present block, its net or -1, and whether it is an output. */
  private readonly netOfPin: number[] = [];
  private readonly isOutput: boolean[] = [];
  /** The words of the present block that name a subblock, which may be a later one. */
  private readonly siblings: { readonly statement: Statement; readonly index: number }[] = [];

  constructor(
    private readonly file: TextFile,
    private readonly findings: Findings,
  ) {
    this.builder = new CircuitBuilder(file.name, file.text.length);
    this.statement = new WordScanner(file, this.builder.names);
    const { names } = this.builder;
    for (const word of USUAL_WORDS) names.add(word);
    this.open = names.add(OPEN);
  }

  read(): Circuit {
    const { builder, file } = this;
    this.advance();
    while (this.keyword) this.readBlock();
    const undriven: [string, Statement][] = [];
    for (const statement of this.globals) {
      for (const name of statement.words.slice(1)) {
        builder.markGlobal(builder.names.add(name));
        if (builder.driverOf(builder.names.add(name)) < 0) undriven.push([name, statement]);
      }
    }
    const stated = builder.finish();
    const hint = `; the file stops at line ${this.statement.line} and may be cut off`;
    const unread = stated.unreadNets();
    stated.checkDrivers(unread.length > 0 ? hint : '');
    // The format has no end mark, so a net that leads nowhere is the only sign of a cut. VPR refuses it too.
    if (unread.length > 0) {
      const at = { file: file.name, line: stated.lineOf(unread[0]) };
      throw new InputError(`net ${quote(stated.nameOf(unread[0]))} is driven here but nothing reads it${hint}`, at);
    }
    for (const [name, at] of undriven) this.findings.refuse(`global net ${quote(name)} is on no block`, at);
    const subblocksOf = oncePer(readSubblocks);
    return {
      ...stated.build(),
      pinsPerBlock: this.pinsPerBlock,
      // Few jobs need these, and they would take more time and memory than all the rest.
      get subblocks() {
        return subblocksOf(file);
      },
    };
  }

  /** Goes to the next statement that is part of a block. A `.global` may stand anywhere. */
  private advance(): void {
    const { statement } = this;
    for (;;) {
      this.keyword = statement.next() ? (USUAL_WORDS[statement.at(0)] ?? statement.word(0).toLowerCase()) : '';
      if (this.keyword !== '.global') return;
      this.globals.push(statement.statement());
    }
  }

  private readBlock(): void {
    const { statement, keyword } = this;
    const { line } = statement;
    this.expectHeader();
    if (statement.count !== 2) expectWords(statement, 2, "the block's name");
    const name = statement.at(1);
    this.advance();
    if (this.keyword !== 'pinlist:') {
      this.expectHeader('pinlist:');
      throw this.lacking(name, 'pinlist:', line);
    }
    if (keyword === '.clb') this.readLogic(name, line);
    else this.readPad(name, line, keyword === '.input');
  }

  private readPad(name: number, line: number, isInput: boolean): void {
    const { statement, builder } = this;
    if (statement.at(1) === this.open) throw unexpected(statement, 1, "the pad's net");
    if (statement.count !== 2) expectWords(statement, 2, "the pad's net");
    const net = statement.at(1);
    builder.addBlock(name, isInput ? Kind.input : Kind.output, line, statement.line);
    if (isInput) builder.drive(net);
    else builder.read(net);
    this.advance();
    if (this.keyword === 'subblock:') throw unexpected(statement, 0, 'a new block after a pad');
  }

  /** A subblock line ends in its output and clock pins, which tells drivers from readers without an architecture. */
  private readLogic(name: number, line: number): void {
    const { statement, builder, netOfPin, isOutput } = this;
    const pinLine = statement.line;
    this.pinsPerBlock ??= statement.count - 1;
    const pinCount = this.pinsPerBlock;
    if (statement.count !== pinCount + 1 || pinCount === 0)
      expectWords(statement, Math.max(pinCount, 1) + 1, `${pinCount} pins, as on the first logic block`);
    for (let pin = 0; pin < pinCount; pin++) {
      netOfPin[pin] = statement.at(pin + 1) === this.open ? -1 : statement.at(pin + 1);
      isOutput[pin] = false;
    }
    let count = 0;
    let clock = -1;
    for (this.advance(); this.keyword === 'subblock:'; this.advance(), count++)
      clock = Math.max(clock, this.readSubblock(pinCount));
    this.expectHeader();
    if (count === 0) throw this.lacking(name, 'subblock:', pinLine);
    if (this.siblings.length > 0) this.checkSiblings(count);
    builder.addBlock(name, count > 1 ? Kind.cluster : clock < 0 ? Kind.lut : Kind.lutAndFlipFlop, line, pinLine);
    for (let pin = 0; pin < pinCount; pin++) {
      if (netOfPin[pin] < 0) continue;
      if (isOutput[pin]) builder.drive(netOfPin[pin]);
      else builder.read(netOfPin[pin], pin === clock);
      builder.describePin(pin);
    }
  }

  /** Returns the pin of its clock, or -1. */
  private readSubblock(pinCount: number): number {
    const { statement } = this;
    this.wordsPerSubblock ??= Math.max(statement.count, 5);
    const words = this.wordsPerSubblock;
    if (statement.count !== words) expectWords(statement, words, `a name, ${words - 4} inputs, an output and a clock`);
    let inputs = 0;
    for (let index = 2; index < words - 2; index++) {
      if (this.blockPin(index, pinCount) >= 0) inputs++;
      else if (statement.at(index) !== this.open) this.siblings.push({ statement: statement.statement(), index });
    }
    this.builder.noteLut(inputs, statement.line);
    const output = this.blockPin(words - 2, pinCount);
    if (output >= 0) this.isOutput[output] = true;
    return this.blockPin(words - 1, pinCount);
  }

  /** The pin of the block that word `index` of a subblock line names, or -1 if it is open or stays inside. */
  private blockPin(index: number, pinCount: number): number {
    const { statement } = this;
    if (statement.at(index) < Math.min(pinCount, USUAL_PINS)) return statement.at(index);
    if (statement.at(index) === this.open) return -1;
    const word = statement.word(index);
    if (/^ble_\d+$/.test(word)) return -1;
    if (/^\d+$/.test(word) && Number(word) < pinCount) return Number(word);
    throw unexpected(statement, index, `open, ble_N or a pin number below ${pinCount}`);
  }

  private checkSiblings(count: number): void {
    for (const { statement, index } of this.siblings.splice(0))
      if (Number(statement.words[index].slice(4)) >= count)
        throw unexpected(statement, index, `a subblock below ble_${count}`);
  }

  /** Refuses a statement that starts no block. The end of the file passes. */
  private expectHeader(expected = '.input, .output, .clb or .global'): void {
    if (this.keyword && !HEADERS.includes(this.keyword)) throw unexpected(this.statement, 0, expected);
  }

  private lacking(name: number, keyword: string, line: number): InputError {
    const message = `block ${quote(this.builder.names.at(name))} has no ${keyword} line; the file may be cut off`;
    return new InputError(message, { file: this.file.name, line });
  }
}

function readNet(file: TextFile, architecture: Architecture | undefined, findings: Findings): PackedDesign {
  if (/^\s*</.test(file.text)) return packedDesign(readXmlNet(file, architecture));
  // The file is read first, so that its own errors come before the mismatch with the architecture.
  const circuit = new NetReader(file, findings).read();
  if (!architecture || architecture.lutBlock) return onLutArray(circuit, architecture, findings.warn);
  const message = `a classic .net is packed for a classic .arch, and not for ${architecture.file}`;
  throw new InputError(message, { file: file.name });
}

export const vprNet: DesignFormat<FpgaParts> = {
  id: 'net',
  title: 'VPR netlist',
  extensions: ['.net'],
  sniff: (head) => /^[ \t]*(pinlist:|\.clb\s|\.global\s)/im.test(head) || head.includes('FPGA_packed_netlist'),
  read(file) {
    const pack: NetlistSource['pack'] = (architecture, _, findings) => readNet(file, architecture, findings);
    return { 'packed netlist': { file: file.name, needsClusters: false, pack } };
  },
};
