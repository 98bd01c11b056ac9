import { InputError } from "./error.js";

/** Windows-1252 from 0x80 to 0x9f. Node 20's own decoder gives Latin-1's control characters there. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";
const SNIFF_BYTES = 512;
const NO_BYTES: Uint8Array = new Uint8Array(0);

/** Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, else `encoding` or Windows-1252. */
export function decodeText(bytes: Uint8Array, encoding?: string): string {
  return new StreamDecoder(encoding).decode(bytes, true);
}

/** `decodeText` for a stream. The text does not depend on where the chunks are cut. */
export class StreamDecoder {
  /** Whether some bytes were not UTF-8 and were taken for Windows-1252. */
  guessed = false;
  private readonly asked: string | undefined;
  private readonly utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  private decodeChunk: ((bytes: Uint8Array, last: boolean) => string) | undefined;
  private held = NO_BYTES;
  private started = false;

  constructor(encoding?: string) {
    try {
      this.asked = encoding === undefined ? undefined : new TextDecoder(encoding).encoding;
    } catch {
      throw new InputError(`Unknown encoding "${encoding}". Use a name such as utf-8, windows-1251, gbk or shift_jis.`);
    }
  }

  decode(chunk: Uint8Array, last: boolean): string {
    const bytes = this.held.length > 0 ? joinBytes([this.held, chunk]) : chunk;
    this.held = NO_BYTES;
    if (!this.decodeChunk && bytes.length < SNIFF_BYTES && !last) {
      this.held = Uint8Array.from(bytes);
      return "";
    }
    this.decodeChunk ??= this.chooseDecoder(bytes);
    const text = this.decodeChunk(bytes, last);
    if (this.started || text === "") return text;
    this.started = true;
    return text.replace(/^\uFEFF+/, "");
  }

  private chooseDecoder(start: Uint8Array): (bytes: Uint8Array, last: boolean) => string {
    const encoding = markedEncoding(start) ?? this.asked;
    if (encoding === "windows-1252") return decodeWindows1252;
    if (encoding === undefined || encoding === "utf-8") return (bytes, last) => this.decodeUnmarked(bytes, last);
    const decoder = new TextDecoder(encoding);
    return (bytes, last) => decoder.decode(bytes, { stream: !last });
  }

  private decodeUnmarked(bytes: Uint8Array, last: boolean): string {
    const end = last ? bytes.length : wholeCharactersEnd(bytes);
    this.held = Uint8Array.from(bytes.subarray(end));
    try {
      return this.utf8.decode(bytes.subarray(0, end));
    } catch {
      // Run by run, so that one stray byte does not spoil the rest of a UTF-8 file.
      return decodeLatin1(bytes.subarray(0, end)).replace(/[\x80-\xff]+/g, (run) => this.decodeRun(run));
    }
  }

  private decodeRun(run: string): string {
    const bytes = Uint8Array.from(run, (character) => character.charCodeAt(0));
    try {
      if (bytes.length > 1) return this.utf8.decode(bytes);
    } catch {
      // Not UTF-8, like any single byte above ASCII.
    }
    this.guessed = true;
    return decodeWindows1252(bytes);
  }
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Where to cut so that no character is split: after the last ASCII byte, else before the last UTF-8 lead byte. */
function wholeCharactersEnd(bytes: Uint8Array): number {
  const afterAscii = bytes.findLastIndex((byte) => byte < 0x80) + 1;
  if (bytes.length - afterAscii <= SNIFF_BYTES) return afterAscii;
  const lead = bytes.findLastIndex((byte) => byte >= 0xc0);
  return lead >= bytes.length - 4 ? lead : bytes.length;
}

/** From the byte-order mark, or from the zero bytes that UTF-16 puts beside every ASCII character. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const length = Math.min(bytes.length, SNIFF_BYTES);
  const zeros = [0, 0];
  for (let index = 0; index < length; index++) if (bytes[index] === 0) zeros[index % 2]++;
  if (zeros[1] > length / 8 && zeros[1] > 8 * zeros[0]) return "utf-16le";
  if (zeros[0] > length / 8 && zeros[0] > 8 * zeros[1]) return "utf-16be";
  return undefined;
}

function decodeLatin1(bytes: Uint8Array): string {
  return new TextDecoder("utf-16le").decode(new Uint16Array(bytes));
}

function decodeWindows1252(bytes: Uint8Array): string {
  return decodeLatin1(bytes).replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}
