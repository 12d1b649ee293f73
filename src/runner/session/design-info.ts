import { bucket, bucketsOf } from '../../core/buckets.ts';
import type { RestrictionKind } from '../../core/contracts/constraints.ts';
import type { Grouping, Outline, Term } from '../../core/contracts/domain.ts';
import type { Turn } from '../../core/contracts/editing.ts';
import { type NameTable, packNames } from '../../core/name-table.ts';
import type { Connectivity } from '../../core/netlist.ts';
import type { BlockTable, SettingTable } from '../../core/settings/table.ts';
import type { Fact } from '../../core/text.ts';
import { type DomainInfo, describeDomain } from '../catalog.ts';
import type { Design } from '../design.ts';
import { enginesOf } from '../engines.ts';
import { outputsOf } from '../outputs.ts';

export interface GroupInfo {
  readonly name: string;
  readonly blocks: Int32Array;
}

/** The edits that the design allows. */
export interface EditingInfo {
  readonly unit: string;
  readonly step: number;
  /** The list is empty if there is only one page. */
  readonly pageTitles: readonly string[];
  readonly turns: readonly Turn[];
  readonly reshapes: boolean;
  readonly stationary: boolean;
  /** The kinds of constraint that some engine honours for this design. No other is offered. */
  readonly honoured: readonly RestrictionKind[];
}

/** What the studio keeps of an open design. */
export interface DesignInfo {
  readonly name: string;
  readonly domain: DomainInfo;
  readonly facts: readonly Fact[];
  readonly netlist: Connectivity;
  readonly goal: readonly string[];
  readonly undirected: boolean;
  readonly blockNames: NameTable;
  readonly netNames: NameTable;
  readonly groups: readonly GroupInfo[];
  readonly editing: EditingInfo;
  readonly tables: readonly SettingTable[];
  readonly blockTables: readonly BlockTable[];
  readonly terms: readonly Term[];
  readonly idleSettings: readonly string[];
  readonly log?: Outline['log'];
  /** For each engine that cannot take this design, the reason. */
  readonly refusals: Readonly<Record<string, string | undefined>>;
  /** The formats that can hold this design. */
  readonly outputs: readonly { readonly title: string; readonly extension: string }[];
}

function listGroups({ names, groupOfBlock }: Grouping): GroupInfo[] {
  const groups = bucketsOf(groupOfBlock, names.length);
  return names.map((name, group) => ({ name, blocks: bucket(groups, group) }));
}

function describeEditing({ domain, problem, unit, step, pageTitles }: Design): EditingInfo {
  const { turn, reshape, move } = domain.editing;
  const able = enginesOf(domain).filter((engine) => !engine.refuses?.(problem));
  const honoured = [...new Set(able.flatMap(({ honours }) => honours))];
  return {
    unit,
    step,
    pageTitles,
    turns: turn?.turns ?? [],
    reshapes: reshape !== undefined,
    stationary: !move,
    honoured,
  };
}

export function describeDesign(design: Design): DesignInfo {
  const { name, facts, netlist, groups, directed, settingNotes, log } = design.domain.outline(design.problem);
  const { blockNames, netNames, ...connectivity } = netlist;
  return {
    name,
    facts,
    domain: describeDomain(design),
    netlist: connectivity,
    goal: design.goal,
    undirected: !directed,
    tables: settingNotes.filter((note) => note.kind === 'table'),
    blockTables: settingNotes.filter((note) => note.kind === 'blocks'),
    terms: settingNotes.filter((note) => note.kind === 'term'),
    idleSettings: settingNotes.filter((note) => note.kind === 'idle').map(({ key }) => key),
    log,
    blockNames: packNames(blockNames),
    netNames: packNames(netNames),
    groups: listGroups(groups),
    editing: describeEditing(design),
    refusals: Object.fromEntries(
      enginesOf(design.domain).map((engine) => [engine.id, engine.refuses?.(design.problem)]),
    ),
    outputs: outputsOf(design)
      .filter(({ refusal }) => !refusal)
      .map(({ title, extensions }) => ({ title, extension: extensions[0] })),
  };
}
