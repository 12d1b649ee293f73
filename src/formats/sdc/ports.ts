// The commands that describe the outside of the ports: delays, drivers and loads.

import { quote } from '../../core/errors.ts';
import type { Drive, PortDelay } from '../../core/gates/constraints.ts';
import { type ArcModel, type CellArc, FALL, RISE, valueAt } from '../../core/gates/library.ts';
import { portOf } from '../../core/gates/netlist.ts';
import { entryOf } from '../../core/lists.ts';
import { command } from '../tcl/commands.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Arguments } from '../tcl/values.ts';
import { edgesOf, isForHold, pinOption, type SdcCommand, type SdcCommands, type Session } from './session.ts';

function setDelay(given: Arguments, session: Session, isInput: boolean): void {
  const { constraints, circuit } = session;
  const delays = isInput ? constraints.inputDelays : constraints.outputDelays;
  const [clock] = session.clocksIn(given, given.all('clock'));
  const edge = given.has('clock_fall') ? FALL : RISE;
  const amount = session.time(given, 0, 'a delay');
  const adds = given.has('add_delay');
  const pins = session.pinsIn(given, given.value(1, 'ports'));
  if (given.has('clock') && !clock) return;
  for (const pin of pins) {
    const isAgainstPort = portOf(circuit, circuit.blockOfPin[pin])?.direction === (isInput ? 'output' : 'input');
    if (isAgainstPort || clock?.pins.includes(pin)) continue;
    const earlier = delays.get(pin) ?? [];
    const same = earlier.find((each) => each.clock === clock && each.edge === edge);
    const own: PortDelay = same ?? { at: given.at, clock, edge, delay: [] };
    own.hasSourceLatency = given.has('source_latency_included');
    own.hasNetworkLatency = given.has('network_latency_included');
    // A delay that is only for hold stores no value, but it still replaces the delays of other clocks.
    for (const dataEdge of isForHold(given) ? [] : edgesOf(given))
      own.delay[dataEdge] = adds ? Math.max(amount, own.delay[dataEdge] ?? amount) : amount;
    delays.set(pin, [...earlier.filter((each) => adds && each !== own), own]);
  }
}

/** The input delay already includes the driver's intrinsic delay, so this keeps only the part that the load adds. */
function loadDependent({ delay, slew }: ArcModel): ArcModel {
  const { rows, columns } = delay;
  const values = delay.values.map((value, at) => value - valueAt(delay, rows[Math.floor(at / columns.length)], 0));
  return { delay: { rows, columns, values }, slew };
}

function drivingCell(given: Arguments, session: Session, edge: number): Drive {
  const name = given.text('lib_cell') ?? given.word('cell', '-lib_cell');
  const cell = session.circuit.library.cells.find((candidate) => candidate.name === name);
  if (!cell) throw given.error(`cell ${quote(name)} is not in the library`);
  if (given.has('multiply_by') && given.number('multiply_by', 'a factor') !== 1)
    throw new Unsupported('set_driving_cell -multiply_by is not supported');
  const [to, from] = ['pin', 'from_pin'].map((option) => pinOption(given, option, cell));
  // If no pin is named, the first one in the library is used.
  const pins = [...cell.ports.values()].flat();
  const output = to ?? pins.find((pin) => cell.pins[pin].direction !== 'input');
  const arcs = cell.arcs.filter((arc) => arc.kind !== 'setup' && arc.to === output);
  const input = from ?? pins.find((pin) => arcs.some((arc) => arc.from === pin));
  const slews = ['input_transition_rise', 'input_transition_fall'].map((option) =>
    given.has(option) ? session.time(given, option, 'a slew') : 0,
  );
  const driving = arcs.filter((arc) => arc.from === input && arc.toEdge === edge);
  const driversOf = ({ models, fromEdge }: CellArc): NonNullable<Drive['cell']> =>
    models.map((model) => ({ model: loadDependent(model), slew: slews[fromEdge] }));
  return { cell: driving.flatMap(driversOf) };
}

function setLoad(given: Arguments, session: Session): void {
  if (session.skips(given)) return;
  const { portPinLoads, portWireLoads, netLoads } = session.constraints;
  const { hierarchy } = session.circuit;
  const load = session.amount(given, 'capacitance', 'a capacitance');
  for (const { kind, index } of session.find(given, given.value(1, 'ports or nets'), ['port', 'net'])) {
    if (kind === 'port')
      for (const edge of edgesOf(given))
        entryOf(given.has('wire_load') ? portWireLoads : portPinLoads, index, () => [0, 0])[edge] = load;
    else if (hierarchy.netOfWire[index] >= 0) netLoads.set(hierarchy.netOfWire[index], load);
  }
}

function driver(options: string, place: number, driveOf: typeof drivingCell): SdcCommand {
  return command({ options: `rise fall min max ${options}`.trim(), maxWords: place + 1 }, (given, session) => {
    const { drives, drivesByCorner } = session.constraints;
    const pins = session.pinsIn(given, given.value(place, 'ports'), ['port']);
    if (given.has('min') !== given.has('max')) for (const pin of pins) drivesByCorner.add(pin);
    if (session.skips(given)) return;
    for (const edge of edgesOf(given)) {
      const drive = driveOf(given, session, edge);
      for (const pin of pins) Object.assign(entryOf(drives, pin, () => [{}, {}])[edge], drive);
    }
  });
}

const DELAY_OPTIONS = 'clock= clock_fall rise fall min max add_delay source_latency_included network_latency_included';
const CELL_OPTIONS =
  'lib_cell= cell= library= pin= from_pin= multiply_by= input_transition_rise= input_transition_fall= no_design_rule dont_scale';

export const PORT_COMMANDS: SdcCommands = {
  set_input_delay: command({ options: DELAY_OPTIONS, maxWords: 2 }, (given, session) => setDelay(given, session, true)),
  set_output_delay: command({ options: DELAY_OPTIONS, maxWords: 2 }, (given, session) =>
    setDelay(given, session, false),
  ),
  set_driving_cell: driver(CELL_OPTIONS, 0, drivingCell),
  set_input_transition: driver('', 1, (given, session) => ({ slew: session.amount(given, 'time', 'a slew') })),
  set_drive: driver('', 1, (given, session) => ({ resistance: session.amount(given, 'resistance', 'a resistance') })),
  set_load: command({ options: 'pin_load wire_load rise fall min max', maxWords: 2 }, setLoad),
};
