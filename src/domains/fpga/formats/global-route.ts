// A placement with any detailed routes, followed by its global routes. docs/domains/global-routing.md describes the file.

import type { OutputFormat, SolutionFormat, TextFile } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { blocksOn } from '../../../core/netlist.ts';
import { expectEnd, type Statement, statements, unexpected, wordAt } from '../../../formats/text/statements.ts';
import type { FpgaProblem, Placement } from '../model.ts';
import { Channels } from '../route/global/channels.ts';
import { whyNoGlobalRoutes } from '../route/global/refusal.ts';
import { type Connection, connectionsOf, type GlobalRoutes, packRoutes } from '../route/global/routes.ts';
import { vprRoute } from './vpr/route.ts';

const HEADING = /^[ \t]*Global[ \t]+routing:[ \t]*$/im;

function segmentAt(statement: Statement, index: number, channels: Channels): number {
  const [, axis, x, y] = /^([xy])\((\d{1,5}),(\d{1,5})\)$/i.exec(statement.words[index] ?? '') ?? [];
  const segment = axis ? channels.segmentAt(Number(x), Number(y), axis.toLowerCase() === 'y') : -1;
  if (segment < 0) throw unexpected(statement, index, 'a channel segment of this device, such as X(1,0) or Y(0,1)');
  return segment;
}

function readRoutes(section: TextFile, problem: FpgaProblem): GlobalRoutes {
  const { netlist } = problem.circuit;
  const netByName = new Map(netlist.netNames.map((name, net) => [name, net]));
  const channels = new Channels(problem.device);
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
    const length = Math.max(statement.words.length - 3, 1);
    connections.push({
      net,
      from,
      to,
      path: Array.from({ length }, (_, at) => segmentAt(statement, 3 + at, channels)),
    });
  }
  return packRoutes(connections);
}

function writeRoutes({ circuit, device }: FpgaProblem, routes: GlobalRoutes): string {
  const { netNames, blockNames } = circuit.netlist;
  const channels = new Channels(device);
  const nameOf = (segment: number): string => {
    const { x, y, isUpright } = channels.placeOf(segment);
    return `${isUpright ? 'Y' : 'X'}(${x},${y})`;
  };
  const lines = connectionsOf(routes).map(({ net, from, to, path }, index) => {
    // A backslash at the end of a line continues it, so such a name is continued on purpose, by an empty line.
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
    const heading = HEADING.exec(file.text);
    if (!heading) return vprRoute.read(file, problem, warn);
    const before = file.text.slice(0, heading.index);
    const lineBreaks = before.replace(/[^\n]+/g, '');
    const refusal = whyNoGlobalRoutes(problem);
    if (refusal) throw new InputError(refusal, { file: file.name, line: lineBreaks.length + 1 });
    const placement = vprRoute.read({ ...file, text: before }, problem, warn);
    // On an array of another size the segments mean nothing, and that mismatch is the fault to report.
    if (placement.mismatches?.length) {
      warn('passed over the global routes, since the placement does not match the design', { file: file.name });
      return placement;
    }
    const section = { ...file, text: lineBreaks + file.text.slice(heading.index + heading[0].length) };
    return { ...placement, globalRoutes: readRoutes(section, problem) };
  },
  refuses: whyNoGlobalRoutes,
  write: (problem, placement) =>
    vprRoute.write(problem, placement) + (placement.globalRoutes ? writeRoutes(problem, placement.globalRoutes) : ''),
};
