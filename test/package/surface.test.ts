// What programs may rely on. Lines may be added to surface.txt (npx vitest run surface -u), but never changed or removed.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { z } from "zod";
import { COMMANDS } from "../../src/cli/commands.js";
import { createProgram } from "../../src/cli/program.js";
import { LiveEngine } from "../../src/live/engine.js";
import { FAMILIES } from "../../src/policies/families.js";
import { serviceOptionsSchema } from "../../src/service/options.js";
import { startService } from "../../src/service/service.js";

async function exportsOf(specifier, file) {
  const lists = readFileSync(`src/${file}.ts`, "utf8").matchAll(/^export (?:type )?\{([^}]+)\}/gm);
  const names = Array.from(lists, ([, list]) => list.match(/\w+(?=\s*(,|$))/g)).flat();
  const values = Object.keys(await import(`../../src/${file}.ts`));
  return [...new Set([...names, ...values])].map(
    (name) => `${specifier} ${values.includes(name) ? "value" : "type"} ${name}`,
  );
}

async function commandLines() {
  const program = await createProgram(COMMANDS.map(({ name }) => name));
  return program.commands.flatMap((command) => [
    `command ${command.name()} ${command.usage()}`,
    ...command.options.map(({ long, required }) => `command ${command.name()} ${long}${required ? " VALUE" : ""}`),
  ]);
}

function policyKeys() {
  return FAMILIES.flatMap(({ name, schema }) =>
    Object.entries(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }).properties).map(
      ([key, field]) =>
        `policy ${name} ${key}${field.default === undefined ? "" : ` = ${JSON.stringify(field.default)}`}`,
    ),
  );
}

async function routes() {
  const service = await startService(new LiveEngine("a3"), serviceOptionsSchema.parse({ port: 0 }), () => undefined);
  try {
    const { paths } = await (await fetch(`${service.url}/openapi.json`)).json();
    return Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `route ${method} ${path}`),
    );
  } finally {
    await service.stop();
  }
}

it("keeps its exports, commands, options, policy keys and routes", async () => {
  const parts = await Promise.all([
    exportsOf("hysteron", "index"),
    exportsOf("hysteron/node", "node"),
    commandLines(),
    policyKeys(),
    routes(),
  ]);
  await expect(`${parts.flat().sort().join("\n")}\n`).toMatchFileSnapshot("surface.txt");
});
