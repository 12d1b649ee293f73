// A placement with any detailed routes, followed by its global routes. docs/domains/global-routing.md describes the file.

import { range } from 'd3-array';
import type { OutputFormat, SolutionFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { indexByName } from '../../../core/lists.ts';
import { blocksOn } from '../../../core/netlist.ts';
import { expectEnd, type Statement, statements, unexpected, wordAt } from '../../../formats/text/statements.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { ChannelGrid, whyNoGlobalRoutes } from '../route/global/channels.ts';
import { type Connection, connectionsOf, type GlobalRoutes, packRoutes } from '../route/global/routes.ts';
import { matchesDesign, splitAt, vprRoute, withRoutes } from './vpr/route.ts';

const HEADING = /^[ \t]*Global[ \t]+routing:[ \t]*$/im;

function segmentAt(statement: Statement, index: number, channels: ChannelGrid): number {
  const [, axis, x, y] = /^([xy])\((\d{1,5}),(\d{1,5})\)$/i.exec(statement.words[index] ?? '') ?? [];
  const segment = axis ? channels.segmentAt(Number(x), Number(y), axis.toLowerCase() === 'y') : -1;
  if (segment < 0) throw unexpected(statement, index, 'a channel segment of this device, such as X(1,0) or Y(0,1)');
  return segment;
}

function readRoutes(section: TextFile, problem: FpgaProblem): GlobalRoutes {
  const { netlist } = problem.circuit;
  const netByName = indexByName(netlist.netNames);
  const channels = new ChannelGrid(problem.device);
  const connections: Connection[] = [];
  let net = -1;
  let blockByName = new Map<string, number>();
  for (const statement of statements(section)) {
    const keyword = statement.words[0].toLowerCase();
    if (keyword === 'net') {
      net = netByName.get(wordAt(statement, 1, "a net's name")) ?? -1;
      if (net < 0) throw unexpected(statement, 1, 'a net of the design');
      expectEnd(statement, 2);
      blockByName = new Map(Array.from(blocksOn(netlist, net), (block) => [netlist.blockNames[block], block]));
      continue;
    }
    if (keyword !== 'join' || net < 0) throw unexpected(statement, 0, net < 0 ? '"Net"' : '"Net" or "Join"');
    const [from, to] = [1, 2].map((index) => {
      const block = blockByName.get(statement.words[index]);
      if (block === undefined) throw unexpected(statement, index, `a block of net ${quote(netlist.netNames[net])}`);
      return block;
    });
    const path = range(3, Math.max(statement.words.length, 4)).map((index) => segmentAt(statement, index, channels));
    connections.push({ net, from, to, path });
  }
  return packRoutes(connections);
}

function writeRoutes({ circuit, device }: FpgaProblem, routes: GlobalRoutes): string {
  const { netNames, blockNames } = circuit.netlist;
  const channels = new ChannelGrid(device);
  const nameOf = (segment: number): string => {
    const { x, y, isVertical } = channels.placeOf(segment);
    return `${isVertical ? 'Y' : 'X'}(${x},${y})`;
  };
  const lines = connectionsOf(routes).map(({ net, from, to, path }, index) => {
    // A backslash at the end of a line would join the next line to it. After a name that ends in one, an empty line is
    // therefore joined on purpose.
    const name = netNames[net].replace(/\\$/, '\\ \\\n');
    const heading = net === routes.net[index - 1] ? '' : `\nNet ${name}\n`;
    return `${heading}Join ${blockNames[from]} ${blockNames[to]} ${Array.from(path, nameOf).join(' ')}\n`;
  });
  return `\nGlobal routing:\n${lines.join('')}`;
}

export const globalRouteFile: SolutionFormat<FpgaProblem, Placement> & OutputFormat<FpgaProblem, Placement> = {
  id: 'global-route',
  title: 'Placement with global routes',
  extensions: ['.groute'],
  sniff: (head) => HEADING.test(head) || vprRoute.sniff(head),
  read(file, problem, warn) {
    const { before, section, line } = splitAt(file, HEADING);
    if (!section) return vprRoute.read(file, problem, warn);
    const refusal = whyNoGlobalRoutes(problem);
    if (refusal) throw new InputError(refusal, { file: file.name, line });
    const reading = vprRoute.read(before, problem, warn);
    if (!matchesDesign(reading.solution, 'global routes', file, warn)) return reading;
    const globalRoutes = readRoutes(section, problem);
    const { netlist } = problem.circuit;
    const routed = new Set(globalRoutes.net);
    const nets = netlist.netNames.flatMap((name, net) =>
      netlist.isGlobal[net] || new Set(blocksOn(netlist, net)).size < 2 ? [] : { name, isRouted: routed.has(net) },
    );
    return withRoutes(reading, { globalRoutes }, nets);
  },
  refuses: whyNoGlobalRoutes,
  write: (problem, placement, locks) =>
    vprRoute.write(problem, placement, locks) +
    (placement.globalRoutes ? writeRoutes(problem, placement.globalRoutes) : ''),
};
