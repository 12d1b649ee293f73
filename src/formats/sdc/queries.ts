// The commands that find objects.

import { ClockNetwork } from '../../algorithms/timing/clock-network.ts';
import { LiveArcs } from '../../algorithms/timing/live-arcs.ts';
import { quote } from '../../core/errors.ts';
import type { Clock } from '../../core/gates/constraints.ts';
import { type CellArc, FALL, isRegisterCell, RISE } from '../../core/gates/library.ts';
import { cellOf, portOf } from '../../core/gates/netlist.ts';
import { command } from '../tcl/commands.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Arguments, Value } from '../tcl/values.ts';
import { filterOf } from './attributes.ts';
import { distinct } from './collections.ts';
import { type DesignObject, OBJECT_KINDS, type ObjectKind, scopesIn } from './objects.ts';
import type { SdcCommand, SdcCommands, Session } from './session.ts';

/** Finds the objects of a kind that `-of_objects` reaches from one object. */
function related(kind: ObjectKind, object: DesignObject, given: Arguments, session: Session): DesignObject[] {
  const { objects, segments, circuit } = session;
  const { index, scope } = object;
  const pinsOfWire = (): DesignObject[] => {
    if (given.has('leaf')) return segments.pinsOfNet(index).map((pin) => objects.pin(pin));
    const borders = scopesIn(circuit.hierarchy.root)
      .slice(1)
      .flatMap((each) => objects.pinsOf(objects.instance(each)));
    objects.compared += borders.length;
    const isOnWire = (pin: DesignObject): boolean => pin.index === index || segments.outerWire(pin) === index;
    return [...segments.pinsOn(index).map((pin) => objects.pin(pin)), ...borders.filter(isOnWire)];
  };
  switch (`${kind} of ${object.kind}`) {
    case 'pin of cell':
    case 'library pin of library cell':
      return objects.pinsOf(object);
    case 'pin of net':
    case 'port of net':
      return pinsOfWire().filter((pin) => pin.kind === kind);
    case 'cell of pin':
      return [scope ? objects.instance(scope) : objects.gate(circuit.blockOfPin[index])];
    case 'cell of net':
      return related('pin', object, given, session).flatMap((pin) => related(kind, pin, given, session));
    case 'net of pin':
    case 'net of port': {
      const wire = scope ? (segments.outerWire(object) ?? -1) : circuit.hierarchy.wireOfPin[index];
      return wire < 0 ? [] : [objects.wire(wire)];
    }
    case 'net of cell':
      return objects.pinsOf(object).flatMap((pin) => related(kind, pin, given, session));
    case 'library cell of cell':
      return scope ? [] : [objects.libraryCell(circuit.cellOfGate[index])];
    default:
      throw new Unsupported(`${given.command} -of_objects a ${object.kind} is not supported`);
  }
}

function get(kind: ObjectKind, given: Arguments, session: Session): readonly Value[] {
  const owners = given.option('of_objects');
  const found =
    owners === undefined
      ? session.find(given, given.plain.length > 0 ? given.plain : '*', [kind])
      : session.find(given, owners, ['cell', 'pin', 'port', 'net', 'library cell']);
  const all = owners === undefined ? found : distinct(found.flatMap((owner) => related(kind, owner, given, session)));
  const filter = given.text('filter');
  return session.derived(filter ? all.filter(filterOf(filter, given, session)) : all, found);
}

/** Returns a test of whether a launch arc is driven by the clocks that `all_registers` asks for. */
function clockTest(given: Arguments, session: Session): (gate: number, arc: CellArc) => boolean {
  const { circuit, constraints } = session;
  const wanted = Object.entries({ clock: undefined, rise_clock: RISE, fall_clock: FALL }).flatMap(([option, edge]) =>
    session.clocksIn(given, given.all(option)).map((clock) => ({ clock, edge })),
  );
  if (!given.options.some(({ name }) => name.endsWith('clock'))) return () => true;
  const network = new ClockNetwork(circuit, constraints, new LiveArcs(circuit, constraints));
  session.objects.compared += 10 * circuit.netOfPin.length;
  const isWanted = (clock: Clock, edge: number): boolean =>
    wanted.some((one) => one.clock === clock && (one.edge ?? edge) === edge);
  return (gate, { from, fromEdge }) =>
    network.at(circuit.firstPin[gate] + from).some(({ clock, edge }) => isWanted(clock, edge ^ fromEdge));
}

