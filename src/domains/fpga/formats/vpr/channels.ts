// The routing and timing lines of a VPR 4 architecture.

import { InputError } from '../../../../core/errors.ts';
import { amountAt, type Statement, unexpected } from '../../../../formats/text/statements.ts';
import type { ArrayDelays } from '../../architecture/architecture.ts';
import {
  type Channels,
  type Island,
  MAX_WIRE_LENGTH,
  type Segment,
  SIDES,
  type SitePin,
  SWITCH_PATTERNS,
} from '../../architecture/wiring.ts';
import { distanceDelays } from '../../timing/wires.ts';

const named = (lines: readonly Statement[], ...keywords: string[]): Statement[] =>
  lines.filter(({ words }) => keywords.includes(words[0].toLowerCase()));
export const has = (statement: Statement | undefined, word: string): boolean =>
  statement?.words.some((own) => own.toLowerCase() === word) ?? false;

/** The number after `key:` on a line, or after its keyword. */
function numberAfter(statement: Statement | undefined, key?: string, otherwise = 0): number {
  const at = key ? (statement?.words.findIndex((word) => word.toLowerCase() === `${key}:`) ?? -1) : 0;
  return statement && at >= 0 ? amountAt(statement, at + 1, key ?? 'a value') : otherwise;
}

/** Marks a share of some places, evenly spaced and including both ends, as VPR's `Frac_cb` and `Frac_sb` ask. */
function populated(places: number, share: number): boolean[] | undefined {
  if (share >= 1 || !Number.isFinite(places)) return undefined;
  const count = Math.max(Math.round(share * places), 2);
  const chosen = Array.from({ length: count }, (_, at) => Math.round((at * (places - 1)) / (count - 1)));
  return Array.from({ length: places }, (_, place) => chosen.includes(place));
}

function readSegment(line: Statement, switches: readonly Statement[]): Segment {
  const [wire, pin] = ['wire_switch', 'opin_switch'].map((key) =>
    switches.find((candidate) => numberAfter(candidate) === numberAfter(line, key)),
  );
  if (!wire) throw new InputError("expected a switch line for this segment's wire_switch, found none", line);
  // The delay of a pass transistor depends on the route. The buffer that drives a run of them stands in for it.
  const driver = has(wire, 'no') ? (pin ?? wire) : wire;
  const stated = has(line, 'longline') ? undefined : Math.round(numberAfter(line, 'length'));
  const length = stated === undefined ? Number.POSITIVE_INFINITY : Math.min(Math.max(stated, 1), MAX_WIRE_LENGTH);
  const [delay, ohms, inFarads, outFarads] = ['tdel', 'r', 'cin', 'cout'].map((key) => numberAfter(driver, key));
  return {
    frequency: numberAfter(line, 'frequency', 1) || Number.MIN_VALUE,
    length,
    pinsAt: populated(length, numberAfter(line, 'frac_cb', 1)),
    switchesAt: populated(length + 1, numberAfter(line, 'frac_sb', 1)),
    metalOhms: numberAfter(line, 'rmetal'),
    metalFarads: numberAfter(line, 'cmetal'),
    driver: { ns: 1e9 * delay, ohms, inFarads, outFarads },
  };
}

/** Without segments, wires are one tile long and take no time. */
function readChannels(lines: readonly Statement[]): Channels {
  const [block] = named(lines, 'switch_block_type');
  const pattern = block ? SWITCH_PATTERNS.find((name) => has(block, name)) : 'subset';
  if (!pattern) throw unexpected(block, 1, SWITCH_PATTERNS.join(', '));
  const segments = named(lines, 'segment').map((line) => readSegment(line, named(lines, 'switch')));
  const driver = { ns: 0, ohms: 0, inFarads: 0, outFarads: 0 };
  return {
    directional: false,
    pattern,
    segments: segments.length > 0 ? segments : [{ frequency: 1, length: 1, metalOhms: 0, metalFarads: 0, driver }],
    input: {
      ns: 1e9 * numberAfter(named(lines, 't_ipin_cblock').at(0)),
      inFarads: numberAfter(named(lines, 'c_ipin_cblock').at(0)),
    },
  };
}

/** The pins are given for a LUT array, whose first type of site is logic and whose second is pads. */
export function readIsland(lines: readonly Statement[]): Island {
  const absolute = has(named(lines, 'fc_type').at(0), 'absolute');
  const flexibility = (keyword: string): SitePin['flexibility'] => {
    const [line] = named(lines, keyword);
    return line ? { value: numberAfter(line), absolute } : { value: 1, absolute: false };
  };
  const spotsOn = (sides: readonly (typeof SIDES)[number][]): SitePin['spots'] =>
    (sides.length > 0 ? sides : SIDES).map((side) => ({ x: 0, y: 0, side }));
  const logic = named(lines, 'inpin', 'outpin').map((line): SitePin => {
    const role = has(line, 'outpin') ? 'output' : 'input';
    return {
      role: has(line, 'global') ? 'unrouted' : role,
      // The role is folded into the number, so that a class never mixes inputs, outputs and global pins.
      class: 3 * numberAfter(line, 'class') + (has(line, 'global') ? 2 : Number(role === 'output')),
      spots: spotsOn(SIDES.filter((side) => has(line, side))),
      flexibility: flexibility(`fc_${role}`),
    };
  });
  const anySide = { spots: spotsOn(SIDES), flexibility: flexibility('fc_pad') };
  const pad = (['input', 'output'] as const).map((role, number) => ({ ...anySide, role, class: number }));
  return { ...readChannels(lines), pins: [logic, pad] };
}

export function readDelays(lines: readonly Statement[]): ArrayDelays | undefined {
  if (named(lines, 'segment').length === 0 || named(lines, 't_subblock').length === 0) return undefined;
  const ns = (keyword: string): number => 1e9 * numberAfter(named(lines, keyword).at(0));
  const subblocks = named(lines, 't_subblock').map((line) => {
    const [lut, setup, clockToOutput] = ['t_comb', 't_seq_in', 't_seq_out'].map((key) => 1e9 * numberAfter(line, key));
    return { lut, setup, clockToOutput };
  });
  return {
    routing: distanceDelays(readChannels(lines)),
    inputPad: ns('t_ipad'),
    outputPad: ns('t_opad'),
    intoBlock: ns('t_clb_ipin_to_sblk_ipin'),
    withinBlock: ns('t_sblk_opin_to_sblk_ipin'),
    outOfBlock: ns('t_sblk_opin_to_clb_opin'),
    subblocks,
  };
}
