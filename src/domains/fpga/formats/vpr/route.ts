// Routes, in the layout of VPR 4's `.route` file. They follow the placement that they belong to.

import type {
  DesignFormat,
  OutputFormat,
  Reading,
  SolutionFormat,
  TextFile,
} from '../../../../core/contracts/format.ts';
import { InputError, quote, type Warn } from '../../../../core/errors.ts';
import { indexByName } from '../../../../core/lists.ts';
import { lacking, NO_LOCKS } from '../../../../core/reading.ts';
import { hasExtension } from '../../../../formats/text/paths.ts';
import type { FpgaProblem, Placement } from '../../model.ts';
import { NO_NODE, Node } from '../../route/graph.ts';
import { allEnds, graphFor, whyNotRouted, widthStep } from '../../route/nets.ts';
import { NO_TREE, type Routing, routingOf, type Tree, treeOf } from '../../route/routing.ts';
import type { FpgaParts } from '../parts.ts';
import { vprPlace } from './place.ts';

const HEADING = /^[ \t]*Routing:[ \t]*$/im;
const LACKS_PLACEMENT = 'these routes lack their placement; open them with the design, and the .place as the result';

function statedWidth(text: string, problem: FpgaProblem): number | undefined {
  const step = widthStep(problem);
  if (step === 0) return undefined;
  const stated = /^[ \t]*Channel width:[ \t]*(\d+)/im.exec(text);
  if (stated) return Number(stated[1]);
  let highest = 0;
  for (const [, track] of text.matchAll(/Track:[ \t]*(\d+)/gi)) highest = Math.max(highest, Number(track));
  return step * Math.ceil((highest + 1) / step);
}

/** Cuts a file at a heading. The section after it starts with empty lines, so that its line numbers are the file's. */
export function splitAt(file: TextFile, heading: RegExp): { before: TextFile; section?: TextFile; line?: number } {
  const found = heading.exec(file.text);
  if (!found) return { before: file };
  const text = file.text.slice(0, found.index);
  const lineBreaks = text.replace(/[^\n]+/g, '');
  const section = { ...file, text: lineBreaks + file.text.slice(found.index + found[0].length) };
  return { before: { ...file, text }, section, line: lineBreaks.length + 1 };
}

/** Routes mean nothing on an array of another size. The mismatch is then the error to report, and they are not read. */
export function matchesDesign({ mismatches = [] }: Placement, routes: string, file: TextFile, warn: Warn): boolean {
  if (mismatches.length > 0)
    warn(`passed over the ${routes}, since the placement does not match the design`, { file: file.name });
  return mismatches.length === 0;
}

/**
 * Adds routes to the reading of a placement. Nets are written in order, so a file whose last nets have no routes was cut
 * off. A gap among the others is only a routing that is not finished.
 */
export function withRoutes(
  reading: Reading<Placement>,
  routes: Pick<Placement, 'routing' | 'globalRoutes'>,
  nets: readonly { readonly name: string; readonly isRouted: boolean }[],
): Reading<Placement> {
  const missing = nets.filter(({ isRouted }) => !isRouted).map(({ name }) => name);
  const isCutOff = nets.slice(0, nets.length - missing.length).every(({ isRouted }) => isRouted);
  const misfits = [...reading.misfits, ...lacking(isCutOff ? missing : [], nets.length, 'route')];
  return { ...reading, solution: { ...reading.solution, ...routes }, misfits };
}

