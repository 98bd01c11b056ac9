import { type Command, Option } from "commander";
import { z } from "zod";
import { validate } from "../input/validate.js";

/** A flag whose help, default and check come from a parameter's declaration. */
export function schemaOption(flags: string, schema: z.ZodType): Option {
  const { default: fallback, enum: choices } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  const notes = [choices && `one of ${choices.join(", ")}`, fallback !== undefined && `default: ${fallback}`].filter(
    Boolean,
  );
  const option = new Option(flags, `${schema.description ?? ""}${notes.length > 0 ? ` (${notes.join("; ")})` : ""}`);
  return option.required ? option.argParser((text) => validate(schema, text, option.long)) : option;
}

/** A flag for each key of a declaration: `thresholdDbm` becomes `--threshold-dbm <value>`. Defaults are left to it. */
export function addSchemaOptions(command: Command, schema: z.ZodObject): Command {
  for (const [key, field] of Object.entries<z.ZodType>(schema.shape)) {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    command.addOption(schemaOption(field.safeParse(true).success ? flag : `${flag} <value>`, field));
  }
  return command;
}

/** The flags that belong to a declaration, checked and with its defaults. */
export function pickOptions<Schema extends z.ZodObject>(schema: Schema, flags: object): z.output<Schema> {
  return validate(
    schema,
    Object.fromEntries(Object.entries(flags).filter(([key]) => Object.hasOwn(schema.shape, key))),
  );
}

/** The parser of a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
