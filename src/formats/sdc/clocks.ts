import {
  type Clock,
  type ClockEdge,
  type ClockTraits,
  newClock,
  type PinClockTraits,
} from '../../core/gates/constraints.ts';
import { EDGES, FALL, RISE } from '../../core/gates/library.ts';
import { pinsOf } from '../../core/gates/netlist.ts';
import { entryOf } from '../../core/lists.ts';
import { command } from '../tcl/commands.ts';
import { Unsupported } from '../tcl/errors.ts';
import type { Arguments } from '../tcl/values.ts';
import type { ObjectKind } from './objects.ts';
import { edgesOf, type SdcCommands, type Session, setFigures } from './session.ts';

/** A new clock replaces one of the same name. Without `-add`, it also replaces the other clocks on its pins. */
function define(given: Arguments, session: Session, own: Pick<Clock, 'period' | 'edges' | 'derivation'>): Clock {
  const { constraints, objects } = session;
  const sources = session.find(given, given.plain, ['port', 'pin', 'net']);
  const pins = sources.flatMap((object) => session.leafPins(object));
  const name = given.text('name') ?? sources.at(0)?.name;
  if (name === undefined) throw given.error('expected a port, a pin or -name');
  const namesake = constraints.clocks.find((other) => other.name === name);
  const clock = Object.assign(namesake ?? newClock(name, own.period, pins), own, { pins });
  if (!namesake) objects.clocks.push(clock);
  const others = constraints.clocks.filter((other) => {
    if (other === clock || given.has('add') || other.pins.length === 0) return other !== clock;
    other.pins = other.pins.filter((pin) => !pins.includes(pin));
    return other.pins.length > 0;
  });
  objects.compared += 10 * others.length;
  constraints.clocks = [...others, clock];
  return clock;
}

function createClock(given: Arguments, session: Session): void {
  const { time } = session.circuit.library.units;
  const period = session.time(given, 'period', '-period');
  if (!(period > 0)) throw given.error('expected a period above 0');
  const edges = given.has('waveform')
    ? given.numbers('waveform', 'an edge').map((edge) => edge * time)
    : [0, period / 2];
  if (edges.length === 0 || edges.length % 2 === 1) throw given.error('expected a rise and a fall in -waveform');
  if (edges.length > 2) session.unchecked.add('only the first pulse of a -waveform is timed', given.at);
  define(given, session, { period, edges: edges.slice(0, 2), derivation: undefined });
}

/** A generated clock's rise, fall and next rise, before `-invert`. */
function timesOf(given: Arguments, timeUnit: number): (master: Clock) => number[] {
  if (given.has('edges')) {
    const numbers = given.numbers('edges', "an edge's number");
    const shifts = given.has('edge_shift') ? given.numbers('edge_shift', 'a time') : [];
    if (numbers.length !== 3) throw new Unsupported('a generated clock with other than three -edges is not supported');
    return ({ period, edges }) =>
      numbers.map(
        (number, at) => edges[(number + 1) & 1] + ((number - 1) >> 1) * period + (shifts[at] ?? 0) * timeUnit,
      );
  }
  const [divisor, factor, duty] = ['divide_by', 'multiply_by', 'duty_cycle'].map((name) =>
    given.has(name) ? given.amount(name, `-${name}`) : undefined,
  );
  const scale = (divisor ?? 1) / (factor ?? 1);
  if (!(scale > 0 && Number.isFinite(scale))) throw given.error('expected a factor above 0');
  // A counter divides by a power of two, and is high for half of the time. Other factors stretch the master's waveform.
  const isCounter = divisor !== undefined && divisor > 1 && (divisor & (divisor - 1)) === 0;
  return ({ period: masterPeriod, edges: [rise, fall] }) => {
    const period = masterPeriod * scale;
    if (isCounter) return [rise, rise + period / 2, rise + period];
    return [rise * scale, duty ? rise * scale + (period * duty) / 100 : fall * scale, rise * scale + period];
  };
}

function createGeneratedClock(given: Arguments, session: Session): void {
  const plainTimes = timesOf(given, session.circuit.library.units.time);
  const times = (master: Clock): number[] => {
    const [rise, fall, next] = plainTimes(master);
    return given.has('invert') ? [fall, next, fall + next - rise] : [rise, fall, next];
  };
  const [source] = session.pinsIn(given, given.value('source', '-source'));
  const [master] = session.clocksIn(given, given.all('master_clock'));
  define(given, session, { period: 0, edges: [], derivation: { at: given.at, source, master, times } });
}

type Traits = ClockTraits & Partial<PinClockTraits>;
const CLOCK_OBJECTS: readonly ObjectKind[] = ['clock', 'port', 'pin'];

/** Finds the records that a command sets: a clock's own, or a pin's for each of the clocks in `-clock`. */
function traitsIn(given: Arguments, session: Session, place: number, kinds = CLOCK_OBJECTS): Traits[] {
  const named = [...given.all('clock'), ...given.all('clocks')];
  const clocks: (Clock | undefined)[] = named.length > 0 ? session.clocksIn(given, named) : [undefined];
  const ofPin = (pin: number, isInherited: boolean): PinClockTraits[] => {
    const all = entryOf(session.constraints.clockTraits, pin, () => []);
    return clocks.map((clock) => {
      const known = all.find((each) => each.clock === clock && each.isInherited === isInherited);
      return known ?? all[all.push({ clock, isInherited, sourceLatency: [], networkLatency: [] }) - 1];
    });
  };
  return session.find(given, given.value(place, 'clocks or pins'), kinds).flatMap((object): Traits[] => {
    if (object.kind === 'clock') return [session.clockOf(object)];
    return session.leafPins(object).flatMap((pin) => ofPin(pin, object.scope !== undefined));
  });
}

