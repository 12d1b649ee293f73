// Hands Verilog to Yosys, one file for each module, and puts what Yosys says in terms of the user's files.

import { group } from 'd3-array';
import { type Outcome, type Recipe, runYosys } from '../../../compute/yosys/run.ts';
import { remarksOf } from '../../../compute/yosys/warnings.ts';
import type { TextFile } from '../../../core/contracts/format.ts';
import { InputError, type Location, locate } from '../../../core/errors.ts';
import { hasExtension } from '../../text/paths.ts';
import { isInstance } from './hierarchy.ts';
import { withoutImports } from './imports.ts';
import { Memories } from './memories.ts';
import { nameOf, type Token, textOf } from './tokens.ts';
import type { SourceFile, Unit } from './units.ts';

/** A netlist in one of Yosys's other formats. */
export interface Netlist {
  readonly file: TextFile;
  readonly language: 'json' | 'blif';
}

interface Part {
  /** The name of its unit. */
  readonly name: string;
  readonly file: string;
  readonly tokens: readonly Token[];
}

interface Remark {
  readonly message: string;
  readonly at?: Location;
}

type Warning = Remark & { readonly harmless: boolean };
/** Finds a place for a message of Yosys that has none. */
type PlaceFinder = (message: string) => Location | undefined;

const READERS = { json: 'read_json', blif: 'read_blif -wideports' };
const PLACE = /\b(\d+)_\w*\.v:(\d+)(?:\.\d+-\d+\.\d+)?/g;
const DECLARATION = /^(typedef|parameter|localparam|function|task)$/;
/** This many of the last warnings are shown with an error, because they may be its cause. */
const LAST_WARNINGS = 3;

/** Packages come first, then what stands outside the units, and then the modules. */
function partsOf(units: readonly Unit[], files: readonly SourceFile[]): Part[] {
  const used = new Set(units.map(({ file }) => file));
  const shared = files.filter(
    (file) => used.has(file) || (file.units.length === 0 && DECLARATION.test(file.outside[0]?.text)),
  );
  // Several files may include one header of declarations, which Yosys would take for duplicate definitions.
  const seen = new Set<string>();
  const outside = shared.map(({ name, outside: all }) => {
    const tokens = all.filter(({ at }) => !seen.has(at.file));
    for (const { at } of tokens) seen.add(at.file);
    return { name: '', file: name, tokens: withoutImports(tokens, all, units) };
  });
  const partOf = ({ name, file, tokens }: Unit): Part => ({
    name,
    file: file.name,
    tokens: withoutImports(tokens, file.outside, units),
  });
  return [
    ...units.filter(({ kind }) => kind === 'package').map(partOf),
    ...outside.filter(({ tokens }) => tokens.length > 0),
    ...units.filter(({ kind }) => kind !== 'package').map(partOf),
  ];
}

function linesOf(tokens: readonly Token[]): Token[][] {
  const lines: Token[][] = [];
  tokens.forEach((token, index) => {
    if (index === 0 || (token.gap && token.at !== tokens[index - 1].at)) lines.push([]);
    lines[lines.length - 1].push(token);
  });
  return lines;
}

export class Program {
  private readonly parts: readonly Part[];
  private readonly memories: Memories;
  /** The `.v` files that failed as Verilog-2005, with that error. They are read as SystemVerilog. */
  private readonly retried = new Map<string, Remark>();
  /** For each part, where each line that Yosys read came from. */
  private places: Location[][] = [];

  constructor(
    units: readonly Unit[],
    sources: readonly SourceFile[],
    files: readonly TextFile[],
    private readonly netlists: readonly Netlist[] = [],
  ) {
    this.parts = partsOf(units, sources);
    this.memories = new Memories(files);
  }

  /** The file that a message names if it has no better place. */
  get mainFile(): Location {
    return { file: this.netlists[0]?.file.name ?? this.parts.at(-1)?.file };
  }

  /** Whether the Verilog has a token that matches. */
  mentions(pattern: RegExp): boolean {
    return this.parts.some(({ tokens }) => tokens.some(({ text }) => pattern.test(text)));
  }

  /**
   * Reads the sources and then runs the recipe. It starts again if Yosys needs a memory file, or a file is
   * SystemVerilog.
   */
  async run({ files, script }: Recipe): Promise<Outcome> {
    for (;;) {
      const reading = this.reading();
      const outcome = await runYosys({ files: { ...files, ...reading.files }, script: [...reading.script, ...script] });
      const { error } = outcome;
      if (error === undefined) return outcome;
      if (!this.memories.supply(error) && !this.retryAsSystemVerilog(outcome)) throw this.errorOf(outcome);
    }
  }

  private reading(): Recipe {
    const files: Record<string, string> = {};
    const script = this.parts.map(({ name, file, tokens }, index) => {
      const lines = linesOf(this.memories.rewrite(tokens));
      const path = `${index}_${name.replace(/\W/g, '_').slice(0, 60)}.v`;
      this.places[index] = lines.map(([{ at }]) => at);
      // Without its preprocessor, Yosys counts lines afresh only after this directive.
      files[path] = `\`file_push "${path}"\n${lines.map(textOf).join('\n')}`;
      return `read_verilog -defer -nopp ${this.isSystemVerilog(file) ? '-sv ' : ''}${path}`;
    });
    this.netlists.forEach(({ file, language }, index) => {
      files[`${index}.${language}`] = file.text;
      script.push(`${READERS[language]} ${index}.${language}`);
    });
    return { files: { ...files, ...this.memories.tree() }, script };
  }

