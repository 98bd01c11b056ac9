// A user's strict program. scripts/check-package.mjs compiles and runs it against the installed package.
import { type Comparison, compare, InputError, normalBoxProbability, type OwnPolicy } from "hysteron";
import { loadLogs, withThreads } from "hysteron/node";

function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(`Expected ${what}`);
}

const never: OwnPolicy = { label: "never", prepare: () => () => ({ step: () => undefined }) };
const logs = await loadLogs(["node_modules/hysteron/examples/synthetic-drive.csv"]);
const onLog: Comparison = await compare(logs, { policies: ["logged", never] });
check(onLog.results[0].handovers > 0 && onLog.results[1].handovers === 0, "handovers from the network alone");

const { results } = await withThreads(2, (executor) =>
  compare("two-cell", { policies: ["fixed"], runs: 300_000 }, { executor }),
);
check(Math.abs(results[0].handovers - 6.127) < 0.03, "6.13 handovers on two-cell");

const { probability } = normalBoxProbability({
  mean: [0, 0],
  covariance: [
    [1, 0.5],
    [0.5, 1],
  ],
  lower: [0, 0],
  upper: [Infinity, Infinity],
});
check(Math.abs(probability - 1 / 3) < 1e-4, "an orthant probability of 1/3");

// @ts-expect-error The types must be real ones, which refuse a misspelt option.
const refused: unknown = await compare("two-cell", { wieght: 0.5 }).catch((error: unknown) => error);
check(refused instanceof InputError, "an InputError");
