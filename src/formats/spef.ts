import type { TextFile } from '../core/contracts/format.ts';
import { InputError, quote } from '../core/errors.ts';
import type { Units } from '../core/gates/library.ts';
import { unescaped } from '../core/gates/names.ts';
import type { NetParasitics, RcNetwork } from '../core/gates/parasitics.ts';
import { entryOf } from '../core/lists.ts';
import { Scanner } from './text/scanner.ts';
import { unitSize } from './units.ts';

const STAR = 42;
const [ZERO, NINE] = [48, 57];
const UNIT_KEYWORDS: Readonly<Record<string, keyof Units>> = { '*C_UNIT': 'capacitance', '*R_UNIT': 'resistance' };
const AFTER_TERMINALS = new Set(['*CAP', '*RES', '*INDUC', '*END', '*D_NET']);
const NET_KEYWORDS = new Set(['*D_NET', '*R_NET', '*D_PNET', '*R_PNET']);

class SpefReader extends Scanner {
  private readonly units: Partial<Units> = {};
  private readonly nameMap = new Map<string, string>();
  private divider = '/';
  private delimiter = ':';
  private brackets = '[]';
  private pinsInTotal: NetParasitics['pinsInTotal'];

  /** Keywords are compared in upper case. */
  override take(): string {
    const taken = super.take();
    if (this.isKeyword) this.token = this.token.toUpperCase();
    return taken;
  }

  protected endOfToken(start: number): number {
    return this.text[start] === '"' ? this.past(start + 1, '"') : this.endOfWord(start);
  }

  *nets(): Generator<NetParasitics, void, void> {
    this.take();
    if (this.token.toUpperCase() !== '*SPEF') throw this.unexpected('"*SPEF"');
    while (this.token && !NET_KEYWORDS.has(this.token)) this.readHeaderItem();
    while (this.token) {
      if (!NET_KEYWORDS.has(this.token)) throw this.unexpected('"*D_NET"');
      const { file, line } = this.at;
      const keyword = this.take();
      const name = this.plain(this.mapped(this.word("a net's name")));
      const capacitance = this.amount('capacitance');
      const network = keyword === '*D_NET' ? this.readNetwork() : undefined;
      while (!this.accept('*END')) {
        if (!this.token || NET_KEYWORDS.has(this.token)) throw this.unexpected('"*END"');
        this.take();
      }
      if (keyword.endsWith('PNET')) continue;
      yield { file, line, name, capacitance, pinsInTotal: this.pinsInTotal, isReduced: keyword === '*R_NET', network };
    }
  }

  private get inEntries(): boolean {
    return this.token !== '' && !this.isKeyword;
  }

  /** A star before a digit is an index into the name map. */
  private get isKeyword(): boolean {
    return this.text.charCodeAt(this.start) === STAR && this.text.charCodeAt(this.start + 1) > NINE;
  }

  private get startsWithDigit(): boolean {
    const code = this.text.charCodeAt(this.start);
    return code >= ZERO && code <= NINE;
  }

  private get isBeforeColon(): boolean {
    return this.text[this.end] === ' ' && this.text[this.end + 1] === ':';
  }

  private word(expected: string): string {
    if (!this.inEntries) throw this.unexpected(expected);
    return this.take();
  }

  private readHeaderItem(): void {
    const { at } = this;
    const keyword = this.take();
    const words: string[] = [];
    while (this.inEntries) {
      if (keyword === '*NAME_MAP') this.nameMap.set(this.take(), this.word('a name').replace(/^"(.*)"$/, '$1'));
      else words.push(this.take());
    }
    const text = words.join('');
    if (Object.hasOwn(UNIT_KEYWORDS, keyword)) {
      const unit = UNIT_KEYWORDS[keyword];
      this.units[unit] = unitSize(text, unit);
      if (!this.units[unit]) throw new InputError(`expected a unit of ${unit}, found ${quote(words.join(' '))}`, at);
    } else if (keyword === '*DIVIDER') this.divider = text;
    else if (keyword === '*DELIMITER') this.delimiter = text;
    else if (keyword === '*BUS_DELIMITER') this.brackets = text;
    else if (keyword === '*DESIGN_FLOW' && /PIN_CAP\s+INPUT/i.test(text))
      this.pinsInTotal = /INPUT_ONLY/i.test(text) ? 'inputs' : 'all';
  }

