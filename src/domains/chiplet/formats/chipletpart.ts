// The designs of ChipletPart (ABKGroup): a list of blocks, and a netlist in XML.

import { sum } from 'd3-array';
import type { DesignFormat } from '../../../core/contracts/format.ts';
import { InputError, quote } from '../../../core/errors.ts';
import { isNumber } from '../../../core/text.ts';
import { folderName } from '../../../formats/text/paths.ts';
import { expectEnd, numberAt, statements, unexpected, wordAt } from '../../../formats/text/statements.ts';
import { readXml } from '../../../formats/text/xml.ts';
import { type ChipletParts, checkRange, type StatedNet } from './stated.ts';

export const blockDefinitions: DesignFormat<ChipletParts> = {
  id: 'chipletpart-blocks',
  title: 'ChipletPart blocks',
  extensions: ['block_definitions.txt'],
  sniff: (head) => /^[ \t]*\S+[ \t]+[\d.e+-]+[ \t]+[\d.e+-]+[ \t]+\d+nm[ \t]+[01][ \t]*$/im.test(head),
  /** `NAME AREA POWER TECHNOLOGY IS_MEMORY` */
  read(file) {
    const blocks = Array.from(statements(file), (statement) => {
      const at = { file: file.name, line: statement.line };
      const area = numberAt(statement, 1, 'an area');
      const power = numberAt(statement, 2, 'a power');
      const technology = wordAt(statement, 3, 'a technology');
      if (!/^[01]$/.test(statement.words[4])) throw unexpected(statement, 4, '1 for a memory, or else 0');
      expectEnd(statement, 5);
      const options = [{ ...at, technology, area, power }];
      return { ...at, name: statement.words[0], options, memory: statement.words[4] === '1', hard: false };
    });
    const name = folderName(file.name);
    return name ? { blocks, name } : { blocks };
  },
};

export const blockNetlist: DesignFormat<ChipletParts> = {
  id: 'chipletpart-nets',
  title: 'ChipletPart netlist',
  extensions: ['block_level_netlist.xml'],
  sniff: (head) => /<netlist\s*>/.test(head) && /\sblock0\s*=/.test(head),
  read(file) {
    const nets = readXml(file).children.map(({ name, attributes, line }): StatedNet => {
      const at = { file: file.name, line };
      const { block0, block1, bandwidth } = attributes;
      if (name !== 'net' || !block0 || !block1)
        throw new InputError(`expected a net with a block0 and a block1, found ${quote(`<${name}>`)}`, at);
      if (!isNumber(bandwidth))
        throw new InputError(`expected a bandwidth as a number, found ${quote(bandwidth ?? '')}`, at);
      checkRange(Number(bandwidth), 'a bandwidth', 0, 1e12, at);
      return { ...at, blocks: [block0, block1], weight: Number(bandwidth) };
    });
    // Bandwidths are divided by their mean, which keeps wirelength on the scale that it has when every net counts once.
    const mean = sum(nets, ({ weight }) => weight) / nets.length || 1;
    return { nets: nets.map((net) => ({ ...net, weight: net.weight / mean })) };
  },
};
