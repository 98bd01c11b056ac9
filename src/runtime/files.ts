import { randomUUID } from "node:crypto";
import { access, constants, mkdir, open, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { StreamDecoder } from "../input/decode.js";
import { InputError } from "../input/error.js";
import { printable } from "../input/printable.js";

const MAX_DOCUMENT_BYTES = 64 * 2 ** 20;

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path",
  ENOTDIR: "a part of the path is no folder. Check the path",
  EEXIST: "a part of the path is no folder. Check the path",
  EISDIR: "this is a folder. Name a file",
  EACCES: "permission is denied. Change the permissions or the path",
  EPERM: "permission is denied. Change the permissions or the path",
  EROFS: "the file system is read-only. Choose another path",
  ENAMETOOLONG: "the name is too long. Choose a shorter one",
};

/** A file system error in the user's terms, if it is one that the user can mend. */
export function fileError(error: unknown, path: string): unknown {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
  return cause ? new InputError(`${cause}.`, { source: path }) : error;
}

/** A scenario, policy or sweep file, in whatever encoding it was saved. */
export async function readTextFile(path: string): Promise<string> {
  try {
    if ((await stat(path)).size > MAX_DOCUMENT_BYTES) {
      throw new InputError("the file is larger than the limit of 64 MiB. Is it the right one?", { source: path });
    }
    const decoder = new StreamDecoder();
    const text = decoder.decode(await readFile(path), true);
    if (decoder.guessed) {
      const mend = "If names look wrong, save it as UTF-8.";
      process.stderr.write(printable(`${path}: this is not Unicode, so it was read as Windows-1252. ${mend}\n`));
    }
    return text;
  } catch (error) {
    throw fileError(error, path);
  }
}

/** The file is whole or as it was, whenever the process dies. Missing folders are made. */
export async function writeFileAtomically(
  path: string,
  content: string | Uint8Array | Iterable<string> | AsyncIterable<string>,
): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A pipe or device cannot be replaced, and a link is to keep pointing at its file.
  if (existing && !existing.isFile())
    return writeFile(path, content).catch((error) => Promise.reject(fileError(error, path)));
  const target = existing ? await realpath(path) : path;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 100)}.${randomUUID()}.tmp`);
  try {
    await mkdir(dirname(target), { recursive: true });
    const file = await open(temporary, "wx", existing?.mode);
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw fileError(error, path);
  }
}

/** Refuses, before long work begins, outputs that cannot be written or would replace an input or each other. */
export async function checkOutputs(
  outputs: readonly (string | undefined)[],
  inputs: readonly string[] = [],
): Promise<void> {
  const identify = (path: string): Promise<string> => realpath(path).catch(() => resolve(path));
  const taken = new Set(await Promise.all(inputs.map(identify)));
  for (const path of outputs) {
    if (path === undefined) continue;
    const identity = await identify(path);
    if (taken.has(identity))
      throw new InputError("this would replace an input or another output. Choose another name.", { source: path });
    taken.add(identity);
    await checkWritable(path, true).catch((error) => Promise.reject(fileError(error, path)));
  }
}

async function checkWritable(path: string, isFile: boolean): Promise<void> {
  const found = await stat(path).catch((error) => (error.code === "ENOENT" ? undefined : Promise.reject(error)));
  if (!found) return checkWritable(dirname(path), false);
  if (isFile && found.isDirectory()) throw Object.assign(new Error(path), { code: "EISDIR" });
  return access(path, constants.W_OK);
}
