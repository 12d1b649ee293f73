// VPR 4's packed netlist.

import type { DesignFormat, TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { expectEnd, type Statement, statements, unexpected, wordAt } from '../../../../formats/text/statements.ts';
import type { Architecture } from '../../architecture/architecture.ts';
import { onLutArray } from '../../architecture/lut-array.ts';
import { type Circuit, Kind, type PackedDesign, type Subblock } from '../../model.ts';
import { CircuitBuilder } from '../../netlist/circuit-builder.ts';
import { packedDesign } from '../../pack/circuit.ts';
import type { FpgaParts, NetlistSource } from '../parts.ts';
import { OPEN, readXmlNet } from '../vtr/net.ts';

interface Entry {
  readonly header: Statement;
  pinlist?: Statement;
  readonly subblocks: Statement[];
}

/** The pin of the block that word `index` of a subblock line names, or -1 if it is open or stays inside. */
function blockPin(subblock: Statement, index: number, pinCount: number): number {
  const word = subblock.words[index];
  if (word === OPEN || /^ble_\d+$/.test(word)) return -1;
  if (/^\d+$/.test(word) && Number(word) < pinCount) return Number(word);
  throw unexpected(subblock, index, `open, ble_N or a pin number below ${pinCount}`);
}

class NetReader {
  private readonly builder: CircuitBuilder;
  private readonly subblocks: Subblock[] = [];
  private pinsPerBlock?: number;
  private wordsPerSubblock?: number;

  constructor(
    private readonly file: TextFile,
    private readonly findings: Findings,
  ) {
    this.builder = new CircuitBuilder(file.name);
  }

  read(): Circuit {
    let entry: Entry | undefined;
    let lastLine = 1;
    const globals: Statement[] = [];
    for (const statement of statements(this.file)) {
      lastLine = statement.line;
      const keyword = statement.words[0].toLowerCase();
      if (keyword === '.global') {
        globals.push(statement);
      } else if (keyword === '.input' || keyword === '.output' || keyword === '.clb') {
        if (entry) this.addBlock(entry);
        entry = { header: statement, subblocks: [] };
      } else if (keyword === 'pinlist:' && entry && !entry.pinlist) {
        entry.pinlist = statement;
      } else if (keyword === 'subblock:' && entry?.pinlist) {
        entry.subblocks.push(statement);
      } else {
        throw unexpected(statement, 0, entry && !entry.pinlist ? 'pinlist:' : '.input, .output, .clb or .global');
      }
    }
    if (entry) this.addBlock(entry);
    const hint = `; the file stops at line ${lastLine} and may be cut off`;
    const unread = this.builder.unreadNets();
    this.builder.checkDrivers(unread.length > 0 ? hint : '');
    // The format has no end mark, so a net that leads nowhere is the only sign of a cut. VPR refuses it too.
    if (unread.length > 0) {
      const at = { file: this.file.name, line: this.builder.blocks[unread[0].driver].line };
      throw new InputError(`net ${quote(unread[0].name)} is driven here but nothing reads it${hint}`, at);
    }
    for (const statement of globals) this.markGlobal(statement);
    return { ...this.builder.build(), pinsPerBlock: this.pinsPerBlock, subblocks: this.subblocks };
  }

  private markGlobal(statement: Statement): void {
    for (const name of statement.words.slice(1)) {
      const net = this.builder.net(name);
      net.global = true;
      if (net.driver < 0) this.findings.refuse(`global net ${quote(name)} is on no block`, statement);
    }
  }

  private addBlock({ header, pinlist, subblocks }: Entry): void {
    const name = wordAt(header, 1, "the block's name");
    expectEnd(header, 2);
    if (!pinlist) throw new InputError(`block ${quote(name)} has no pinlist: line; the file may be cut off`, header);
    const keyword = header.words[0].toLowerCase();
    if (keyword === '.clb') {
      this.addLogic(header, pinlist, subblocks);
      return;
    }
    if (subblocks.length > 0) throw unexpected(subblocks[0], 0, 'a new block after a pad');
    if (wordAt(pinlist, 1, "the pad's net") === OPEN) throw unexpected(pinlist, 1, "the pad's net");
    expectEnd(pinlist, 2);
    const net = this.builder.net(pinlist.words[1]);
    const block = this.builder.addBlock(name, keyword === '.input' ? Kind.input : Kind.output, header.line);
    if (keyword === '.input') this.builder.drive(block, net, pinlist.line);
    else this.builder.read(block, net, pinlist.line);
  }

  /** A subblock line ends in its output and clock pins, which tells drivers from readers without an architecture. */
  private addLogic(header: Statement, pinlist: Statement, subblocks: readonly Statement[]): void {
    const pins = pinlist.words.slice(1);
    this.pinsPerBlock ??= pins.length;
    wordAt(pinlist, Math.max(this.pinsPerBlock, 1), `${this.pinsPerBlock} pins, as on the first logic block`);
    expectEnd(pinlist, this.pinsPerBlock + 1);
    if (subblocks.length === 0)
      throw new InputError(`block ${quote(header.words[1])} has no subblock: line; the file may be cut off`, pinlist);
    const outputs = new Set<number>();
    let clock = -1;
    for (const subblock of subblocks) {
      this.wordsPerSubblock ??= Math.max(subblock.words.length, 5);
      const words = this.wordsPerSubblock;
      wordAt(subblock, words - 1, `a name, ${words - 4} inputs, an output and a clock`);
      expectEnd(subblock, words);
      let inputs = 0;
      for (let index = 2; index < words - 2; index++) if (blockPin(subblock, index, pins.length) >= 0) inputs++;
      this.builder.noteLut(inputs, subblock.line);
      outputs.add(blockPin(subblock, words - 2, pins.length));
      clock = Math.max(clock, blockPin(subblock, words - 1, pins.length));
    }
    const single = clock < 0 ? Kind.lut : Kind.lutAndFlipFlop;
    const block = this.builder.addBlock(header.words[1], subblocks.length > 1 ? Kind.cluster : single, header.line);
    this.noteSubblocks(block, pins, subblocks);
    pins.forEach((name, pin) => {
      if (name === OPEN) return;
      const net = this.builder.net(name);
      if (outputs.has(pin)) this.builder.drive(block, net, pinlist.line, { number: pin });
      else this.builder.read(block, net, pinlist.line, { number: pin });
      if (pin === clock) this.builder.blocks[block].clock = net.id;
    });
  }

  private noteSubblocks(block: number, pins: readonly string[], lines: readonly Statement[]): void {
    const first = this.subblocks.length;
    const netOn = (word?: string): string[] => [pins[Number(word)] ?? OPEN].filter((net) => net !== OPEN);
    for (const line of lines) {
      const { words } = line;
      const inputs = words.slice(2, -2);
      const siblings = inputs.flatMap((word, at) => {
        if (!word.startsWith('ble_')) return [];
        if (Number(word.slice(4)) >= lines.length)
          throw unexpected(line, at + 2, `a subblock below ble_${lines.length}`);
        return first + Number(word.slice(4));
      });
      const [output] = netOn(words.at(-2));
      const clocked = words.at(-1) !== OPEN;
      this.subblocks.push({ name: words[1], block, clocked, inputs: inputs.flatMap(netOn), output, siblings });
    }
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
