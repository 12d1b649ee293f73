import { SaxesParser } from 'saxes';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError, type Location, messageOf, quote } from '../../core/errors.ts';

/** Readers recurse into elements, so this stops them before the stack does. */
const MAX_DEPTH = 64;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?$/i;

export interface XmlElement extends Location {
  readonly line: number;
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  text: string;
}

/**
 * The root element. Entities other than XML's own are errors, so nothing is fetched or expanded. With `take`, each child
 * of the root is handed over as soon as it is whole and is not kept, so that a large file never has its tree in memory.
 */
export function readXml(file: TextFile, take?: (child: XmlElement, root: XmlElement) => void): XmlElement {
  const parser = new SaxesParser();
  const here = (): Location & { line: number } => ({ file: file.name, line: parser.line });
  const document: XmlElement = { ...here(), name: '', attributes: {}, children: [], text: '' };
  const open = [document];
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > MAX_DEPTH) throw new InputError(`expected XML nested at most ${MAX_DEPTH} deep`, here());
    const element = { file: file.name, line: parser.line, name, attributes, children: [], text: '' };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => {
    open.pop();
    if (take && open.length === 2) take(open[1].children.splice(-1)[0], open[1]);
  });
  parser.on('text', (text) => {
    // Most text is only the indentation between elements.
    const element = open[open.length - 1];
    if (element.text || text.trimStart()) element.text += text;
  });
  parser.on('error', (error) => {
    throw new InputError(`expected XML: ${messageOf(error).replace(/^\d+:\d+: /, '')}`, here());
  });
  // XML allows nothing before its declaration, but people leave blank lines there.
  parser.write(file.text.replace(/^(\s+)<\?xml[^>]*>/, '$1')).close();
  return document.children[0];
}

export function childrenNamed(parent: XmlElement | undefined, ...names: readonly string[]): XmlElement[] {
  return parent?.children.filter(({ name }) => names.includes(name)) ?? [];
}

export function childNamed(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name);
}

export function requiredChild(parent: XmlElement, name: string): XmlElement {
  const child = childNamed(parent, name);
  if (child) return child;
  throw new InputError(`expected <${name}> in this <${parent.name}>`, parent);
}

export function attribute(element: XmlElement, name: string): string {
  const value = element.attributes[name]?.trim();
  if (value) return value;
  throw new InputError(`expected the attribute ${name} on this <${element.name}>`, element);
}

/** Without a `fallback`, the attribute must be there. */
export function numberAttribute(element: XmlElement, name: string, fallback?: number): number {
  if (element.attributes[name] === undefined && fallback !== undefined) return fallback;
  const value = attribute(element, name);
  if (DECIMAL.test(value) && Number.isFinite(Number(value))) return Number(value);
  throw new InputError(`expected ${name} as a number, found ${quote(value)}`, element);
}

export function countAttribute(element: XmlElement, name: string, most: number, fallback?: number): number {
  const value = numberAttribute(element, name, fallback);
  if (Number.isInteger(value) && value >= 1 && value <= most) return value;
  throw new InputError(`expected ${name} as a whole number from 1 to ${most}, found ${value}`, element);
}

export function wordsOf(text: string | undefined): string[] {
  return text?.match(/\S+/g) ?? [];
}
