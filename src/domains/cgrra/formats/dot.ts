// Dataflow graphs in Graphviz's DOT. Each tool that writes them keeps the opcode in a different attribute.

import type { DesignFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote, quoteSome, type Warn } from '../../../core/errors.ts';
import { isNumber } from '../../../core/text.ts';
import { withLoopsClosed } from '../dataflow/dependences.ts';
import type { CgrraParts, Graph, Operation } from '../model.ts';
import { type Attributes, type DotNode, DotParser } from './dot-syntax.ts';
import { DotTokens } from './dot-tokens.ts';
import { oneWord } from './names.ts';

/** The first word of a text, without the number that tells operations apart: `ADD_48`, `load2` and `{mul|x}`. */
function firstWord(text = ''): string | undefined {
  return /[a-z]+/i.exec(text.replace(/<[^<>]*>|\\./g, ' '))?.[0];
}

const SIGNS: Attributes = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '<<': 'shl', '>>': 'shr' };

function opcodeOf({ name, attributes: { opcode, op, type, label = '' } }: DotNode): string {
  const kind = /^op(eration)?$/i.test(type ?? '') ? undefined : type;
  const labelled = /HyIns=(\w+)/.exec(label)?.[1] ?? (Object.hasOwn(SIGNS, label) ? SIGNS[label] : firstWord(label));
  return (opcode || op || kind || labelled || firstWord(name) || '').toLowerCase();
}

function operationOf(node: DotNode): Operation {
  const { name, attributes, at } = node;
  const stated = (key: string, expected: string, test: (word: string) => boolean): number | undefined => {
    const word = attributes[key];
    if (word === undefined || test(word)) return word === undefined ? undefined : Number(word);
    throw new InputError(`expected the ${key} of ${quote(name)} as ${expected}, found ${quote(word)}`, at);
  };
  return {
    name: oneWord(name),
    opcode: opcodeOf(node),
    delayNs: stated('delay_ns', 'a number from 0', (word) => isNumber(word) && Number(word) >= 0),
    context: stated('context', 'a whole number from 0', (word) => /^\d{1,9}$/.test(word)),
    at,
  };
}

function isCarried({ style = '', distance }: Attributes): boolean {
  return /dashed/i.test(style) || Number(distance) > 0;
}

function checkNames(nodes: readonly DotNode[], operations: readonly Operation[], warn: Warn): void {
  const renamed = nodes.filter(({ name }, op) => name !== operations[op].name);
  if (renamed.length === 0) return;
  const seen = new Set<string>();
  for (const { name, at } of operations) {
    if (seen.has(name)) throw new InputError(`two operations are named ${quote(name)}, with "_" for spaces`, at);
    seen.add(name);
  }
  const names = quoteSome(renamed.map(({ name }) => name));
  warn(`a binding cannot hold spaces in names, so "_" stands for them in ${names}`, renamed[0].at);
}

function readGraph(source: TextFile, warn: Warn): Graph {
  const tokens = new DotTokens(source);
  const { at } = tokens;
  const { nodes, edges: drawn } = new DotParser(tokens).graph();
  const operations = nodes.map(operationOf);
  if (operations.length === 0) throw new InputError('expected operations, found an empty graph', at);
  checkNames(nodes, operations, warn);
  const edges = drawn.map(({ attributes, ...edge }) => ({
    ...edge,
    carried: isCarried(attributes) || edge.from === edge.to,
  }));
  return withLoopsClosed({ file: source.name, operations, edges }, warn);
}

export const dot: DesignFormat<CgrraParts> = {
  id: 'dot',
  title: 'Dataflow graph',
  extensions: ['.dot', '.gv'],
  sniff: (head) => /^[ \t]*(strict\s+)?digraph\b[^{]{0,300}\{/im.test(head),
  read: (file, warn) => ({ graph: readGraph(file, warn) }),
};
