import { StreamDecoder } from "../input/decode.js";
import { InputError } from "../input/error.js";
import { limitBytes } from "./bytes.js";
import { LOG_LIMITS } from "./limits.js";
import { NotALogError, type Recording } from "./recording.js";

export interface LineReader {
  /** `isOpen` marks a last line without a line end, which may have been cut off. */
  push(text: string, line: number, isOpen: boolean): void;
  end(): void;
}

/** A format is told from this much of a file's start. */
export const HEAD_LINES = 2000;
const HEAD_CHARACTERS = 2_000_000;
const CARRIAGE_RETURN = 13;

/** Decodes a text file, lets `open` choose a reader from its first lines, and gives that reader every line. */
export async function readLines(
  chunks: AsyncIterable<Uint8Array>,
  { source, options, warnings }: Pick<Recording, "source" | "options" | "warnings">,
  open: (head: string[]) => LineReader,
): Promise<void> {
  const decoder = new StreamDecoder(options.encoding);
  const head: string[] = [];
  let headCharacters = 0;
  let reader: LineReader | undefined;
  let count = 0;
  let rest = "";

  const begin = (endsOpen: boolean): LineReader => {
    if (head.every((text) => text.trim() === "")) throw new NotALogError("The file is empty.", { source });
    const opened = open(head);
    for (const [index, text] of head.entries()) opened.push(text, index + 1, endsOpen && index === head.length - 1);
    return opened;
  };
  const take = (text: string, isOpen: boolean): void => {
    count++;
    if (reader) {
      reader.push(text, count, isOpen);
      return;
    }
    head.push(text);
    headCharacters += text.length;
    if (isOpen || head.length >= HEAD_LINES || headCharacters >= HEAD_CHARACTERS) reader = begin(isOpen);
  };
  const takeText = (decoded: string, last: boolean): void => {
    let text = rest + decoded;
    // A logger that loses power leaves zero bytes, and pasted files leave byte-order marks.
    if (text.includes("\0") || text.includes("\uFEFF")) text = text.replace(/[\0\uFEFF]/g, "");
    // A carriage return on its own ends a line too, but at the end of a chunk it may be half of a line end.
    if (text.includes("\r")) text = text.replace(last ? /\r(?!\r?\n)/g : /\r(?!\r?(?:\n|$))/g, "\n");
    let start = 0;
    for (let next = text.indexOf("\n"); next >= 0; next = text.indexOf("\n", start)) {
      let end = next;
      while (end > start && text.charCodeAt(end - 1) === CARRIAGE_RETURN) end--;
      if (end - start > LOG_LIMITS.lineCharacters) throw lineTooLong(source, count + 1);
      take(text.slice(start, end), false);
      start = next + 1;
    }
    rest = text.slice(start);
    if (rest.length > LOG_LIMITS.lineCharacters) throw lineTooLong(source, count + 1);
  };

  for await (const chunk of limitBytes(chunks, LOG_LIMITS.fileBytes, source))
    takeText(decoder.decode(chunk, false), false);
  takeText(decoder.decode(new Uint8Array(0), true), true);
  if (rest !== "") take(rest, true);
  (reader ?? begin(false)).end();
  if (decoder.guessed)
    warnings.push("the text is not UTF-8 and was read as Windows-1252; if names look wrong, pass --encoding");
}

function lineTooLong(source: string, line: number): InputError {
  const limit = LOG_LIMITS.lineCharacters.toLocaleString("en");
  const problem = `The line is longer than ${limit} characters, which is the limit. A log has one row or record a line.`;
  return new (line === 1 ? NotALogError : InputError)(problem, { source, line });
}