function registers(given: Arguments, session: Session): DesignObject[] {
  const { circuit, objects } = session;
  const isClocked = clockTest(given, session);
  const wantsPins = given.options.some(({ name }) => name.endsWith('_pins'));
  const pinsOf = ({ kind, from, to, isRecovery }: CellArc): number[] => {
    const role = kind === 'launch' ? 'output_pins' : isRecovery ? 'async_pins' : 'data_pins';
    return kind === 'logic' ? [] : [...(given.has('clock_pins') ? [from] : []), ...(given.has(role) ? [to] : [])];
  };
  objects.compared += circuit.gateCount;
  return [...circuit.cellOfGate.keys()].flatMap((gate) => {
    const cell = cellOf(circuit, gate);
    const [own, other] = cell.isLatch ? ['level_sensitive', 'edge_triggered'] : ['edge_triggered', 'level_sensitive'];
    if (!isRegisterCell(cell) || (given.has(other) && !given.has(own))) return [];
    if (!cell.arcs.some((arc) => arc.kind === 'launch' && isClocked(gate, arc))) return [];
    if (!wantsPins) return objects.gate(gate);
    return Array.from(new Set(cell.arcs.flatMap(pinsOf)), (pin) => objects.pin(circuit.firstPin[gate] + pin));
  });
}

function portsBut(direction: 'input' | 'output', given: Arguments, session: Session): DesignObject[] {
  const { circuit, constraints } = session;
  const delays = direction === 'output' ? constraints.inputDelays : constraints.outputDelays;
  const clocks = session.clocksIn(given, given.all('clock'));
  const skipsClocks = given.has('no_clocks') || given.has('exclude_clock_ports');
  const clockPins = new Set(skipsClocks ? constraints.clocks.flatMap(({ pins }) => pins) : []);
  const hasClock = (pin: number): boolean =>
    !given.has('clock') || Boolean(delays.get(pin)?.some(({ clock }) => clock && clocks.includes(clock)));
  const isWanted = (pin: number): boolean =>
    portOf(circuit, circuit.blockOfPin[pin])?.direction !== direction && !clockPins.has(pin);
  return session.objects.matching('port', '*', {}).filter(({ index }) => isWanted(index) && hasClock(index));
}

function currentDesign(given: Arguments, { objects }: Session): Value {
  const top = objects.design();
  const name = given.plain.length > 0 ? given.word(0, 'a design') : top.name;
  if (name !== top.name && objects.matching('design', name, {}).length > 0)
    throw new Unsupported(`constraints on the module ${quote(name)}, which is not the top one, are not supported`);
  return [top];
}

function currentInstance(given: Arguments, session: Session): void {
  const { objects } = session;
  const { root } = session.circuit.hierarchy;
  const name = given.plain.length > 0 ? given.word(0, 'an instance') : '';
  const parent = (): DesignObject['scope'] =>
    scopesIn(root).find(({ children }) => [...children.values()].includes(objects.scope));
  const scope = name === '' ? root : name === '..' ? parent() : session.find(given, name, ['cell']).at(0)?.scope;
  if (!scope && name !== '.') throw new Unsupported(`there is no hierarchical cell ${quote(name)}`);
  objects.scope = scope ?? objects.scope;
}

/** The query for library cells is `get_lib_cells`, and so on. Each query may also be written in the singular. */
const GETTERS = OBJECT_KINDS.flatMap((kind) => {
  const name = `get_${kind.replace('library', 'lib').replace(' ', '_')}`;
  const options = 'quiet hierarchical regexp nocase leaf exact hsc= filter= of_objects=';
  const getter: SdcCommand = command({ options }, (given, session) => get(kind, given, session));
  return [name, `${name}s`].map((each) => [each, getter]);
});

const PORT_TRAITS = { options: 'no_clocks exclude_clock_ports clock=', maxWords: 0 };
const REGISTER_OPTIONS =
  'cells clock_pins data_pins async_pins output_pins edge_triggered level_sensitive clock= rise_clock= fall_clock=';

export const QUERIES: SdcCommands = {
  ...(Object.fromEntries(GETTERS) as SdcCommands),
  all_clocks: command({ maxWords: 0 }, (_, { constraints, objects }) =>
    constraints.clocks.map((clock) => objects.clock(clock)),
  ),
  all_inputs: command(PORT_TRAITS, (given, session) => portsBut('output', given, session)),
  all_outputs: command(PORT_TRAITS, (given, session) => portsBut('input', given, session)),
  all_registers: command({ options: REGISTER_OPTIONS, maxWords: 0 }, registers),
  current_design: command({ maxWords: 1 }, currentDesign),
  current_instance: command({ maxWords: 1 }, currentInstance),
};
