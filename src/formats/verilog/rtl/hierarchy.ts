// Which modules a design consists of.

import { InputError, locate, quote } from '../../../core/errors.ts';
import { oncePer } from '../../../core/memo.ts';
import { countOf } from '../../../core/text.ts';
import { LIMITS, overLimit } from '../../limits.ts';
import { isName, nameOf, type Token, textOf, throwErrors } from './tokens.ts';
import type { SourceFile, Unit } from './units.ts';

const MAX_NAMES_LISTED = 12;

/** Whether the name at a token is that of a module being instantiated. */
export function isInstance(tokens: readonly Token[], at: number): boolean {
  if (/^(\.|module|macromodule|function|task)$/.test(tokens[at - 1]?.text)) return false;
  const [next, afterNext] = [tokens[at + 1]?.text, tokens[at + 2]?.text];
  return next === '#' || next === '(' || (isName(next) && (afterNext === '(' || afterNext === '['));
}

function sharedFolders(one: Unit, other: Unit): number {
  const [first, second] = [one, other].map(({ file }) => file.name.split(/[/\\]/));
  const index = first.findIndex((segment, at) => segment !== second[at]);
  return index < 0 ? first.length : index;
}

function isMarkedTop({ tokens, head }: Unit): boolean {
  const before = tokens.slice(0, tokens.indexOf(head));
  return before.some(({ text }, at) => text === 'top' && /^[*,]$/.test(before[at - 1]?.text));
}

export function listed(units: readonly Unit[]): string {
  const names = [...new Set(units.map(({ name }) => quote(name)))];
  const more = names.length > MAX_NAMES_LISTED ? ` and ${names.length - MAX_NAMES_LISTED} more` : '';
  return names.slice(0, MAX_NAMES_LISTED).join(', ') + more;
}

/** A few lines can nest more instances than any memory holds. Each unit must come after those that it uses. */
function checkInstances(units: readonly Unit[]): void {
  const counts = new Map<string, number>();
  for (const { name, tokens, head } of units) {
    const below = (token: Token, at: number): number =>
      counts.has(nameOf(token)) && isInstance(tokens, at) ? (counts.get(nameOf(token)) ?? 0) : 0;
    const count = tokens.reduce((sum, token, at) => sum + below(token, at), 1);
    if (count > LIMITS.blocks) throw overLimit('the design', LIMITS.blocks, 'instances', head.at);
    counts.set(name, count);
  }
}

export class Hierarchy {
  readonly units: readonly Unit[];
  private readonly byName = new Map<string, Unit[]>();
  /** For each name that a unit uses, the definitions in the nearest folder. More than one is an ambiguity. */
  private readonly uses = oncePer((unit: Unit): Unit[][] => {
    const names = [unit.tokens, unit.file.outside].flatMap((tokens) =>
      tokens.flatMap((token, at) => {
        const kind = token !== unit.head && this.byName.get(nameOf(token))?.[0].kind;
        const isUse =
          kind === 'module' || kind === 'primitive' ? isInstance(tokens, at) : kind && tokens[at - 1]?.text !== '.';
        return isUse ? nameOf(token) : [];
      }),
    );
    return [...new Set(names)].map((name) => {
      const namesakes = this.byName.get(name) ?? [];
      const nearest = Math.max(...namesakes.map((other) => sharedFolders(unit, other)));
      return namesakes.filter((other) => sharedFolders(unit, other) === nearest);
    });
  });

  constructor(readonly files: readonly SourceFile[]) {
    for (const unit of files.flatMap(({ units }) => units)) {
      const namesakes = this.byName.get(unit.name) ?? [];
      const isCopy = namesakes.some(({ tokens }) => textOf(tokens) === textOf(unit.tokens));
      if (!isCopy) this.byName.set(unit.name, [...namesakes, unit]);
    }
    this.units = [...this.byName.values()].flat();
  }

  defines(name: string): boolean {
    return this.byName.has(name);
  }

  /** These units and all that they use, each after those that it uses. */
  private reach(roots: readonly Unit[]): Unit[] {
    const [seen, order] = [new Set<Unit>(), [] as Unit[]];
    const visit = (unit: Unit): void => {
      if (seen.has(unit)) return;
      seen.add(unit);
      for (const used of this.uses(unit).flat()) visit(used);
      order.push(unit);
    };
    roots.forEach(visit);
    return order;
  }