/** Each line continues a path. A line that names a node of the net again begins a branch there. */
function readRoutes({ name: file, text }: TextFile, problem: FpgaProblem): Routing {
  const { netNames } = problem.circuit.netlist;
  const graph = graphFor(problem, statedWidth(text, problem));
  const netByName = indexByName(netNames);
  const trees = netNames.map((): Tree => NO_TREE);
  let tree: { nodes: number[]; parents: number[]; indices: Map<number, number> } | undefined;
  let current = -1;
  text.split('\n').forEach((whole, index) => {
    const at = { file, line: index + 1 };
    const line = whole.trim().replace(/\s+/g, ' ');
    const [, name] = /^Net \d+ \((.*?)\)(: global net connecting:)?$/i.exec(line) ?? [];
    if (name !== undefined) {
      const net = netByName.get(name);
      if (net === undefined) throw new InputError(`the design has no net ${quote(name)}`, at);
      if (trees[net] !== NO_TREE) throw new InputError(`net ${quote(name)} is routed twice`, at);
      tree = { nodes: [], parents: [], indices: new Map() };
      trees[net] = tree;
      current = -1;
    } else if (line !== '' && !/^(#|Routing:|Channel width:|Block )/i.test(line)) {
      const node = graph.find(line);
      if (!tree || node === NO_NODE)
        throw new InputError(`expected ${tree ? 'a pin or wire of this device' : 'a net'}, found ${quote(line)}`, at);
      if (!tree.indices.has(node)) {
        tree.indices.set(node, tree.nodes.push(node) - 1);
        tree.parents.push(graph.kind[node] === Node.source ? -1 : current);
      }
      current = tree.indices.get(node) ?? -1;
    }
  });
  return routingOf(trees, graph.channelWidth);
}

function writeRoutes(problem: FpgaProblem, routing: Routing): string {
  const graph = graphFor(problem, routing.channelWidth);
  const line = (node: number): string => `${graph.describe(node).replace(/^\w+/, (kind) => kind.padStart(6))}\n`;
  const nets = problem.circuit.netlist.netNames.map((name, net) => {
    const { nodes, parents } = treeOf(routing, net);
    const lines = Array.from(
      nodes,
      (node, at) => (parents[at] >= 0 && parents[at] !== at - 1 ? line(nodes[parents[at]]) : '') + line(node),
    );
    return nodes.length === 0 ? '' : `\nNet ${net} (${name})\n\n${lines.join('')}`;
  });
  const width = routing.channelWidth === undefined ? '' : `Channel width: ${routing.channelWidth}\n`;
  return `\nRouting:\n${width}${nets.join('')}`;
}

export const vprRoute: SolutionFormat<FpgaProblem, Placement> & OutputFormat<FpgaProblem, Placement> = {
  id: 'route',
  title: 'Placement with routes',
  extensions: ['.route'],
  // The routes may begin far behind the head of the file, so a placement counts too.
  sniff: (head) => HEADING.test(head) || vprPlace.sniff(head),
  read(file, problem, warn, present) {
    const { before, section } = splitAt(file, HEADING);
    const isBare = section && !/^[ \t]*[^\s#]+([ \t]+-?\d+){3}/m.test(before.text);
    if (isBare && !present) throw new InputError(LACKS_PLACEMENT, { file: file.name });
    const placed = isBare && present ? { ...before, text: vprPlace.write(problem, present, NO_LOCKS) } : before;
    const reading = vprPlace.read(placed, problem, warn);
    if (!section || !matchesDesign(reading.solution, 'routes', file, warn)) return reading;
    const routing = readRoutes(section, problem);
    const ends = allEnds(problem, graphFor(problem, routing.channelWidth), reading.solution);
    const nets = problem.circuit.netlist.netNames.flatMap((name, net) =>
      ends[net].sinks.length > 0 ? { name, isRouted: treeOf(routing, net).nodes.length > 0 } : [],
    );
    return withRoutes(reading, { routing }, nets);
  },
  refuses: whyNotRouted,
  write: (problem, placement, locks) =>
    vprPlace.write(problem, placement, locks) + (placement.routing ? writeRoutes(problem, placement.routing) : ''),
};

/** VPR keeps its routes apart from the placement. */
export const bareRoutes: DesignFormat<FpgaParts> = {
  id: 'bare-route',
  title: "VPR's routes",
  extensions: ['.route'],
  sniff: (head) => /^\s*(Placement_File:.*\s+)?Array size:.*\s+Routing:/i.test(head),
  read: (file) => ({ routes: file }),
};

/** A `.place` takes the routes that were opened with the design. */
export const placeWithRoutes: SolutionFormat<FpgaProblem, Placement> = {
  ...vprPlace,
  read(file, problem, warn) {
    const reading = vprPlace.read(file, problem, warn);
    const { solution: placement } = reading;
    const { routesFile } = problem;
    if (!routesFile || !hasExtension(file.name, vprPlace.extensions) || placement.mismatches?.length) return reading;
    try {
      const refusal = whyNotRouted(problem);
      if (refusal) throw new InputError(refusal, { file: routesFile.name });
      const routing = readRoutes(splitAt(routesFile, HEADING).section ?? routesFile, problem);
      return { ...reading, solution: { ...placement, routing } };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const unchecked = [`${error.message}; so these routes are not checked`];
      return { ...reading, solution: { ...placement, unchecked } };
    }
  },
};
