import { group } from 'd3-array';
import { InputError, quote } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import type { MasterCell } from '../../../../core/gates/library.ts';
import { ORIENTATION_NAMES, TURNED } from '../../../../core/orientation.ts';
import { isNumber } from '../../../../core/text.ts';
import { folderName, stem } from '../../../../formats/text/paths.ts';
import { tidy } from '../../model.ts';
import { MIRRORS, NetlistBuilder, type StatedBlock, type StatedDesign } from '../stated.ts';
import type { Graph, GraphNode } from './graph.ts';
import type { Plc, PlcRow } from './plc.ts';

export interface CircuitTrainingParts {
  readonly graph: Graph;
  readonly plc: Plc;
}

/** Circuit Training's own choices for a netlist that comes without a `.plc`. */
const DEFAULT_UTILIZATION = 0.6;
const DEFAULT_BINS = 10;
/** A `.plc` has six digits. */
const RELATIVE_TOLERANCE = 1e-5;
const LARGEST = 1e9;

function numberOf(node: GraphNode, key: string, usual?: number, least = -LARGEST): number {
  // A float may end in f.
  const text = node.attributes.get(key)?.replace(/(?<=[\d.])f$/i, '');
  if (text === undefined && usual !== undefined) return usual;
  if (isNumber(text) && Number(text) >= least && Number(text) <= LARGEST) return Number(text);
  const expected = `${key} of ${quote(node.name)} as a number${least === 0 ? ' of 0 or more' : ''}`;
  throw new InputError(`expected ${expected}, found ${text === undefined ? 'none' : quote(text)}`, node);
}

function typeOf(node: GraphNode): string {
  return node.attributes.get('type') ?? '';
}

/** Older files write every type in lower case. In those that do not, a lower-case macro is a cluster. */
function roleOf(node: GraphNode, marksClusters: boolean): StatedBlock['role'] {
  const type = typeOf(node);
  const lower = type.toLowerCase();
  if (lower === 'port') return 'port';
  if (lower === 'stdcell') return 'cell';
  if (lower === 'macro') return node.name.startsWith('Grp') || (marksClusters && type === lower) ? 'cluster' : 'block';
  throw new InputError(`expected the type macro, macro_pin, stdcell or port, found ${quote(type)}`, node);
}

function blockOf(node: GraphNode, role: StatedBlock['role'], row?: PlcRow): StatedBlock {
  const [width, height] = ['width', 'height'].map((key) => (role === 'port' ? 0 : numberOf(node, key, undefined, 0)));
  const word = node.attributes.get('orientation') ?? 'N';
  const orientation = row?.orientation ?? ORIENTATION_NAMES.indexOf(word.toUpperCase());
  if (orientation < 0) throw new InputError(`expected an orientation, found ${quote(word)}`, node);
  const [across, up] = orientation & TURNED ? [height, width] : [width, height];
  const x = tidy((row?.x ?? numberOf(node, 'x', Number.NaN)) - across / 2);
  const y = tidy((row?.y ?? numberOf(node, 'y', Number.NaN)) - up / 2);
  const place = Number.isNaN(x + y) ? { x: Number.NaN, y: Number.NaN } : { x, y };
  const symmetry = role === 'block' ? MIRRORS : 0;
  return { name: node.name, role, width, height, fixed: row?.fixed ?? false, ...place, orientation, symmetry };
}

/** The format has no masters, but names the pins of each macro. So each macro gets a nameless master of its own. */
function masterOf(macro: string, pinNodes: readonly GraphNode[]): MasterCell {
  const pins = pinNodes.map(({ name, sinks }) => ({
    name: name.startsWith(`${macro}/`) ? name.slice(macro.length + 1) : name,
    direction: sinks.length > 0 ? ('output' as const) : ('input' as const),
  }));
  return { name: '', pins, ports: new Map() };
}

