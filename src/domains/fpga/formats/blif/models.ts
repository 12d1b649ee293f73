// The models of a BLIF file and of the files that it searches, and which of them is the design.

import { group } from 'd3-array';
import type { TextFile } from '../../../../core/contracts/format.ts';
import { InputError, quote, quoteSome } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { entryOf } from '../../../../core/lists.ts';
import { oncePer } from '../../../../core/memo.ts';
import { countOf } from '../../../../core/text.ts';
import { findIncluded } from '../../../../formats/text/includes.ts';
import { type Statement, statements } from '../../../../formats/text/statements.ts';
import { checkLimit } from '../../netlist/cells.ts';
import { directivePattern, searchedPaths } from './searches.ts';

export interface BlifModel {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** The text from this `.model` line to the next one. */
  readonly text: string;
  readonly isBlackBox: boolean;
  /** Whether it has an `.end`, or another model follows it. */
  readonly isClosed: boolean;
}

export const MAX_DEPTH = 64;
/** The directives that can instantiate a model of the file. Yosys writes `.gate` for one on request. */
export const INSTANCE = /^\.(subckt|gate)$/;
const HEADING = directivePattern('model', '(?=\\s|$)', 'g');
const BLACK_BOX = directivePattern('blackbox', '\\b');
const END = directivePattern('end', '(?![^\\s#])');

/**
 * Version 0.1.0 always placed the first model, so the placements in its projects are of that model. To tell newer
 * projects from those, a file whose design is another model gets this line when it is first opened.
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

const modelsIn = oncePer(({ name: file, text }: TextFile): BlifModel[] => {
  const starts = Array.from(text.matchAll(HEADING), ({ index }) => text.lastIndexOf('\n', index) + 1);
  // The first model may lack its `.model` line. But comments or a `.search` above the first such line are no model.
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
      isBlackBox: BLACK_BOX.test(own),
      isClosed: at < starts.length - 1 || own.endsWith('\n.end\n') || END.test(own),
    };
    if (at < starts.length - 1) for (let end = own.indexOf('\n'); end >= 0; end = own.indexOf('\n', end + 1)) line++;
    return model;
  });
});

type Size = Record<'blocks' | 'pins' | 'instances', number>;

/** A hard cell is a block, and so is not counted as an instance too. */
const HARD_CELL: Size = { blocks: 1, pins: 1, instances: -1 };

/** The size of a model without its instances, and for each model that it instantiates, how often and where first. */
const contentsOf = oncePer((model: BlifModel) => {
  const size: Size = { blocks: 0, pins: 0, instances: 0 };
  const uses = new Map<string, { readonly at: Statement; count: number }>();
  for (const statement of statementsOf(model)) {
    const [keyword, { words }] = [keywordOf(statement), statement];
    if (keyword === '.end' || keyword === '.exdc') break;
    if (INSTANCE.test(keyword)) {
      entryOf(uses, words[1], () => ({ at: statement, count: 0 })).count++;
    } else if (/^\.(names|m?latch|conn)$/.test(keyword)) {
      checkLimit(size.blocks++, 'blocks', statement.file, statement.line);
      size.pins += keyword === '.names' ? words.length - 1 : 2;
    }
  }
  return { size, uses };
});

export class Models {
  readonly first: BlifModel;
  readonly hasChoice: boolean;
  private readonly withLogic: readonly BlifModel[];
  private readonly byName: ReadonlyMap<string, BlifModel[]>;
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
    const all = [...searched].flatMap((each) => modelsIn(each));
    this.first = all[0];
    this.withLogic = all.filter(({ isBlackBox }) => !isBlackBox);
    this.hasChoice = this.withLogic.length > 1;
    this.byName = group(all, ({ name }) => name);
  }

  /** The model that an instance stands for. A hard block has none, even if it has the name of the top model. */
  find(name: string, top: BlifModel): BlifModel | undefined {
    const [model, duplicate] = (this.byName.get(name) ?? []).filter((each) => each !== top && !each.isBlackBox);
    if (duplicate && duplicate.text.trim() !== model.text.trim())
      throw new InputError(`the model ${quote(name)} is defined twice`, duplicate);
    return model;
  }

  /**
   * By the specification the first model is the design. But people also write the parts first and the whole last, so
   * this climbs from the first model to the outermost one that instantiates it.
   */
  root(): BlifModel {
    const { withLogic } = this;
    const path = [withLogic.find(({ file }) => file === this.file.name) ?? this.first];
    for (const model of this.hasChoice ? path : []) {
      if (this.byName.get(model.name)?.length !== 1) break;
      const uses = (other: BlifModel): boolean =>
        other.text.includes(model.name) && contentsOf(other).uses.has(model.name);
      const user = withLogic.find((other) => other !== model && uses(other));
      if (user && path.includes(user)) return path[0];
      if (user) path.push(user);
    }
    return path[path.length - 1];
  }

  /** The file as a project must store it; see `ROOT_MARK`. */
  marked(): TextFile {
    const needsMark = this.root() !== this.first && !this.file.text.includes(ROOT_MARK);
    return needsMark ? { ...this.file, text: this.file.text + ROOT_MARK } : this.file;
  }

  /** `name` is the setting `top`. */
  top(name: string | undefined, findings: Findings): BlifModel {
    const named = this.withLogic.find((model) => model.name === name);
    if (name !== undefined && !named) {
      const known = quoteSome(this.withLogic.map((model) => model.name));
      findings.refuse(`setting top: found no model ${quote(name)}, only ${known}`, { file: this.file.name });
    }
    return named ?? (this.file.text.includes(ROOT_MARK) ? this.root() : this.first);
  }

  /** Refuses a design that is too large, before any of it is flattened, and names the models that it leaves out. */
  check(top: BlifModel, findings: Findings): void {
    // A flat model is counted while it is parsed. One without ports is first read whole, so it is counted here.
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
        const each = part ? (sizes.get(part) ?? sizeOf(part, [...outer, model])) : HARD_CELL;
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
    if (unused.length === 0) return;
    const names = quoteSome(unused.map(({ name }) => name));
    const leftOut = `left out ${countOf(unused.length, 'model')} that ${quote(top.name)} does not use: ${names}`;
    findings.warn(`${leftOut}; the setting top can choose another`, unused[0]);
  }
}
