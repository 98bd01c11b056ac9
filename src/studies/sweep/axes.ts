import { z } from "zod";
import { InputError } from "../../input/error.js";
import { type Locate, validate } from "../../input/validate.js";

const MAX_VALUES = 10_000;

export type Value = number | string | boolean;
/** One value for each of some parameters. */
export type Choice = Record<string, Value>;

/** A parameter, and the values that it takes in turn. */
export interface Axis {
  key: string;
  values: Value[];
  /** Finds the key, or with an index the value, in the sweep file. */
  locate: Locate;
}

const rangeSchema = z.strictObject({
  from: z.number().describe("The first value"),
  to: z.number().describe("The value not to pass"),
  step: z.number().positive().describe("The distance between values"),
});

/** Each parameter is one value, a list, or a range. */
export function readAxes(parameters: Record<string, unknown>, locateIn: Locate): Axis[] {
  return Object.entries(parameters).map(([key, given]) => {
    const locate: Locate = (path, part) => locateIn([key, ...path], part);
    const isRange = typeof given === "object" && given !== null && !Array.isArray(given);
    const values = isRange ? expandRange(key, given, locate) : Array.isArray(given) ? given : [given];
    if (values.length === 0) throw new InputError(`${key} has no value. Give at least one.`, locate([], "value"));
    const seen = new Set<string>();
    for (const [index, value] of values.entries()) {
      if (!["number", "string", "boolean"].includes(typeof value)) {
        throw new InputError(`a value of ${key} must be a number, a word, true or false.`, locate([index], "value"));
      }
      if (seen.has(String(value))) {
        throw new InputError(`${key} takes the value ${value} twice. Keep one.`, locate([index], "value"));
      }
      seen.add(String(value));
    }
    return { key, values, locate };
  });
}

function expandRange(key: string, given: object, locate: Locate): number[] {
  const { from, to, step } = validate(rangeSchema, given, locate);
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (count < 1)
    throw new InputError(`the range of ${key} ends before it begins. Swap from and to.`, locate([], "value"));
  if (count > MAX_VALUES) {
    throw new InputError(`the range of ${key} has over ${MAX_VALUES} values. Take a longer step.`, locate([], "value"));
  }
  // Rounded, so that three steps of 0.1 are 0.3.
  return Array.from({ length: count }, (_, index) => Number((from + index * step).toFixed(10)));
}

export function countChoices(axes: readonly Axis[]): number {
  return axes.reduce((count, { values }) => count * values.length, 1);
}

/** Every combination; the last axis changes fastest. */
export function choicesOf(axes: readonly Axis[]): Choice[] {
  return axes.reduce<Choice[]>(
    (choices, { key, values }) => choices.flatMap((choice) => values.map((value) => ({ ...choice, [key]: value }))),
    [{}],
  );
}

/** "weight=0.4,runs=100", as in a policy's text. */
export function choiceText(choice: Choice, separator = ","): string {
  return Object.entries(choice)
    .map(([key, value]) => `${key}=${value}`)
    .join(separator);
}

/** A copy with the chosen values at their dotted paths. A list's member is named by its `id` or its index. */
export function withChoice(fields: object, choice: Choice): unknown {
  return Object.entries(choice).reduce<unknown>((copy, [key, value]) => withValue(copy, key.split("."), value), fields);
}

function withValue(holder: unknown, [step, ...rest]: string[], value: Value): unknown {
  if (step === undefined) return value;
  if (!Array.isArray(holder)) {
    const fields = (typeof holder === "object" ? holder : {}) as Record<string, unknown>;
    return { ...fields, [step]: withValue(Object.hasOwn(fields, step) ? fields[step] : undefined, rest, value) };
  }
  const named = holder.findIndex((member) => member?.id === step);
  const index = named < 0 && /^\d+$/.test(step) ? Number(step) : named;
  if (!(index in holder)) throw new InputError(`the list has no member "${step}". Use an id, or an index from 0.`);
  return holder.with(index, withValue(holder[index], rest, value));
}
