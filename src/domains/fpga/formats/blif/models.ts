// The models of a BLIF file and of the files that it searches, and which of them is the design.

import type { TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote, quoteSome } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { oncePer } from '../../../../core/memo.ts';
import { countOf } from '../../../../core/text.ts';
import { findIncluded } from '../../../../formats/text/includes.ts';
import { type Statement, statements } from '../../../../formats/text/statements.ts';
import { checkLimit } from '../../netlist/cells.ts';
import { searchedPaths } from './searches.ts';

export interface BlifModel {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** From its `.model` to the next. */
  readonly text: string;
  readonly isBlackBox: boolean;
  /** Whether it has an `.end`, or another model follows it. */
  readonly isClosed: boolean;
}

export const MAX_DEPTH = 64;
/** The ways to name a model of the file. Yosys writes `.gate` for one on request. */
export const INSTANCE = /^\.(subckt|gate)$/;
const HEADING = /^[^\S\n]*\.model(?=\s|$)/gim;

/**
 * Version 0.1.0 always placed the first model, and the placements in its projects are of that one. So where another is
 * the design, a file gets this line when it is first opened.
 */
const ROOT_MARK = '\n# Floorwright places the model that instantiates the first one.\n';

export function* statementsOf({ file, line, text }: BlifModel): Generator<Statement, void, void> {
  for (const statement of statements({ name: file, text }))
    yield line === 1 ? statement : { ...statement, line: statement.line + line - 1 };
}

export function keywordOf({ words }: Statement): string {
  return words[0].toLowerCase();
}

export function hasPorts({ text }: BlifModel): boolean {
  return /^[^\S\n]*\.(inputs|outputs|subckt|gate)\b/im.test(text);
}

