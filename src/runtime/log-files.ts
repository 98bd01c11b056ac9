import { createReadStream } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join, relative } from "node:path";
import { InputError } from "../input/error.js";
import { tooLarge } from "../logs/bytes.js";
import { LOG_LIMITS } from "../logs/limits.js";
import { type Log, type LogOptions, type LogSource, readLog } from "../logs/read.js";
import { NotALogError } from "../logs/recording.js";
import { attachSites, readSites } from "../logs/sites.js";
import { uniqueName } from "../logs/traces.js";
import { fileError } from "./files.js";

export interface LoadLogsOptions extends LogOptions {
  /** The path of a site list. */
  sites?: string;
}

/**
 * Reads log files, and folders with their subfolders, in the order given and by name within a folder. A file in a
 * folder that is no log is passed over, with a warning on the folder's first log.
 */
export async function loadLogs(paths: readonly string[], options: LoadLogsOptions = {}): Promise<Log[]> {
  return (await loadLogFiles(paths, options)).logs;
}

/** The logs, and the files that they and their sites were read from, which no output may replace. */
export async function loadLogFiles(
  paths: readonly string[],
  { sites, ...options }: LoadLogsOptions,
): Promise<{ logs: Log[]; files: string[] }> {
  const logs: Log[] = [];
  const read = sites ? [sites] : [];
  const seen = new Set<string>();
  const siteFile = sites && (await located(sites));
  for (const path of paths) {
    const files = await filesIn(path);
    const first = logs.length;
    const passedOver: string[] = [];
    for (const file of files ?? [path]) {
      const real = await located(file);
      if (files && real === siteFile) continue;
      if (seen.has(real)) {
        logs[0]?.warnings.push(`${relative(join(file, ".."), file)} was given twice and is read once`);
        continue;
      }
      seen.add(real);
      try {
        logs.push(await withFile(file, (source) => readLog(source, options)));
        read.push(file);
      } catch (error) {
        if (!(files && error instanceof NotALogError)) throw error;
        passedOver.push(relative(path, file));
      }
    }
    const names =
      passedOver.slice(0, 20).join(", ") + (passedOver.length > 20 ? ` and ${passedOver.length - 20} more` : "");
    if (files && logs.length === first && passedOver.length === files.length) {
      const cause = files.length === 0 ? "it is empty" : `none of ${names} is one. Name a file on its own to see why`;
      throw new InputError(`The folder holds no log: ${cause}.`, { source: path });
    }
    if (passedOver.length > 0)
      (logs[first] ?? logs[0])?.warnings.push(
        `in its folder, passed over as not logs: ${names} (name one on its own to see why)`,
      );
  }
  const names = { logs: new Set<string>(), traces: new Set<string>() };
  for (const log of logs) {
    log.name = uniqueName(log.name, names.logs);
    for (const trace of log.traces) trace.name = uniqueName(trace.name, names.traces);
  }
  if (sites) attachSites(logs, await withFile(sites, (source) => readSites(source, logs, options.encoding)));
  return { logs, files: read };
}

/** A pipe has no real path. */
async function located(path: string): Promise<string> {
  return realpath(path).catch(() => path);
}

async function withFile<T>(path: string, read: (source: LogSource) => Promise<T>): Promise<T> {
  try {
    if ((await stat(path)).size > LOG_LIMITS.fileBytes) throw tooLarge(LOG_LIMITS.fileBytes, path);
    const bytes = createReadStream(path, { highWaterMark: 1 << 18 });
    return await read({ name: path, bytes }).finally(() => bytes.destroy());
  } catch (error) {
    throw fileError(error, path);
  }
}

/** The files under a folder, without hidden ones and Office's lock files; undefined if the path is no folder. */
async function filesIn(path: string): Promise<string[] | undefined> {
  const files: string[] = [];
  const visit = async (folder: string): Promise<void> => {
    const entries = await readdir(folder, { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const inner = join(folder, entry.name);
      if (/^(?:\.|~\$)/.test(entry.name)) continue;
      // Links to folders are not followed, as they may lead in a circle.
      if (entry.isDirectory()) await visit(inner);
      else if (entry.isFile() || (await stat(inner).catch(() => undefined))?.isFile()) files.push(inner);
      if (files.length > LOG_LIMITS.files) {
        throw new InputError(
          `The folder holds more than ${LOG_LIMITS.files} files, which is the limit. Name a smaller one.`,
          { source: path },
        );
      }
    }
  };
  try {
    if (!(await stat(path)).isDirectory()) return undefined;
    await visit(path);
    return files;
  } catch (error) {
    throw fileError(error, path);
  }
}
