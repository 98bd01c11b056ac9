import { validate } from "../input/validate.js";
import { assembleLog } from "./assemble.js";
import { openBytes } from "./bytes.js";
import { openDelimited } from "./formats/delimited.js";
import { openJsonLines } from "./formats/json-lines.js";
import { openNemo } from "./formats/nemo.js";
import { isZip, readWorkbook, refuseBinary } from "./formats/workbook.js";
import { type LineReader, readLines } from "./lines.js";
import type { Log, LogSource } from "./log.js";
import { type LogOptions, logOptionsSchema } from "./options.js";
import { Recording } from "./recording.js";

export type { Log, LogSource } from "./log.js";
export { type LogOptions, logOptionsSchema } from "./options.js";

/** Each looks at the first lines and gives a reader if the file is its own. What none claims is read as a table. */
const TEXT_FORMATS: ((head: string[], recording: Recording) => LineReader | undefined)[] = [openNemo, openJsonLines];

/** Reads a drive-test log of any known format, which is told from its content and not from its name. */
export async function readLog(source: LogSource, options: LogOptions = {}): Promise<Log> {
  const recording = new Recording(source.name, validate(logOptionsSchema, options));
  const { start, chunks } = await openBytes(source, recording.warnings);
  if (isZip(start)) await readWorkbook(chunks, recording);
  else {
    await readLines(chunks, recording, (head) => {
      refuseBinary(start, head, source.name);
      for (const open of TEXT_FORMATS) {
        const reader = open(head, recording);
        if (reader) return reader;
      }
      return openDelimited(head, recording);
    });
  }
  return assembleLog(recording);
}
