import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import type { z } from "zod";
import { InputError, type Place } from "./error.js";
import { type KeyPath, type Locate, validate } from "./validate.js";

/** What copying from a web page brings along: code fences, and no-break spaces where YAML needs plain ones. */
const PASTED = /^```\w*$|^[ \u00a0]+|(?<=:)\u00a0/gm;

/** Reads YAML or JSON, and keeps the means to point at any part of it. */
export function parseLocated(text: string, source: string): { value: unknown; locate: Locate } {
  const lineCounter = new LineCounter();
  const plain = text
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n")
    .replace(PASTED, (found) => " ".repeat(found.length));
  const document = parseDocument(plain, { lineCounter, prettyErrors: false, logLevel: "error" });
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { source, line, column: col };
  };
  const [fault] = document.errors;
  if (fault && /^\s*\/\//m.test(plain)) {
    throw new InputError("comments start with #, not with //.", placeAt(plain.search(/(?<=^\s*)\/\//m)));
  }
  if (fault) throw new InputError(`this is not valid YAML or JSON: ${fault.message}.`, placeAt(fault.pos[0]));
  if (document.contents === null) throw new InputError("the file is empty. It needs YAML or JSON.", { source });
  if (!isMap(document.contents)) {
    throw new InputError('expected YAML or JSON with keys and values, starting with "version".', placeAt(0));
  }
  try {
    return { value: document.toJS(), locate: (path, part) => placeAt(offsetOf(document.contents, path, part)) };
  } catch (error) {
    throw new InputError(`its YAML aliases cannot be expanded: ${(error as Error).message}.`, { source });
  }
}

/** Reads YAML or JSON and checks it; a fault is reported with its line and column. */
export function parseChecked<Schema extends z.ZodType>(schema: Schema, text: string, source: string): z.output<Schema> {
  const { value, locate } = parseLocated(text, source);
  return validate(schema, value, locate);
}

/** Where the path leads, or the last part of it that exists. */
function offsetOf(node: unknown, path: KeyPath, part: "key" | "value"): number {
  const here = isNode(node) ? (node.range?.[0] ?? 0) : 0;
  if (path.length === 0) return here;
  const [step, ...rest] = path;
  if (isSeq(node)) return offsetOf(node.items[step as number], rest, part) || here;
  if (!isMap(node)) return here;
  const wanted = String(step).toLowerCase();
  const pair = node.items.find(({ key }) => isScalar(key) && String(key.value).toLowerCase() === wanted);
  return offsetOf(rest.length === 0 && part === "key" ? pair?.key : pair?.value, rest, part) || here;
}