function setUncertainty(given: Arguments, session: Session): void {
  if (session.skips(given)) return;
  const uncertainty = session.time(given, 0);
  if (!given.options.some(({ name }) => /(from|to)$/.test(name))) {
    for (const traits of traitsIn(given, session, 1)) traits.uncertainty = uncertainty;
    return;
  }
  const edgesAt = (side: string, usual: readonly number[]): ClockEdge[] =>
    Object.entries({ '': usual, rise_: [RISE], fall_: [FALL] }).flatMap(([prefix, edges]) =>
      session.clocksIn(given, given.all(prefix + side)).flatMap((clock) => edges.map((edge) => ({ clock, edge }))),
    );
  const captures = edgesAt('to', edgesOf(given));
  for (const from of edgesAt('from', EDGES))
    for (const to of captures) session.constraints.uncertainties.push({ from, to, uncertainty });
}

function setSense(given: Arguments, session: Session): void {
  const sense = (['positive', 'negative'] as const).find((option) => given.has(option));
  if (given.text('type') === 'data' || !(sense || given.has('stop_propagation')))
    throw new Unsupported(`this use of ${given.command} is not supported`);
  for (const traits of traitsIn(given, session, 0, ['port', 'pin'])) traits.sense = sense ?? 'stop';
}

function setGatingCheck(given: Arguments, session: Session): void {
  const { constraints, circuit } = session;
  if (session.skips(given, !given.has('setup'))) return;
  const ofPins = (pins: readonly number[]): Clock['gatingSetup'][] =>
    pins.map((pin) => entryOf(constraints.gatingSetupOfPin, pin, () => []));
  const named = session.find(given, given.plain, ['clock', 'cell', 'pin', 'design']).flatMap((object) => {
    if (object.kind === 'clock') return [session.clockOf(object).gatingSetup];
    if (object.kind === 'design') return [constraints.gatingSetup];
    if (object.kind === 'pin') return ofPins(session.leafPins(object));
    return session.gatesOf(object).flatMap((gate) => ofPins(pinsOf(circuit, gate)));
  });
  for (const figures of given.plain.length > 0 ? named : [constraints.gatingSetup])
    setFigures(figures, given, session.time(given, 'setup'));
}

const OPTIONS = {
  generated:
    'name= source= master_clock= divide_by= multiply_by= duty_cycle= edges= edge_shift= invert add combinational comment=',
  latency: 'source rise fall min max early late clock=',
  uncertainty: 'setup hold rise fall from= rise_from= fall_from= to= rise_to= fall_to=',
  groups: 'name= group= asynchronous logically_exclusive physically_exclusive exclusive allow_paths comment=',
  sense: 'type= positive negative stop_propagation clocks= clock=',
};

export const CLOCK_COMMANDS: SdcCommands = {
  create_clock: command({ options: 'name= period= waveform= add comment=' }, createClock),
  create_generated_clock: command({ options: OPTIONS.generated }, createGeneratedClock),
  set_clock_latency: command({ options: OPTIONS.latency, maxWords: 2 }, (given, session) => {
    for (const traits of traitsIn(given, session, 1)) {
      setFigures(traits[given.has('source') ? 'sourceLatency' : 'networkLatency'], given, session.time(given, 0));
      if (!given.has('source')) traits.isPropagated = false;
    }
  }),
  set_propagated_clock: command({ maxWords: 1 }, (given, session) => {
    for (const traits of traitsIn(given, session, 0)) {
      traits.isPropagated = true;
      traits.networkLatency.length = 0;
    }
  }),
  set_clock_transition: command({ options: 'rise fall min max', maxWords: 2 }, (given, session) => {
    for (const { slew } of session.clocksIn(given, given.value(1, 'clocks')))
      setFigures(slew, given, session.time(given, 0));
  }),
  set_clock_uncertainty: command({ options: OPTIONS.uncertainty, maxWords: 2 }, setUncertainty),
  set_clock_groups: command({ options: OPTIONS.groups, maxWords: 0 }, (given, session) => {
    const groups = given.all('group').map((value) => new Set(session.clocksIn(given, value)));
    if (!given.has('allow_paths')) session.constraints.clockGroups.push(groups);
  }),
  set_sense: command({ options: OPTIONS.sense, maxWords: 1 }, setSense),
  set_clock_sense: command({ options: OPTIONS.sense, maxWords: 1 }, setSense),
  set_clock_gating_check: command({ options: 'setup= hold= rise fall', maxWords: 1 }, setGatingCheck),
  set_disable_clock_gating_check: command({ maxWords: 1 }, (given, session) => {
    for (const object of session.find(given, given.value(0, 'cells or pins'), ['cell', 'pin']))
      for (const pin of object.kind === 'cell' ? session.objects.pinsOf(object) : [object])
        for (const leaf of session.leafPins(pin)) session.constraints.noGatingChecks.add(leaf);
  }),
};
