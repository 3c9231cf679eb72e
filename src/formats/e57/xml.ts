import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { IsofrontError, messageOf } from '../../core/errors.ts';
import type { E57Pages } from './pages.ts';
import { corrupt, counted, quoted } from '../points/point-reader.ts';

const MAX_XML_BYTES = 32 * 2 ** 20;
const MAX_DEPTH = 64;
const MAX_ELEMENTS = 500_000;
/** Character data and comments, which may hold anything, or else a tag. */
const MARKUP = /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<[^<>]*>/g;

/** Parses the XML of an E57 file and returns its root. Entities from a DTD are never expanded. */
export async function readE57Xml({ content, xmlStart, xmlBytes }: E57Pages): Promise<XmlElement> {
  if (xmlBytes > MAX_XML_BYTES) throw pastLimit('is longer than 32 MiB');
  const text = new TextDecoder().decode(await content.read(xmlStart, xmlBytes)).split('\0', 1)[0];
  checkShape(text);
  let root: XmlElement | null;
  try {
    root = parseXml(text).root;
  } catch (error) {
    throw corrupt(`The XML of the E57 file is damaged: ${quoted(messageOf(error).split('\n')[0])}`);
  }
  if (root?.name !== 'e57Root') throw corrupt('The XML of the E57 file has no e57Root');
  return root;
}

/** The elements directly inside `parent`. */
export function childrenOf(parent?: XmlElement): XmlElement[] {
  return parent?.children.filter((node) => node instanceof XmlElement) ?? [];
}

/** The first element of this name directly inside `parent`. */
export function childOf(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return childrenOf(parent).find((child) => child.name === name);
}

/** A number in an attribute, or `usual` if it is absent. */
export function attributeOf(element: XmlElement, name: string, usual: number): number {
  const text: string | undefined = element.attributes[name];
  return text === undefined ? usual : toNumber(text, name);
}

/** The value of a Float, Integer or ScaledInteger child. An empty element stands for zero. */
export function valueOf(parent: XmlElement | undefined, name: string): number | undefined {
  const element = childOf(parent, name);
  if (!element) return undefined;
  return toNumber(element.text, name) * attributeOf(element, 'scale', 1) + attributeOf(element, 'offset', 0);
}

function toNumber(text: string, name: string): number {
  if (!Number.isNaN(Number(text))) return Number(text);
  throw corrupt(`In the E57 file, ${name} should be a number, but is ${quoted(text)}`);
}

/** The parser recurses and builds the whole tree, so its work is bounded before it starts. */
function checkShape(text: string): void {
  let [depth, elements] = [0, 0];
  for (const [tag] of text.matchAll(MARKUP)) {
    if (tag[1] === '!' || tag[1] === '?') continue;
    if (tag[1] === '/') depth--;
    else if (++elements > MAX_ELEMENTS) throw pastLimit(`has more than ${counted(MAX_ELEMENTS, 'element')}`);
    else if (!tag.endsWith('/>') && ++depth > MAX_DEPTH)
      throw pastLimit(`is nested more than ${MAX_DEPTH} deep`);
  }
}

function pastLimit(cause: string): IsofrontError {
  const message = `The XML of the E57 file ${cause}. Export the scans again, fewer to a file.`;
  return new IsofrontError('input-too-large', message);
}