function modelsIn({ name: file, text }: TextFile): BlifModel[] {
  const starts = Array.from(text.matchAll(HEADING), ({ index }) => index);
  // A model needs no heading, but a comment or a `.search` above the first heading is no model.
  if (starts.length === 0 || /^\s*\.(end|names|latch|inputs)\b/im.test(text.slice(0, starts[0]))) starts.unshift(0);
  starts[0] = 0;
  let line = 1;
  return starts.map((start, at) => {
    const own = text.slice(start, starts[at + 1]);
    const model = {
      name: /^[^\S\n]*\.model(?:[^\S\n]|\\\n)+([^\s#]+)/im.exec(own)?.[1] ?? '',
      file,
      line,
      text: own,
      isBlackBox: /^[^\S\n]*\.blackbox\b/im.test(own),
      isClosed: at < starts.length - 1 || /^[^\S\n]*\.end(?![^\s#])/im.test(own),
    };
    if (at < starts.length - 1) for (let end = own.indexOf('\n'); end >= 0; end = own.indexOf('\n', end + 1)) line++;
    return model;
  });
}

interface Size {
  blocks: number;
  pins: number;
  instances: number;
}

/** What a model has of its own, and for each model that it names, how often and where first. */
const contentsOf = oncePer((model: BlifModel) => {
  const size: Size = { blocks: 0, pins: 0, instances: 0 };
  const uses = new Map<string, { readonly at: Statement; count: number }>();
  for (const statement of statementsOf(model)) {
    const [keyword, { words }] = [keywordOf(statement), statement];
    if (keyword === '.end' || keyword === '.exdc') break;
    if (INSTANCE.test(keyword)) {
      const use = uses.get(words[1]) ?? { at: statement, count: 0 };
      uses.set(words[1], use);
      use.count++;
    } else if (/^\.(names|m?latch|conn)$/.test(keyword)) {
      checkLimit(size.blocks++, 'blocks', statement.file, statement.line);
      size.pins += keyword === '.names' ? words.length - 1 : 2;
    }
  }
  return { size, uses };
});

export class Models {
  private readonly own: readonly BlifModel[];
  private readonly all: readonly BlifModel[];
  private readonly byName = new Map<string, BlifModel[]>();
  /** The files that a `.search` names, and that are not there. */
  readonly missing: string[] = [];

  constructor(
    private readonly file: TextFile,
    files: readonly TextFile[],
  ) {
    const searched = new Set([file]);
    for (const each of searched) {
      for (const path of searchedPaths(each)) {
        const found = findIncluded(path, each.name, files);
        if (found) searched.add(found);
        else this.missing.push(path);
      }
    }
    this.all = [...searched].flatMap(modelsIn);
    this.own = this.all.filter((model) => model.file === file.name);
    for (const model of this.all) this.byName.set(model.name, [...(this.byName.get(model.name) ?? []), model]);
  }

  /** The model to put in the place of an instance. There is none for a hard block, which may have the design's own name. */
  find(name: string, top: BlifModel): BlifModel | undefined {
    const [model, rival] = (this.byName.get(name) ?? []).filter((each) => each !== top && !each.isBlackBox);
    if (rival && rival.text.trim() !== model.text.trim())
      throw new InputError(`the model ${quote(name)} is defined twice`, rival);
    return model;
  }

  get first(): BlifModel {
    return this.own[0];
  }

  private get withLogic(): BlifModel[] {
    return this.all.filter(({ isBlackBox }) => !isBlackBox);
  }

  /** The first model is the design, by the specification. But people also write the parts first, and the whole last. */
  root(): BlifModel {
    const { withLogic } = this;
    const path = [withLogic.find(({ file }) => file === this.file.name) ?? this.own[0]];
    for (const model of withLogic.length > 1 ? path : []) {
      const isOnly = this.byName.get(model.name)?.length === 1;
      const user = withLogic.find(
        (other) =>
          other !== model && isOnly && other.text.includes(model.name) && contentsOf(other).uses.has(model.name),
      );
      if (user && path.includes(user)) return path[0];
      if (user) path.push(user);
    }
    return path[path.length - 1];
  }

  /** The file as a project must keep it. */
  marked(): TextFile {
    const needsMark = this.root() !== this.own[0] && !this.file.text.includes(ROOT_MARK);
    return needsMark ? { ...this.file, text: this.file.text + ROOT_MARK } : this.file;
  }

  /** `name` is the setting `top`. */
  top(name: string | undefined, findings: Findings): BlifModel {
    const named = this.withLogic.find((model) => model.name === name);
    if (name !== undefined && !named) {
      const known = quoteSome(this.withLogic.map((model) => model.name));
      findings.refuse(`setting top: found no model ${quote(name)}, only ${known}`, { file: this.file.name });
    }
    return named ?? (this.file.text.includes(ROOT_MARK) ? this.root() : this.own[0]);
  }

  get hasChoice(): boolean {
    return this.withLogic.length > 1;
  }

  /** Refuses a design that is too large, before any of it is flattened, and names the models that it leaves out. */
  check(top: BlifModel, findings: Findings): void {
    // A flat model is counted as it is read, unless all of it must be held first to find its ports.
    if (!this.hasChoice && hasPorts(top)) return;
    const sizes = new Map<BlifModel, Size>();
    const sizeOf = (model: BlifModel, outer: readonly BlifModel[]): Size => {
      const { size: own, uses } = contentsOf(model);
      const size = { ...own };
      for (const [name, { at, count }] of uses) {
        const part = this.find(name, top);
        if (part && (part === model || outer.includes(part)))
          throw new InputError(`the model ${quote(name)} contains itself`, at);
        if (part && outer.length >= MAX_DEPTH)
          throw new InputError(`expected models nested at most ${MAX_DEPTH} deep`, at);
        const each = part
          ? (sizes.get(part) ?? sizeOf(part, [...outer, model]))
          : { blocks: 1, pins: 1, instances: -1 };
        size.blocks += count * each.blocks;
        size.pins += count * each.pins;
        size.instances += count * (each.instances + 1);
        checkLimit(Math.max(size.blocks, size.instances), 'blocks', at.file, at.line);
        checkLimit(size.pins, 'pins', at.file, at.line);
      }
      sizes.set(model, size);
      return size;
    };
    sizeOf(top, []);
    const unused = this.withLogic.filter((model) => !sizes.has(model) && model.file === this.file.name);
    const names = quoteSome(unused.map(({ name }) => name));
    if (unused.length > 0)
      findings.warn(
        `left out ${countOf(unused.length, 'model')} that ${quote(top.name)} does not use: ${names}; the setting top can choose another`,
        unused[0],
      );
  }
}
