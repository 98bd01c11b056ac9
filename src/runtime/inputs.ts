import { existsSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, extname } from "node:path";
import { BUILT_IN_NAMES, toScenario } from "../channel/built-in.js";
import { looksLikeScenario } from "../channel/recognise.js";
import { parseScenario, type Scenario } from "../channel/scenario.js";
import { decodeText } from "../input/decode.js";
import { InputError } from "../input/error.js";
import { suggest } from "../input/suggest.js";
import { parsePolicyFile } from "../policies/policy-file.js";
import { namesPolicy, type PolicySpec, parsePolicy } from "../policies/spec.js";
import { fileError, readTextFile } from "./files.js";

const DOCUMENT_ENDING = /\.(ya?ml|json)$/i;

/** A built-in scenario by its name, or a YAML or JSON file. */
export async function loadScenario(nameOrPath: string): Promise<Scenario> {
  if (BUILT_IN_NAMES.includes(nameOrPath)) return toScenario(nameOrPath);
  requireExisting(nameOrPath);
  const scenario = parseScenario(await readTextFile(nameOrPath), nameOrPath);
  return scenario.name === "scenario" ? { ...scenario, name: basename(nameOrPath, extname(nameOrPath)) } : scenario;
}

/** A policy as it is typed, or the path of a policy file. */
export async function loadPolicy(textOrPath: string): Promise<PolicySpec> {
  const isFile = !namesPolicy(textOrPath) && (DOCUMENT_ENDING.test(textOrPath) || existsSync(textOrPath));
  return isFile ? parsePolicyFile(await readTextFile(textOrPath), textOrPath) : parsePolicy(textOrPath);
}

/** The scenario that a command's inputs name; undefined if they are logs. */
export async function scenarioAmong(inputs: readonly string[]): Promise<Scenario | undefined> {
  const kinds = await Promise.all(inputs.map(isScenario));
  const source = inputs[kinds.indexOf(true)];
  if (source === undefined) return undefined;
  if (inputs.length > 1) {
    throw new InputError("a scenario must be the only input. To run several, use `hysteron sweep`.", { source });
  }
  return loadScenario(source);
}

async function isScenario(input: string): Promise<boolean> {
  if (BUILT_IN_NAMES.includes(input)) return true;
  requireExisting(input);
  return statSync(input).isFile() && looksLikeScenario(input, await readStart(input));
}

async function readStart(path: string): Promise<string> {
  const file = await open(path).catch((error) => Promise.reject(fileError(error, path)));
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(65_536));
    return decodeText(buffer.subarray(0, bytesRead));
  } finally {
    await file.close();
  }
}

function requireExisting(input: string): void {
  if (existsSync(input)) return;
  throw new InputError(`there is no such file or built-in scenario. ${suggest(input, BUILT_IN_NAMES)}`, {
    source: input,
  });
}