  /** Reads a value in the timer's units. Of a triple `best:typical:worst`, it takes the worst. */
  private amount(unit: keyof Units): number {
    const size = this.units[unit];
    if (!size) throw new InputError(`expected *${unit[0].toUpperCase()}_UNIT before the first ${unit}`, this.at);
    while (this.text[this.end - 1] === ':' || this.isBeforeColon) if (!this.take()) break;
    const value = this.token
      ? Number(this.token.slice(this.token.indexOf(':', this.token.indexOf(':') + 1) + 1))
      : Number.NaN;
    if (!Number.isFinite(value)) throw this.unexpected(`a ${unit}`);
    this.take();
    // Sensitivities to variation follow as pairs, such as 1:0.05.
    if (this.accept('*SC')) while (/^\d+:/.test(this.token)) this.take();
    return Math.max(value, 0) * size;
  }

  private mapped(name: string): string {
    const found = name[0] === '*' ? this.nameMap.get(name) : name;
    if (found === undefined) throw new InputError(`${quote(name)} is not in the name map`, this.at);
    return found;
  }

  /** Rewrites a name to use the netlist's hierarchy divider and bus brackets. */
  private plain(name: string): string {
    const { divider, brackets } = this;
    if (divider === '/' && brackets === '[]') return unescaped(name);
    // A bus may have an opening mark alone, as in data.3.
    const bit = brackets.length === 1 ? /^(.*[^\\])(\D)(\d+)$/.exec(name) : null;
    if (bit?.[2] === brackets) return `${this.plain(bit[1])}[${bit[3]}]`;
    const usual = new Map(
      [...`${divider}${brackets.length > 1 ? brackets : ''}`].map((mark, index) => [mark, '/[]'[index]]),
    );
    return name.replace(/\\(.)|./g, (mark, escaped) => escaped ?? usual.get(mark) ?? mark);
  }

  /** Returns the offset of the delimiter after a node's instance or net, or -1 if there is none. */
  private delimiterIn(node: string): number {
    const at = node.lastIndexOf(this.delimiter);
    return node[at - 1] === '\\' ? -1 : at;
  }

  /** A node may be written with or without the name map. */
  private nodeName(): string {
    const word = this.word('a node');
    if (!word.includes('*')) return word;
    const at = this.delimiterIn(word);
    return at < 0
      ? this.mapped(word)
      : this.mapped(word.slice(0, at)) + this.delimiter + this.mapped(word.slice(at + 1));
  }

  private readNetwork(): RcNetwork | undefined {
    if (this.accept('*V')) this.take();
    if (this.is('*END')) return undefined;
    const network: RcNetwork = { terminals: [], capacitances: [], resistors: [] };
    const nodes = new Map<string, number>();
    const addNode = (): number => network.capacitances.push(0) - 1;
    const nodeOf = (name: string): number => entryOf(nodes, name, addNode);
    if (this.accept('*CONN')) this.readTerminals(network, nodeOf);
    const couplings: [string, string, number][] = [];
    for (let more = this.accept('*CAP'); more && this.inEntries; ) {
      this.entryNumber();
      const node = this.nodeName();
      if (!this.startsWithDigit && !/^[.+-]/.test(this.token))
        couplings.push([node, this.nodeName(), this.amount('capacitance')]);
      else network.capacitances[nodeOf(node)] += this.amount('capacitance');
    }
    for (let more = this.accept('*RES'); more && this.inEntries; ) {
      this.entryNumber();
      network.resistors.push(nodeOf(this.nodeName()), nodeOf(this.nodeName()), this.amount('resistance'));
    }
    if (!this.is('*END') && !this.is('*INDUC')) throw this.unexpected('"*END"');
    // Either node of a coupling capacitor may be this net's.
    for (const [one, other, amount] of couplings)
      network.capacitances[nodeOf(nodes.has(other) ? other : one)] += amount;
    return network.resistors.length > 0 ? network : undefined;
  }

  private entryNumber(): void {
    if (!this.startsWithDigit) throw this.unexpected("an entry's number");
    this.take();
  }

  private readTerminals({ terminals }: RcNetwork, nodeOf: (key: string) => number): void {
    while (this.token && !AFTER_TERMINALS.has(this.token)) {
      const keyword = this.take();
      if (keyword !== '*I' && keyword !== '*P') continue;
      const name = this.nodeName();
      const node = nodeOf(name);
      const at = keyword === '*P' ? -1 : this.delimiterIn(name);
      const instance = at < 0 ? undefined : this.plain(name.slice(0, at));
      terminals.push({ node, instance, name: this.plain(name.slice(at + 1)) });
    }
  }
}

/** The nets of a SPEF file, one at a time, so that a large one is never held as objects. */
export function readSpef(file: TextFile): Iterable<NetParasitics> {
  return new SpefReader(file).nets();
}
