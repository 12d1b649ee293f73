// False paths, multicycle paths and maximum delays.

import type { Effect, PathPoints } from '../../core/gates/constraints.ts';
import { FALL, isClockPin, RISE } from '../../core/gates/library.ts';
import { cellOf, isPortPin, pinsOf } from '../../core/gates/netlist.ts';
import { command } from '../tcl/commands.ts';
import type { Arguments } from '../tcl/values.ts';
import type { DesignObject } from './objects.ts';
import { edgesOf, type SdcCommand, type SdcCommands, type Session } from './session.ts';

const POINT_OPTIONS = ['from', 'through', 'to'].map((side) => `${side}= rise_${side}= fall_${side}=`).join(' ');

function edgeOf(option: string): number | undefined {
  return option.startsWith('rise') ? RISE : option.startsWith('fall') ? FALL : undefined;
}

function namesOf(objects: readonly DesignObject[]): Set<string> {
  return new Set(objects.map(({ kind, name }) => `${kind} ${name}`));
}

/** As in OpenSTA, a gate stands for its outputs in the first point of a path, and for all its pins in a later one. */
function throughPoints(session: Session, objects: DesignObject[], isFirst: boolean, edge?: number): PathPoints {
  const { circuit } = session;
  const [pins, wiresTo] = [new Set<number>(), new Set<number>()];
  for (const object of objects) {
    if (object.kind === 'cell' && !object.scope) {
      const own = cellOf(circuit, object.index).pins;
      for (const [place, pin] of pinsOf(circuit, object.index).entries())
        if (!isFirst || own[place].direction !== 'input') pins.add(pin);
    } else if (object.scope || object.kind === 'net') {
      for (const border of object.kind === 'cell' ? session.objects.pinsOf(object) : [object])
        for (const pin of session.leafPins(border)) wiresTo.add(pin);
    } else pins.add(object.index);
  }
  return { clocks: new Set(), pins, wiresTo, edge, names: namesOf(objects) };
}

/** Clocks get points of their own, because an exception between clocks has a lower priority than one between pins. */
function endPoints(session: Session, objects: readonly DesignObject[], edge?: number): PathPoints[] {
  const clocks = objects.filter(({ kind }) => kind === 'clock');
  const others = objects.filter(({ kind }) => kind !== 'clock');
  // No path starts or ends at the border of a module.
  const pins = others.flatMap(({ kind, index, scope }) =>
    scope ? [] : kind === 'cell' ? pinsOf(session.circuit, index) : index,
  );
  const none = { clocks: new Set<never>(), pins: new Set<never>(), wiresTo: new Set<never>(), edge };
  return [
    { ...none, pins: new Set(pins), names: namesOf(others) },
    { ...none, clocks: new Set(clocks.map((clock) => session.clockOf(clock))), names: namesOf(clocks) },
  ].filter(({ names }) => names.size > 0);
}

/** A maximum delay may start or end at any pin of a gate, and then cuts the other paths there. */
function breakPaths(given: Arguments, session: Session, side: 'from' | 'to', objects: readonly DesignObject[]): void {
  const { circuit, constraints } = session;
  for (const { kind, index, scope, name } of objects) {
    if (scope) session.unchecked.add(`${given.command} cannot start or end at the border of a module`, given.at, name);
    if (scope || kind !== 'pin' || isPortPin(circuit, index)) continue;
    const gate = circuit.blockOfPin[index];
    const [cell, pin] = [cellOf(circuit, gate), index - circuit.firstPin[gate]];
    if (side === 'from' && !isClockPin(cell, pin)) constraints.delayStarts.add(index);
    if (side === 'to' && !cell.arcs.some(({ kind: role, to }) => role === 'setup' && to === pin))
      constraints.delayEnds.add(index);
  }
}

function addException(given: Arguments, session: Session, effect: Effect): void {
  const optionsAt = (side: string): Arguments['options'] => given.options.filter(({ name }) => name.endsWith(side));
  const [starts, ends] = (['from', 'to'] as const).map((side): (PathPoints | undefined)[] => {
    if (optionsAt(side).length === 0) return [undefined];
    return optionsAt(side).flatMap(({ name, value }) => {
      const objects = session.find(given, value, ['clock', 'cell', 'port', 'pin']);
      if (effect.kind === 'delay') breakPaths(given, session, side, objects);
      return endPoints(session, objects, edgeOf(name));
    });
  });
  const through = optionsAt('through').map(({ name, value }, place) => {
    const objects = session.find(given, value, ['cell', 'port', 'pin', 'net']);
    return throughPoints(session, objects, place === 0 && optionsAt('from').length === 0, edgeOf(name));
  });
  const edges = edgesOf(given);
  const endEdge = edges.length === 1 ? edges[0] : undefined;
  const resets = effect.kind === 'none' || given.has('reset_path');
  for (const from of starts)
    for (const to of ends)
      session.constraints.exceptions.push({ at: given.at, from, through, to, endEdge, effect, resets });
}

type EffectReader = (given: Arguments, session: Session) => Effect;

function exception(ownOptions: string, maxWords: number, effectOf: EffectReader): SdcCommand {
  const options = `${POINT_OPTIONS} rise fall reset_path comment= ${ownOptions}`;
  return command({ options, maxWords }, (given, session) => {
    if (maxWords === 0 && !given.options.some(({ name }) => /(from|through|to)$/.test(name)))
      throw given.error('expected -from, -through or -to');
    if (!session.skips(given)) addException(given, session, effectOf(given, session));
  });
}

export const EXCEPTION_COMMANDS: SdcCommands = {
  set_false_path: exception('setup hold', 0, () => ({ kind: 'false' })),
  set_max_delay: exception('ignore_clock_latency', 1, (given, session) => ({
    kind: 'delay',
    delay: session.time(given, 0, 'a delay'),
    ignoresLatency: given.has('ignore_clock_latency'),
  })),
  set_multicycle_path: exception('setup hold start end', 1, (given) => ({
    kind: 'cycles',
    cycles: given.number(0, 'a count of cycles'),
    ofLaunch: given.has('start'),
    isForSetup: given.has('setup') && !given.has('hold'),
  })),
  reset_path: exception('setup hold', 0, () => ({ kind: 'none' })),
  unset_path_exceptions: exception('setup hold', 0, () => ({ kind: 'none' })),
};
