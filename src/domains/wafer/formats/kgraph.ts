import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, messageOf, quote, type Warn } from '../../../core/errors.ts';
import { type MistakeParts, withMistakes } from '../../../core/findings.ts';
import { parseSettings } from '../../../core/settings/schema.ts';
import { formatCount } from '../../../core/text.ts';
import { overLimit } from '../../../formats/limits.ts';
import { stem } from '../../../formats/text/paths.ts';
import { doubtAbout } from '../../../formats/text/spelling.ts';
import { convolutionsOf, type Kernel, type KernelType, MAX_KERNELS, MAX_LINKS } from '../model.ts';
import { DEFAULTS, type WaferSettings, waferSettings } from '../settings.ts';
import { type Line, linesOf, wholeNumber } from './syntax.ts';

interface StatedNode {
  readonly type: string;
  readonly name?: string;
  /** An input or an output has no kernel. */
  readonly kernel?: Kernel;
  readonly at: Location;
}

/** An edge names each of its nodes by type and number. */
interface StatedEdge {
  readonly ends: readonly { readonly type: string; readonly id: number }[];
  readonly at: Location;
}

export interface KernelGraph {
  readonly file: string;
  name: string;
  readonly header: WaferSettings;
  readonly nodes: Map<number, StatedNode>;
  readonly edges: StatedEdge[];
}

export interface WaferParts extends MistakeParts {
  readonly graph: KernelGraph;
}

/** The formal arguments of each type, in the order in which a `.paint` file lists them. */
const FORMALS: Readonly<Record<KernelType, readonly string[]>> = {
  conv: ['H', 'W', 'C', 'K', 'R', 'S', 'T', 'U'],
  dblock: ['h', 'w', 'f'],
  cblock: ['h', 'w', 'f'],
};
const TERMINALS = ['input', 'output'];
const LONGEST_LINE = 2000;

const NODE = /^(\w+)\s*\[\s*(\d+)\s*\](.*)$/;
const EDGE =
  /^(\w+)\s*\[\s*(\d+)\s*\]\s*(?::\s*\w+\s*)?->\s*(\w+)\s*\[\s*(\d+)\s*\]\s*(?::\s*\w+\s*)?(?:,\s*shape\s*:[\s\d[\]]*)?$/i;
const ATTRIBUTE = /(\w+)\s*=\s*('[^']*'|"[^"]*"|\[[^\]]*\]|[^\s=]+)|\S+/g;

