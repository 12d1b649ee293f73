import type { OutputFormat, TextFile } from '../../../core/contracts/format.ts';
import { quote } from '../../../core/errors.ts';
import type { Cell } from '../../../core/gates/library.ts';
import type { ModuleOutline, Scope } from '../../../core/gates/netlist.ts';
import { entryOf } from '../../../core/lists.ts';
import { findIncluded } from '../../../formats/text/includes.ts';
import type { Module } from '../../../formats/verilog/netlist/module.ts';
import { cellsOf, type Sizes, type SizingProblem } from '../model.ts';
import { includedPaths } from './marks.ts';

function identifier(name: string): string {
  return /^[a-z_][\w$]*$/i.test(name) ? name : `\\${name} `;
}

/** Sorts the files so that each comes after those that it includes, whose macros it may use. */
function includedFirst(files: readonly TextFile[]): TextFile[] {
  const [entered, sorted] = [new Set<TextFile>(), new Set<TextFile>()];
  const visit = (file?: TextFile): void => {
    if (!file || entered.has(file)) return;
    entered.add(file);
    for (const path of includedPaths(file)) visit(findIncluded(path, file.name, files));
    sorted.add(file);
  };
  files.forEach(visit);
  return [...sorted];
}

/**
 * Copies the files' text, and changes only the cell names of instances. If the instances of one module are sized
 * differently, each variant gets its own copy of the module.
 */
class Rewriter {
  /** For each module, the name of each variant, keyed by the variant's text. */
  private readonly variants = new Map<ModuleOutline, Map<string, string>>();
  private readonly taken: Set<string>;
  private readonly sources: readonly TextFile[];

  constructor(
    private readonly problem: SizingProblem,
    private readonly sizes: Sizes,
  ) {
    this.taken = new Set([...problem.modules, ...cellsOf(problem)].map(({ name }) => name));
    this.sources = includedFirst([...new Set(problem.modules.map(({ source }) => source))]);
    this.nameOf(problem.graph.circuit.hierarchy.root);
  }

  text(): string {
    const modules = this.sources.flatMap((file) => this.problem.modules.filter(({ source }) => source === file));
    return modules
      .map((module, index) => {
        const { source, extent, nameExtent } = module;
        const [before, after] = [modules[index - 1], modules[index + 1]].map((other) =>
          other?.source === source ? other : undefined,
        );
        const head = source.text.slice(extent[0], nameExtent[0]);
        const copies = Array.from(this.variants.get(module) ?? [], ([body, name]) => head + identifier(name) + body);
        const own = copies.join('\n\n') || source.text.slice(...extent);
        const tail = after ? '' : source.text.slice(extent[1]).replace(/\n?$/, '\n');
        const lead = source.text.slice(before?.extent[1] ?? 0, extent[0]);
        return this.withoutIncludes(source, lead) + own + this.withoutIncludes(source, tail);
      })
      .join('');
  }

  /** The modules of all files are written into one, which must not include those files again. */
  private withoutIncludes(source: TextFile, text: string): string {
    const { sources } = this;
    return text.replace(/^[ \t]*`include[ \t]*"([^"\n]+)"/gm, (line, path) =>
      findIncluded(path, source.name, sources) ? '' : line,
    );
  }

  private nameOf(scope: Scope): string {
    const { module } = scope;
    const variants = entryOf(this.variants, module, () => new Map());
    return entryOf(variants, this.bodyOf(scope), () => {
      let name = module.name;
      for (let copy = variants.size; copy > 0 && this.taken.has(name); copy++) name = `${module.name}_${copy}`;
      this.taken.add(name);
      return name;
    });
  }

  private bodyOf({ module, gates, children }: Scope): string {
    // The scopes of a sizing problem were all made from Verilog modules.
    const { source, extent, nameExtent, typeExtents, instanceTypes } = module as Module;
    const cells = cellsOf(this.problem);
    const pieces: string[] = [];
    let [, copied] = nameExtent;
    let previous = '';
    instanceTypes.forEach((given, instance) => {
      const child = children.get(instance);
      const type = child ? this.nameOf(child) : gates[instance] < 0 ? given : cells[this.sizes[gates[instance]]].name;
      const start = typeExtents[2 * instance];
      const continues = source.text[start] === ',';
      if (type !== (continues ? previous : given)) {
        pieces.push(source.text.slice(copied, start), continues ? `; ${identifier(type)} ` : identifier(type));
        copied = typeExtents[2 * instance + 1];
      }
      previous = type;
    });
    return pieces.join('') + source.text.slice(copied, extent[1]);
  }
}

/**
 * The writer changes only an instance's cell name. That would cross wires that are connected by position, if the pins'
 * order differs.
 */
function refuses(problem: SizingProblem): string | undefined {
  const cells = cellsOf(problem);
  const orders = cells.map(({ ports }) => [...ports].flatMap(([name, pins]) => (pins.length > 0 ? name : [])).join());
  const isUnsafe = (_: Cell, cell: number): boolean =>
    problem.families[cell].some((other) => orders[other] !== orders[cell]);
  const unsafe = new Set(cells.filter(isUnsafe).map(({ name }) => name));
  for (const { instanceTypes, instanceNames, firstConnection, connectionPorts, arrayPlaces } of problem.modules) {
    const [inArray] = arrayPlaces.keys();
    if (inArray !== undefined)
      return `${quote(instanceNames[inArray])} is in an array of instances, which has one cell for all`;
    const instance = instanceTypes.findIndex(
      (type, at) => unsafe.has(type) && connectionPorts[firstConnection[at]] === '',
    );
    if (instance >= 0)
      return `${quote(instanceNames[instance])} is connected by position, and the cells that it may become list their pins in other orders`;
  }
  return undefined;
}

export const resizedVerilog: OutputFormat<SizingProblem, Sizes> = {
  id: 'resized-verilog',
  title: 'Resized Verilog',
  extensions: ['.v'],
  refuses,
  write: (problem, sizes) => new Rewriter(problem, sizes).text(),
};
