// Clustered netlists to pre-train on. Nodes have positions in a hidden square, and are mostly wired to nearby ones.

import { sum } from 'd3-array';
import { Findings } from '../../../../core/findings.ts';
import type { Random } from '../../../../core/random.ts';
import { problemOf } from '../../assemble.ts';
import { onPerimeter } from '../../examples/lefdef.ts';
import { MIRRORS, NetlistBuilder, type StatedBlock } from '../../formats/stated.ts';
import type { MacroProblem } from '../../model.ts';

const SIDE = 1000;
/** There are few sizes, since the network is compiled anew for each. */
const MACRO_COUNTS = [16, 40, 80, 128];
const NETS_PER_NODE = 5;
const PORTS = 48;

type Role = StatedBlock['role'];

interface Node {
  readonly block: number;
  readonly x: number;
  readonly y: number;
}

export function generatedDesign(random: Random): MacroProblem {
  const between = (low: number, high: number): number => low + (high - low) * random.fraction();
  const die = { x: 0, y: 0, width: SIDE, height: SIDE * between(0.7, 1.4) };
  const circuit = new NetlistBuilder();
  const nodes: Node[] = [];
  const add = (role: Role, width: number, height: number, [x, y] = [random.fraction(), random.fraction()]): void => {
    const fixed = role === 'port';
    const place = fixed ? { x: x * die.width, y: y * die.height } : { x: Number.NaN, y: Number.NaN };
    const name = `${role}${nodes.length}`;
    const block = { name, role, width, height, fixed, ...place, orientation: 0, symmetry: MIRRORS };
    nodes.push({ block: circuit.addBlock(block, { file: 'generated' }), x, y });
  };
  /** Adds blocks of a few kinds, which cover a share of the die. */
  const addAll = (role: Role, count: number, kindCount: number, share: number): void => {
    const kinds = Array.from({ length: kindCount }, () => [between(1, 3), between(1, 3)]);
    const sizes = Array.from({ length: count }, () => kinds[random.below(kindCount)]);
    const scale = Math.sqrt((share * die.width * die.height) / sum(sizes, ([width, height]) => width * height));
    for (const [width, height] of sizes) add(role, scale * width, scale * height);
  };

  const macroCount = MACRO_COUNTS[random.below(MACRO_COUNTS.length)];
  const macroShare = between(0.2, 0.52);
  addAll('block', macroCount, 1 + random.below(6), macroShare);
  const hasCells = random.below(6) > 0;
  if (hasCells) addAll('cluster', 120 + random.below(200), 20, between(0.6, 0.75) - macroShare);
  const [firstPort, portSpan] = [4 * random.fraction(), between(0.3, 4)];
  for (let port = 0; port < PORTS; port++) {
    const around = (firstPort + (port * portSpan) / PORTS) % 4;
    add('port', 0, 0, onPerimeter(around, around % 1, 1));
  }

  const partners = hasCells ? nodes.slice(macroCount, -PORTS) : nodes.slice(0, macroCount);
  const reach = 2 + random.below(40);
  const near = (node: Node): Node => {
    const distance = ({ x, y }: Node): number =>
      Math.abs(x - node.x) + Math.abs(y - node.y) || Number.POSITIVE_INFINITY;
    const drawn = Array.from({ length: 1 + random.below(reach) }, () => partners[random.below(partners.length)]);
    return drawn.reduce((best, other) => (distance(other) < distance(best) ? other : best));
  };
  const wires = between(2000, 15_000) / (NETS_PER_NODE * nodes.length);
  for (const node of nodes) {
    const isMacro = node.block < macroCount;
    const { width, height } = circuit.blocks[node.block];
    for (let net = 0; net < (width > 0 ? NETS_PER_NODE : 1); net++) {
      circuit.addNet(`n${circuit.netNames.length}`, wires * between(0.2, 1.8));
      circuit.addPin(node.block, isMacro ? -width / 2 : 0, isMacro ? height * between(-0.5, 0.5) : 0);
      for (let sinks = 1 + random.below(2); sinks > 0; sinks--) circuit.addPin(near(node).block, 0, 0);
    }
  }
  const bins = 16 + random.below(17);
  const objective = hasCells && random.below(3) > 0 ? 'proxy' : 'hpwl';
  const stated = { name: 'generated', file: 'generated', unit: 'µm', circuit, die, rows: [], blockages: [] };
  const settings = { macros: 'auto', halo: 0, snap: 'grid', objective, proxyBins: bins } as const;
  return problemOf(stated, settings, new Findings(() => {}));
}
