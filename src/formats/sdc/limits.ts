// Design rules, and what the sizer may not change.
import { bucket } from '../../core/buckets.ts';
import { hasPropagatedClock } from '../../core/gates/constraints.ts';
import { isRegisterCell } from '../../core/gates/library.ts';
import { type Circuit, cellOf, drives, pinsOf } from '../../core/gates/netlist.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Definition, Definitions } from '../tcl/interpreter.ts';
import { type Arguments, booleanOf, textOf } from '../tcl/values.ts';
import type { DesignObject } from './objects.ts';
import type { Session } from './session.ts';

/** A limit on a cell or a design holds on all the pins of its gates. */
function limitedPins(session: Session, object: DesignObject): number[] {
  if (object.kind === 'port' || object.kind === 'pin') return session.leafPins(object);
  return session.gatesOf(object).flatMap((gate) => pinsOf(session.circuit, gate));
}

function setLimit(session: Session, given: Arguments, name: 'maxSlew' | 'maxLoad'): void {
  const { constraints, circuit } = session;
  const most = session.amount(given, name === 'maxSlew' ? 'time' : 'capacitance', 'a limit');
  for (const object of session.find(given, given.plain[1] ?? session.objects.design(), [
    'clock',
    'port',
    'pin',
    'design',
    'cell',
  ])) {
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

/** The logic after some pins, up to the registers. */
function gatesAfter(circuit: Circuit, starts: readonly number[]): Set<number> {
  const { netOfPin, blockOfPin, pinsOfNet, gateCount } = circuit;
  const gates = new Set<number>();
  const pins = new Set(starts);
  for (const pin of pins) {
    const gate = blockOfPin[pin];
    if (drives(circuit, pin))
      for (const next of netOfPin[pin] < 0 ? [] : bucket(pinsOfNet, netOfPin[pin])) pins.add(next);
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

function setMaxFanout(session: Session, given: Arguments): void {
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

/** Pulses are not followed through the clock tree. A width is known to hold only if every clock is ideal and has it. */
export function doubtPulseWidths({ constraints, unchecked }: Session): void {
  const { clocks, minPulseWidths } = constraints;
  const isIdeal = !hasPropagatedClock(constraints);
  const shortest = Math.min(
    ...clocks.flatMap(({ period, edges: [rise, fall] }) => [fall - rise, period - (fall - rise)]),
  );
  for (const { width, at } of minPulseWidths)
    if (!isIdeal || width > shortest)
      unchecked.add('set_min_pulse_width may not hold, since a clock is propagated or has a shorter pulse', at);
}

export function limitCommands(session: Session): Definitions {
  const { constraints, circuit } = session;
  const limit = (name: 'maxSlew' | 'maxLoad'): Definition => ({
    options: 'clock_path data_path',
    most: 2,
    run: (given) => setLimit(session, given, name),
  });
  // A limit of 0 is the usual way to ask for as little as possible.
  const powerLimit: Definition = {
    run(given) {
      if (given.amount(0, 'a limit') > 0) throw new Unsupported(`${given.command} above 0 is not supported`);
    },
  };
  return {
    set_max_transition: limit('maxSlew'),
    set_max_capacitance: limit('maxLoad'),
    set_max_fanout: { options: '', most: 2, run: (given) => setMaxFanout(session, given) },
    set_min_pulse_width: {
      options: 'high low',
      most: 2,
      run(given) {
        session.excuse(given);
        constraints.minPulseWidths.push({ width: session.amount(given, 'time', 'a width'), at: given.at });
      },
    },
    set_max_area: {
      options: 'ignore_tns',
      run(given) {
        constraints.maxArea = given.amount(0, 'an area') || Number.POSITIVE_INFINITY;
      },
    },
    set_max_leakage_power: powerLimit,
    set_max_dynamic_power: powerLimit,
    set_dont_touch: {
      options: '',
      most: 2,
      run(given) {
        // No net is ever changed.
        const objects = session.find(given, given.value(0, 'cells'), ['cell', 'net', 'library cell', 'design']);
        for (const object of objects)
          if (object.kind !== 'net') mark(constraints.dontTouch, session.gatesOf(object), given);
      },
    },
    set_dont_touch_network: {
      options: 'no_propagate',
      most: 1,
      run(given) {
        const pins = session
          .find(given, given.value(0, 'clocks or pins'), ['clock', 'port', 'pin'])
          .flatMap((object) => (object.kind === 'clock' ? session.clockOf(object).pins : session.leafPins(object)));
        if (!given.has('no_propagate')) mark(constraints.dontTouch, gatesAfter(circuit, pins), given);
      },
    },
    set_dont_use: {
      options: '',
      most: 2,
      run(given) {
        const cells = session.find(given, given.value(0, 'cells'), ['library cell']).map(({ index }) => index);
        mark(constraints.dontUse, cells, given);
      },
    },
  };
}
