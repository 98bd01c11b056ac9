import { InputError } from "../../input/error.js";
import { LOG_LIMITS } from "../limits.js";
import type { LineReader } from "../lines.js";

/** Cuts JSON text into its outermost objects, so that a long array is never held whole. */
export class ObjectCutter implements LineReader {
  private readonly take: LineReader["push"];
  private readonly source: string;
  private depth = 0;
  private pending = "";
  private firstLine = 0;

  constructor(take: LineReader["push"], source: string) {
    this.take = take;
    this.source = source;
  }

  push(text: string, line: number): void {
    let start = 0;
    let inString = false;
    for (let at = 0; at < text.length; at++) {
      const character = text[at];
      if (inString && character === "\\") at++;
      else if (character === '"') inString = !inString;
      else if (!inString && character === "{" && this.depth++ === 0) {
        start = at;
        this.firstLine = line;
      } else if (!inString && character === "}" && this.depth > 0 && --this.depth === 0) {
        this.take(this.pending + text.slice(start, at + 1), this.firstLine, false);
        this.pending = "";
      }
    }
    if (this.depth > 0) this.pending += text.slice(start);
    if (this.pending.length > LOG_LIMITS.lineCharacters) {
      const problem =
        "The object that starts here is too long or never closed. A JSON log has one object for each moment.";
      throw new InputError(problem, { source: this.source, line: this.firstLine });
    }
  }

  end(): void {
    if (this.depth > 0) this.take(this.pending, this.firstLine, true);
  }
}
