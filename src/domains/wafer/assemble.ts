import { InputError, type Location, quote, type Warn } from '../../core/errors.ts';
import { Findings } from '../../core/findings.ts';
import { connectLists, type Netlist } from '../../core/netlist.ts';
import type { KernelGraph, WaferParts } from './formats/kgraph.ts';
import type { Kernel, Link, WaferProblem } from './model.ts';
import { DEFAULTS, type WaferSettings } from './settings.ts';

const MAX_NAMED = 12;

type StatedLink = Link & { readonly at: Location };

function linksOf({ nodes, edges }: KernelGraph, kernels: readonly Kernel[]): StatedLink[] {
  const indexOfId = new Map(kernels.map(({ id }, index) => [id, index]));
  return edges.flatMap(({ ends, at }) => {
    for (const { type, id } of ends) {
      const node = nodes.get(id);
      const found = node ? `but node ${id} is of type ${node.type}` : 'which is not defined';
      if (node?.type !== type) throw new InputError(`the edge names ${quote(`${type}[${id}]`)}, ${found}`, at);
    }
    if (ends[0].type === 'output' || ends[1].type === 'input')
      throw new InputError('an edge cannot leave an output or enter an input', at);
    const [from, to] = ends.map(({ id }) => indexOfId.get(id));
    return from === undefined || to === undefined ? [] : [{ from, to, at }];
  });
}

function namesOf({ nodes, file }: KernelGraph, kernels: readonly Kernel[], warn: Warn): string[] {
  const names = kernels.map(({ id }) => nodes.get(id)?.name || `k${id}`);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated === undefined) return names;
  warn(`several kernels are named ${quote(repeated)}, so all go by their numbers`, { file });
  return kernels.map(({ id }) => `k${id}`);
}

/** Orders the kernels topologically, by the reverse postorder of a depth-first search. It throws on a cycle. */
function dataPath(names: readonly string[], links: readonly StatedLink[]): number[] {
  const leaving = names.map((): StatedLink[] => []);
  for (const link of links) leaving[link.from].unshift(link);
  const left = new Set<number>();
  const path = new Set<number>();
  const visit = (kernel: number): void => {
    path.add(kernel);
    for (const { to, at } of leaving[kernel]) {
      if (path.has(to)) throw cycleError(names, [...path].slice([...path].indexOf(to)), at);
      if (!left.has(to)) visit(to);
    }
    path.delete(kernel);
    left.add(kernel);
  };
  const fed = new Set(links.map(({ to }) => to));
  const sources = [...names.keys()].filter((kernel) => !fed.has(kernel)).reverse();
  for (const root of [...sources, ...names.keys()]) if (!left.has(root)) visit(root);
  return [...left].reverse();
}

function cycleError(names: readonly string[], cycle: readonly number[], at: Location): InputError {
  const shown = cycle.slice(0, MAX_NAMED).map((kernel) => quote(names[kernel]));
  const rest = cycle.length > MAX_NAMED ? [`${cycle.length - MAX_NAMED} more`] : [];
  return new InputError(`this edge closes a cycle: ${[...shown, ...rest, shown[0]].join(' -> ')}`, at);
}

function netlistOf(blockNames: readonly string[], links: readonly Link[]): Netlist {
  const nets = links.map(({ from, to }) => [from, to]);
  const netNames = links.map(({ from, to }) => `${blockNames[from]} → ${blockNames[to]}`);
  return { ...connectLists(blockNames.length, nets), blockNames, netNames };
}

function figuresOf({ header, file }: KernelGraph, settings: WaferSettings, warn: Warn): Required<WaferSettings> {
  const given = { ...header, ...settings };
  const missing = Object.entries(DEFAULTS).filter(([key]) => !(key in given));
  if (missing.length > 0)
    warn(`took ${missing.map((pair) => pair.join('=')).join(', ')}, which the header does not give`, { file });
  return { ...DEFAULTS, ...given };
}

export function assemble(
  { graph, mistakes }: Partial<WaferParts>,
  settings: WaferSettings,
  warn: Warn,
  isStored?: boolean,
): WaferProblem {
  const findings = new Findings(warn, isStored, mistakes);
  if (!graph) throw new InputError('a placement needs its kernel graph; expected a .kgraph file with it');
  const kernels = [...graph.nodes.values()].flatMap(({ kernel }) => kernel ?? []).sort((a, b) => a.id - b.id);
  if (kernels.length === 0)
    throw new InputError('found no kernel; expected a conv, dblock or cblock', { file: graph.file });
  const names = namesOf(graph, kernels, warn);
  const links = linksOf(graph, kernels);
  const { width, height, memlimit, wdeltat, wlength, wadapter } = figuresOf(graph, settings, warn);
  return {
    name: graph.name,
    fabric: { width, height, memoryLimit: memlimit },
    weights: { time: wdeltat, wire: wlength, adapter: wadapter },
    kernels,
    links: links.map(({ from, to }) => ({ from, to })),
    order: dataPath(names, links),
    netlist: netlistOf(names, links),
    unchecked: findings.unchecked,
  };
}