/** `masterPins` gives the index of each macro pin's node among the pins of its macro. */
function addNets(circuit: NetlistBuilder, nodes: readonly GraphNode[], masterPins: Map<GraphNode, number>): void {
  const nodeByName = new Map(nodes.map((node) => [node.name, node]));
  const addPin = (node: GraphNode): void => {
    const owner = circuit.blockByName.has(node.name) ? node.name : (node.attributes.get('macro_name') ?? '');
    const block = circuit.blockByName.get(owner);
    if (block === undefined) throw new InputError(`expected the macro_name of a macro, found ${quote(owner)}`, node);
    circuit.addPin(block, numberOf(node, 'x_offset', 0), numberOf(node, 'y_offset', 0), masterPins.get(node));
  };
  for (const node of nodes.filter(({ sinks }) => sinks.length > 0)) {
    circuit.addNet(node.name, numberOf(node, 'weight', 1, 0));
    addPin(node);
    for (const name of node.sinks) {
      const sink = nodeByName.get(name);
      if (!sink) throw new InputError(`${quote(node.name)} drives ${quote(name)}, which is no node`, node);
      addPin(sink);
    }
  }
}

/** Nearly every such file is called netlist.pb.txt, in a folder that names the design. */
function nameOf(file: string): string {
  const own = stem(file).replace(/\.pb$/i, '');
  return own === 'netlist' ? (folderName(file) ?? own) : own;
}

export function circuitTrainingDesign({ graph, plc }: Partial<CircuitTrainingParts>, { warn }: Findings): StatedDesign {
  if (!graph) throw new InputError('a .plc only places a netlist; open it with the netlist.pb.txt');
  const rowOfNode = new Map(plc?.rows.map((row) => [row.node, row]));
  const marksClusters = graph.nodes.some((node) => typeOf(node) === 'MACRO');
  const isPin = (node: GraphNode): boolean => typeOf(node).toLowerCase() === 'macro_pin';
  const pinsOfMacro = group(graph.nodes.filter(isPin), ({ attributes }) => attributes.get('macro_name'));
  const circuit = new NetlistBuilder();
  const nodeOfBlock: number[] = [];
  graph.nodes.forEach((node, index) => {
    if (isPin(node)) return;
    const pins = pinsOfMacro.get(node.name);
    const block = blockOf(node, roleOf(node, marksClusters), rowOfNode.get(index));
    circuit.addBlock({ ...block, master: pins && masterOf(node.name, pins) }, node);
    nodeOfBlock.push(index);
    rowOfNode.delete(index);
  });
  for (const row of rowOfNode.values())
    throw new InputError(`node ${row.node} is no macro, cell or port of ${graph.file}`, row);
  const masterPins = new Map([...pinsOfMacro.values()].flatMap((pins) => pins.map((node, pin) => [node, pin])));
  addNets(circuit, graph.nodes, masterPins);

  const area = circuit.blocks.reduce((sum, { width, height }) => sum + width * height, 0);
  const side = Math.sqrt(area / DEFAULT_UTILIZATION) || 1;
  const stated = plc?.notes.canvas ?? graph.notes.canvas;
  const guess = 'no .plc gives the canvas, so the proxy is for a square that is 60% full, and blocks may leave it';
  if (!stated) warn(guess, { file: graph.file });
  const die = stated ?? { x: 0, y: 0, width: side, height: side };
  return {
    name: plc?.notes.name ?? nameOf(graph.file),
    unit: 'µm',
    circuit,
    file: graph.file,
    die,
    isDieAssumed: !stated,
    rows: [],
    blockages: plc?.notes.blockages.length ? plc.notes.blockages : graph.notes.blockages,
    tolerance: RELATIVE_TOLERANCE * Math.max(die.width, die.height),
    proxy: { columns: DEFAULT_BINS, rows: DEFAULT_BINS, ...plc?.notes.proxy },
    nodeOfBlock: Int32Array.from(nodeOfBlock),
  };
}
