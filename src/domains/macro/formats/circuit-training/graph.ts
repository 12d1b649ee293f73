// A Circuit Training netlist: a TensorFlow graph in the text form of protocol buffers.

import type { DesignFormat } from '../../../../core/contracts/format.ts';
import { InputError, type Location } from '../../../../core/errors.ts';
import { Lexer } from '../../../../formats/text/scanner.ts';
import { type Notes, readNotes } from './notes.ts';

export interface GraphNode extends Location {
  name: string;
  /** The nodes that this one drives, which the format calls its inputs. */
  readonly sinks: string[];
  readonly attributes: Map<string, string>;
}

export interface Graph {
  readonly file: string;
  readonly nodes: readonly GraphNode[];
  readonly notes: Notes;
}

const MAX_DEPTH = 16;
const WORD = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[\w.+-]+|\S/y;
const CLOSERS: Readonly<Record<string, string>> = { '{': '}', '<': '>' };
const ESCAPE = /(?:\\(?:[0-7]{1,3}|x[\da-f]{1,2}))+|\\u[\da-f]{4}|\\./gi;
const CONTROLS: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };

/** Writers give each byte of a name beyond ASCII as an octal escape. */
function unescaped(text: string): string {
  return text.replace(ESCAPE, (found) => {
    if (found.length === 6 && found[1] === 'u') return String.fromCharCode(Number.parseInt(found.slice(2), 16));
    if (!/^\\([0-7]|x.)/i.test(found)) return CONTROLS[found[1]] ?? found[1];
    const byteOf = (code: string): number =>
      /^x/i.test(code) ? Number.parseInt(code.slice(1), 16) : Number.parseInt(code, 8);
    return new TextDecoder().decode(Uint8Array.from(found.split('\\').slice(1), byteOf));
  });
}

function isString(word: string): boolean {
  return word.length > 1 && (word[0] === '"' || word[0] === "'");
}

class Reader extends Lexer {
  /** The bracket that closes the message that was opened last. */
  private closer = '';

  /** Reads fields up to the closing brace, or at depth 0 to the end. `enter` must read a message's fields in turn. */
  fields(depth: number, value: (field: string, text: string) => void, enter: (field: string) => void): void {
    if (depth > MAX_DEPTH) throw this.unexpected(`messages nested at most ${MAX_DEPTH} deep`);
    const { closer } = this;
    for (let field = this.next(); field !== closer; field = this.next()) {
      if (field === ',' || field === ';') continue;
      if (!/^[a-z_]/i.test(field)) throw this.unexpected(depth > 0 ? `a field or "${closer}"` : '"node"');
      let word = this.next();
      const hasColon = word === ':';
      if (hasColon) word = this.next();
      const isList = word === '[';
      if (isList) word = this.next();
      for (; !isList || word !== ']'; word = this.next()) {
        if (isList && word === ',') continue;
        if (word === '{' || word === '<') {
          this.closer = CLOSERS[word];
          enter(field);
        } else if (hasColon && isString(word)) value(field, this.stringFrom(word));
        else if (hasColon && /^[\w.+-]/.test(word)) value(field, word);
        else throw this.unexpected(hasColon ? 'a value' : '":" or "{"');
        if (!isList) break;
      }
    }
  }

  /** The last value in a message, however deep. */
  lastValue(depth: number): string {
    let last = '';
    const keep = (_: string, text = this.lastValue(depth + 1)): void => {
      last = text;
    };
    this.fields(depth, keep, keep);
    return last;
  }

  /** Adjacent strings are concatenated, as in C. */
  private stringFrom(first: string): string {
    let text = '';
    for (let word = first; ; ) {
      text += word.includes('\\') ? unescaped(word.slice(1, -1)) : word.slice(1, -1);
      const { end, line } = this;
      word = this.next();
      if (isString(word)) continue;
      this.end = end;
      this.line = line;
      return text;
    }
  }

  protected override endOfIgnored(at: number): number {
    return this.text[at] === '#' ? this.endOfLine(at) : at;
  }

  protected endOfToken(start: number): number {
    WORD.lastIndex = start;
    return WORD.test(this.text) ? WORD.lastIndex : start + 1;
  }
}

function readNode(reader: Reader, file: string): GraphNode {
  const node: GraphNode = { file, line: reader.line, name: '', sinks: [], attributes: new Map() };
  const readAttribute = (): void => {
    const attribute = { key: '', value: '' };
    const setKey = (_: string, key: string): unknown => Object.assign(attribute, { key });
    reader.fields(2, setKey, () => Object.assign(attribute, { value: reader.lastValue(3) }));
    node.attributes.set(attribute.key, attribute.value);
  };
  const setField = (field: string, text: string): void => {
    if (field === 'name') node.name = text;
    else if (field === 'input') node.sinks.push(text);
  };
  reader.fields(1, setField, (field) => (field === 'attr' ? readAttribute() : reader.lastValue(2)));
  if (!node.name) throw new InputError('expected a name in this node', node);
  return node;
}

export const graph: DesignFormat<{ readonly graph: Graph }> = {
  id: 'pb',
  title: 'Circuit Training netlist',
  extensions: ['.pb.txt', '.pbtxt'],
  sniff: (head) => /^[ \t]*node[ \t]*:?\s{0,20}[{<]\s{0,40}name[ \t]*:/m.test(head),
  read(file) {
    const reader = new Reader(file);
    const all: GraphNode[] = [];
    const readMessage = (field: string): unknown =>
      field === 'node' ? all.push(readNode(reader, file.name)) : reader.lastValue(1);
    reader.fields(0, () => {}, readMessage);
    // The metadata node is not counted in the node indices of a .plc either.
    const nodes = all.filter(({ name }) => name !== '__metadata__');
    if (nodes.length === 0) throw new InputError('expected nodes, found none', { file: file.name });
    return { graph: { file: file.name, nodes, notes: readNotes(file) } };
  },
};
