import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { describe, it } from "vitest";

export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** A suite that needs a program: skipped aloud where it is missing, and failed under CI=true. */
export function describeWithProgram(names, title, suite) {
  const path = findProgram(...names);
  if (path) return describe(title, () => suite(path));
  const message = `${title}: needs ${names[0]}, which is not on PATH`;
  if (process.env.CI === "true") {
    return it(title, () => {
      throw new Error(message);
    });
  }
  process.stderr.write(`Skipped ${message}\n`);
  return it.skip(message, () => {});
}

/** Third-party logs cannot ship with the project; HYSTERON_LOGS names the folder that holds them. */
export const REAL_LOGS = resolve(process.env.HYSTERON_LOGS ?? "../shared/logs");
export const describeWithRealLogs = describe.skipIf(!existsSync(REAL_LOGS));
