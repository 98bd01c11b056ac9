import type { Execution } from "../evaluation/executor.js";
import { studyComparison } from "../studies/compare/compare.js";
import type { Comparison } from "../studies/compare/comparison.js";
import type { CompareOptions } from "../studies/compare/options.js";
import type { StudyInput } from "../studies/input.js";
import { comparisonDocument } from "./compare-document.js";
import { renderHtml } from "./html.js";

/** A comparison, with its report as one HTML page. */
export async function compareWithReport(
  input: StudyInput,
  options: CompareOptions = {},
  execution: Execution = {},
): Promise<{ comparison: Comparison; html: string }> {
  const study = await studyComparison(input, { curves: true, ...options }, execution);
  return { comparison: study.comparison, html: renderHtml(comparisonDocument(study)) };
}
