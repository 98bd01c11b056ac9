import { appendFileSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { z } from "zod";
import { InputError } from "../../input/error.js";
import type { JobResult } from "../../studies/sweep/job.js";
import { fileError, writeFileAtomically } from "../files.js";
import type { Fingerprint } from "./fingerprint.js";

const KIND = "hysteron sweep journal";

const headerSchema = z.object({
  version: z.number(),
  kind: z.literal(KIND),
  fingerprint: z.record(z.string(), z.string()),
});
const measuresSchema = z.record(z.string(), z.union([z.number(), z.string(), z.boolean(), z.null()]));
const entrySchema = z.object({
  job: z.int().min(0),
  result: z.object({ policies: z.array(measuresSchema), limits: z.record(z.string(), measuresSchema) }),
});

/**
 * The finished jobs of a sweep, in JSON lines after a header. It alone says what is done. A line that a crash has torn
 * is passed over, and its job is run again.
 */
export class Journal {
  private constructor(
    private readonly path: string,
    readonly results: Map<number, JobResult>,
  ) {}

  static async open(path: string, fingerprint: Fingerprint, { restart = false } = {}): Promise<Journal> {
    const text = await readFile(path, "utf8").catch((error) =>
      error.code === "ENOENT" ? "" : Promise.reject(fileError(error, path)),
    );
    const [firstLine, ...lines] = text.split("\n");
    const header = readLine(headerSchema, firstLine);
    if (text !== "" && !header) {
      throw new InputError("this file is no sweep journal, so it is left alone. Pass another --journal.", {
        source: path,
      });
    }
    if (header && header.version !== 1 && !restart) {
      throw new InputError("another release wrote this journal. Finish with that, or pass --restart.", {
        source: path,
      });
    }
    const entries = restart ? [] : lines.flatMap((line) => readLine(entrySchema, line) ?? []);
    const changed = Object.entries(fingerprint).filter(([part, mark]) => header?.fingerprint[part] !== mark);
    if (entries.length > 0 && changed.length > 0) {
      const problem = `the sweep cannot resume, since its ${changed.map(([part]) => part).join(" and ")} changed`;
      throw new InputError(`${problem}. Undo the change, or pass --restart to drop the finished work.`, {
        source: path,
      });
    }
    await writeFileAtomically(path, [{ version: 1, kind: KIND, fingerprint }, ...entries].map(lineOf).join(""));
    return new Journal(path, new Map(entries.map(({ job, result }) => [job, result])));
  }

  /** A second result of the same job is ignored. */
  record(job: number, result: JobResult): void {
    if (this.results.has(job)) return;
    appendFileSync(this.path, lineOf({ job, result }));
    this.results.set(job, result);
  }

  remove(): Promise<void> {
    return rm(this.path, { force: true });
  }
}

function lineOf(value: object): string {
  return `${JSON.stringify(value)}\n`;
}

function readLine<Schema extends z.ZodType>(schema: Schema, line: string): z.output<Schema> | undefined {
  try {
    return schema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}
