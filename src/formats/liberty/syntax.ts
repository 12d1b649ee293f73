import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote } from '../../core/errors.ts';
import type { Finding } from '../../core/findings.ts';
import { MAX_NESTING } from '../limits.ts';
import { arithmeticOf } from '../tcl/expression.ts';
import { findIncluded } from '../text/includes.ts';
import { isBlank, Scanner } from '../text/scanner.ts';

/** `name : value` or `name (value, …)`. */
export interface Attribute extends Location {
  readonly name: string;
  readonly values: readonly string[];
}

/** `name (value, …) { … }`. */
export interface Group extends Attribute {
  readonly attributes: Attribute[];
  readonly groups: Group[];
}

const PUNCTUATION = new Set('(){}:;,');
const ENDS_WORD = new Uint8Array(128);
for (const mark of [...PUNCTUATION, '"', '\\']) ENDS_WORD[mark.charCodeAt(0)] = 1;
/** These groups make up most of a modern library, and a timer that uses delay tables does not need them. */
const UNUSED = /^(internal_power|output_current|receiver_capacitance|ccsn_|ocv_|dynamic_current|test_cell)/;

class LibertyScanner extends Scanner {
  protected override endOfIgnored(at: number): number {
    return this.text[at] === '\\' ? at + 1 : super.endOfIgnored(at);
  }

  protected endOfToken(start: number): number {
    const { text } = this;
    if (text[start] === '"') return this.endOfString(start);
    if (PUNCTUATION.has(text[start])) return start + 1;
    let at = start;
    for (let inRange = false; at < text.length; at++) {
      const code = text.charCodeAt(at);
      // The colon of a range such as D[3:0] belongs to the word.
      if (text[at] === '[') inRange = true;
      const startsComment = text[at] === '/' && '*/'.includes(text[at + 1]);
      if (isBlank(code) || (ENDS_WORD[code] && !(inRange && text[at] === ':')) || startsComment) break;
    }
    return at;
  }

  value(expected: string): string {
    if (!this.token || PUNCTUATION.has(this.token)) throw this.unexpected(expected);
    const token = this.take();
    return token[0] === '"' ? token.slice(1, -1) : token;
  }
}

const OPERATOR = /^[-+*/&|^!]$/;
const STARTS_ATTRIBUTE = /\w+[ \t]*:/y;
/** Limits the characters that repeated includes read again. Each repeat costs `REPEAT_COST` besides its length. */
const MAX_REPEATED = 50_000_000;
const REPEAT_COST = 1000;

class LibertyParser {
  /** Set by `name = value`, for later values to use. */
  private readonly variables = new Map<string, string>();
  readonly missing: Attribute[] = [];
  private repeated = 0;
  private readonly included = new Set<TextFile>();

  constructor(private readonly files: readonly TextFile[]) {}

  readStatement(scanner: LibertyScanner, parent: Group, depth: number): void {
    const { file, line } = scanner.at;
    const written = scanner.value(depth === 0 ? '"library"' : 'an attribute, a group or "}"');
    const name = written.toLowerCase();
    if (depth > MAX_NESTING) throw new InputError(`groups are nested over ${MAX_NESTING} deep`, scanner.at);
    if (scanner.accept(':')) parent.attributes.push({ file, line, name, values: [this.readSimple(scanner, name)] });
    else if (scanner.accept('=')) this.variables.set(written, this.readSimple(scanner, name));
    else if (scanner.accept('(')) {
      const values = readArguments(scanner);
      if (scanner.accept('{')) {
        const group: Group = { file, line, name, values, attributes: [], groups: [] };
        while (!scanner.accept('}')) this.readStatement(scanner, group, depth + 1);
        if (!UNUSED.test(name)) parent.groups.push(group);
      } else if (name !== 'include_file') parent.attributes.push({ file, line, name, values });
      else if (!this.include(values[0] ?? '', file, parent, depth)) this.missing.push({ file, line, name, values });
    } else throw scanner.unexpected(`":" or "(" after ${quote(written)}`);
    while (scanner.accept(';'));
  }