/** The contest's files give some nodes two names, so the last name counts. Any other key may appear only once. */
function attributesOf(text: string, at: Location): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [whole, key, value] of text.matchAll(ATTRIBUTE)) {
    if (!key) throw new InputError(`expected KEY=VALUE, found ${quote(whole)}`, at);
    const lower = key.toLowerCase();
    if (lower !== 'name' && attributes.has(lower)) throw new InputError(`${quote(key)} is given twice`, at);
    attributes.set(lower, value.replace(/^(['"])(.*)\1$/, '$2'));
  }
  return attributes;
}

function readHeaderLine(graph: KernelGraph, line: Line, warn: Warn, onMistake: Warn): void {
  const test = /^test\s*=(.*)$/i.exec(line.text);
  if (test) graph.name = test[1].trim() || graph.name;
  // People also write `width: 20`. A colon that no number follows belongs to a remark, and is left alone.
  const text = line.text.replace(/(?<=\w)\s*:\s*(?=[\d.]+(\s+\w+\s*[:=]|$))/g, '=');
  if (test || !/^\w+\s*=/.test(text)) return;
  for (const [key, value] of attributesOf(text, line)) {
    const doubt = !Object.hasOwn(DEFAULTS, key) && doubtAbout(key, Object.keys(DEFAULTS));
    if (doubt) onMistake(`the header key ${doubt}`, line);
    else if (!Object.hasOwn(DEFAULTS, key)) warn(`skipped the unknown header key ${quote(key)}`, line);
    else if (key in graph.header) throw new InputError(`${quote(key)} is given twice`, line);
    else Object.assign(graph.header, checkedSetting(key, value, line));
  }
}

function checkedSetting(key: string, value: string, at: Location): WaferSettings {
  try {
    return parseSettings(waferSettings, { [key]: value });
  } catch (error) {
    throw new InputError(messageOf(error), at);
  }
}

function kernelOf(type: KernelType, id: number, attributes: Map<string, string>, at: Location, warn: Warn): Kernel {
  if (type === 'conv' && !attributes.has('u')) attributes.set('u', attributes.get('t') ?? '');
  const formals = FORMALS[type].map((key) =>
    wholeNumber(attributes.get(key.toLowerCase()), `${key} of ${type}[${id}]`, at),
  );
  if (type === 'conv' && formals[6] !== formals[7])
    warn(`the strides of conv[${id}] differ, and its time follows T alone`, at);
  return { id, type, formals, convolutions: convolutionsOf(type, formals) };
}

function readNode({ nodes }: KernelGraph, [, word, number, rest]: RegExpExecArray, at: Line, warn: Warn): void {
  const type = word.toLowerCase();
  const id = wholeNumber(number, "a node's number", at, 0);
  const isKernel = Object.hasOwn(FORMALS, type);
  if (!isKernel && !TERMINALS.includes(type)) {
    const known = [...Object.keys(FORMALS), ...TERMINALS].join(', ');
    throw new InputError(`node ${id} is of the unknown kernel type ${quote(word)}; expected one of ${known}`, at);
  }
  const earlier = nodes.get(id);
  if (earlier) throw new InputError(`node ${id} is defined twice: here and on line ${earlier.at.line}`, at);
  const attributes = attributesOf(rest, at);
  const keys = ['name', ...(isKernel ? FORMALS[type as KernelType] : ['n'])].map((key) => key.toLowerCase());
  for (const key of attributes.keys()) if (!keys.includes(key)) warn(`skipped the unknown attribute ${quote(key)}`, at);
  const kernel = isKernel ? kernelOf(type as KernelType, id, attributes, at, warn) : undefined;
  nodes.set(id, { type, name: attributes.get('name'), kernel, at });
}

function readStatement(graph: KernelGraph, line: Line, warn: Warn, onMistake: Warn): void {
  const edge = EDGE.exec(line.text);
  const node = NODE.exec(line.text);
  const unexpected = (what: string): InputError => new InputError(`expected ${what}, found ${quote(line.text)}`, line);
  if (edge) {
    const ends = [1, 3].map((at) => ({ type: edge[at].toLowerCase(), id: Number(edge[at + 1]) }));
    graph.edges.push({ ends, at: line });
  } else if (!node) throw unexpected('a node such as dblock[1] h=7 w=7 f=64, or an edge');
  else if (/^\s*(:|->)/.test(node[3])) throw unexpected('an edge such as conv[1]:y -> conv[2]:x');
  else readNode(graph, node, line, warn);
  if (graph.nodes.size > MAX_KERNELS || graph.edges.length > MAX_LINKS) {
    const limit = `${formatCount(MAX_KERNELS)} nodes and ${formatCount(MAX_LINKS)} edges`;
    throw new InputError(`the graph is over the limit of ${limit}`, line);
  }
  // Nothing marks the end of a graph, so a cut shows only by an open quote or bracket, or by what the graph lacks.
  const [open] = /['"[].*/.exec(line.text.replace(/'[^']*'|"[^"]*"|\[[^\]]*\]/g, '')) ?? [];
  if (open) onMistake(`${quote(open)} is never closed; the file may be cut off`, line);
}

function warnIfIncomplete({ file, nodes, edges }: KernelGraph, warn: Warn): void {
  const hasOutput = [...nodes.values()].some(({ type }) => type === 'output');
  const lacks = [...(edges.length > 0 ? [] : ['edges']), ...(hasOutput ? [] : ['output'])];
  if (lacks.length > 0) warn(`the graph has no ${lacks.join(' and no ')}; the file may be cut off`, { file });
}

function read(file: TextFile, warn: Warn, onMistake: Warn): Pick<WaferParts, 'graph'> {
  const graph: KernelGraph = { file: file.name, name: stem(file.name), header: {}, nodes: new Map(), edges: [] };
  for (const line of linesOf(file)) {
    // The header is the first comment, but a licence or a note may have been put above it.
    const inHeader = line.isComment && graph.nodes.size + graph.edges.length === 0;
    if (line.isComment && !inHeader) continue;
    if (line.text.length > LONGEST_LINE) throw overLimit('the line', LONGEST_LINE, 'characters', line);
    if (inHeader) readHeaderLine(graph, line, warn, onMistake);
    else readStatement(graph, line, warn, onMistake);
  }
  warnIfIncomplete(graph, warn);
  return { graph };
}

export const kgraph: DesignFormat<WaferParts> = {
  id: 'kgraph',
  title: 'Kernel graph',
  extensions: ['.kgraph'],
  sniff: (head) => /^[ \t]*(conv|[cd]block)[ \t]*\[[ \t]*\d+[ \t]*\][ \t]+[a-z][ \t]*=/im.test(head),
  read: (file, warn) => withMistakes(file.name, (onMistake) => read(file, warn, onMistake)),
};
