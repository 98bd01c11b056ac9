import { createReadStream } from "node:fs";
import { readSites } from "../logs/sites.js";
import { distanceM } from "../trace/geometry.js";
import type { Position } from "../trace/trace.js";
import { fileError } from "./files.js";

/** A site list by cell name. With no drive to say which is the nearest, a name that several places share is left out. */
export async function loadSitePositions(path: string, note: (text: string) => void): Promise<Map<string, Position>> {
  const { positions, notices } = await readSites({ name: path, bytes: createReadStream(path) }).catch((error) =>
    Promise.reject(fileError(error, path)),
  );
  for (const notice of notices) note(notice);
  const sites = new Map<string, Position>();
  for (const [name, [first, ...others]] of positions) {
    if (others.every((other) => distanceM(first, other) < 1)) sites.set(name, first);
  }
  if (sites.size < positions.size) note(`${path}: names that stand for several places are not used`);
  return sites;
}
