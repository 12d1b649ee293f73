// Units, operating conditions, wire load models and derates.

import { quote } from '../../core/errors.ts';
import type { DelayKind, Derates } from '../../core/gates/constraints.ts';
import { entryOf } from '../../core/lists.ts';
import { isNumber } from '../../core/text.ts';
import { command } from '../tcl/commands.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Arguments } from '../tcl/values.ts';
import { UNIT_SYMBOLS, unitSize } from '../units.ts';
import { type SdcCommands, type Session, setFigures } from './session.ts';

/** In SDC this command changes no unit. It states what the author took the library's units to be. */
function checkUnits(given: Arguments, session: Session): void {
  for (const unit of ['time', 'capacitance', 'resistance'] as const) {
    const text = given.text(unit);
    if (text === undefined) continue;
    const size = unitSize(isNumber(text) ? `${text} ${UNIT_SYMBOLS[unit]}` : text, unit);
    if (size === undefined) throw given.error(`expected a unit of ${unit}, found ${quote(text)}`);
    if (Math.abs(size / session.circuit.library.units[unit] - 1) > 1e-9) session.foreignUnits.set(unit, given.at);
  }
}

function setOperatingConditions(given: Arguments, session: Session): void {
  const { constraints, circuit } = session;
  const type = given.text('analysis_type');
  const analysis = (['on_chip_variation', 'single', 'bc_wc'] as const).find((each) => each === type?.toLowerCase());
  if (type !== undefined && !analysis)
    throw given.error(`expected single, bc_wc or on_chip_variation, found ${quote(type)}`);
  constraints.analysis = analysis ?? (given.has('min') && given.has('max') ? 'bc_wc' : constraints.analysis);
  const name = given.plain.length > 0 ? given.word(0, 'a name') : given.text('max');
  if (name === undefined) return;
  constraints.conditions = circuit.library.namedConditions.get(name);
  if (!constraints.conditions) throw new Unsupported(`the library has no operating conditions ${quote(name)}`);
}

function setWireLoadModel(given: Arguments, session: Session): void {
  if (session.skips(given)) return;
  const { library, hierarchy } = session.circuit;
  const name = given.word('name', '-name');
  const model = library.wireLoads.get(name);
  if (!model) throw new Unsupported(`the library has no wire load model ${quote(name)}`);
  if (session.find(given, given.plain, ['design', 'cell', 'port']).some(({ scope }) => scope !== hierarchy.root))
    throw new Unsupported('a wire load model for a part of the design is not supported');
  session.constraints.wireLoad = model;
}

const DELAY_OPTIONS = { cell: 'cell_delay', check: 'cell_check', net: 'net_delay' } as const;

function setDerate(given: Arguments, session: Session): void {
  const { constraints, circuit } = session;
  const factor = given.amount(0, 'a factor');
  const named = (['cell', 'check', 'net'] as const).filter((kind) => given.has(DELAY_OPTIONS[kind]));
  const kinds: readonly DelayKind[] = named.length > 0 ? named : ['cell', 'net'];
  const ofKey = (map: Map<number, Derates>, key: number): Derates => entryOf(map, key, () => ({}));
  const objects = session.find(given, given.plain.slice(1), ['cell', 'net', 'library cell', 'design']);
  const sets = objects.flatMap((object) => {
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

const CONDITION_OPTIONS = 'analysis_type= library= min= max= min_library= max_library=';
const DERATE_OPTIONS = 'early late rise fall clock data cell_delay cell_check net_delay';

export const ENVIRONMENT_COMMANDS: SdcCommands = {
  set_units: command({ options: 'time= capacitance= resistance= voltage= current= power= distance=' }, checkUnits),
  set_hierarchy_separator: command({ maxWords: 1 }, (given, session) => {
    session.separator = given.word(0, 'a separator');
  }),
  set_operating_conditions: command({ options: CONDITION_OPTIONS, maxWords: 1 }, setOperatingConditions),
  set_wire_load_model: command({ options: 'name= library= min max', maxWords: 1 }, setWireLoadModel),
  set_timing_derate: command({ options: DERATE_OPTIONS, maxWords: 2 }, setDerate),
  set_ideal_network: command({ options: 'no_propagate', maxWords: 1 }, (given, session) => {
    for (const pin of session.pinsIn(given, given.value(0, 'ports or pins'), ['port', 'pin', 'net']))
      session.constraints.idealPins.set(pin, given.at);
  }),
};
