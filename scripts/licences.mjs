import { readdirSync, readFileSync } from "node:fs";

/** The notices that have to go with the packages whose code is in the bundles. Those with one text share it. */
export function licencesOf(bundles) {
  const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const namesByText = new Map();
  for (const folder of [...folders].sort()) {
    const files = readdirSync(folder).filter((name) => /^(licen[sc]e|notice)/i.test(name));
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const text = files.map((file) => readFileSync(`${folder}/${file}`, "utf8")).join("\n") || `Licence: ${license}`;
    namesByText.set(text, [...(namesByText.get(text) ?? []), name]);
  }
  return Array.from(namesByText, ([text, names]) => `== ${names.join(", ")}\n\n${text}\n`).join("\n");
}