  /** Like `reach`, but throws if any of the units has an error or is defined twice. */
  needed(roots: readonly Unit[]): Unit[] {
    const units = this.reach(roots);
    const first = new Map<string, Unit>();
    for (const unit of units) {
      const duplicate = first.get(unit.name);
      if (duplicate) throw definedTwice(duplicate, unit);
      first.set(unit.name, unit);
    }
    for (const { tokens, file } of units) {
      if (file.cut) throw file.cut;
      throwErrors(file.outside);
      throwErrors(tokens);
    }
    checkInstances(units);
    return units;
  }

  /** The modules that no other module of the design instantiates, the likeliest top first. */
  candidates(): Unit[] {
    const modules = this.units.filter(({ kind, isTestbench }) => kind === 'module' && !isTestbench);
    const childrenOf = (unit: Unit): Unit[] =>
      this.uses(unit).flatMap((used) => used.filter(({ name }) => name !== unit.name));
    const instantiated = new Set(modules.flatMap(childrenOf).map(({ name }) => name));
    const ranked = modules
      .filter((unit) => !instantiated.has(unit.name) || isMarkedTop(unit))
      .map((unit) => {
        const below = this.reach([unit]);
        const size = below.reduce((sum, { tokens }) => sum + tokens.length, 0);
        return { unit, ranks: [Number(isMarkedTop(unit)), Number(unit.name === 'top'), below.length, size] };
      });
    const difference = (a: number[], b: number[]): number => b.map((rank, at) => rank - a[at]).find(Boolean) ?? 0;
    return ranked.sort((a, b) => difference(a.ranks, b.ranks)).map(({ unit }) => unit);
  }

  /** Throws if a file is cut off, because it may have lost the top module. A file of testbenches is exempt. */
  checkWhole(): void {
    for (const { units, cut } of this.files)
      if (cut && (units.length === 0 || this.units.length === 1 || units.some(({ isTestbench }) => !isTestbench)))
        throw cut;
  }

  /** `name` is the setting `top`. */
  top(name?: string): Unit {
    const candidates = this.candidates();
    if (name === undefined || !this.defines(name)) this.checkWhole();
    // A module that looks like a testbench is better than none, if it has outputs.
    const fallback = this.units.find(
      ({ kind, tokens }) => kind === 'module' && tokens.some(({ text }) => text === 'output'),
    );
    const [top, duplicate] = this.byName.get(name ?? (candidates.at(0) ?? fallback)?.name ?? '') ?? [];
    if (duplicate) throw definedTwice(top, duplicate);
    if (top?.kind === 'module') return top;
    if (name !== undefined) {
      const known = listed([...candidates, ...this.units.filter(({ kind }) => kind === 'module')]);
      throw new InputError(`setting top: found no module ${quote(name)}; expected one of ${known}`);
    }
    const found = this.units.length > 0 ? `only ${listed(this.units)}` : 'none';
    const at = this.units[0]?.head.at ?? { file: this.files[0]?.name ?? '' };
    throw new InputError(`expected a module with outputs, found ${found}`, at);
  }

  /** Sentences that name the modules outside `used`. `design` is what to call those inside. */
  leftOut(used: readonly Unit[], design: string): string[] {
    const others = this.units.filter((unit) => unit.kind === 'module' && !used.includes(unit));
    const testbenches = others.filter(({ isTestbench }) => isTestbench);
    const rank = new Set(this.candidates());
    const modules = [...new Set([...rank, ...others])].filter((unit) => others.includes(unit) && !unit.isTestbench);
    const sentence = (units: readonly Unit[], text: string): string[] =>
      units.length > 0 ? [locate(`left out ${text}: ${listed(units)}`, units[0].head.at)] : [];
    return [
      ...sentence(modules, `${countOf(modules.length, 'module')} that ${design} does not use`),
      ...sentence(testbenches, testbenches.length > 1 ? 'as testbenches' : 'as a testbench'),
    ];
  }
}

function definedTwice(one: Unit, other: Unit): InputError {
  const { file, line } = one.head.at;
  const message = `the ${other.kind} ${quote(other.name)} is also defined in ${file}, line ${line}`;
  return new InputError(`${message}; leave one of them out`, other.head.at);
}