  private isSystemVerilog(file: string): boolean {
    return hasExtension(file, ['.sv', '.svh']) || this.retried.has(file);
  }

  /** The part that Yosys could not parse, or that it says is SystemVerilog. */
  private unparsed({ log, error = '' }: Outcome): Part | undefined {
    const [, index] = /^(\d+)_\w*\.v:/.exec(error) ?? [];
    const isParsed = log.includes('Executing HIERARCHY pass') && !error.includes('SystemVerilog');
    return isParsed ? undefined : this.parts[Number(index)];
  }

  private retryAsSystemVerilog(outcome: Outcome): boolean {
    const part = this.unparsed(outcome);
    if (!part || this.isSystemVerilog(part.file)) return false;
    this.retried.set(part.file, this.explain(outcome.error ?? ''));
    return true;
  }

  errorOf(outcome: Outcome, placeOf?: PlaceFinder): InputError {
    const { log, error = '' } = outcome;
    let { message, at } = this.explain(error, placeOf);
    // If a file fails as both Verilog-2005 and SystemVerilog, the error that lies further into it is the true one.
    const earlier = this.retried.get(this.unparsed(outcome)?.file ?? '');
    if (earlier?.at?.file === at?.file && earlier?.at?.line && earlier.at.line >= (at?.line ?? 0))
      ({ message, at } = earlier);
    at ??= this.lastPlaceIn(log) ?? this.mainFile;
    const warnings = this.remarks(log).slice(-LAST_WARNINGS);
    const before = warnings.map((warning) => `\nBefore that: ${locate(warning.message, warning.at)}`).join('');
    return new InputError(`Yosys: ${message}${before}`, at);
  }

  /** The warnings in a log that are of interest. */
  remarks(log: string, placeOf?: PlaceFinder): Warning[] {
    return remarksOf(log).map(({ line, harmless }) => ({ ...this.explain(line, placeOf), harmless }));
  }

  /** Turns remarks into sentences. Remarks that differ only in names and numbers are folded into one. */
  sorted(remarks: readonly Warning[]): { warnings: string[]; unchecked: string[] } {
    const sentences = (wanted: boolean): string[] => {
      const kindOf = ({ message }: Warning): string =>
        message.replace(/\S*[^a-z\s]\S*|(?<=^Wire )\S+/gi, '').replace(/\s+/g, ' ');
      const chosen = remarks.filter(({ harmless }) => harmless === wanted);
      return Array.from(group(chosen, kindOf).values(), ([first, ...others]) => {
        const more = others.length > 0 ? ` The log has ${others.length} more of this kind.` : '';
        return locate(`Yosys: ${first.message}${more}`, first.at ?? this.mainFile);
      });
    };
    return { warnings: sentences(true), unchecked: sentences(false) };
  }

  /** The first place that a text of Yosys names. */
  placeIn(text: string): Location | undefined {
    const [[, part, line] = []] = text.matchAll(PLACE);
    const lines = this.places[Number(part)];
    return lines && (Number(line) > 0 ? (lines[Number(line) - 1] ?? lines.at(-1)) : undefined);
  }

  /** Replaces the names and lines of our generated files by the user's. */
  translated(text: string): string {
    return text.replace(PLACE, (place) => {
      const at = this.placeIn(place);
      return at ? `${at.file}:${at.line ?? 0}` : place;
    });
  }

  /** A pass logs each process before it works on it, so the last place in the log is where it failed. */
  private lastPlaceIn(log: string): Location | undefined {
    const lastPass = log.slice(log.lastIndexOf('. Executing '));
    return this.placeIn(lastPass.match(PLACE)?.at(-1) ?? '');
  }

  /** If a message names a module and something in it, finds that name in the module, preferably as an instance. */
  private placeOfNames(message: string): Location | undefined {
    const names = Array.from(message.matchAll(/[\\`'. ]([a-z_][\w$]*)(?=['\\.]|$)/gi), ([, name]) => name);
    const part = this.parts.findLast(({ name }) => names.includes(name));
    const { tokens = [] } = part ?? {};
    const others = names.filter((name) => name !== part?.name);
    const named = (token: Token): boolean => others.includes(nameOf(token));
    return (tokens.find((token, at) => named(token) && isInstance(tokens, at)) ?? tokens.find(named))?.at;
  }

  private explain(line: string, placeOf?: PlaceFinder): Remark {
    const message = this.translated(line.replace(/^(\d+_\w*\.v:[-.\d]+: )?(ERROR|Warning): /, ''))
      .replace(/(?<=[\s`'(.]|^)\\(?=[\w$])/g, '')
      .replace(/\p{Cc}/gu, ' ')
      .trim()
      .slice(0, 400);
    return { message, at: this.placeIn(line) ?? placeOf?.(line) ?? this.placeOfNames(line) };
  }
}
