// Units, operating conditions, wire load models and derates.

import { quote } from '../../core/errors.ts';
import type { DelayKind, Derates } from '../../core/gates/constraints.ts';
import { entryOf } from '../../core/lists.ts';
import { isNumber } from '../../core/text.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Definitions } from '../tcl/interpreter.ts';
import type { Arguments } from '../tcl/values.ts';
import { unitSize } from '../units.ts';
import { type Session, setFigures } from './session.ts';

const QUANTITIES = [
  ['time', 's'],
  ['capacitance', 'f'],
  ['resistance', 'ohm'],
] as const;

/** In SDC this command changes no unit. It states what the author took the library's units to be. */
function checkUnits(session: Session, given: Arguments): void {
  for (const [unit, quantity] of QUANTITIES) {
    const text = given.text(unit);
    if (text === undefined) continue;
    const size = unitSize(isNumber(text) ? `${text} ${quantity}` : text, quantity);
    if (size === undefined) throw given.fault(`expected a unit of ${unit}, found ${quote(text)}`);
    if (Math.abs(size / session.circuit.library.units[unit] - 1) > 1e-9) session.foreignUnits.set(unit, given.at);
  }
}

function setOperatingConditions(session: Session, given: Arguments): void {
  const { constraints, circuit } = session;
  const type = given.text('analysis_type');
  const analysis = (['on_chip_variation', 'single', 'bc_wc'] as const).find((each) => each === type?.toLowerCase());
  if (type !== undefined && !analysis)
    throw given.fault(`expected single, bc_wc or on_chip_variation, found ${quote(type)}`);
  constraints.analysis = analysis ?? (given.has('min') && given.has('max') ? 'bc_wc' : constraints.analysis);
  const name = given.plain.length > 0 ? given.word(0, 'a name') : given.text('max');
  if (name === undefined) return;
  constraints.conditions = circuit.library.namedConditions.get(name);
  if (!constraints.conditions) throw new Unsupported(`the library has no operating conditions ${quote(name)}`);
}

function setWireLoadModel(session: Session, given: Arguments): void {
  if (session.passesOver(given)) return;
  const { library, hierarchy } = session.circuit;
  const name = given.word('name', '-name');
  const model = library.wireLoads.get(name);
  if (!model) throw new Unsupported(`the library has no wire load model ${quote(name)}`);
  if (session.find(given, given.plain, ['design', 'cell', 'port']).some(({ scope }) => scope !== hierarchy.root))
    throw new Unsupported('a wire load model for a part of the design is not supported');
  session.constraints.wireLoad = model;
}

const DELAY_OPTIONS = { cell: 'cell_delay', check: 'cell_check', net: 'net_delay' } as const;

function setDerate(session: Session, given: Arguments): void {
  const { constraints, circuit } = session;
  const factor = given.amount(0, 'a factor');
  const named = (['cell', 'check', 'net'] as const).filter((kind) => given.has(DELAY_OPTIONS[kind]));
  const kinds: readonly DelayKind[] = named.length > 0 ? named : ['cell', 'net'];
  const ofKey = (map: Map<number, Derates>, key: number): Derates => entryOf(map, key, () => ({}));
  const sets = session
    .find(given, given.plain.slice(1), ['cell', 'net', 'library cell', 'design'])
    .flatMap((object) => {
      const { kind, index, scope } = object;
      if (scope === circuit.hierarchy.root) return constraints.derates;
      if (kind === 'net') return ofKey(constraints.deratesOfNet, circuit.hierarchy.netOfWire[index]);
      if (kind === 'library cell') return ofKey(constraints.deratesOfCell, index);
      return session.gatesOf(object).map((gate) => ofKey(constraints.deratesOfGate, gate));
    });
  for (const derates of given.plain.length > 1 ? sets : [constraints.derates]) {
    for (const kind of kinds) {
      derates[kind] ??= [[], []];
      const [data, clock] = derates[kind];
      if (given.has('data') || !given.has('clock')) setFigures(data, given, factor);
      if (given.has('clock') || !given.has('data')) setFigures(clock, given, factor);
    }
  }
}

export function environmentCommands(session: Session): Definitions {
  const { constraints } = session;
  return {
    set_units: {
      options: 'time= capacitance= resistance= voltage= current= power= distance=',
      run: (given) => checkUnits(session, given),
    },
    set_hierarchy_separator: {
      most: 1,
      run(given) {
        session.separator = given.word(0, 'a separator');
      },
    },
    set_operating_conditions: {
      options: 'analysis_type= library= min= max= min_library= max_library=',
      most: 1,
      run: (given) => setOperatingConditions(session, given),
    },
    set_wire_load_model: {
      options: 'name= library= min max',
      most: 1,
      run: (given) => setWireLoadModel(session, given),
    },
    set_timing_derate: {
      options: 'early late rise fall clock data cell_delay cell_check net_delay',
      most: 2,
      run: (given) => setDerate(session, given),
    },
    set_ideal_network: {
      options: 'no_propagate',
      most: 1,
      run(given) {
        for (const pin of session.pinsIn(given, given.value(0, 'ports or pins'), ['port', 'pin', 'net']))
          constraints.idealPins.set(pin, given.at);
      },
    },
  };
}