  /** The value may be an expression of several words, and libraries often leave out the semicolon. */
  private readSimple(scanner: LibertyScanner, name: string): string {
    if (scanner.is(';')) return '';
    const words: string[] = [];
    for (let open = 0, goesOn = true; goesOn; ) {
      const { line } = scanner;
      open += Number(scanner.is('(')) - Number(scanner.is(')'));
      const word = words.length > 0 || scanner.is('(') ? scanner.take() : scanner.value(`a value of ${quote(name)}`);
      words.push(this.variables.get(word) ?? word);
      if (!scanner.token || scanner.is(';') || scanner.is('}')) break;
      STARTS_ATTRIBUTE.lastIndex = scanner.start;
      const isOnLine = scanner.line === line && !STARTS_ATTRIBUTE.test(scanner.file.text);
      goesOn = isOnLine || open > 0 || OPERATOR.test(word) || OPERATOR.test(scanner.token);
    }
    return words.join(' ');
  }

  /** Returns false if there is no such file. */
  private include(path: string, from: string, parent: Group, depth: number): boolean {
    const file = findIncluded(path, from, this.files);
    if (!file) return false;
    // Files that each include another twice would double the library at every step.
    this.repeated += this.included.has(file) ? file.text.length + REPEAT_COST : 0;
    if (this.repeated > MAX_REPEATED) throw new InputError('files are included too many times', { file: from });
    this.included.add(file);
    const scanner = new LibertyScanner(file);
    for (scanner.take(); scanner.token; ) this.readStatement(scanner, parent, depth + 1);
    return true;
  }
}

/** Commas or blanks separate the values, except inside parentheses and around a colon. */
function readArguments(scanner: LibertyScanner): string[] {
  const values: string[] = [];
  for (let open = 0, joins = false; open > 0 || !scanner.accept(')'); ) {
    if (open === 0 && scanner.accept(',')) {
      joins = false;
      continue;
    }
    const isMark = scanner.is('(') || scanner.is(')') || scanner.is(':');
    open += Number(scanner.is('(')) - Number(scanner.is(')'));
    const word = isMark || scanner.is(',') ? scanner.take() : scanner.value('a value or ")"');
    values.push((isMark || joins ? (values.pop() ?? '') : '') + word);
    joins = isMark || open > 0;
  }
  return values;
}

/** The `library` groups of a file. An `include_file` whose file is missing stays among the library's attributes. */
export function parseLiberty(file: TextFile, files: readonly TextFile[]): Group[] {
  const scanner = new LibertyScanner(file);
  const parser = new LibertyParser(files);
  const root: Group = { file: file.name, name: '', values: [], attributes: [], groups: [] };
  scanner.take();
  do {
    if (scanner.token.toLowerCase() !== 'library') throw scanner.unexpected('"library"');
    parser.readStatement(scanner, root, 0);
  } while (scanner.token);
  if (root.groups.length === 0) throw scanner.unexpected('"{"');
  root.groups.at(-1)?.attributes.push(...parser.missing);
  return root.groups;
}

export function findingAt({ file, line }: Location, message: string): Finding {
  return { file, line, message };
}

export function attributeOf({ attributes }: Group, name: string): Attribute | undefined {
  return attributes.findLast((attribute) => attribute.name === name);
}

export function textOf(group: Group, name: string): string | undefined {
  return attributeOf(group, name)?.values[0];
}

/** Returns an attribute whose value is a keyword, in lower case. */
export function keywordOf(group: Group, name: string): string | undefined {
  return textOf(group, name)?.trim().toLowerCase();
}

export function groupsOf({ groups }: Group, ...names: readonly string[]): Group[] {
  return groups.filter(({ name }) => names.includes(name));
}

/** All the numbers of an attribute, whichever way they are split into strings. */
export function numbersIn(attribute: Attribute): number[] {
  const words = attribute.values.join(',').match(/[^\s,\\]+/g) ?? [''];
  return words.map((word) => {
    if (word && Number.isFinite(Number(word))) return Number(word);
    throw new InputError(`expected a number in ${quote(attribute.name)}, found ${quote(word)}`, attribute);
  });
}

export function numberOf(group: Group, name: string): number | undefined {
  const attribute = attributeOf(group, name);
  if (!attribute) return undefined;
  const text = attribute.values.join(',');
  // Integers get a decimal point, because Tcl's arithmetic would otherwise round their quotient.
  const value =
    text.trim() && Number.isFinite(Number(text))
      ? Number(text)
      : arithmeticOf(text.replace(/(?<![\d.]|e[+-]?)\d+(?![\d.e])/gi, '$&.0'), attribute);
  if (Number.isFinite(value)) return value;
  throw new InputError(`expected one number in ${quote(name)}, found ${quote(text)}`, attribute);
}
