// Reads a directed graph in DOT as Graphviz does. A node exists from its first mention, and gets the defaults in force
// there.

import { InputError, type Location } from '../../../core/errors.ts';
import type { DotTokens } from './dot-tokens.ts';
import { checkSize } from './names.ts';

const MAX_DEPTH = 100;

/** The keys are in lower case. */
export type Attributes = Readonly<Record<string, string | undefined>>;

export interface DotNode {
  readonly name: string;
  readonly at: Location;
  attributes: Attributes;
}

interface DotEdge {
  readonly from: number;
  readonly to: number;
  readonly at: Location;
  attributes: Attributes;
}

/** The graph or a subgraph. A named subgraph may be opened again, and then still has its nodes and defaults. */
interface Scope {
  readonly parent?: Scope;
  readonly depth: number;
  readonly members: Set<number>;
  readonly defaults: { node?: Attributes; edge?: Attributes };
  readonly subgraphs: Map<string, Scope>;
}

function scopeIn(parent?: Scope): Scope {
  return { parent, depth: parent ? parent.depth + 1 : 0, members: new Set(), defaults: {}, subgraphs: new Map() };
}

function defaultsIn({ parent, defaults }: Scope, kind: 'node' | 'edge'): Attributes {
  return { ...(parent && defaultsIn(parent, kind)), ...defaults[kind] };
}

export class DotParser {
  readonly nodes: DotNode[] = [];
  readonly edges: DotEdge[] = [];
  private readonly indexOfName = new Map<string, number>();
  /** Only a strict graph has this, since it allows at most one edge from a node to another. */
  private edgeOfPair?: Map<string, DotEdge>;

  constructor(private readonly tokens: DotTokens) {}

  /** Reads the file's one graph into `nodes` and `edges`. */
  graph(): this {
    const { tokens } = this;
    const at = tokens.at;
    if (tokens.accept('strict')) this.edgeOfPair = new Map();
    if (tokens.accept('graph'))
      throw new InputError('expected "digraph", found "graph", whose edges have no direction', at);
    tokens.expect('digraph');
    if (tokens.kind === 'name') tokens.name();
    this.body(scopeIn());
    tokens.accept(';');
    tokens.expect('end', 'the end of the file, after its one graph');
    return this;
  }

  private body(scope: Scope): void {
    const { tokens } = this;
    if (scope.depth > MAX_DEPTH) throw new InputError(`expected subgraphs at most ${MAX_DEPTH} deep`, tokens.at);
    tokens.expect('{');
    while (!tokens.accept('}')) if (!tokens.accept(';')) this.statement(scope);
  }

  private statement(scope: Scope): void {
    const { tokens } = this;
    const at = tokens.at;
    const kind = tokens.accept('graph', 'node', 'edge');
    if (kind) {
      const attributes = this.attributes();
      if (kind === 'node' || kind === 'edge') scope.defaults[kind] = { ...scope.defaults[kind], ...attributes };
      return;
    }
    const name = tokens.kind === 'name' ? tokens.name() : undefined;
    if (name !== undefined && tokens.accept('=')) return void tokens.name();
    const ends = [name === undefined ? this.subgraph(scope, "a name or '}'") : this.nodeList(scope, name, at)];
    while (tokens.accept('->')) {
      const headAt = tokens.at;
      if (tokens.kind === 'name') ends.push(this.nodeList(scope, tokens.name(), headAt));
      else ends.push(this.subgraph(scope, "a name or '{'"));
    }
    if (tokens.kind === '--') throw new InputError('expected "->" for the edges of a digraph, found "--"', tokens.at);
    const attributes = this.attributes();
    if (ends.length > 1) this.connect(ends, attributes, defaultsIn(scope, 'edge'), at);
    else if (name !== undefined)
      for (const node of ends[0]) this.nodes[node].attributes = { ...this.nodes[node].attributes, ...attributes };
  }

  private subgraph(parent: Scope, expected: string): number[] {
    const { tokens } = this;
    if (tokens.kind !== '{') tokens.expect('subgraph', expected);
    const name = tokens.kind === 'name' ? tokens.name() : undefined;
    const scope = (name !== undefined && parent.subgraphs.get(name)) || scopeIn(parent);
    if (name !== undefined) parent.subgraphs.set(name, scope);
    this.body(scope);
    return [...scope.members];
  }

  /** Reads nodes that are separated by commas. Ports and compass points only affect drawing, and are skipped. */
  private nodeList(scope: Scope, first: string, at: Location): number[] {
    const { tokens } = this;
    const list: number[] = [];
    for (let name: string | undefined = first; name !== undefined; name = tokens.accept(',') && tokens.name()) {
      list.push(this.mention(scope, name, at));
      while (tokens.accept(':')) tokens.name();
    }
    return list;
  }

  private mention(scope: Scope, name: string, at: Location): number {
    let node = this.indexOfName.get(name);
    if (node === undefined) {
      checkSize(this.nodes.length + 1, 0, at);
      node = this.nodes.push({ name, at, attributes: defaultsIn(scope, 'node') }) - 1;
      this.indexOfName.set(name, node);
    }
    for (let around = scope; around.parent; around = around.parent) around.members.add(node);
    return node;
  }

  private attributes(): Attributes {
    const { tokens } = this;
    const pairs: [string, string][] = [];
    while (tokens.accept('[')) {
      while (!tokens.accept(']')) {
        const key = tokens.name().toLowerCase();
        tokens.expect('=');
        pairs.push([key, tokens.name().trim()]);
        tokens.accept(',', ';');
      }
    }
    return Object.fromEntries(pairs);
  }

  private connect(ends: readonly number[][], own: Attributes, defaults: Attributes, at: Location): void {
    const attributes = { ...defaults, ...own };
    ends.slice(1).forEach((heads, index) => {
      checkSize(0, this.edges.length + ends[index].length * heads.length, at);
      for (const from of ends[index]) {
        for (const to of heads) {
          const earlier = this.edgeOfPair?.get(`${from} ${to}`);
          const edge = earlier ?? { from, to, at, attributes };
          if (earlier) earlier.attributes = { ...earlier.attributes, ...own };
          else this.edges.push(edge);
          this.edgeOfPair?.set(`${from} ${to}`, edge);
        }
      }
    });
  }
}
