import { Document, isScalar, visit } from "yaml";
import type { ScenarioInput } from "./scenario.js";

/** A scenario as YAML to edit, with each position on one line. */
export function formatScenario(scenario: ScenarioInput): string {
  const document = new Document(scenario, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 120 });
}
