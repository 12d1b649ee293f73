import { InputError, quote, unlessFaulty } from '../../core/errors.ts';
import type { Finding } from '../../core/findings.ts';
import {
  type ArcModel,
  type CellArc,
  type CellPin,
  constantTable,
  EDGES,
  FALL,
  RISE,
  type Table,
} from '../../core/gates/library.ts';
import { entryOf } from '../../core/lists.ts';
import { bitsOf } from './buses.ts';
import { logicOf, senseOf } from './logic.ts';
import { attributeOf, findingAt, type Group, groupsOf, keywordOf, textOf } from './syntax.ts';
import { type Context, hasThirdAxis, readTable } from './tables.ts';

const EDGE_NAMES = ['rise', 'fall'];
const OTHER_DELAY = /_propagation$|^intrinsic_/;
const NO_SLEW = constantTable(0);

/** The timing types that a setup analysis follows, with the edge of the clock pin where there is one. */
const TYPES = new Map<string, readonly [CellArc['kind'], number?]>([
  ...['combinational', 'three_state_enable', 'three_state_disable'].flatMap((type) =>
    ['', '_rise', '_fall'].map((edge) => [type + edge, ['logic']] as const),
  ),
  ['rising_edge', ['launch', RISE]],
  ['falling_edge', ['launch', FALL]],
  ['setup_rising', ['setup', RISE]],
  ['setup_falling', ['setup', FALL]],
  ['recovery_rising', ['setup', RISE]],
  ['recovery_falling', ['setup', FALL]],
]);

function modelOf(timing: Group, kind: CellArc['kind'], edge: number, context: Context): ArcModel | undefined {
  const table = (name: string): Table | undefined => {
    const group = groupsOf(timing, name).at(-1);
    return group && readTable(group, context);
  };
  const name = EDGE_NAMES[edge];
  const delay = table(kind === 'setup' ? `${name}_constraint` : `cell_${name}`);
  if (!delay) return undefined;
  // An arc whose condition cannot be read counts in every state.
  const condition = attributeOf(timing, 'when');
  const slew = table(`${name}_transition`) ?? NO_SLEW;
  return { delay, slew, when: condition && unlessFaulty(() => logicOf(condition)) };
}

function edgesCausing(toEdge: number, type: string, sense: string): readonly number[] {
  // One edge of an enable pin lets the output go either way.
  const following = type.startsWith('three_state') ? RISE : toEdge;
  return sense === 'positive_unate' ? [following] : sense === 'negative_unate' ? [1 - following] : EDGES;
}

export interface PinTimings {
  readonly pins: readonly CellPin[];
  readonly ports: ReadonlyMap<string, readonly number[]>;
  /** The `timing` groups of each pin. */
  readonly timings: readonly (readonly Group[])[];
  /** Pins inside the cell, whose arcs are not followed. */
  readonly internal: ReadonlySet<string>;
}

function relatedPins(timing: Group, { pins, ports, internal }: PinTimings, to: number): number[] {
  const all = textOf(timing, 'related_bus_pins');
  const names = (all ?? textOf(timing, 'related_pin'))?.match(/\S+/g) ?? [];
  return names.flatMap((name) => {
    const bits = bitsOf(name, timing);
    const numberOf = (bit: string): number => pins.findIndex((candidate) => candidate.name === bit);
    if (bits.length > 1) return bits.map(numberOf).filter((pin) => pin >= 0);
    const pin = numberOf(name);
    const found = pin < 0 ? ports.get(name) : [pin];
    if (!found && !internal.has(name)) throw new InputError(`the related pin ${quote(name)} is not defined`, timing);
    // Between two buses of one width, the arcs go bit by bit.
    const own = [...ports.values()].find((bits) => bits.length === found?.length && bits.includes(to));
    return found && own && all === undefined ? found[own.indexOf(to)] : (found ?? []);
  });
}

/** Finds the first part of a pin's timing that setup analysis needs but `readArcs` does not follow. */
export function caveatOf(name: string, pin: Group, internal: Set<string>, context: Context): Finding | undefined {
  for (const timing of groupsOf(pin, 'timing')) {
    if (!TYPES.has(keywordOf(timing, 'timing_type') ?? 'combinational')) continue;
    const tables = groupsOf(timing, 'cell_rise', 'cell_fall', 'rise_constraint', 'fall_constraint');
    const related = textOf(timing, 'related_pin')?.match(/\S+/g) ?? [];
    const hasOtherDelay = [...timing.groups, ...timing.attributes].some((each) => OTHER_DELAY.test(each.name));
    if (tables.length === 0 && hasOtherDelay)
      return findingAt(timing, 'a delay other than cell_rise and cell_fall is not timed');
    if (tables.length > 0 && [name, ...related].some((each) => internal.has(each)))
      return findingAt(timing, "an arc to or from a cell's internal pin is not timed");
    if (tables.some((table) => hasThirdAxis(table, context)))
      return findingAt(timing, 'a table over the load of a second output is taken at its least load');
  }
  return undefined;
}

/** A cell's arcs, in an order that depends on its pins alone. */
export function readArcs(cell: PinTimings, context: Context): CellArc[] {
  const arcs = new Map<string, CellArc & { readonly models: ArcModel[] }>();
  const add = (timing: Group, to: number): void => {
    const type = keywordOf(timing, 'timing_type') ?? 'combinational';
    const [kind, clockEdge] = TYPES.get(type) ?? [];
    if (!kind) return;
    const { threeState, logic = threeState?.data } = cell.pins[to];
    const roles = { isEnable: type.startsWith('three_state'), isRecovery: type.startsWith('recovery') };
    for (const toEdge of EDGES) {
      if (type === `combinational_${EDGE_NAMES[1 - toEdge]}`) continue;
      const model = modelOf(timing, kind, toEdge, context);
      if (!model) continue;
      for (const from of relatedPins(timing, cell, to)) {
        const sense = keywordOf(timing, 'timing_sense') ?? (logic ? senseOf(logic, cell.pins[from].name) : 'non_unate');
        for (const fromEdge of clockEdge === undefined ? edgesCausing(toEdge, type, sense) : [clockEdge]) {
          const key = [kind, from, fromEdge, to, toEdge].join();
          entryOf(arcs, key, () => ({ kind, from, fromEdge, to, toEdge, ...roles, models: [] })).models.push(model);
        }
      }
    }
  };
  cell.timings.forEach((timings, to) => {
    for (const timing of timings) add(timing, to);
  });
  return [...arcs.values()].sort(
    (a, b) => a.to - b.to || a.toEdge - b.toEdge || a.from - b.from || a.fromEdge - b.fromEdge,
  );
}
