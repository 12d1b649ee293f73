// Design rules, and what the sizer may not change.

import { hasPropagatedClock } from '../../core/gates/constraints.ts';
import { isRegisterCell } from '../../core/gates/library.ts';
import { type Circuit, cellOf, drives, pinsOf, pinsOn } from '../../core/gates/netlist.ts';
import { command } from '../tcl/commands.ts';
import { Unsupported } from '../tcl/errors.ts';
import { type Arguments, booleanOf, textOf } from '../tcl/values.ts';
import type { DesignObject } from './objects.ts';
import type { SdcCommand, SdcCommands, Session } from './session.ts';

/** A limit on a cell or a design holds on all the pins of its gates. */
function limitedPins(session: Session, object: DesignObject): number[] {
  if (object.kind === 'port' || object.kind === 'pin') return session.leafPins(object);
  return session.gatesOf(object).flatMap((gate) => pinsOf(session.circuit, gate));
}

function setLimit(given: Arguments, session: Session, name: 'maxSlew' | 'maxLoad'): void {
  const { constraints, circuit } = session;
  const most = session.amount(given, name === 'maxSlew' ? 'time' : 'capacitance', 'a limit');
  const kinds = ['clock', 'port', 'pin', 'design', 'cell'] as const;
  for (const object of session.find(given, given.plain[1] ?? session.objects.design(), kinds)) {
    const { kind, scope } = object;
    if (scope === circuit.hierarchy.root) constraints[name] = most;
    else if (kind === 'clock') {
      // An ideal clock has no slew or load of its own to limit.
      if (given.has('data_path') || !given.has('clock_path')) session.clockOf(object)[name] = most;
    } else {
      for (const pin of limitedPins(session, object)) constraints[`${name}OfPin`].set(pin, most);
    }
  }
}

/** Finds the combinational gates in the fanout of some pins. */
function gatesAfter(circuit: Circuit, starts: readonly number[]): Set<number> {
  const { netOfPin, blockOfPin, gateCount } = circuit;
  const gates = new Set<number>();
  const pins = new Set(starts);
  for (const pin of pins) {
    const gate = blockOfPin[pin];
    if (drives(circuit, pin)) for (const next of pinsOn(circuit, netOfPin[pin])) pins.add(next);
    else if (gate < gateCount && !isRegisterCell(cellOf(circuit, gate))) {
      gates.add(gate);
      for (const next of pinsOf(circuit, gate)) if (drives(circuit, next)) pins.add(next);
    }
  }
  return gates;
}

function mark(marked: Set<number>, indices: Iterable<number>, given: Arguments): void {
  const isOn = booleanOf(textOf(given.plain[1] ?? '1')) ?? true;
  for (const index of indices) marked[isOn ? 'add' : 'delete'](index);
}

function setMaxFanout(given: Arguments, session: Session): void {
  const { constraints, circuit } = session;
  const most = given.amount(0, 'a fanout');
  for (const object of session.find(given, given.plain[1] ?? session.objects.design(), ['port', 'design', 'cell'])) {
    if (object.scope === circuit.hierarchy.root) constraints.maxFanout = most;
    else {
      for (const pin of limitedPins(session, object))
        if (drives(circuit, pin)) constraints.maxFanoutOfPin.set(pin, most);
    }
  }
}

/**
 * The timer does not follow pulse widths through the clock tree. A minimum width is known to hold only if every clock
 * is ideal and has pulses that wide.
 */
export function checkPulseWidths({ constraints, unchecked }: Session): void {
  const { clocks, minPulseWidths } = constraints;
  const isIdeal = !hasPropagatedClock(constraints);
  const shortest = Math.min(
    ...clocks.flatMap(({ period, edges: [rise, fall] }) => [fall - rise, period - (fall - rise)]),
  );
  for (const { width, at } of minPulseWidths)
    if (!isIdeal || width > shortest)
      unchecked.add('set_min_pulse_width may not hold, since a clock is propagated or has a shorter pulse', at);
}

const limit = (name: 'maxSlew' | 'maxLoad'): SdcCommand =>
  command({ options: 'clock_path data_path', maxWords: 2 }, (given, session) => setLimit(given, session, name));

/** A limit of 0 is the usual way to ask for as little power as possible. */
const powerLimit: SdcCommand = command({}, (given) => {
  if (given.amount(0, 'a limit') > 0) throw new Unsupported(`${given.command} above 0 is not supported`);
});

export const LIMIT_COMMANDS: SdcCommands = {
  set_max_transition: limit('maxSlew'),
  set_max_capacitance: limit('maxLoad'),
  set_max_fanout: command({ options: '', maxWords: 2 }, setMaxFanout),
  set_min_pulse_width: command({ options: 'high low', maxWords: 2 }, (given, session) => {
    session.ignoreUnmatched(given);
    session.constraints.minPulseWidths.push({ width: session.amount(given, 'time', 'a width'), at: given.at });
  }),
  set_max_area: command({ options: 'ignore_tns' }, (given, { constraints }) => {
    constraints.maxArea = given.amount(0, 'an area') || Number.POSITIVE_INFINITY;
  }),
  set_max_leakage_power: powerLimit,
  set_max_dynamic_power: powerLimit,
  set_dont_touch: command({ options: '', maxWords: 2 }, (given, session) => {
    // Sizing never changes a net, so nets need no protection.
    for (const object of session.find(given, given.value(0, 'cells'), ['cell', 'net', 'library cell', 'design']))
      if (object.kind !== 'net') mark(session.constraints.dontTouch, session.gatesOf(object), given);
  }),
  set_dont_touch_network: command({ options: 'no_propagate', maxWords: 1 }, (given, session) => {
    const pins = session
      .find(given, given.value(0, 'clocks or pins'), ['clock', 'port', 'pin'])
      .flatMap((object) => (object.kind === 'clock' ? session.clockOf(object).pins : session.leafPins(object)));
    if (!given.has('no_propagate')) mark(session.constraints.dontTouch, gatesAfter(session.circuit, pins), given);
  }),
  set_dont_use: command({ options: '', maxWords: 2 }, (given, session) => {
    const cells = session.find(given, given.value(0, 'cells'), ['library cell']).map(({ index }) => index);
    mark(session.constraints.dontUse, cells, given);
  }),
};
