import {
  findNodeAtLocation,
  getNodePath,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
  visit,
} from 'jsonc-parser';
import * as z from 'zod/mini';
import { firstWhere } from '../../core/bisect.ts';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, quote, type Warn } from '../../core/errors.ts';
import { refuseAtOnce } from '../../core/findings.ts';
import { doubtAbout, knownSpelling } from './spelling.ts';

const MAX_DEPTH = 32;
const OPTIONS = { allowTrailingComma: true };

type Path = readonly (string | number)[];

export interface Json<Value> {
  readonly value: Value;
  /** Where the value at a path is, or else the nearest one that holds it. */
  locate(...path: Path): Location;
}

/** The parser is recursive, so this stops it before the stack does. */
function checkDepth({ name, text }: TextFile): void {
  let depth = 0;
  const enter = (_offset: number, _length: number, line: number): void => {
    if (++depth > MAX_DEPTH)
      throw new InputError(`expected JSON nested at most ${MAX_DEPTH} deep`, { file: name, line: line + 1 });
  };
  const leave = (): void => void depth--;
  visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave }, OPTIONS);
}

function lineFinder(text: string): (offset: number) => number {
  const ends = Array.from(text.matchAll(/\n/g), ({ index }) => index);
  return (offset) => firstWhere(0, ends.length, (line) => ends[line] >= offset) + 1;
}

function pathText(path: Path): string {
  return path.map((step, index) => (typeof step === 'number' ? `[${step}]` : index > 0 ? `.${step}` : step)).join('');
}

/** Receives the problems that `respell` finds among the keys. */
interface KeyListener {
  /** A strict object has no such key. `missing` are the keys that it could have had. */
  unknown(key: Node, missing: string[]): void;
  repeated(key: Node): void;
}

/** Gives each key in a tree the spelling that the schema has for it. */
function respell(node: Node, schema: z.core.$ZodType, listener: KeyListener): void {
  const children = node.children ?? [];
  if (schema instanceof z.ZodMiniOptional) respell(node, schema.def.innerType, listener);
  if (schema instanceof z.ZodMiniArray && node.type === 'array')
    for (const item of children) respell(item, schema.def.element, listener);
  if (!(schema instanceof z.ZodMiniObject) || node.type !== 'object') return;
  const known = Object.keys(schema.shape);
  const missing = new Set(known);
  const pairs = children.map((property) => property.children as [Node, Node]);
  for (const [key, value] of pairs) {
    const name = known.includes(key.value) ? key.value : knownSpelling(key.value, known);
    if (name === undefined) continue;
    Object.assign(key, { value: name });
    if (!missing.delete(name)) listener.repeated(key);
    respell(value, schema.shape[name], listener);
  }
  if (!schema.def.catchall) return;
  for (const [key] of pairs) if (!known.includes(key.value)) listener.unknown(key, [...missing]);
}

/**
 * JSON, perhaps with comments, that fits a schema. Keys may be in any case. One that a `strictObject` does not know is a
 * warning, or a mistake if it looks like a misspelling.
 */
export function readJson<Value>(
  file: TextFile,
  schema: z.ZodMiniType<Value>,
  warn: Warn,
  onMistake: Warn = refuseAtOnce,
): Json<Value> {
  checkDepth(file);
  const lineAt = lineFinder(file.text);
  const errors: ParseError[] = [];
  const tree = parseTree(file.text, errors, OPTIONS);
  if (!tree || errors.length > 0) {
    const { offset = 0, error } = errors.at(0) ?? {};
    const rest = file.text.slice(offset, offset + 30).split('\n')[0];
    const cause = error ? printParseErrorCode(error).replace(/\B[A-Z]/g, ' $&') : 'no value';
    const message = `expected JSON, found ${rest ? quote(rest) : 'the end of the file'}: ${cause.toLowerCase()}`;
    throw new InputError(message, { file: file.name, line: lineAt(offset) });
  }
  const locate = (...path: Path): Location => {
    const node = findNodeAtLocation(tree, [...path]);
    return node ? { file: file.name, line: lineAt(node.offset) } : locate(...path.slice(0, -1));
  };
  const placeOf = ({ offset }: Node): Location => ({ file: file.name, line: lineAt(offset) });
  respell(tree, schema, {
    repeated: (key) => onMistake(`the key ${quote(key.value)} is given twice`, placeOf(key)),
    unknown(key, missing) {
      const doubt = doubtAbout(key.value, missing);
      const path = getNodePath(key.parent?.children?.[1] ?? key);
      if (doubt) onMistake(`the key ${doubt}`, placeOf(key));
      else warn(`passed over the unknown ${quote(pathText(path))}`, placeOf(key));
    },
  });
  const value = getNodeValue(tree);
  for (const issue of z.safeParse(schema, value, { reportInput: true }).error?.issues ?? []) {
    const path = issue.path as Path;
    if (issue.code === 'unrecognized_keys') continue;
    const kind = issue.code === 'invalid_type' ? `of the type ${issue.expected}` : 'of another kind or size';
    const found = issue.input === undefined ? 'none' : quote(JSON.stringify(issue.input));
    throw new InputError(`expected ${pathText(path) || 'a value'} ${kind}, found ${found}`, locate(...path));
  }
  return { value, locate };
}
