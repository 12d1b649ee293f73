// Constants and disabled arcs.

import { quote } from '../../core/errors.ts';
import { pinNamed } from '../../core/gates/library.ts';
import { cellOf } from '../../core/gates/netlist.ts';
import { entryOf } from '../../core/lists.ts';
import { command } from '../tcl/commands.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Arguments } from '../tcl/values.ts';
import { pinOption, type SdcCommand, type SdcCommands, type Session } from './session.ts';

function disableTiming(given: Arguments, session: Session): void {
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
      const [from, to] = ['from', 'to'].map((side) => pinOption(given, side, cell));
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
  if (place < 0) throw given.error(`expected 0 or 1, found ${quote(word)}`);
  return place % 2;
}

const logicValue = (value: number): SdcCommand =>
  command({ maxWords: 1 }, (given, session) => {
    for (const pin of session.pinsIn(given, given.value(0, 'ports or pins')))
      if (!session.casePins.has(pin)) session.constraints.caseValues.set(pin, value);
  });

export const DISABLING_COMMANDS: SdcCommands = {
  set_disable_timing: command({ options: 'from= to=', maxWords: 1 }, disableTiming),
  set_case_analysis: command({ maxWords: 2 }, (given, session) => {
    const value = caseValueOf(given);
    for (const pin of session.pinsIn(given, given.value(1, 'ports or pins'))) {
      session.casePins.add(pin);
      session.constraints.caseValues.set(pin, value);
    }
  }),
  set_logic_zero: logicValue(0),
  set_logic_one: logicValue(1),
};
