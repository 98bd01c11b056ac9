import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** A sweep file in a new folder, with a look at the jobs in its journal. */
export function writeSweep(parent, fields) {
  const folder = mkdtempSync(join(parent, "sweep-"));
  const path = join(folder, "sweep.json");
  const journal = `${path}.journal`;
  writeFileSync(path, JSON.stringify(fields));
  const finishedJobs = () =>
    existsSync(journal)
      ? [...readFileSync(journal, "utf8").matchAll(/^\{"job":(\d+).*\}\n/gm)].map(([, job]) => +job)
      : [];
  return { folder, path, journal, finishedJobs };
}
