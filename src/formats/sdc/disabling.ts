// Constants and disabled arcs.
import { quote } from '../../core/errors.ts';
import { pinNamed } from '../../core/gates/library.ts';
import { cellOf } from '../../core/gates/netlist.ts';
import { entryOf } from '../../core/lists.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Definition, Definitions } from '../tcl/interpreter.ts';
import type { Arguments } from '../tcl/values.ts';
import type { Session } from './session.ts';

function disableTiming(session: Session, given: Arguments): void {
  const { circuit, constraints } = session;
  const kinds = ['cell', 'port', 'pin', 'library cell', 'library pin'] as const;
  for (const object of session.find(given, given.value(0, 'cells or pins'), kinds)) {
    const { kind, name, scope } = object;
    if (kind === 'cell' && scope) throw new Unsupported('set_disable_timing on a hierarchical cell is not supported');
    if (kind === 'pin' || kind === 'port') {
      for (const pin of session.leafPins(object)) constraints[scope ? 'disabledWiresTo' : 'disabledPins'].add(pin);
      continue;
    }
    for (const gate of session.gatesOf(object)) {
      const cell = cellOf(circuit, gate);
      const [from, to] = ['from', 'to'].map((side) => {
        const pin = given.text(side);
        if (pin !== undefined && pinNamed(cell, pin) < 0)
          throw given.fault(`${quote(cell.name)} has no pin ${quote(pin)}`);
        return pin === undefined ? undefined : pinNamed(cell, pin);
      });
      if (kind === 'library pin')
        constraints.disabledPins.add(circuit.firstPin[gate] + pinNamed(cell, name.slice(cell.name.length + 1)));
      else entryOf(constraints.disabled, gate, () => []).push({ from, to });
    }
  }
}

function caseValueOf(given: Arguments): number {
  const word = given.word(0, '0 or 1').toLowerCase();
  if (/^(ris|fall)/.test(word)) throw new Unsupported('set_case_analysis of an edge is not supported');
  const place = ['0', '1', 'zero', 'one', "1'b0", "1'b1"].indexOf(word);
  if (place < 0) throw given.fault(`expected 0 or 1, found ${quote(word)}`);
  return place % 2;
}

export function disablingCommands(session: Session): Definitions {
  // Case analysis goes before a logic value, whichever is given first.
  const analysed = new Set<number>();
  const constant = (value?: number): Definition => ({
    most: value === undefined ? 2 : 1,
    run(given) {
      const own = value ?? caseValueOf(given);
      for (const pin of session.pinsIn(given, given.value(Number(value === undefined), 'ports or pins'))) {
        if (value === undefined) analysed.add(pin);
        if (value === undefined || !analysed.has(pin)) session.constraints.caseValues.set(pin, own);
      }
    },
  });
  return {
    set_disable_timing: { options: 'from= to=', most: 1, run: (given) => disableTiming(session, given) },
    set_case_analysis: constant(),
    set_logic_zero: constant(0),
    set_logic_one: constant(1),
  };
}
